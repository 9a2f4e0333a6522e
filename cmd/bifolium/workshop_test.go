//go:build unix

package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

// workshop is a folder with a store, and the files that its commands need.
type workshop struct {
	t      *testing.T
	folder string
}

// do runs a command in this process, and returns its output.
func (w workshop) do(args ...string) string {
	w.t.Helper()
	var out, messages bytes.Buffer
	a := &app{stdout: &out, stderr: &messages, getenv: func(string) string { return "" }, folder: w.folder}
	if status := a.run(w.t.Context(), args); status == exitNotDone {
		w.t.Fatalf("bifolium %s: %s", strings.Join(args, " "), messages.String())
	}
	return out.String()
}

func (w workshop) save(name, text string) {
	w.t.Helper()
	catalogtest.Must(w.t, os.WriteFile(filepath.Join(w.folder, name), []byte(text), 0o600))
}

func (w workshop) copy() workshop {
	w.t.Helper()
	other := workshop{w.t, w.t.TempDir()}
	catalogtest.Must(w.t, os.CopyFS(other.folder, os.DirFS(w.folder)))
	return other
}

// triples checks the store, and sums up its triples, times aside.
func (w workshop) triples() string {
	w.t.Helper()
	w.do("store", "check")
	quads := strings.Split(w.do("query", "--format", "tsv",
		`SELECT * { GRAPH ?g { ?s ?p ?o } FILTER (!isLiteral(?o) || datatype(?o) != xsd:dateTime) }`), "\n")
	slices.Sort(quads)
	return fmt.Sprintf("%d quads, %.8x", len(quads), sha256.Sum256([]byte(strings.Join(quads, "\n"))))
}

func (w workshop) child(name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(w.t.Context(), name, args...)
	command.Dir = w.folder
	return command
}

func sheetOf(from, to int, wording string) string {
	var sheet strings.Builder
	sheet.WriteString("id,title,subject,date\n")
	for n := from; n < to; n++ {
		fmt.Fprintf(&sheet, "p%d,%s %d,Topic %d; Floods,%d\n", n, wording, n, n%300, 1900+n%90)
	}
	return sheet.String()
}
