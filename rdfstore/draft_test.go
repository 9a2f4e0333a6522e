package rdfstore_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// useDrafts makes all but the smallest writes go by a draft.
func useDrafts(t *testing.T) { t.Setenv(scratch.MemoryVariable, "60000") }

func addMany(tx *rdfstore.Tx, from, to int) {
	for n := from; n < to; n++ {
		tx.Add(rdf.Quad{Subject: iri("s", n), Predicate: iri("p", 0), Object: rdf.String(fmt.Sprint("View of the mill ", n))})
	}
}

func identity(t *testing.T, store *rdfstore.Store) os.FileInfo {
	t.Helper()
	file, err := scratch.OpenFile(store.Path(), os.O_RDONLY, 0)
	must(t, err)
	info, err := file.Stat()
	must(t, errors.Join(err, file.Close()))
	return info
}

func expectAlone(t *testing.T, path string) {
	t.Helper()
	if files, err := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the store's folder has %v: %v", files, err)
	}
}

func TestOnlyALargeWriteReplacesTheFile(t *testing.T) {
	t.Setenv(scratch.MemoryVariable, "200000")
	store := openStore(t)
	fill(t, store, 0, 1) // On Windows a new file has no room, so even this replaces it.
	must(t, os.Chmod(store.Path(), 0o640))
	first := identity(t, store)
	fill(t, store, 0, 10)
	if !os.SameFile(first, identity(t, store)) {
		t.Error("a small write replaced the file")
	}
	fill(t, store, 10, 20_000)
	if now := identity(t, store); os.SameFile(first, now) || now.Mode() != first.Mode() {
		t.Errorf("a large write stayed in place, or left the mode %v", now.Mode())
	}
	if quads := stats(t, store).Quads; quads != 20_000 {
		t.Errorf("%d quads", quads)
	}
	must(t, store.Close())
	expectAlone(t, store.Path())
}

func TestAbandonedDraftLeavesTheFileAsItWas(t *testing.T) {
	useDrafts(t)
	store, abandoned := openStore(t), errors.New("abandoned")
	before, err := os.ReadFile(store.Path())
	must(t, err)
	err = store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		addMany(tx, 0, 20_000)
		must(t, tx.Flush())
		return abandoned
	})
	if after, _ := os.ReadFile(store.Path()); !errors.Is(err, abandoned) || !bytes.Equal(before, after) {
		t.Errorf("the file has changed, or the error is %v", err)
	}
	expectAlone(t, store.Path())
}

func TestScansGoOnAcrossTheCommitsToADraft(t *testing.T) {
	const size = 5000
	useDrafts(t)
	must(t, openStore(t).Update(t.Context(), func(tx *rdfstore.Tx) error {
		addMany(tx, 0, size)
		for n := range size {
			tx.Put("rows", fmt.Sprintf("%05d", n), []byte("old"))
		}
		must(t, tx.Flush())
		quads, rows, fork := 0, 0, tx.Fork()
		for quad := range tx.Match(rdfstore.Key{}) {
			if got := fork.Term(quad[0]); got != iri("s", quads) {
				t.Fatalf("quad %d is about %v", quads, got)
			}
			quads++
			addMany(tx, 10*quads+size, 10*quads+size+10)
		}
		for key := range tx.Range("rows", "", "") {
			rows++
			tx.Put("rows", key, []byte("new"))
			must(t, tx.FlushIfLarge())
		}
		if quads != size || rows != size {
			t.Errorf("%d quads and %d rows", quads, rows)
		}
		return nil
	}))
}

// If a write or a read waited for the slow reader, this test would never end.
func TestSlowReaderHoldsUpNobody(t *testing.T) {
	for name, prepare := range map[string]func(*testing.T){"drafts": useDrafts, "small map": rdfstore.MapAsOnWindows} {
		t.Run(name, func(t *testing.T) {
			prepare(t)
			store := openStore(t)
			fill(t, store, 0, 100)
			must(t, store.View(func(slow *rdfstore.Snapshot) error {
				fill(t, store, 100, 20_000)
				must(t, store.Compact(t.Context()))
				fill(t, store, 20_000, 20_001)
				if old, now := slow.Stats().Quads, stats(t, store).Quads; old != 100 || now != 20_001 {
					t.Errorf("the slow reader has %d quads, and a new one %d", old, now)
				}
				return slow.Check(t.Context())
			}))
			must(t, store.Close())
			expectAlone(t, store.Path())
		})
	}
}

func TestWaitingWriterGetsTheNewFile(t *testing.T) {
	useDrafts(t)
	store, opened := openStore(t), make(chan *rdfstore.Store)
	go func() {
		waiting, err := rdfstore.Open(store.Path(), rdfstore.Options{LockTimeout: time.Minute})
		if err != nil {
			t.Error(err)
		}
		opened <- waiting
	}()
	runtime.Gosched()
	fill(t, store, 0, 20_000)
	if _, err := rdfstore.Open(store.Path(), rdfstore.Options{LockTimeout: 1}); !errors.Is(err, rdfstore.ErrLocked) {
		t.Errorf("after the swap, opening gives %v", err)
	}
	must(t, store.Close())
	waiting := <-opened
	fill(t, waiting, 20_000, 20_001)
	if quads := stats(t, waiting).Quads; quads != 20_001 {
		t.Errorf("%d quads", quads)
	}
	must(t, waiting.Close())
}

func TestOpenRemovesWhatAKilledWriteLeft(t *testing.T) {
	path := saved(t, backup(t))
	draft, err := scratch.Beside(path).CreateDraft()
	must(t, err)
	must(t, draft.Close())
	store, err := rdfstore.Open(path, rdfstore.Options{ReadOnly: true})
	must(t, err)
	expectAlone(t, path)
	must(t, store.Close())
}

func TestExpectGrowthRefusesWhatCannotFit(t *testing.T) {
	err := openStore(t).Update(t.Context(), func(tx *rdfstore.Tx) error {
		must(t, tx.ExpectGrowth(1000))
		return tx.ExpectGrowth(math.MaxInt64 / 2)
	})
	if !errors.Is(err, syscall.ENOSPC) {
		t.Error(err)
	}
}

// bbolt would take minutes to put so many small rows among one another in one transaction.
func TestRowsPutAmongManyNewOnesGoByADraft(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 1)
	first := identity(t, store)
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		for round := range 2 {
			for n := range 15_000 {
				tx.Put("rows", fmt.Sprint(n, "-", round), []byte{1})
			}
			must(t, tx.Flush())
		}
		return nil
	}))
	if os.SameFile(first, identity(t, store)) {
		t.Error("the write stayed in one transaction")
	}
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		if rows := len(maps.Collect(snapshot.Range("rows", "", ""))); rows != 30_000 {
			t.Errorf("%d rows", rows)
		}
		return nil
	}))
}
