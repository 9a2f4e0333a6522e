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

// add returns how many triples were read from input, and how many were stored.
func add(ctx context.Context, t *testing.T, input io.Reader) (read, stored int, err error) {
	store, err := rdfstore.OpenTemp()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	err = store.Update(ctx, func(tx *rdfstore.Tx) error {
		read, err = rdffile.Add(ctx, tx, rdf.Term{}, ntriples.Read(input))
		err = errors.Join(err, tx.Flush())
		stored = tx.Stats().Quads
		return err
	})
	return read, stored, err
}

func TestManyBatches(t *testing.T) {
	var text strings.Builder
	for i := range 20_000 {
		text.WriteString(`<x:s> <x:p> "` + strconv.Itoa(i%15_000) + "\" .\n")
	}
	if read, stored, err := add(t.Context(), t, strings.NewReader(text.String())); read != 20_000 || stored != 15_000 || err != nil {
		t.Errorf("read %d and stored %d: %v", read, stored, err)
	}
	if _, _, err := add(t.Context(), t, strings.NewReader(text.String()+"oops")); err == nil {
		t.Error("a bad last line was taken")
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
	if _, _, err := add(ctx, t, input); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestIRI(t *testing.T) {
	if got := rdffile.IRI("my shapes#1.ttl"); !rdf.ValidIRI(got) || !strings.HasPrefix(got, "file:///") || !strings.HasSuffix(got, "/my%20shapes%231.ttl") {
		t.Errorf("got %s", got)
	}
}
