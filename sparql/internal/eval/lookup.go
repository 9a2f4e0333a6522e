package eval

import (
	"github.com/bifolium/bifolium/rdfstore"
)

// The places of a quad.
const (
	subject = iota
	predicate
	object
	graph
)

// lookup finds the quads that fit patterns of one shape: with the same places
// bound, and the same constants.
type lookup struct {
	indexRange
	// places tells which place of a quad each column of the index holds.
	places [4]int
	// prefix is the number of leading columns that are bound, and checked lists the
	// other bound columns.
	prefix  int
	checked []int
	// twins lists the pairs of columns that hold the same unbound variable.
	twins [][2]int
	// graphs holds the graphs that may match, unless the graph is bound or any may.
	graphs *graphSet
	// merged says that the graphs count as one, so that a triple matches once.
	merged bool
	// soleGraph is the default graph, if that is a single graph.
	soleGraph id

	// wanted is the pattern, and target its prefix, in the index's order.
	wanted, target rdfstore.Key
	previous       rdfstore.Key
	more           bool
	scratch        []rdfstore.Key
}

// shape describes the patterns that a lookup will be given.
type shape struct {
	// sample is one such pattern, with 0 in the unbound places.
	sample rdfstore.Key
	// varying marks the bound places that differ from one pattern to another.
	varying [4]bool
	// named says to read named graphs, not the default graph.
	named    bool
	byObject bool
}

func (m *Machine) newLookup(s shape) *lookup {
	l := &lookup{indexRange: indexRange{machine: m}}
	switch {
	case s.named && s.sample[graph] == 0:
		l.graphs = m.namedGraphs
	case s.named:
	case len(m.defaultGraphs.list) == 1:
		l.soleGraph = m.defaultGraphs.list[0]
		s.sample[graph] = l.soleGraph
	case m.defaultGraphs.all:
		l.merged = true
	default:
		l.merged, l.graphs = true, m.defaultGraphs
	}
	l.order = m.chooseOrder(s)
	l.places = l.order.Columns()
	for column, place := range l.places {
		switch {
		case s.sample[place] == 0:
		case column > l.prefix:
			l.checked = append(l.checked, column)
		case l.constants == column && !s.varying[place]:
			l.prefix, l.constants = column+1, column+1
		default:
			l.prefix++
		}
	}
	return l
}

// chooseOrder prefers an index that begins with constants, in which the keys that
// the probes are after lie closest together.
func (m *Machine) chooseOrder(s shape) rdfstore.Order {
	isBound := func(place int) bool { return s.sample[place] != 0 }
	isConstant := func(place int) bool { return isBound(place) && !s.varying[place] }
	switch {
	case isBound(subject) && isConstant(predicate) && isConstant(object):
		return rdfstore.POSG
	case isBound(subject) && isConstant(predicate):
		return rdfstore.PSOG
	case isBound(subject) && isBound(object) && !isBound(predicate):
		return rdfstore.OSPG
	case isBound(subject):
		return rdfstore.SPOG
	}
	order, n := rdfstore.SPOG, 0
	switch {
	case isBound(predicate) && isBound(object):
		order, n = rdfstore.POSG, 2
	case isBound(object):
		order, n = rdfstore.OSPG, 1
	case isBound(predicate) && s.byObject:
		order, n = rdfstore.POSG, 1
	case isBound(predicate):
		order, n = rdfstore.PSOG, 1
	case s.byObject:
		order = rdfstore.OSPG
	}
	if isBound(graph) && !s.varying[object] {
		inGraph := m.snapshot.Estimate(rdfstore.GSPO, rdfstore.GSPO.Arrange(s.sample), 1)
		if n == 0 || inGraph < m.snapshot.Estimate(order, order.Arrange(s.sample), n) {
			return rdfstore.GSPO
		}
	}
	return order
}

// column returns the column of the index that holds a place of the quad.
func (l *lookup) column(place int) (column int) {
	for l.places[column] != place {
		column++
	}
	return column
}

// start begins the search for a pattern. While l.more is set, next goes on.
func (l *lookup) start(pattern *rdfstore.Key) {
	if l.soleGraph != 0 {
		pattern[graph] = l.soleGraph
	} else if l.more = pattern[graph] == 0 || l.machine.namedGraphs.has(pattern[graph]); !l.more {
		return
	}
	l.wanted = rdfstore.Key{pattern[l.places[0]], pattern[l.places[1]], pattern[l.places[2]], pattern[l.places[3]]}
	l.target = l.wanted
	for _, column := range l.checked {
		l.target[column] = 0
	}
	l.previous[0], l.more = 0, true
	l.seek(&l.target)
}

// next returns some matches, in the index's order of columns. There may be none,
// even if there are more. They are valid until the next call on l.
func (l *lookup) next() (keys []rdfstore.Key) {
	if !l.more {
		return nil
	}
	keys, l.more = l.run(&l.target, l.prefix)
	return l.matching(keys)
}

// advance is start and next for a pattern that differs from the last only in the
// value of the last column of the prefix. It reports false if it cannot be quick.
func (l *lookup) advance(value id) (matches []rdfstore.Key, ok bool) {
	if l.prefix != l.constants+1 || value <= l.target[l.constants] || l.places[l.constants] == graph {
		return nil, false
	}
	if matches, ok = l.runAhead(value); !ok {
		return nil, false
	}
	l.wanted[l.constants], l.target[l.constants], l.more = value, value, false
	if len(matches) == 0 || len(matches) == 1 && l.isPlain() {
		return matches, true
	}
	l.previous[0] = 0
	return l.matching(matches), true
}

func (l *lookup) isPlain() bool { return l.graphs == nil && l.checked == nil && l.twins == nil }

// matching returns those keys of the prefix that match.
func (l *lookup) matching(keys []rdfstore.Key) []rdfstore.Key {
	// Nearly always every key matches, and none need be copied.
	fitting := l.fitting(keys)
	if fitting == len(keys) {
		return keys
	}
	l.scratch = append(l.scratch[:0], keys[:fitting]...)
	for keys = keys[fitting+1:]; len(keys) > 0; keys = keys[min(fitting+1, len(keys)):] {
		fitting = l.fitting(keys)
		l.scratch = append(l.scratch, keys[:fitting]...)
	}
	return l.scratch
}

// fitting counts the keys that match before the first that does not.
func (l *lookup) fitting(keys []rdfstore.Key) (count int) {
	plain := l.isPlain()
	previous := &l.previous
	for ; count < len(keys); count++ {
		key := &keys[count]
		if l.merged && key[2] == previous[2] && key[1] == previous[1] && key[0] == previous[0] || !plain && !l.fits(key) {
			break
		}
		previous = key
	}
	l.previous = *previous
	return count
}

func (l *lookup) fits(key *rdfstore.Key) bool {
	for _, column := range l.checked {
		if key[column] != l.wanted[column] {
			return false
		}
	}
	for _, pair := range l.twins {
		if key[pair[0]] != key[pair[1]] {
			return false
		}
	}
	// With the graph unbound the index is never GSPO, so the graph comes last.
	return l.graphs == nil || l.graphs.has(key[3])
}

// each visits the quads that match a pattern, until the query must stop. The
// visitor must not use l.
func (l *lookup) each(pattern rdfstore.Key, visit func(quad rdfstore.Key)) {
	for l.start(&pattern); l.more && l.machine.check() == nil; {
		for _, key := range l.next() {
			visit(l.order.Restore(key))
		}
	}
}
