package scratch

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestLogGivesBackEveryEntry(t *testing.T) {
	t.Setenv(MemoryVariable, "40000")
	folder, random := Beside(filepath.Join(t.TempDir(), "store")), rand.New(rand.NewPCG(1, 1))
	log := folder.NewLog()
	reader := log.NewReader()
	var entries [][]byte
	var places []int64
	for n := range 500 {
		entry := bytes.Repeat([]byte{byte(n)}, random.IntN(1<<random.IntN(17)))
		entries, places = append(entries, entry), append(places, log.Append(entry))
		i := random.IntN(len(entries))
		got, _, err := reader.At(places[i])
		if err != nil || !bytes.Equal(got, entries[i]) {
			t.Fatalf("entry %d of %d has %d bytes, not %d: %v", i, n, len(got), len(entries[i]), err)
		}
	}
	for got, err := range log.All() {
		if err != nil || !bytes.Equal(got, entries[0]) {
			t.Fatalf("with %d entries to go: %v", len(entries), err)
		}
		entries = entries[1:]
	}
	if len(entries) > 0 || log.written == 0 || log.Err() != nil {
		t.Errorf("%d entries were not read; %d bytes were written; %v", len(entries), log.written, log.Err())
	}
	log.Close()
	folder.Tidy()
	if left, _ := os.ReadDir(filepath.Dir(folder.store)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

// withDraft returns a folder whose store says "old", and an open draft that says "new".
func withDraft(t *testing.T) (Folder, string) {
	t.Helper()
	folder := Beside(filepath.Join(t.TempDir(), "store"))
	must(t, os.WriteFile(folder.store, []byte("old"), 0o600))
	draft, err := folder.CreateDraft()
	must(t, err)
	t.Cleanup(func() { must(t, draft.Close()) })
	_, err = draft.WriteString("new")
	must(t, err)
	return folder, draft.Name()
}

func expectStore(t *testing.T, folder Folder, want string) {
	t.Helper()
	got, err := os.ReadFile(folder.store)
	if left, _ := os.ReadDir(filepath.Dir(folder.store)); string(got) != want || len(left) != 1 {
		t.Errorf("the store says %q, not %q, in %v: %v", got, want, left, err)
	}
}

func TestReplacingInStepsWorksOnOpenFiles(t *testing.T) {
	folder, draft := withDraft(t)
	old, err := OpenFile(folder.store, os.O_RDONLY, 0)
	must(t, err)
	remove, err := folder.replaceInSteps(draft)
	must(t, err)
	must(t, old.Close())
	remove()
	folder.Tidy()
	expectStore(t, folder, "new")
}

func TestReplacingInStepsCanStopAnywhere(t *testing.T) {
	for taken, want := range []string{"old", "old", "new", "new"} {
		folder, draft := withDraft(t)
		next := folder.path(nextName)
		steps := [][2]string{{draft, next}, {folder.store, folder.newPath(retiredPrefix)}, {next, folder.store}}
		for _, step := range steps[:taken] {
			must(t, os.Rename(step[0], step[1]))
		}
		must(t, folder.Recover())
		folder.Clear()
		expectStore(t, folder, want)
	}
}

func TestCheckRoomSaysHowMuchIsNeeded(t *testing.T) {
	folder := Beside(filepath.Join(t.TempDir(), "store"))
	must(t, folder.CheckRoom(1))
	err := folder.CheckRoom(math.MaxInt64 / 2)
	if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "at least 4611686018428 MB free") {
		t.Error(err)
	}
}
