package shapes

import "github.com/bifolium/bifolium/rdfstore"

const (
	smallestMemo = 1 << 6
	largestMemo  = 1 << 16
)

// memo holds recent answers of one predicate, each at its id modulo the size. Ids
// are sequential, so the shared nodes that recur seldom displace one another.
type memo struct {
	entries []uint64 // the id, shifted left, and the answer
	misses  int
}

// remembered spares a costly predicate from being asked twice of one node.
func (c *compiler) remembered(holds predicate) predicate {
	slot := c.memos
	c.memos++
	return func(c *checker, node rdfstore.ID) bool {
		m := &c.memos[slot]
		if len(m.entries) > 0 {
			if entry := *m.entry(node); entry>>1 == uint64(node) {
				return entry&1 == 1
			}
		}
		answer := holds(c, node)
		// Inside a recursive shape the answer may rest on an assumption.
		if len(c.assumed) == 0 {
			m.put(node, answer)
		}
		return answer
	}
}

func (m *memo) entry(node rdfstore.ID) *uint64 {
	return &m.entries[uint64(node)&uint64(len(m.entries)-1)]
}

// put grows the memo with use, so that checking one record allocates little.
func (m *memo) put(node rdfstore.ID, answer bool) {
	if m.misses++; m.misses > len(m.entries) && len(m.entries) < largestMemo {
		m.entries = make([]uint64, max(smallestMemo, 4*len(m.entries)))
	}
	entry := m.entry(node)
	if *entry = uint64(node) << 1; answer {
		*entry |= 1
	}
}
