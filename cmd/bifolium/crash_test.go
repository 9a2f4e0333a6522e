//go:build linux && (amd64 || arm64)

package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/handover"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/rdfstore"
)

var kills = flag.Int("kills", 60, "how many kills to spread over the kinds of write")

// TestKilledWriteLeavesOldStateOrNew kills each kind of write between two of its steps on the disk. It also
// interrupts it, which the command must report truly. For a long run:
//
//	go test ./cmd/bifolium -run Killed -kills 1000 -v
func TestKilledWriteLeavesOldStateOrNew(t *testing.T) {
	usual := usualWorkshop(t)
	for i, kind := range writeKinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			trial := newTrial(workshop{t, usual.folder}, kind)
			random := rand.New(rand.NewPCG(1, uint64(i)))
			count := (*kills + len(writeKinds) - 1) / len(writeKinds)
			killed := map[bool]int{}
			for n := range count {
				// A write takes effect near its end, so every other kill is in one of the last steps.
				among := trial.steps
				if n%2 == 1 {
					among = min(among, 8, n)
				}
				killed[trial.breakOff(syscall.SIGKILL, random.IntN(among))]++
			}
			for range count / 10 {
				trial.breakOff(syscall.SIGINT, random.IntN(trial.steps))
			}
			t.Logf("%d steps; %d kills left the old state, and %d the new", trial.steps, killed[false], killed[true])
		})
	}
}

func TestInterruptedWriteIsReportedTruly(t *testing.T) {
	usual := usualWorkshop(t)
	for _, way := range []way{inPlace, byDraft, killingClient} {
		trial := newTrial(usual, writeKind{command: syncPhotos, way: way})
		trial.breakOff(syscall.SIGINT, trial.steps-1)
		trial.breakOff(syscall.SIGINT, trial.steps/2)
	}
}

// trial is a kind of write that has been run to its end once.
type trial struct {
	writeKind
	start         workshop
	before, after string
	// steps counts those of the whole write, and files lists what it leaves in the folder.
	steps int
	files []string
}

func newTrial(usual workshop, kind writeKind) *trial {
	r := &trial{writeKind: kind, start: usual.copy()}
	if kind.prepare != nil {
		kind.prepare(r.start)
	}
	w := r.start.copy()
	r.before = w.wholeState()
	if status := r.run(w, func(*os.Process) { r.steps++ }); status != exitDone {
		w.t.Fatalf("%s: exit status %d", kind.command, status)
	}
	r.after, r.files = w.wholeState(), w.files()
	if r.after == r.before {
		w.t.Fatalf("%s changes nothing", kind.command)
	}
	return r
}

// breakOff sends a signal when the write has some steps left after the next, and checks what is left. It
// reports whether that is the new state.
func (r *trial) breakOff(signal syscall.Signal, stepsLeft int) (isNew bool) {
	w := r.start.copy()
	defer func() { catalogtest.Must(w.t, os.RemoveAll(w.folder)) }()
	step, chosen, isSent := 0, max(r.steps-stepsLeft, 1), false
	status := r.run(w, func(victim *os.Process) {
		step++
		if step == chosen {
			isSent = victim.Signal(signal) == nil
		}
	})
	if !isSent && chosen > 1 { // The number of steps varies a little, and this run ended too soon.
		r.steps = min(step, r.steps-1)
		return r.breakOff(signal, stepsLeft)
	}
	moment := fmt.Sprintf("%v before step %d of %d", signal, chosen, r.steps)
	state := w.wholeState()
	isNew = state == r.after
	if !isSent || signal == syscall.SIGKILL && r.way < killingServer && status != -1 {
		w.t.Fatalf("%s: the signal did not reach the command, whose exit status is %d", moment, status)
	}
	if !isNew && state != r.before {
		w.t.Fatalf("%s: the state is\n%s\nThe old is\n%s\nThe new is\n%s", moment, state, r.before, r.after)
	}
	if status == exitDone && !isNew || status == exitNotDone && isNew && !r.mayFailLate {
		w.t.Fatalf("%s: exit status %d, and the store is\n%s", moment, status, state)
	}
	if isNew {
		return true
	}
	// The same command now finishes the work, and clears away what was left.
	if said, err := r.child(w).CombinedOutput(); err != nil || w.wholeState() != r.after {
		w.t.Fatalf("%s: the command did not finish its work when it was run again: %v, %s", moment, err, said)
	}
	if files := w.files(); !slices.Equal(files, r.files) {
		w.t.Errorf("%s: the folder has %v, want %v", moment, files, r.files)
	}
	return false
}

func (k writeKind) child(w workshop) *exec.Cmd {
	child := w.child("sh", "-c", "exec "+k.command)
	child.Env = k.environment(w)
	return child
}

