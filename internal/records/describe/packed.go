package describe

import (
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// packedNodes keeps shared nodes in a compact form. Their quads and terms lie all over the store, which in a
// large one makes them slow to read again. A packed heading takes about 100 bytes and has no pointers, so far
// more of them fit in memory than of decoded ones.
//
// A node is packed as its IRI and its number of quads, and then each quad's last three ids and its label.
type packedNodes struct {
	// starts gives each node's place in row.
	starts map[rdfstore.ID]uint32
	row    codec.Encoder
}

// mostPacked is the size, in bytes, from which no more nodes are packed. The ones that many records use
// are met early.
const mostPacked = 24 << 20

// put packs a node whose values are in the order of its quads.
func (p *packedNodes) put(node *Node, quads []rdfstore.Key, values []Value) {
	if _, found := p.starts[node.ID]; found || len(p.row.Data) > mostPacked || !node.Term.IsIRI() {
		return
	}
	if p.starts == nil {
		p.starts = map[rdfstore.ID]uint32{}
	}
	p.starts[node.ID] = uint32(len(p.row.Data))
	p.row.Text(node.Term.Value())
	p.row.Number(uint64(len(quads)))
	for i, quad := range quads {
		for _, id := range quad[1:] {
			p.row.Number(uint64(id))
		}
		label := ""
		if values[i].Term == rdf.String(values[i].Value()) {
			label = values[i].Value()
		}
		p.row.Text(label)
	}
}

// get returns a node that is still to be read, if it has been packed.
func (p *packedNodes) get(id rdfstore.ID) (_ unreadNode, found bool) {
	start, found := p.starts[id]
	if !found {
		return unreadNode{}, false
	}
	d := codec.Decoder{Rest: p.row.Data[start:]}
	node := &Node{Term: rdf.IRI(d.Text()), ID: id}
	count := d.Number()
	unread := unreadNode{node: node, quads: make([]rdfstore.Key, count), labels: make([]string, count)}
	for i := range count {
		unread.quads[i] = rdfstore.Key{id, rdfstore.ID(d.Number()), rdfstore.ID(d.Number()), rdfstore.ID(d.Number())}
		unread.labels[i] = d.Text()
	}
	return unread, true
}
