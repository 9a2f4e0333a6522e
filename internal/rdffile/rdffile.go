// Package rdffile brings RDF files into a store.
package rdffile

import (
	"context"
	"iter"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// A few batches are enough to keep both the parser and the store at work.
const batchSize, batches = 2048, 4

// IRI returns the file: IRI of a path, which is the base of the document there.
func IRI(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// Add adds quads in a transaction, putting those of the unnamed graph in graph, and
// returns how many it read. It ranges over quads on a goroutine of its own. If ctx
// ends it does not wait for that, which may be stuck on a silent pipe.
func Add(ctx context.Context, tx *rdfstore.Tx, graph rdf.Term, quads iter.Seq2[rdf.Quad, error]) (int, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	full, empty := make(chan batch, batches), make(chan []rdf.Quad, batches)
	for range batches - 1 {
		empty <- nil
	}
	go gather(ctx, quads, full, empty)
	read := 0
	for b := (batch{}); !b.last; empty <- b.quads[:0] {
		select {
		case b = <-full:
		case <-ctx.Done():
			return read, ctx.Err()
		}
		if err := b.addTo(tx, graph); err != nil {
			return read, err
		}
		read += len(b.quads)
	}
	return read, nil
}

type batch struct {
	quads []rdf.Quad
	err   error
	last  bool
}

// gather never blocks on full, which has room for every buffer.
func gather(ctx context.Context, quads iter.Seq2[rdf.Quad, error], full chan<- batch, empty <-chan []rdf.Quad) {
	var b batch
	for quad, err := range quads {
		if b.err = err; err != nil {
			break
		}
		if b.quads = append(b.quads, quad); len(b.quads) < batchSize {
			continue
		}
		full <- b
		select {
		case b.quads = <-empty:
		case <-ctx.Done():
			return
		}
	}
	b.last = true
	full <- b
}

func (b batch) addTo(tx *rdfstore.Tx, graph rdf.Term) error {
	if b.err != nil {
		return b.err
	}
	for _, quad := range b.quads {
		if quad.Graph.IsZero() {
			quad.Graph = graph
		}
		tx.Add(quad)
	}
	return tx.Err()
}
