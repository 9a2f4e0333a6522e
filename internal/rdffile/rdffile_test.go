package rdffile_test

import (
	"context"
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/rdffile"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/ntriples"
	"github.com/bifolium/bifolium/rdfstore"
)

func newStore(t *testing.T) *rdfstore.Store {
	store, err := rdfstore.OpenTemp()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

func TestAllOrNothing(t *testing.T) {
	var text strings.Builder
	for i := range 20_000 {
		text.WriteString(`<x:s> <x:p> "` + strconv.Itoa(i%15_000) + "\" .\n")
	}
	store := newStore(t)
	if _, err := rdffile.Load(t.Context(), store, rdf.Term{}, ntriples.Read(strings.NewReader(text.String()+"oops"))); err == nil {
		t.Error("a bad last line was taken")
	}
	counts, err := rdffile.Load(t.Context(), store, rdf.Term{}, ntriples.Read(strings.NewReader(text.String())))
	if want := (rdffile.Counts{Read: 20_000, Added: 15_000}); counts != want || err != nil {
		t.Errorf("got %v, %v; want %v", counts, err, want)
	}
}

func TestCancellingDoesNotWaitForTheInput(t *testing.T) {
	input, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(writer, "<x:s> <x:p> <x:o> .\n")
		cancel()
	}()
	if _, err := rdffile.Load(ctx, newStore(t), rdf.Term{}, ntriples.Read(input)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestIRI(t *testing.T) {
	if got := rdffile.IRI("my shapes#1.ttl"); !rdf.ValidIRI(got) || !strings.HasPrefix(got, "file:///") || !strings.HasSuffix(got, "/my%20shapes%231.ttl") {
		t.Errorf("got %s", got)
	}
}
