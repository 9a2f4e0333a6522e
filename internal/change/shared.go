package change

import (
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// A shared node, such as a subject, is described in each graph whose records use it. Its type,
// label and coordinates are implied by its IRI, and last while anything in the graph refers to
// it. Whatever else a record says about it, such as an authority's URI, is a claim, and lasts
// while any record makes it. A record's entry has a hash of each of its claims.

// sharedNodes is what a round has done to shared nodes.
type sharedNodes struct {
	// inPublic and inPrivate hold the nodes that have been given their implied triples in those graphs.
	inPublic, inPrivate records.IDSet
	// claimed holds the claims that have been written, and doubted those that a record has dropped.
	claimed, doubted map[uint64]bool
	// released holds the nodes that may have lost a reference or a claim.
	released map[rdfstore.ID]bool
	// altered holds the nodes whose public description has changed, for all their users.
	altered map[rdfstore.ID]bool
}

func newSharedNodes() sharedNodes {
	return sharedNodes{
		claimed: map[uint64]bool{}, doubted: map[uint64]bool{},
		released: map[rdfstore.ID]bool{}, altered: map[rdfstore.ID]bool{},
	}
}

// addShared describes a record's shared nodes in the graph that holds the record.
func (g *graphs) addShared(built *build.Record, home rdfstore.ID) {
	described := &g.inPublic
	if home == g.private {
		described = &g.inPrivate
	}
	for i, triples := 0, built.Implied; i < len(triples); i++ {
		if i > 0 && triples[i].Subject == triples[i-1].Subject {
			continue
		}
		if node := g.tx.Intern(triples[i].Subject); described.Add(node) {
			g.describe(node, home, triples[i:])
		}
	}
	for _, claim := range built.Claims {
		graph := home
		if claim.Private {
			graph = g.private
		}
		if hash := build.ClaimHash(g.w.Base, claim.Quad, graph == g.private); !g.claimed[hash] {
			g.claimed[hash] = true
			g.addToShared(g.w.key(claim.Quad, graph))
		}
	}
}

// describe writes the implied triples of the first triple's subject. Any other label that the node
// has is put in doubt: in format 1, an update could change a label and keep the IRI.
func (g *graphs) describe(node, graph rdfstore.ID, triples []rdf.Quad) {
	stored := slices.DeleteFunc(g.quadsOf(node), func(quad rdfstore.Key) bool { return quad[3] != graph })
	isNew := len(stored) == 0
	for _, triple := range triples {
		if triple.Subject != triples[0].Subject {
			continue
		}
		quad := g.w.key(triple, graph)
		switch i := slices.Index(stored, quad); {
		case isNew:
			g.tx.AddIDs(quad)
		case i < 0:
			g.addToShared(quad)
		default:
			stored = slices.Delete(stored, i, i+1)
		}
	}
	for _, quad := range stored {
		if triple := g.tx.Quad(quad); edit.IsImplied(g.w.Base, triple) {
			g.doubted[build.ClaimHash(g.w.Base, triple, quad[3] == g.private)], g.released[node] = true, true
		}
	}
}

func (g *graphs) addToShared(quad rdfstore.Key) {
	stored := g.quadsOf(quad[0])
	if slices.Contains(stored, quad) {
		return
	}
	g.tx.AddIDs(quad)
	if quad[3] != g.public {
		return
	}
	g.w.links.mark(g.w, quad[2])
	if slices.ContainsFunc(stored, func(other rdfstore.Key) bool { return other[3] == g.public }) {
		g.altered[quad[0]] = true
	}
}

// settleShared removes what no record says of shared nodes any longer, and tells the users of
// the nodes that have changed. It flushes.
func (g *graphs) settleShared() error {
	for {
		if err := g.w.Flush(); err != nil {
			return err
		}
		if len(g.released) == 0 {
			break
		}
		nodes := slices.Sorted(maps.Keys(g.released))
		clear(g.released)
		if err := g.sweep(nodes); err != nil {
			return err
		}
	}
	public := g.w.Base.SourceGraph(g.Name)
	view := g.tx.Restrict(func(graph rdf.Term) bool { return graph == public })
	return g.w.touchUsers(view, slices.Sorted(maps.Keys(g.altered)))
}

// sweep looks at some nodes and those that they lead to. It releases the objects of the quads
// that it removes.
func (g *graphs) sweep(nodes []rdfstore.ID) error {
	view, references := g.w.GraphsOf(g.Name), g.tx.Cursor(rdfstore.OSPG)
	for seen := map[rdfstore.ID]bool{}; len(nodes) > 0; nodes = nodes[1:] {
		node := nodes[0]
		if seen[node] {
			continue
		}
		seen[node] = true
		g.w.links.mark(g.w, node)
		referenced := map[rdfstore.ID]bool{}
		for _, quad := range g.quadsOf(node) {
			if _, known := referenced[quad[3]]; !known {
				referenced[quad[3]] = isReferenced(references, node, quad[3])
			}
			stays, err := g.stays(view, quad, referenced[quad[3]])
			if err != nil {
				return err
			}
			leadsOn := g.tx.Kind(quad[2]) != rdf.KindLiteral && !g.isItem(g.tx.Term(quad[2]).Value())
			if leadsOn && stays {
				nodes = append(nodes, quad[2])
			} else if leadsOn {
				g.released[quad[2]] = true
			}
			if !stays {
				g.tx.RemoveIDs(quad)
			}
			if !stays && quad[3] == g.public && referenced[g.public] {
				g.altered[node] = true
			}
		}
	}
	return nil
}

func isReferenced(references *rdfstore.Cursor, node, graph rdfstore.ID) bool {
	references.Seek(rdfstore.Key{node}, 1)
	for keys := references.Next(); keys != nil; keys = references.Next() {
		if slices.ContainsFunc(keys, func(key rdfstore.Key) bool { return key[3] == graph }) {
			return true
		}
	}
	return false
}

// stays reports whether any record still says a quad of a shared node.
func (g *graphs) stays(view *rdfstore.Snapshot, quad rdfstore.Key, referenced bool) (bool, error) {
	if referenced && len(g.doubted) == 0 {
		return true, nil
	}
	claim := build.ClaimHash(g.w.Base, g.tx.Quad(quad), quad[3] == g.private)
	if g.claimed[claim] || referenced && !g.doubted[claim] {
		return true, nil
	}
	for key := range g.w.Users(view, quad[0]) {
		source, id := records.SplitKey(key)
		if source != g.Name {
			continue
		}
		entry, err := g.entry(id)
		if err != nil || entry.Exists() && slices.Contains(entry.Claims, claim) {
			return err == nil, err
		}
	}
	return false, nil
}

// touchUsers marks the records in whose descriptions some nodes appear, since each carries a copy
// of them in an export. It has those that are not about to be validated built again.
func (w *Writer) touchUsers(view *rdfstore.Snapshot, nodes []rdfstore.ID) error {
	for _, node := range nodes {
		for key := range w.Users(view, node) {
			name, id := records.SplitKey(key)
			source, err := w.Touch(name)
			if err != nil {
				return err
			}
			record, err := source.Record(id)
			if err != nil {
				return err
			}
			record.touched = true
			if record.Exists() && !record.validating {
				source.QueueRef(record.Ref)
			}
		}
	}
	return nil
}
