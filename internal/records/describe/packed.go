package describe

import (
	"runtime"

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
	// slots is a hash table, at most half full. A slot has a node's id and then, in startBits, its place in row.
	// A map would wait for memory three times in a search, where this waits once.
	slots []uint64
	count int
	row   codec.Encoder
}

const (
	// mostPacked is the size, in bytes, from which no more nodes are packed. The ones that many records use
	// are met early.
	mostPacked = 24 << 20
	startBits  = 25
	startMask  = 1<<startBits - 1
)

// home returns the slot at which the search for a node begins.
func (p *packedNodes) home(id rdfstore.ID) int {
	const scatter = 0x9E3779B97F4A7C15
	return int(id*scatter>>32) & (len(p.slots) - 1)
}

// slot returns a node's slot, or else the empty one that it would take.
func (p *packedNodes) slot(id rdfstore.ID) *uint64 {
	i := p.home(id)
	for p.slots[i] != 0 && rdfstore.ID(p.slots[i]>>startBits) != id {
		i = (i + 1) & (len(p.slots) - 1)
	}
	return &p.slots[i]
}

func (p *packedNodes) grow() {
	old := p.slots
	p.slots = make([]uint64, max(2*len(old), 32))
	for _, slot := range old {
		if slot != 0 {
			*p.slot(rdfstore.ID(slot >> startBits)) = slot
		}
	}
}

// warm brings into the processor's cache the objects of some quads that are older than a node. The
// processor fetches them all at once, where get would wait for each in turn.
func (p *packedNodes) warm(quads []rdfstore.Key, node rdfstore.ID) {
	var sum byte
	for i := range quads {
		if object := quads[i][2]; object < node && p.count > 0 {
			sum += p.row.Data[p.slots[p.home(object)]&startMask]
		}
	}
	runtime.KeepAlive(sum)
}

// put packs a node whose values are in the order of its quads.
func (p *packedNodes) put(node *Node, quads []rdfstore.Key, values []Value) {
	if len(p.row.Data) > mostPacked || !node.Term.IsIRI() || node.ID>>(64-startBits) != 0 {
		return
	}
	if 2*p.count >= len(p.slots) {
		p.grow()
	}
	slot := p.slot(node.ID)
	if *slot != 0 {
		return
	}
	*slot = uint64(node.ID)<<startBits | uint64(len(p.row.Data))
	p.count++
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
	if p.count == 0 || *p.slot(id) == 0 {
		return unreadNode{}, false
	}
	d := codec.Decoder{Rest: p.row.Data[*p.slot(id)&startMask:]}
	node := &Node{Term: rdf.IRI(d.Text()), ID: id}
	count := d.Number()
	unread := unreadNode{node: node, quads: make([]rdfstore.Key, count), labels: make([]string, count)}
	for i := range count {
		unread.quads[i] = rdfstore.Key{id, rdfstore.ID(d.Number()), rdfstore.ID(d.Number()), rdfstore.ID(d.Number())}
		unread.labels[i] = d.Text()
	}
	return unread, true
}
