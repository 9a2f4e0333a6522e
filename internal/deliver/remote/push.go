package remote

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

const (
	usualChunk = 2 << 20
	// mostSubjects bounds the subjects named in one update.
	mostSubjects = 200
	stagingGraph = "urn:bifolium:staging:"
)

// PushOptions says how to push.
type PushOptions struct {
	// All sends every graph whole, whatever was sent before.
	All bool
	// Chunk is about the most bytes of triples in one request. Zero means 2 MiB.
	Chunk int
	// Progress, if set, is told of each graph as its turn comes.
	Progress func(graph string, done, total int)
}

// Pushed says what a push did.
type Pushed struct {
	// Whole, Patched, Unchanged and Dropped count graphs.
	Whole, Patched, Unchanged, Dropped int
	// Sent counts the triples sent, and Triples those that the engine now has from
	// this store, by its own count.
	Sent, Triples int
}

// Push makes an engine's copies of a store's public graphs what they are now.
//
// A graph goes whole the first time: to a staging graph, which is counted and then
// moved into place. Later, only the subjects whose triples have changed are replaced.
// If the engine's count is then wrong, the graph goes whole again.
func Push(ctx context.Context, store *rdfstore.Store, engine *Engine, options PushOptions) (Pushed, error) {
	book, err := openLedger(ctx, store, engine)
	if err != nil {
		return Pushed{}, err
	}
	p := &push{ctx: ctx, engine: engine, options: options, ledger: book}
	err = store.View(func(snapshot *rdfstore.Snapshot) error {
		c := records.NewReader(snapshot)
		p.local = local{view: c.For(records.Public).Snapshot, base: c.Base, storeName: book.storeName}
		return p.run()
	})
	return p.Pushed, errors.Join(err, book.close(ctx, store))
}

type push struct {
	Pushed
	ctx     context.Context
	engine  *Engine
	options PushOptions
	ledger  *ledger
	local   local
}

func (p *push) run() error {
	graphs := p.local.graphs()
	if err := p.local.view.Err(); err != nil {
		return err
	}
	for i, name := range slices.Sorted(maps.Keys(graphs)) {
		if p.options.Progress != nil {
			p.options.Progress(name, i, len(graphs))
		}
		if err := p.pushGraph(name, graphs[name]); err != nil {
			return err
		}
	}
	for _, name := range p.ledger.graphs(p.local.view) {
		if graphs[name] != 0 {
			continue
		}
		p.ledger.rows[name] = digests{}.encode()
		if err := p.engine.drop(p.ctx, name); err != nil {
			return err
		}
		p.ledger.rows[name] = nil
		p.Dropped++
	}
	return nil
}

// graphPush is the push of one graph.
type graphPush struct {
	*push
	name, staging string
	id            rdfstore.ID
	triples       int
}

func (p *push) pushGraph(name string, id rdfstore.ID) error {
	g := graphPush{push: p, name: name, id: id, staging: fmt.Sprintf("%s%.12x", stagingGraph, sha256.Sum256([]byte(name)))}
	sent, now, changed := p.ledger.sent(p.local.view, name), digests{}, 0
	for d := range p.local.descriptions(id) {
		now[d.subject.Value()], g.triples = d.hash, g.triples+d.triples
		if hash, known := sent[d.subject.Value()]; !known || hash != d.hash {
			changed++
		}
	}
	// Asking first also settles the login, before a large body is sent in vain.
	size, err := p.engine.size(p.ctx, name)
	if err = cmp.Or(p.local.view.Err(), err); err != nil {
		return err
	}
	if !p.options.All && size == g.triples && maps.Equal(sent, now) {
		p.Unchanged, p.Triples = p.Unchanged+1, p.Triples+size
		return nil
	}
	p.ledger.rows[name] = digests{}.encode()
	patched := false
	if !p.options.All && size > 0 && changed <= len(now)/2 && len(sent) <= 2*len(now) {
		if patched, err = g.patch(sent, now); err != nil {
			return err
		}
	}
	if !patched {
		if err := g.sendWhole(); err != nil {
			return err
		}
	}
	p.ledger.rows[name], p.Triples = now.encode(), p.Triples+g.triples
	return nil
}

