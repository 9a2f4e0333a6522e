package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/ntriples"
	"github.com/bifolium/bifolium/rdfstore"
)

// graphWriter adds and removes records' triples in the graphs of one source.
//
// A shared node is described in each source's graph that refers to it. Its type,
// label and coordinates follow from its IRI, and last while anything refers to it.
// Whatever else a record says about it, such as an authority's URI, is a claim,
// and lasts while any record makes it.
type graphWriter struct {
	*writer
	source          string
	public, private rdfstore.ID
	cursor          *rdfstore.Cursor

	// described holds the shared nodes that have been given their identities.
	described map[rdf.Term]bool
	// arrived lists those, and the URIs in claims, that the graph may not have had before.
	arrived []rdf.Term
	// released holds those that have lost a reference.
	released map[rdfstore.ID]bool
	// claims is the change in how many records make each claim, a line of N-Triples.
	claims map[string]int
}

func newGraphWriter(w *writer, source string) *graphWriter {
	return &graphWriter{
		writer: w, source: source, cursor: w.tx.Cursor(rdfstore.SPOG),
		public: w.tx.Intern(w.Base.SourceGraph(source)), private: w.tx.Intern(w.Base.PrivateGraph(source)),
		described: map[rdf.Term]bool{}, released: map[rdfstore.ID]bool{}, claims: map[string]int{},
	}
}

func isIdentity(predicate string) bool {
	switch predicate {
	case rdf.RDFType, ontologies.SKOSPrefLabel, ontologies.DCTermsTitle, ontologies.GeoLat, ontologies.GeoLong:
		return true
	}
	return false
}

func claimsOf(item *mapping.Item) (claims []string) {
	for _, triple := range item.Shared {
		if !isIdentity(triple.Predicate.Value()) {
			claims = append(claims, triple.String())
		}
	}
	return claims
}

// addOwn adds triples of a record's own nodes, and appends those nodes to a list.
func (g *graphWriter) addOwn(triples []rdf.Quad, graph rdfstore.ID, nodes []rdfstore.ID) []rdfstore.ID {
	g.changed = true
	var subject rdfstore.ID
	for i, triple := range triples {
		if i == 0 || triple.Subject != triples[i-1].Subject {
			subject = g.tx.Intern(triple.Subject)
			nodes = append(nodes, subject)
		}
		g.tx.AddIDs(rdfstore.Key{subject, g.tx.Intern(triple.Predicate), g.tx.Intern(triple.Object), graph})
	}
	return nodes
}

// addShared describes the shared nodes that the graph does not describe yet, and
// appends them to a list. An edited label is kept, unless overwrite is set.
func (g *graphWriter) addShared(triples []rdf.Quad, overwrite bool, nodes []rdfstore.ID) []rdfstore.ID {
	for i, first := range triples {
		if i > 0 && first.Subject == triples[i-1].Subject {
			continue
		}
		if g.described[first.Subject] && !overwrite {
			continue
		}
		subject := g.tx.Intern(first.Subject)
		g.described[first.Subject], nodes = true, append(nodes, subject)
		existing := g.quadsOf(subject)
		if len(existing) > 0 && !overwrite {
			continue
		}
		g.arrived = append(g.arrived, first.Subject)
		for _, quad := range existing {
			if isIdentity(g.tx.Term(quad[1]).Value()) {
				g.tx.RemoveIDs(quad)
			}
		}
		for _, triple := range triples[i:] {
			if triple.Subject == first.Subject && isIdentity(triple.Predicate.Value()) {
				g.tx.AddIDs(rdfstore.Key{subject, g.tx.Intern(triple.Predicate), g.tx.Intern(triple.Object), g.public})
			}
		}
	}
	return nodes
}

func (g *graphWriter) claim(claims []string, by int) {
	for _, claim := range claims {
		g.claims[claim] += by
	}
}

// quadsOf returns a node's quads in the source's graphs, as of the last flush.
func (g *graphWriter) quadsOf(node rdfstore.ID) (quads []rdfstore.Key) {
	g.cursor.Seek(rdfstore.Key{node}, 1)
	for keys := g.cursor.Next(); keys != nil; keys = g.cursor.Next() {
		for _, key := range keys {
			if key[3] == g.public || key[3] == g.private {
				quads = append(quads, key)
			}
		}
	}
	return quads
}

// erase removes a record's own triples, and withdraws its claims.
func (g *graphWriter) erase(entry *Entry) error {
	for _, node := range g.DescribeWhole(entry).Nodes {
		g.release(node)
	}
	kept, err := g.original(entry.Key())
	g.claim(kept.claims, -1)
	return err
}

// release removes a record's own node at once, and a shared one later if nothing
// refers to it then.
func (g *graphWriter) release(node *describe.Node) {
	g.changed = true
	if !node.Own {
		g.released[node.ID] = true
		return
	}
	for _, quad := range g.quadsOf(node.ID) {
		g.tx.RemoveIDs(quad)
	}
}

// settle brings claims and shared nodes into line with the records, and flushes.
func (g *graphWriter) settle() error {
	links, released := NewLinks(g.tx, g.Base), slices.Sorted(maps.Keys(g.released))
	if err := g.settleClaims(); err != nil {
		return err
	}
	for _, node := range g.arrived {
		if err := links.restore(node, g.Base.LinksGraph()); err != nil {
			return err
		}
	}
	g.arrived = nil
	for more := true; more; {
		if err := g.flush(); err != nil {
			return err
		}
		more = g.removeUnused()
	}
	return NewLinks(g.tx, g.Base).Shelve(released)
}

func (g *graphWriter) settleClaims() error {
	for _, claim := range slices.Sorted(maps.Keys(g.claims)) {
		digest := sha256.Sum256([]byte(claim))
		key := Key(g.source, string(digest[:16]))
		count, _ := binary.Varint(g.tx.Get(tableClaims, key))
		count += int64(g.claims[claim])
		change, row := g.tx.Remove, []byte(nil)
		if count > 0 {
			change, row = g.tx.Add, binary.AppendVarint(nil, count)
		}
		g.put(tableClaims, key, row)
		for triple, err := range ntriples.Read(strings.NewReader(claim)) {
			if err != nil {
				return damaged("claims", g.source)
			}
			triple.Graph = g.Base.SourceGraph(g.source)
			if change(triple); count > 0 && triple.Object.IsIRI() {
				g.arrived = append(g.arrived, triple.Object)
			}
		}
	}
	clear(g.claims)
	return nil
}

// removeUnused removes the released nodes to which nothing in the source refers,
// and reports whether there were any.
func (g *graphWriter) removeUnused() (removed bool) {
	references := g.tx.Cursor(rdfstore.OSPG)
	inSource := func(key rdfstore.Key) bool { return key[3] == g.public || key[3] == g.private }
nodes:
	for _, node := range slices.Sorted(maps.Keys(g.released)) {
		references.Seek(rdfstore.Key{node}, 1)
		for keys := references.Next(); keys != nil; keys = references.Next() {
			if slices.ContainsFunc(keys, inSource) {
				continue nodes
			}
		}
		for _, quad := range g.quadsOf(node) {
			g.tx.RemoveIDs(quad)
			removed = true
		}
		delete(g.released, node)
	}
	return removed
}
