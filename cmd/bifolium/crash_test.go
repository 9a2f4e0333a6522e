//go:build unix

package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

var kills = flag.Int("kills", 12, "how many times TestKilledCommandLeavesOldStateOrNew kills commands, for each way of writing")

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

// state checks the store, and sums up its triples and records, times aside.
func (w workshop) state() string {
	w.t.Helper()
	w.do("store", "check")
	quads := strings.Split(w.do("query", "--format", "tsv",
		`SELECT * { GRAPH ?g { ?s ?p ?o } FILTER (!isLiteral(?o) || datatype(?o) != xsd:dateTime) }`), "\n")
	slices.Sort(quads)
	return fmt.Sprintf("%d quads, %.8x", len(quads), sha256.Sum256([]byte(strings.Join(quads, "\n")+w.do("export", "--format", "csv"))))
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

func newWorkshop(t *testing.T) workshop {
	t.Helper()
	w := workshop{t, t.TempDir()}
	w.save("photos.csv", sheetOf(0, 400, "Draft"))
	w.do("ingest", "photos.csv")
	w.save("photos.csv", sheetOf(0, 400, "View"))
	w.do("ingest", "photos.csv")
	w.save("photos.csv", sheetOf(100, 800, "Scene"))
	var topics strings.Builder
	for n := range 5000 {
		fmt.Fprintf(&topics, "<urn:topic:%d> <urn:label> \"Topic %[1]d\" .\n", n)
	}
	w.save("topics.nt", topics.String())
	vocabulary := "uri\tlabel\tkind\n"
	for n := range 300 {
		vocabulary += fmt.Sprintf("http://id.loc.gov/authorities/subjects/sh%08d\tTopic %d\tpref\n", n, n)
	}
	w.save("lcsh.tsv", vocabulary)
	w.do("authority", "load", "lcsh", "lcsh.tsv")
	return w
}

var writingCommands = [][]string{
	{"ingest", "photos.csv", "--sync"},
	{"update", `DELETE { ?i dcterms:title ?t } INSERT { ?i dcterms:title ?u } WHERE { ?i dcterms:title ?t BIND (UCASE(?t) AS ?u) }`},
	{"reconcile"},
	{"store", "compact"},
}

var draftingCommands = [][]string{
	{"ingest", "photos.csv", "--sync"},
	{"load", "topics.nt", "--graph", "urn:topics"},
	{"fix", "fill", "creator", "Hale, R."},
	{"store", "rebase", "https://data.example.org/"},
}

func (w workshop) hasDraft() bool {
	_, err := os.Stat(filepath.Join(w.folder, defaultStore+".drafts"))
	return err == nil
}

func (w workshop) expectNoDraft() {
	w.t.Helper()
	if w.hasDraft() {
		w.t.Error("a draft is left beside the store")
	}
}

// Every fourth signal is an interrupt, which the command must also report truly.
// For a long run: go test ./cmd/bifolium -run Killed -kills 200 -v
func TestKilledCommandLeavesOldStateOrNew(t *testing.T) {
	original := newWorkshop(t)
	t.Run("in place", func(t *testing.T) { killCommands(t, original, writingCommands) })
	t.Run("by a draft", func(t *testing.T) {
		useDrafts(t)
		killCommands(t, original, draftingCommands)
	})
}

// useDrafts makes all but the smallest writes go by a draft.
func useDrafts(t *testing.T) { t.Setenv(scratch.MemoryVariable, "100000") }

func killCommands(t *testing.T, original workshop, commands [][]string) {
	original.t = t
	random, old := rand.New(rand.NewPCG(1, 1)), original.state()
	for _, args := range commands {
		finished, start := original.copy(), time.Now()
		catalogtest.Must(t, finished.child("bifolium", args...).Run())
		length, outcomes := time.Since(start), map[string]int{}
		now := finished.state()
		for n, killed := 0, 0; killed < *kills/len(commands) && n < 10**kills; n++ {
			w, signal := original.copy(), []os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT}[n%4]
			child := w.child("bifolium", args...)
			catalogtest.Must(t, child.Start())
			// The writing is at the end, so later moments are drawn more often.
			time.Sleep(time.Duration(max(random.Float64(), random.Float64()) * 1.1 * float64(length)))
			_, _ = child.Process.Signal(signal), child.Wait()
			hadDraft := w.hasDraft()
			state, status := w.state(), child.ProcessState.ExitCode()
			if state != old && state != now || status == exitDone && state != now || status == exitNotDone && state != old {
				t.Fatalf("%s, %v: exit status %d and %s; the old state is %s, the new %s", args[0], signal, status, state, old, now)
			}
			w.expectNoDraft()
			if signal == syscall.SIGKILL && status < 0 {
				killed++
			}
			// The moments follow the command's length as the machine's load changes.
			if length += length / 25; status == exitDone {
				length -= length / 4
			}
			outcomes[fmt.Sprintf("%v, status %d, old state %v, draft %v", signal, status, state == old, hadDraft)]++
			if state == old && n%4 == 0 {
				if w.do(args...); w.state() != now {
					t.Fatalf("%s did not finish its work when it was run again", args[0])
				}
			}
			catalogtest.Must(t, os.RemoveAll(w.folder))
		}
		t.Log(args[0], outcomes)
	}
}

// A limit on the size of files stands in for a full disk.
func TestFullDiskChangesNothing(t *testing.T) {
	original := newWorkshop(t)
	original.do("store", "compact")
	old := original.state()
	for i, args := range slices.Concat(writingCommands, draftingCommands) {
		if i == len(writingCommands) {
			useDrafts(t)
		}
		w := original.copy()
		child := w.child("sh", append([]string{"-c", `ulimit -f 256 && exec bifolium "$@"`, "sh"}, args...)...)
		messages, _ := child.CombinedOutput()
		if child.ProcessState.ExitCode() != exitNotDone || w.state() != old || !bytes.Contains(messages, []byte("make room on the disk")) {
			t.Errorf("%s: %v, %s", args[0], child.ProcessState, messages)
		}
		w.expectNoDraft()
	}
}
