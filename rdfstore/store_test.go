package rdfstore_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

func Example() {
	store, err := rdfstore.OpenTemp()
	if err != nil {
		fmt.Println(err)
		return
	}
	item, title := rdf.IRI("urn:item:1"), rdf.IRI("http://purl.org/dc/terms/title")
	writeErr := store.Update(context.Background(), func(tx *rdfstore.Tx) error {
		tx.Add(rdf.Quad{Subject: item, Predicate: title, Object: rdf.String("Depot")})
		return nil
	})
	readErr := store.View(func(snapshot *rdfstore.Snapshot) error {
		for quad := range snapshot.Quads(rdf.Quad{Subject: item}) {
			fmt.Println(quad)
		}
		return nil
	})
	fmt.Println(errors.Join(writeErr, readErr, store.Close()))
	// Output:
	// <urn:item:1> <http://purl.org/dc/terms/title> "Depot" .
	// <nil>
}

func fill(t *testing.T, store *rdfstore.Store, from, to int) {
	t.Helper()
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		for n := from; n < to; n++ {
			tx.Add(rdf.Quad{Subject: iri("s", n), Predicate: iri("p", n%3), Object: iri("o", n), Graph: iri("g", n%2)})
			tx.Put("notes", fmt.Sprintf("%05d", n), []byte("note"))
		}
		return nil
	}))
}

func stats(t *testing.T, store *rdfstore.Store) (stats rdfstore.Stats) {
	t.Helper()
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		stats = snapshot.Stats()
		return snapshot.Check(t.Context())
	}))
	return stats
}

func TestSnapshotIgnoresLaterWrites(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 10)
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		fill(t, store, 10, 5000)
		if got := len(slices.Collect(snapshot.Quads(rdf.Quad{}))); got != 10 {
			t.Errorf("the snapshot has %d quads, want 10", got)
		}
		return nil
	}))
}

func TestNothingIsCommittedAfterDiscardCancelOrBadQuad(t *testing.T) {
	store := openStore(t)
	for name, spoil := range map[string]func(*rdfstore.Tx, context.CancelFunc){
		"discard": func(tx *rdfstore.Tx, _ context.CancelFunc) { tx.Discard() },
		"cancel":  func(_ *rdfstore.Tx, cancel context.CancelFunc) { cancel() },
		"no term": func(tx *rdfstore.Tx, _ context.CancelFunc) { tx.Add(rdf.Quad{}) },
		"bad ids": func(tx *rdfstore.Tx, _ context.CancelFunc) { tx.AddIDs(rdfstore.Key{99, 99, 99, 99}) },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := store.Update(ctx, func(tx *rdfstore.Tx) error {
			tx.Add(rdf.Quad{Subject: iri("s", 1), Predicate: iri("p", 1), Object: iri("o", 1)})
			must(t, tx.Flush())
			spoil(tx, cancel)
			return nil
		})
		cancel()
		if quads := stats(t, store).Quads; quads != 0 || (err == nil) != (name == "discard") {
			t.Errorf("%s: %d quads, error %v", name, quads, err)
		}
	}
}

func TestRestrictHidesGraphsFromForksToo(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 1000)
	must(t, store.View(func(whole *rdfstore.Snapshot) error {
		hidden, _ := whole.Lookup(iri("g", 0))
		view := whole.Restrict(func(graph rdf.Term) bool { return graph != iri("g", 0) }).
			Restrict(func(rdf.Term) bool { return true }).Fork()
		if quads := len(slices.Collect(view.Quads(rdf.Quad{}))); quads != 500 || len(view.Graphs()) != 1 || view.HasGraph(hidden) {
			t.Errorf("the view has %d quads in graphs %v", quads, view.Graphs())
		}
		return nil
	}))
}

func TestTables(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 300)
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		tx.Delete("notes", "00108")
		tx.Put("notes", "00107", nil)
		if tx.Get("notes", "00108") != nil || tx.Get("notes", "00107") == nil || tx.Get("none", "x") != nil {
			t.Error("Get does not see the transaction's writes")
		}
		return nil
	}))
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		var got []string
		for key, value := range snapshot.Range("notes", "0010", "00106") {
			got = append(got, key+"="+string(value))
		}
		if want := []string{"00106=note", "00107=", "00109=note"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		return nil
	}))
}

func TestCompactReclaimsSpaceAndTerms(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 5000)
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		tx.CreateGraph(tx.Intern(iri("empty", 0)))
		return tx.DropGraph(tx.Intern(iri("g", 0)))
	}))
	before := stats(t, store)
	must(t, store.Compact(t.Context()))
	after := stats(t, store)
	if after.Quads != 2500 || after.Graphs != 2 || after.Terms != before.Terms-5001 || after.Bytes >= before.Bytes {
		t.Errorf("before %+v, after %+v", before, after)
	}
}