func (g graphPush) chunkSize() int { return cmp.Or(g.options.Chunk, usualChunk) }

func (g graphPush) sendWhole() error {
	var chunk []byte
	method := http.MethodPut
	send := func() (err error) {
		if len(chunk) > 0 {
			err = g.engine.upload(g.ctx, method, g.staging, chunk)
			chunk, method = nil, http.MethodPost
		}
		return err
	}
	for d := range g.local.descriptions(g.id) {
		for line := range bytes.Lines(d.lines) {
			if len(chunk)+len(line) > g.chunkSize() {
				if err := send(); err != nil {
					return err
				}
			}
			chunk = append(chunk, line...)
		}
	}
	if err := send(); err != nil {
		return err
	}
	if err := g.expectWhole(g.staging, "it was left as it was"); err != nil {
		return errors.Join(err, g.engine.drop(g.ctx, g.staging))
	}
	if err := g.engine.move(g.ctx, g.staging, g.name, g.triples); err != nil {
		return err
	}
	g.Whole, g.Sent = g.Whole+1, g.Sent+g.triples
	return g.expectWhole(g.name, "push again")
}

func (g graphPush) expectWhole(graph, consequence string) error {
	size, err := g.engine.size(g.ctx, graph)
	if err != nil || size == g.triples {
		return err
	}
	return fmt.Errorf("the engine counts %s of the %s of %s; %s. It may have dropped some, or taken two spellings of one value, "+
		`such as 1.5 and 1.50, to be the same`, report.Number(size), report.Plural(g.triples, "triple"), g.name, consequence)
}

// patch replaces the subjects that have changed, and reports whether the engine's
// count is then right.
func (g graphPush) patch(sent, now digests) (ok bool, err error) {
	var subjects []string
	var chunk []byte
	add := func(subject string, lines []byte) error {
		if len(subjects) == mostSubjects || len(chunk)+len(lines) > g.chunkSize() {
			if err := g.replace(subjects, chunk); err != nil {
				return err
			}
			subjects, chunk = nil, nil
		}
		subjects, chunk = append(subjects, rdf.IRI(subject).String()), append(chunk, lines...)
		return nil
	}
	for d := range g.local.descriptions(g.id) {
		if hash, known := sent[d.subject.Value()]; known && hash == d.hash {
			continue
		}
		if len(d.lines) > g.chunkSize() {
			return false, nil // Only a whole push can divide one subject among requests.
		}
		if err := add(d.subject.Value(), d.lines); err != nil {
			return false, err
		}
		g.Sent += d.triples
	}
	for _, subject := range slices.Sorted(maps.Keys(sent)) {
		if _, stays := now[subject]; !stays {
			if err := add(subject, nil); err != nil {
				return false, err
			}
		}
	}
	if err := g.replace(subjects, chunk); err != nil {
		return false, err
	}
	if err := g.engine.drop(g.ctx, g.staging); err != nil {
		return false, err
	}
	size, err := g.engine.size(g.ctx, g.name)
	if ok = err == nil && size == g.triples; ok {
		g.Patched++
	} else if err == nil {
		g.engine.notice("the engine's copy of " + g.name + " has changed since the last push, " +
			"so all of it will be sent again")
	}
	return ok, err
}

// replace gives some subjects new triples in one update. The staging graph outlasts
// the update, which is therefore safe to repeat.
func (g graphPush) replace(subjects []string, triples []byte) error {
	if len(subjects) == 0 {
		return nil
	}
	graph := rdf.IRI(g.name)
	update := fmt.Sprintf("DELETE { GRAPH %s { ?s ?p ?o } } WHERE { VALUES ?s { %s } GRAPH %[1]s { ?s ?p ?o } }", graph, strings.Join(subjects, " "))
	if len(triples) > 0 {
		if err := g.engine.upload(g.ctx, http.MethodPut, g.staging, triples); err != nil {
			return err
		}
		update += fmt.Sprintf(" ;\nINSERT { GRAPH %s { ?s ?p ?o } } WHERE { GRAPH %s { ?s ?p ?o } }", graph, rdf.IRI(g.staging))
	}
	return g.engine.update(g.ctx, update, false)
}