func (k writeKind) environment(w workshop) []string {
	variables := append(os.Environ(), "TMPDIR="+w.t.TempDir())
	if k.way == byDraft || k.way == killingClient {
		variables = append(variables, scratch.MemoryVariable+"=20000")
	}
	return variables
}

// run makes the write, and returns the command's exit status. Before each step it gives beforeStep the
// process that this kind of write is to lose.
func (k writeKind) run(w workshop, beforeStep func(victim *os.Process)) int {
	if k.way == killingServer || k.way == killingClient {
		return k.runInServer(w, beforeStep)
	}
	status, err := trace(k.child(w), func(*os.Process) {}, beforeStep)
	catalogtest.Must(w.t, err)
	return status
}

func (k writeKind) runInServer(w workshop, beforeStep func(victim *os.Process)) int {
	client, ended := k.child(w), make(chan error, 1)
	var running atomic.Pointer[os.Process]
	handOver := func(server *os.Process) {
		for end := time.Now().Add(time.Minute); !handover.IsServed(w.store()) && time.Now().Before(end); {
			time.Sleep(5 * time.Millisecond)
		}
		err := client.Start()
		if err == nil {
			running.Store(client.Process)
			_ = client.Wait() // Its exit status is returned.
			running.Store(nil)
		}
		_ = server.Signal(syscall.SIGTERM) // It may have been killed.
		ended <- err
	}
	server := w.child("bifolium", "serve", "--addr", "127.0.0.1:0")
	server.Env = k.environment(w)
	_, err := trace(server, func(server *os.Process) { go handOver(server) }, func(server *os.Process) {
		switch client := running.Load(); {
		case client == nil: // The server is starting or stopping.
		case k.way == killingClient:
			beforeStep(client)
		default:
			beforeStep(server)
		}
	})
	catalogtest.Must(w.t, err)
	catalogtest.Must(w.t, <-ended)
	return client.ProcessState.ExitCode()
}

// wholeState checks the store, and sums up all that any kind of write changes, times aside.
func (w workshop) wholeState() string {
	w.t.Helper()
	c, rows := catalog.Open(w.store()), map[string]int{}
	var stats rdfstore.Stats
	var format int
	err := c.View(func(snapshot *rdfstore.Snapshot) error {
		stats, format = snapshot.Stats(), snapshot.Format()
		for _, table := range append(records.InputTables(), records.TableEmbargoes) {
			for range snapshot.Range(table, "", "") {
				rows[table]++
			}
		}
		return nil
	})
	isMissing := errors.Is(err, catalog.ErrNoStore) || errors.Is(err, fs.ErrNotExist)
	if isMissing || err == nil && stats.Terms == 0 && len(rows) == 0 {
		return "no records"
	}
	catalogtest.Must(w.t, err)
	state := fmt.Sprintf("format %d, %s, rows %v", format, w.triples(), rows)
	changes, err := c.History(w.t.Context(), catalog.HistoryRequest{})
	catalogtest.Must(w.t, err)
	for _, change := range changes {
		state += fmt.Sprintf("\n%d: %s", change.Number, change.Summary)
	}
	// Only a compaction makes it impossible to bring a removed record back.
	_, err = c.Undo(w.t.Context(), catalog.UndoRequest{Write: catalog.Write{DryRun: true}, Change: removal})
	state += fmt.Sprintf("\nundoing the removal: %v", err)
	if old, _ := os.ReadFile(w.store() + ".format-1"); format > 1 {
		state += fmt.Sprintf("\nthe file from before an upgrade: %.8x", sha256.Sum256(old))
	}
	return state + "\n" + w.do("reconcile", "--terms", "terms.txt")
}

// files lists all that is in the folder, but for the socket that a killed server leaves.
func (w workshop) files() (paths []string) {
	catalogtest.Must(w.t, fs.WalkDir(os.DirFS(w.folder), ".", func(path string, _ fs.DirEntry, err error) error {
		if !strings.HasSuffix(path, ".sock") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

// A limit on the size of files stands in for a full disk.
func TestFullDiskChangesNothing(t *testing.T) {
	usual := usualWorkshop(t)
	usual.do("store", "compact")
	before, files := usual.wholeState(), usual.files()
	for _, kind := range writeKinds {
		if kind.way != byDraft && !slices.Contains([]string{"ingest", "update", "reconcile", "compact"}, kind.name) {
			continue
		}
		w := usual.copy()
		child := kind.child(w)
		child.Args[2] = "ulimit -f 80 && " + child.Args[2]
		said, _ := child.CombinedOutput()
		if child.ProcessState.ExitCode() != exitNotDone || !bytes.Contains(said, []byte("room on the disk")) {
			t.Errorf("%s: %v, %s", kind.name, child.ProcessState, said)
		}
		if w.wholeState() != before || !slices.Equal(w.files(), files) {
			t.Errorf("%s changed the store, or left files: %v", kind.name, w.files())
		}
	}
}
