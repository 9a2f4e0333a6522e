package change

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// graphs writes records' triples to the two graphs of a source, for one round. All its reads are
// of the state before the round, until it settles the shared nodes.
type graphs struct {
	*Source
	tx              *rdfstore.Tx
	public, private rdfstore.ID
	cursor          *rdfstore.Cursor
	sharedNodes
	// listed holds the nodes to validate, and visited those that have been looked up for it.
	listed, visited records.IDSet
}

func newGraphs(s *Source) *graphs {
	tx, base := s.w.Tx, s.w.Base
	return &graphs{
		Source: s, tx: tx, cursor: tx.Cursor(rdfstore.SPOG),
		public: tx.Intern(base.SourceGraph(s.Name)), private: tx.Intern(base.PrivateGraph(s.Name)),
		sharedNodes: newSharedNodes(),
	}
}

// difference says whether any of a record's triples changed, and whether public ones did.
type difference struct{ any, public bool }

// replace gives a record the triples that were built for it, or none if built is nil.
func (g *graphs) replace(entry *records.Entry, built *build.Record) (change difference) {
	g.w.dirty = true
	var stale map[rdfstore.Key]bool
	var used []rdfstore.ID
	if entry.Exists() {
		stale, used = g.ownQuads(entry)
	}
	note := func(quad rdfstore.Key) { change = difference{true, change.public || quad[3] == g.public} }
	add := func(triples []rdf.Quad, graph rdfstore.ID) {
		var subject rdfstore.ID
		for i := range triples {
			triple := &triples[i]
			if i == 0 || triple.Subject != triples[i-1].Subject {
				subject = g.tx.Intern(triple.Subject)
			}
			quad := rdfstore.Key{subject, g.tx.Intern(triple.Predicate), g.tx.Intern(triple.Object), graph}
			if _, stored := stale[quad]; stored {
				stale[quad] = false
				continue
			}
			g.tx.AddIDs(quad)
			note(quad)
			if graph == g.public && triple.Object.IsIRI() {
				g.w.links.mark(g.w, quad[2])
			}
		}
	}
	var claims []uint64
	if built != nil {
		home := g.public
		if built.Hidden != "" {
			home = g.private
		}
		add(built.Public, home)
		add(built.Private, g.private)
		g.addShared(built, home)
		claims = built.ClaimHashes()
	}
	for quad, remove := range stale {
		if remove {
			g.tx.RemoveIDs(quad)
			note(quad)
		}
	}
	for _, claim := range entry.Claims {
		if !slices.Contains(claims, claim) {
			g.doubted[claim] = true
		}
	}
	for _, node := range used {
		g.released[node] = true
	}
	change.any = change.any || !slices.Equal(claims, entry.Claims)
	return change
}

// ownQuads returns the stored quads of a record's own nodes, and the shared nodes that they use.
func (g *graphs) ownQuads(entry *records.Entry) (quads map[rdfstore.Key]bool, used []rdfstore.ID) {
	item := g.w.Base.Item(entry.Source, entry.ID)
	roots := []string{item, item + mapping.AggregationSuffix}
	for _, fragment := range entry.Strays {
		roots = append(roots, item+"#"+fragment)
	}
	var nodes []rdfstore.ID
	met := map[rdfstore.ID]bool{}
	for _, iri := range roots {
		if node, known := g.tx.Lookup(rdf.IRI(iri)); known && !met[node] {
			nodes, met[node] = append(nodes, node), true
		}
	}
	quads = map[rdfstore.Key]bool{}
	for ; len(nodes) > 0; nodes = nodes[1:] {
		for _, quad := range g.quadsOf(nodes[0]) {
			quads[quad] = true
			object := quad[2]
			if met[object] || g.tx.Kind(object) == rdf.KindLiteral {
				continue
			}
			met[object] = true
			switch iri := g.tx.Term(object).Value(); {
			case strings.HasPrefix(iri, item+"#"):
				nodes = append(nodes, object)
			case !g.isItem(iri):
				used = append(used, object)
			}
		}
	}
	return quads, used
}

func (g *graphs) isItem(iri string) bool { return strings.HasPrefix(iri, string(g.w.Base)+"item/") }

// quadsOf returns a node's quads in the source's graphs, as of the last flush.
func (g *graphs) quadsOf(node rdfstore.ID) (quads []rdfstore.Key) {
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

// listNodes adds a record's nodes to those to validate.
func (g *graphs) listNodes(built *build.Record) {
	for _, triples := range [...][]rdf.Quad{built.Public, built.Private, built.Implied} {
		for i := range triples {
			if i == 0 || triples[i].Subject != triples[i-1].Subject {
				g.listed.Add(g.tx.Intern(triples[i].Subject))
			}
		}
	}
	for _, claim := range built.Claims {
		g.listed.Add(g.tx.Intern(claim.Subject))
	}
}

// listStoredNodes is listNodes for a record that has not been built.
func (g *graphs) listStoredNodes(entry *records.Entry) {
	own, used := g.ownQuads(entry)
	for quad := range own {
		g.listed.Add(quad[0])
	}
	for ; len(used) > 0; used = used[1:] {
		if !g.visited.Add(used[0]) {
			continue
		}
		for _, quad := range g.quadsOf(used[0]) {
			g.listed.Add(quad[0])
			if g.tx.Kind(quad[2]) != rdf.KindLiteral && !g.isItem(g.tx.Term(quad[2]).Value()) {
				used = append(used, quad[2])
			}
		}
	}
}

// listAllNodes lists every node that the source's graphs describe.
func (g *graphs) listAllNodes() {
	for _, graph := range [...]rdfstore.ID{g.public, g.private} {
		for quad := range g.tx.Match(rdfstore.Key{3: graph}) {
			g.listed.Add(quad[0])
		}
	}
}
