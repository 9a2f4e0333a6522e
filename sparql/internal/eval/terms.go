package eval

import (
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
)

// The ids of terms that a query makes up lie above all those of the store.
const (
	// madeBit marks a place in Machine.made.
	madeBit id = 1 << 63
	// privateBit marks an id that may not be the term's only one: the store was
	// not asked for it. Such ids are compared only within their own column.
	privateBit id = 1 << 62
	// countBit marks a private id that is itself a whole number.
	countBit id = 1 << 61

	markBits = madeBit | privateBit | countBit
)

// termBytes is roughly what a term costs to keep, apart from its text.
const termBytes = 128

// canonical returns the one id that a term has throughout the query.
func (m *Machine) canonical(term rdf.Term) id {
	if term.IsZero() {
		return 0
	}
	known, ok := m.canonicalIDs[term]
	if !ok {
		if known, ok = m.snapshot.Lookup(term); !ok {
			known = m.makeUp(term)
		}
		m.canonicalIDs[term] = known
		m.spend(termBytes + len(term.Value()))
	}
	return known
}

func (m *Machine) makeUp(term rdf.Term) id {
	m.made = append(m.made, term)
	return madeBit | id(len(m.made)-1)
}

// idFor returns an id for a term that is to be the value of a variable.
func (m *Machine) idFor(v algebra.Var, term rdf.Term) id {
	if term.IsZero() || !m.plan.Private.Has(v) {
		return m.canonical(term)
	}
	known, ok := m.privateIDs[term]
	if !ok {
		known = m.makeUp(term) | privateBit
		m.privateIDs[term] = known
		m.spend(termBytes + len(term.Value()))
	}
	return known
}

// copyFor is idFor for a term that has an id in another column.
func (m *Machine) copyFor(v algebra.Var, value id) id {
	if value&privateBit == 0 || m.plan.Private.Has(v) {
		return value
	}
	return m.canonical(m.term(value))
}

func countID(n int64) id { return countBit | privateBit | id(n) }

func isStored(value id) bool { return value != 0 && value&markBits == 0 }

func (m *Machine) term(value id) rdf.Term {
	switch {
	case value&markBits == 0:
		return m.snapshot.Term(value)
	case value&countBit != 0:
		return function.Integer(int64(value &^ markBits))
	}
	return m.made[value&^markBits]
}

func (m *Machine) kind(value id) rdf.Kind {
	if isStored(value) {
		return m.snapshot.Kind(value)
	}
	return m.term(value).Kind()
}

// lookAhead is the number of rows that warm reads.
const lookAhead = 32

// warm reads the first byte of the terms in the next few rows. The processor
// fetches them from memory side by side, where decoding would wait for each in turn.
func (m *Machine) warm(column []id, rows []int32) {
	if column == nil {
		return
	}
	var last id
	for _, row := range rows[:min(lookAhead, len(rows))] {
		if value := column[row]; value != last && isStored(value) {
			m.snapshot.Kind(value)
			last = value
		}
	}
}

// cache remembers what was worked out from recent ids. It begins small, and grows
// large only while it is of use, so a column of unique terms costs little.
type cache[T any] struct {
	machine      *Machine
	entries      []cacheEntry[T]
	hits, misses int
}

type cacheEntry[T any] struct {
	key   id
	value T
}

// place returns the place for a non-zero id, and whether it holds its value.
func (c *cache[T]) place(key id) (value *T, known bool) {
	if len(c.entries) > 0 {
		if entry := c.entry(key); entry.key == key {
			c.hits++
			return &entry.value, true
		}
	}
	if c.misses++; c.misses > len(c.entries)/4 {
		c.grow()
	}
	entry := c.entry(key)
	entry.key = key
	return &entry.value, false
}

// refuses gives up the place of an id whose term is too long to keep uncounted.
func (c *cache[T]) refuses(key id, term rdf.Term) bool {
	const longest = 1 << 10
	if len(term.Value()) > longest {
		c.entry(key).key = 0
	}
	return len(term.Value()) > longest
}

func (c *cache[T]) entry(key id) *cacheEntry[T] {
	return &c.entries[uint64(key)*goldenRatio>>40&uint64(len(c.entries)-1)]
}

func (c *cache[T]) grow() {
	const alwaysUpTo, most = 1 << 9, 1 << 17
	size := max(8, 4*len(c.entries))
	useful := size <= alwaysUpTo || size <= most && c.hits > c.misses/8
	c.hits, c.misses = 0, 0
	if old := c.entries; old == nil || useful && size*termBytes < c.machine.room()/8 {
		c.machine.spend((size - len(old)) * termBytes)
		c.entries = make([]cacheEntry[T], size)
		for i := range old {
			if old[i].key != 0 {
				*c.entry(old[i].key) = old[i]
			}
		}
	}
}

// decoder decodes the ids of one column of the answer.
type decoder struct {
	cache[rdf.Term]
	// A run of one id is no reason for the cache to grow, so it does not see it.
	lastID id
	last   rdf.Term
}

func (m *Machine) newDecoder() decoder { return decoder{cache: cache[rdf.Term]{machine: m}} }

func (d *decoder) term(value id) rdf.Term {
	if value == 0 {
		return rdf.Term{}
	}
	if value != d.lastID {
		d.lastID = value
		if term, known := d.place(value); known {
			d.last = *term
		} else if d.last = d.machine.term(value); !d.refuses(value, d.last) {
			*term = d.last
		}
	}
	return d.last
}
