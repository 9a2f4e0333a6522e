package rdfstore_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Each kind of text fills several blocks, so that the tables of symbols change.
func TestCompressedTermsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func(length int) string {
		text := make([]byte, length)
		for i := range text {
			text[i] = byte(random.Uint32())
		}
		return string(text)
	}
	kinds := []func(n int) rdf.Term{
		func(n int) rdf.Term { return rdf.IRI(fmt.Sprint("https://data.example.org/item/photos/", n)) },
		func(n int) rdf.Term { return rdf.LangString(fmt.Sprint("移民の記録 ", n), "ja") },
		func(n int) rdf.Term { return rdf.String(fmt.Sprint(noise(n%40), n)) },
		func(n int) rdf.Term { return rdf.Blank(fmt.Sprint(strings.Repeat("long ", n), noise(300))) },
	}
	store, ids := openStore(t), map[rdf.Term]rdfstore.ID{}
	for _, kind := range kinds {
		must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
			for n := range 700 {
				term := kind(n)
				ids[term] = tx.Intern(term)
			}
			return nil
		}))
	}
	must(t, store.View(func(s *rdfstore.Snapshot) error {
		for term, id := range ids {
			if found, _ := s.Lookup(term); found != id || s.Term(id) != term || s.Kind(id) != term.Kind() {
				t.Fatalf("%.80v has the id %d, but is found as %d and read as %.80v", term, id, found, s.Term(id))
			}
		}
		return s.Check(t.Context())
	}))
}

func TestReadingADamagedTermFails(t *testing.T) {
	store := openStore(t)
	var id rdfstore.ID
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		id = tx.Intern(rdf.String("Flood of 1913"))
		return nil
	}))
	must(t, store.Close())
	data, err := os.ReadFile(store.Path())
	must(t, err)
	damaged, err := rdfstore.Open(saved(t, bytes.ReplaceAll(data, []byte("of 1913"), []byte("of 1918"))), rdfstore.Options{})
	must(t, err)
	err = damaged.View(func(s *rdfstore.Snapshot) error {
		if term := s.Term(id); !term.IsZero() {
			t.Errorf("the term is read as %v", term)
		}
		return nil
	})
	if !errors.Is(err, rdfstore.ErrDamaged) {
		t.Error(err)
	}
	must(t, damaged.Close())
}