// backup returns the file of a store with some thousands of quads.
func backup(t *testing.T) []byte {
	t.Helper()
	store := openStore(t)
	fill(t, store, 0, 3000)
	var file bytes.Buffer
	must(t, store.Backup(t.Context(), &file))
	return file.Bytes()
}

func saved(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "copy.db")
	must(t, os.WriteFile(path, data, 0o600))
	return path
}

func withBoltKey(t *testing.T, path, bucket, key, value string) string {
	t.Helper()
	db, err := bolt.Open(path, 0o600, nil)
	must(t, err)
	must(t, db.Update(func(tx *bolt.Tx) error {
		b, err := tx.CreateBucketIfNotExists([]byte(bucket))
		must(t, err)
		return b.Put([]byte(key), []byte(value))
	}))
	must(t, db.Close())
	return path
}

func TestOpenExplainsUnusableFiles(t *testing.T) {
	sound := backup(t)
	for _, test := range []struct {
		name, path string
		want       error
	}{
		{"text", saved(t, bytes.Repeat([]byte("title,date\n"), 2000)), rdfstore.ErrNotAStore},
		{"short text", saved(t, []byte("title")), rdfstore.ErrNotAStore},
		{"folder", t.TempDir(), rdfstore.ErrNotAStore},
		{"another program's bbolt file", withBoltKey(t, saved(t, nil), "other", "a", "b"), rdfstore.ErrNotAStore},
		{"newer", withBoltKey(t, saved(t, sound), "bifolium", "format", "99"), rdfstore.ErrNewer},
		{"cut in half", saved(t, sound[:len(sound)/2]), rdfstore.ErrDamaged},
		{"cut to a page", saved(t, sound[:4096]), rdfstore.ErrDamaged},
		{"locked", openStore(t).Path(), rdfstore.ErrLocked},
		{"no folder", filepath.Join(t.TempDir(), "no", "such.db"), fs.ErrNotExist},
	} {
		for _, readOnly := range []bool{false, true} {
			_, err := rdfstore.Open(test.path, rdfstore.Options{ReadOnly: readOnly, LockTimeout: time.Millisecond})
			if !errors.Is(err, test.want) {
				t.Errorf("%s: got %v, want %v", test.name, err, test.want)
			}
		}
	}
}

// Wherever a file is overwritten, either Check says so or no quad has changed.
func TestDamageIsReportedNotPanicked(t *testing.T) {
	sound, random := backup(t), rand.New(rand.NewPCG(3, 3))
	read := func(data []byte) (quads []rdf.Quad, err error) {
		store, err := rdfstore.Open(saved(t, data), rdfstore.Options{ReadOnly: true})
		if err != nil {
			return nil, err
		}
		defer func() { must(t, store.Close()) }()
		err = store.View(func(snapshot *rdfstore.Snapshot) error {
			quads = slices.Collect(snapshot.Quads(rdf.Quad{}))
			return snapshot.Check(t.Context())
		})
		return quads, err
	}
	want, err := read(sound)
	must(t, err)
	reported := 0
	for range 200 {
		damaged := bytes.Clone(sound)
		at := (2+random.IntN(len(sound)/4096-2))*4096 + random.IntN(1<<random.IntN(13))
		for i := range min(1<<random.IntN(10), len(damaged)-at) {
			damaged[at+i] = byte(random.Uint32())
		}
		switch got, err := read(damaged); {
		case errors.Is(err, rdfstore.ErrDamaged), errors.Is(err, rdfstore.ErrNotAStore):
			reported++
		case err != nil || !slices.Equal(got, want):
			t.Fatalf("damage at %d: %d quads, error %v", at, len(got), err)
		}
	}
	if reported < 100 {
		t.Errorf("only %d of 200 damaged files were reported", reported)
	}
}

func TestWatchSeesOnlyRealChanges(t *testing.T) {
	store := openStore(t)
	fill(t, store, 0, 2)
	got := map[rdf.Term]bool{}
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		tx.Watch(func(quad rdfstore.Key, added bool) { got[tx.Term(quad[0])] = added })
		for n, change := range []func(rdf.Quad){tx.Add, tx.Remove, tx.Add, tx.Remove} {
			change(rdf.Quad{Subject: iri("s", n), Predicate: iri("p", n%3), Object: iri("o", n), Graph: iri("g", n%2)})
		}
		return nil
	}))
	if want := map[rdf.Term]bool{iri("s", 1): false, iri("s", 2): true}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWriteToAReplacedFileIsRefused(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows lets no file be renamed over an open one")
	}
	store := openStore(t)
	must(t, os.Rename(saved(t, backup(t)), store.Path()))
	err := store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		tx.Put("notes", "key", nil)
		return nil
	})
	if !errors.Is(err, rdfstore.ErrReplaced) || !errors.Is(store.Compact(t.Context()), rdfstore.ErrReplaced) {
		t.Errorf("got %v", err)
	}
}
