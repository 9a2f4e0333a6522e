// Package capture turns a direct write to quads, such as a SPARQL update, into inputs.
//
// The write runs first. Whatever it did to computed quads is then taken back, and made again as
// edits to records, notes on headings and rows of links, from which the writer computes those quads.
// The rest stays as plain RDF.
package capture

import (
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Options says how to treat a write.
type Options struct {
	// Adopt counts what is added to the unnamed graph about a record as a part of the record. That
	// is what someone means who writes an update without GRAPH.
	Adopt bool
	// Bulk is for a write that may add very many quads, none of which need be listed.
	Bulk bool
}

// Outcome says what a write did, once the records have been built again.
type Outcome struct {
	// Added and Removed count quads.
	Added, Removed int
	// Astray counts the quads added about an item that is not a record, or in another source's
	// graph, where no export will find them.
	Astray int
}

// capture is the turning of one write into inputs.
type capture struct {
	*change.Writer
	editor *change.Editor
	// added holds the quads that the write added, by subject, and removed those that it removed.
	added   map[rdf.Term][]rdf.Quad
	removed map[rdf.Quad]bool
	// subjects lists the subjects of both, each with the graph in which it changed.
	subjects []rdf.Quad
	// used holds the quads that have become inputs.
	used map[rdf.Quad]bool
	// deleted holds the items that the write has left without triples.
	deleted map[rdf.Term]bool
	// noted holds the headings of each source to which the write has only added notes.
	noted map[notedNode]bool
}

// Run carries out a write.
func Run(w *change.Writer, options Options, write func(*rdfstore.Tx) error) (outcome Outcome, _ error) {
	c := &capture{
		Writer: w, editor: w.NewEditor(), added: map[rdf.Term][]rdf.Quad{}, removed: map[rdf.Quad]bool{},
		used: map[rdf.Quad]bool{}, deleted: map[rdf.Term]bool{}, noted: map[notedNode]bool{},
	}
	w.CountQuads()
	err := w.WritePlain(options.Bulk && !options.Adopt, func(delta change.Delta) error {
		if err := write(w.Tx); err != nil {
			return err
		}
		if err := w.Flush(); err != nil {
			return err
		}
		c.takeBack(delta, options.Adopt)
		return nil
	})
	if err != nil {
		return outcome, err
	}
	for _, step := range []func() error{c.captureLinks, c.captureRecords} {
		if err := step(); err != nil {
			return outcome, err
		}
	}
	if err := w.Rebuild(); err != nil {
		return outcome, err
	}
	if err := w.WritePlain(false, func(change.Delta) error { return c.redoPlain(&outcome) }); err != nil {
		return outcome, err
	}
	outcome.Added, outcome.Removed = w.QuadsChanged()
	return outcome, nil
}

// takeBack undoes the changes that may belong to records, and remembers them.
func (c *capture) takeBack(delta change.Delta, adopt bool) {
	if !c.HasBase {
		return
	}
	computed := map[rdfstore.ID]bool{}
	for _, key := range delta.Sorted() {
		isComputed, known := computed[key[3]]
		if !known {
			isComputed = c.IsComputed(c.Tx.Term(key[3]))
			computed[key[3]] = isComputed
		}
		isAdded := delta[key]
		if !isComputed && (!adopt || !isAdded || key[3] != rdfstore.UnnamedGraph) {
			continue
		}
		quad := c.Tx.Quad(key)
		if isAdded {
			c.added[quad.Subject] = append(c.added[quad.Subject], quad)
			c.Tx.RemoveIDs(key)
		} else {
			c.removed[quad] = true
			c.Tx.AddIDs(key)
		}
		subject := rdf.Quad{Subject: quad.Subject, Graph: quad.Graph}
		if !slices.Contains(c.subjects[max(len(c.subjects)-4, 0):], subject) {
			c.subjects = append(c.subjects, subject)
		}
	}
}

// captureLinks makes the changes to the graph of links in the table that it is computed from.
func (c *capture) captureLinks() error {
	graph := c.Base.LinksGraph()
	for _, changed := range c.subjects {
		if changed.Graph != graph {
			continue
		}
		triples, err := c.Links(changed.Subject)
		if err != nil {
			return err
		}
		triples = slices.DeleteFunc(triples, func(triple rdf.Quad) bool { return c.takeRemoval(triple, graph) })
		for _, quad := range c.added[changed.Subject] {
			if quad.Graph == graph {
				c.used[quad] = true
				triples = append(triples, inGraph(quad, rdf.Term{}))
			}
		}
		if err := c.PutLinks(changed.Subject, triples); err != nil {
			return err
		}
	}
	return nil
}

func inGraph(triple rdf.Quad, graph rdf.Term) rdf.Quad {
	triple.Graph = graph
	return triple
}

// takeRemoval reports whether the write removed a triple from a graph, and marks that as done.
func (c *capture) takeRemoval(triple rdf.Quad, graph rdf.Term) bool {
	quad := inGraph(triple, graph)
	if c.removed[quad] {
		c.used[quad] = true
	}
	return c.removed[quad]
}

// redoPlain makes again the changes that belong to no record, and warns of those that cannot hold.
func (c *capture) redoPlain(outcome *Outcome) error {
	lost := 0
	for quad := range c.removed {
		isThere := slices.Contains(slices.Collect(c.Tx.Quads(quad)), quad)
		if isThere && (c.used[quad] || c.isOfRecord(quad)) {
			lost++
		} else if isThere {
			c.Tx.Remove(quad)
		}
	}
	for _, quads := range c.added {
		for _, quad := range quads {
			if c.used[quad] {
				continue
			}
			source, _, isItem := c.Base.ParseItem(quad.Subject.Value())
			graphSource, _, inSource := c.Base.ParseGraph(quad.Graph)
			entry, err := c.EntryOf(quad.Subject.Value())
			switch {
			case err != nil:
				return err
			case entry.Exists() && (!inSource || graphSource == source):
				// The node is the record's own, but nothing in the record leads to it.
				lost++
				continue
			case isItem:
				outcome.Astray++
			case quad.Graph.IsZero() && records.IsOfDecision(quad.Predicate.Value()):
				// An update that copies all that is said of a heading must not publish its decision.
				quad.Graph = c.Base.DecisionsGraph()
			}
			c.Tx.Add(quad)
		}
	}
	if lost > 0 {
		c.Warn("statement-not-kept",
			fmt.Sprintf("The change to %s could not be kept. A record includes only what is linked from its item, "+
				"and a heading's type is set automatically.",
				report.Plural(lost, "statement")),
			"Change the record's own values instead.")
	}
	return nil
}

// isOfRecord reports whether a quad in a source's graph is a part of some record.
func (c *capture) isOfRecord(quad rdf.Quad) bool {
	source, _, _ := c.Base.ParseGraph(quad.Graph)
	for key := range c.Users(c.GraphsOf(source), c.Tx.Intern(quad.Subject)) {
		if owner, _ := records.SplitKey(key); owner == source && c.Tx.Get(records.TableSupplied, key) != nil {
			return true
		}
	}
	return false
}
