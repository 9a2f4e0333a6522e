package rdfstore_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// model is the plainest quad store there can be.
type model map[rdf.Quad]bool

func (m model) match(pattern rdf.Quad) []rdf.Quad {
	fits := func(have, want rdf.Term) bool { return want.IsZero() || have == want }
	var quads []rdf.Quad
	for quad := range m {
		if fits(quad.Subject, pattern.Subject) && fits(quad.Predicate, pattern.Predicate) &&
			fits(quad.Object, pattern.Object) && fits(quad.Graph, pattern.Graph) {
			quads = append(quads, quad)
		}
	}
	slices.SortFunc(quads, rdf.CompareQuads)
	return quads
}

func iri(kind string, n int) rdf.Term { return rdf.IRI(fmt.Sprintf("urn:%s:%d", kind, n)) }

func randomQuad(random *rand.Rand, spread int) rdf.Quad {
	n := random.IntN(spread)
	text := fmt.Sprint("0", n)
	objects := []rdf.Term{
		iri("s", n), rdf.Blank(text), rdf.String(text), rdf.LangString(text, "en-GB"),
		rdf.Typed(text, rdf.XSDInteger), rdf.Typed(text, "urn:type"), rdf.String(""),
	}
	graphs := []rdf.Term{{}, iri("g", 1), iri("g", 2)}
	return rdf.Quad{
		Subject: iri("s", random.IntN(spread)), Predicate: iri("p", random.IntN(4)),
		Object: objects[random.IntN(len(objects))], Graph: graphs[random.IntN(len(graphs))],
	}
}

func openStore(tb testing.TB) *rdfstore.Store {
	tb.Helper()
	store, err := rdfstore.Open(filepath.Join(tb.TempDir(), "test.db"), rdfstore.Options{})
	must(tb, err)
	tb.Cleanup(func() { must(tb, store.Close()) })
	return store
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func compare(t *testing.T, snapshot *rdfstore.Snapshot, want model, sample rdf.Quad) {
	t.Helper()
	for fixed := range 16 {
		pattern := sample
		for i, term := range []*rdf.Term{&pattern.Subject, &pattern.Predicate, &pattern.Object, &pattern.Graph} {
			if fixed>>i&1 == 0 {
				*term = rdf.Term{}
			}
		}
		got := slices.SortedFunc(snapshot.Quads(pattern), rdf.CompareQuads)
		if expected := want.match(pattern); !slices.Equal(got, expected) {
			t.Fatalf("pattern %v: got %d quads, want %d", pattern, len(got), len(expected))
		}
	}
}

func changeAtRandom(random *rand.Rand, tx *rdfstore.Tx, quads model) error {
	spread, removals := 1+random.IntN(40), random.Float64()
	for range random.IntN(1 << random.IntN(13)) {
		if quad := randomQuad(random, spread); random.Float64() < removals {
			tx.Remove(quad)
			delete(quads, quad)
		} else {
			tx.Add(quad)
			quads[quad] = true
		}
	}
	if random.IntN(8) > 0 {
		return tx.Flush()
	}
	graph := randomQuad(random, 1).Graph
	maps.DeleteFunc(quads, func(quad rdf.Quad, _ bool) bool { return quad.Graph == graph })
	return tx.DropGraph(tx.Intern(graph))
}

func TestRandomWritesAgreeWithModel(t *testing.T) {
	abandoned := errors.New("abandoned")
	for seed := range uint64(4) {
		if seed == 2 {
			useDrafts(t)
		}
		random := rand.New(rand.NewPCG(seed, 0))
		store, committed := openStore(t), model{}
		for range 25 {
			draft, abandon := maps.Clone(committed), random.IntN(6) == 0
			err := store.Update(t.Context(), func(tx *rdfstore.Tx) error {
				for range 1 + random.IntN(3) {
					must(t, changeAtRandom(random, tx, draft))
				}
				compare(t, tx.Snapshot, draft, randomQuad(random, 5))
				if abandon {
					return abandoned
				}
				return nil
			})
			if !errors.Is(err, abandoned) {
				must(t, err)
				committed = draft
			}
			if random.IntN(10) == 0 {
				must(t, store.Compact(t.Context()))
			}
			must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
				compare(t, snapshot, committed, randomQuad(random, 5))
				return snapshot.Check(t.Context())
			}))
		}
	}
}

// A write of more than one run is sorted in parts, and a change in a later part
// must win.
func TestLargeWriteKeepsTheLastChange(t *testing.T) {
	useDrafts(t)
	random := rand.New(rand.NewPCG(1, 1))
	store, want := openStore(t), map[rdfstore.Key]bool{}
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		var ids [25]rdfstore.ID
		for i := range ids {
			ids[i] = tx.Intern(iri("n", i))
		}
		for range 800_000 {
			key := rdfstore.Key{ids[random.IntN(25)], ids[random.IntN(25)], ids[random.IntN(25)], ids[random.IntN(9)]}
			if random.IntN(2) == 0 {
				tx.AddIDs(key)
				want[key] = true
			} else {
				tx.RemoveIDs(key)
				delete(want, key)
			}
		}
		return nil
	}))
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		got := map[rdfstore.Key]bool{}
		for key := range snapshot.Match(rdfstore.Key{}) {
			got[key] = true
		}
		if !maps.Equal(got, want) {
			t.Errorf("got %d quads, want %d", len(got), len(want))
		}
		return snapshot.Check(t.Context())
	}))
}

