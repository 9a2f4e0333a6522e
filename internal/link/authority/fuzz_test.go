package authority

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

// FuzzIndexFile overwrites some bytes of a loaded vocabulary. Reading it may fail, but must not panic.
func FuzzIndexFile(f *testing.F) {
	loaded := f.TempDir()
	table := textFile("x.tsv", "uri\tlabel\tkind\nx:1\tCats, tame\tpref\nx:1\tKitties\talt\nx:2\tRoe, Ann\tpref\n")
	_, err := Load(f.Context(), loaded, "x", []File{table}, LoadOptions{})
	catalogtest.Must(f, err)
	index, err := os.ReadFile(filepath.Join(loaded, "x.index"))
	catalogtest.Must(f, err)
	// Most of a page is empty, so the places to damage are the bytes that are in use.
	var places []int
	for at, b := range index {
		if b != 0 {
			places = append(places, at)
		}
	}
	for i := range 8 {
		f.Add(uint16(i*len(places)/8), []byte{0xFF})
	}
	f.Fuzz(func(t *testing.T, place uint16, damage []byte) {
		damaged := append([]byte{}, index...)
		copy(damaged[places[int(place)%len(places)]:], damage)
		set, err := Open(filepath.Dir(catalogtest.File(t, "x.index", string(damaged))))
		if err != nil {
			return
		}
		defer func() { catalogtest.Must(t, set.Close()) }()
		for _, term := range []string{"Kitties", "Cats, tme", "Ann Roe"} {
			_, _ = set.Match(t.Context(), Query{Term: term})
		}
		_, _ = set.Lookup(t.Context(), "x:1")
	})
}
