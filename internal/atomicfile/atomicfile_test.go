package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/bifolium/bifolium/internal/atomicfile"
)

func TestFailedWriteLeavesTheOldFileAndNoOther(t *testing.T) {
	path := filepath.Join(t.TempDir(), "export.json")
	for _, step := range []struct {
		text string
		err  error
	}{{"old", nil}, {"new", errors.New("interrupted")}} {
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, step.text)
			return errors.Join(err, step.err)
		})
		text, _ := os.ReadFile(path)
		files, _ := os.ReadDir(filepath.Dir(path))
		if !errors.Is(err, step.err) || string(text) != "old" || len(files) != 1 {
			t.Errorf("after writing %q: error %v, text %q, %d files", step.text, err, text, len(files))
		}
	}
}