func TestReusedCursorAgreesWithFullScan(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	store := openStore(t)
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		for range 5000 {
			tx.Add(randomQuad(random, 30))
		}
		return nil
	}))
	must(t, store.View(func(whole *rdfstore.Snapshot) error {
		snapshot := whole.Restrict(func(graph rdf.Term) bool { return graph != iri("g", 1) })
		for order := rdfstore.SPOG; order <= rdfstore.GSPO; order++ {
			everything, visible := readAll(whole.Cursor(order), rdfstore.Key{}, 0), readAll(snapshot.Cursor(order), rdfstore.Key{}, 0)
			cursor, at := snapshot.Cursor(order), 0
			for range 300 {
				at = (at + random.IntN(1<<random.IntN(13))) % len(everything)
				prefix, n := everything[at], 1+random.IntN(4)
				differs := func(key rdfstore.Key) bool { return !slices.Equal(key[:n], prefix[:n]) }
				if got, want := readAll(cursor, prefix, n), slices.DeleteFunc(slices.Clone(visible), differs); !slices.Equal(got, want) {
					t.Fatalf("%v %v/%d: got %d keys, want %d", order, prefix, n, len(got), len(want))
				}
				if got, want := snapshot.Estimate(order, prefix, n), len(slices.DeleteFunc(slices.Clone(everything), differs)); got != want {
					t.Fatalf("%v %v/%d: estimated %d keys, want %d", order, prefix, n, got, want)
				}
			}
		}
		return nil
	}))
}

func readAll(cursor *rdfstore.Cursor, prefix rdfstore.Key, n int) (all []rdfstore.Key) {
	cursor.Seek(prefix, n)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		all = append(all, keys...)
	}
	return all
}

func TestRandomTableWritesAgreeWithModel(t *testing.T) {
	useDrafts(t)
	random, store, model := rand.New(rand.NewPCG(5, 6)), openStore(t), map[string]string{}
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		var value []byte // reused, as Put allows
		for range 20_000 {
			key := strconv.Itoa(random.IntN(3000))
			if got := string(tx.Get("notes", key)); got != model[key] {
				t.Fatalf("%s has %q, want %q", key, got, model[key])
			}
			switch n := random.IntN(2000); {
			case n == 0:
				must(t, tx.Flush())
			case n < 500:
				tx.Delete("notes", key)
				delete(model, key)
			default:
				value = append(value[:0], strings.Repeat(key, n%200)...)
				tx.Put("notes", key, value)
				model[key] = string(value)
			}
		}
		return nil
	}))
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		got := map[string]string{}
		for key, value := range snapshot.Range("notes", "", "") {
			got[key] = string(value)
		}
		if !maps.Equal(got, model) {
			t.Errorf("the table's %d rows differ from the model's %d", len(got), len(model))
		}
		return nil
	}))
}

// A small view of a large store comes to be read from memory, which must change no answer.
// Keys that are read in order, or nearly so, are found by stepping from the last.
func TestTableReadsNearOneAnotherAgreeWithModel(t *testing.T) {
	useDrafts(t)
	random, store, model := rand.New(rand.NewPCG(7, 8)), openStore(t), map[string]string{}
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		place := 0
		for range 60_000 {
			place = (place + 2000 + random.IntN(5) - 1) % 2000
			key := fmt.Sprintf("%04d", place)
			if got := string(tx.Get("notes", key)); got != model[key] {
				t.Fatalf("%s has %q, want %q", key, got, model[key])
			}
			switch n := random.IntN(300); {
			case n == 0:
				must(t, tx.Flush())
			case n < 40:
				tx.Delete("notes", key)
				delete(model, key)
			case n < 80:
				model[key] = strings.Repeat(key, n)
				tx.Put("notes", key, []byte(model[key]))
			}
		}
		return nil
	}))
}

func TestIRIsThatEndAlikeKeepTheirOwnIDs(t *testing.T) {
	must(t, openStore(t).Update(t.Context(), func(tx *rdfstore.Tx) error {
		for range 2 {
			for n := range 600 {
				text := fmt.Sprintf("urn:%d%s", n%3, strings.Repeat("x", n/3))
				for _, term := range []rdf.Term{rdf.IRI(text), rdf.String(text)} {
					if got := tx.Term(tx.Intern(term)); got != term {
						t.Fatalf("the id of %s is that of %s", term, got)
					}
				}
			}
		}
		return nil
	}))
}

func TestSmallViewAgreesWithFullScanAcrossFlushes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	must(t, openStore(t).Update(t.Context(), func(tx *rdfstore.Tx) error {
		isShown := func(graph rdf.Term) bool { return graph == iri("g", 3) || graph == iri("g", 7) }
		view := tx.Restrict(isShown)
		for range 3 {
			for range 5000 {
				quad := randomQuad(random, 30)
				quad.Graph = iri("g", random.IntN(40))
				tx.Add(quad)
			}
			must(t, tx.Flush())
			for order := rdfstore.SPOG; order <= rdfstore.GSPO; order++ {
				everything, cursor := readAll(tx.Cursor(order), rdfstore.Key{}, 0), view.Cursor(order)
				for range 100 {
					prefix, n := everything[random.IntN(len(everything))], random.IntN(4)
					want := slices.DeleteFunc(readAll(tx.Cursor(order), prefix, n), func(key rdfstore.Key) bool {
						return !isShown(tx.Term(order.Restore(key)[3]))
					})
					if got := readAll(cursor, prefix, n); !slices.Equal(got, want) {
						t.Fatalf("%v %v/%d: got %d keys, want %d", order, prefix, n, len(got), len(want))
					}
				}
			}
		}
		return nil
	}))
}
