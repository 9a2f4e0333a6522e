package eval

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// scan joins a pattern of one quad to each solution.
type scan struct {
	*plan.Scan
	machine *Machine
	nodes   [4]node
	// lookups holds a lookup for each set of places that solutions have bound.
	lookups [1 << 4]*lookup
	sorter  rowSorter

	out     *output
	matches []rdfstore.Key
	parents []int32
	buffers account
}

func (m *Machine) newScan(step *plan.Scan) *scan {
	s := &scan{Scan: step, machine: m, out: m.newOutput(), buffers: account{machine: m}}
	for place, n := range step.Quad {
		s.nodes[place] = m.resolve(n)
	}
	return s
}

func (s *scan) run(in *batch, emit sink) error {
	s.matches, s.parents = s.matches[:0], s.parents[:0]
	rows := s.sorter.all(in.rows)
	if !slices.ContainsFunc(s.nodes[:], func(n node) bool { return slices.Contains(in.columns[n.variable], 0) }) {
		return s.probe(in, rows, emit)
	}
	// OPTIONAL and UNION leave solutions that bind different places.
	var byPlaces [len(s.lookups)][]int32
	for _, row := range rows {
		bound := s.boundPlaces(in, int(row))
		byPlaces[bound] = append(byPlaces[bound], row)
	}
	for _, rows := range byPlaces {
		if len(rows) == 0 {
			continue
		}
		if err := s.probe(in, rows, emit); err != nil {
			return err
		}
	}
	return nil
}

func (s *scan) boundPlaces(in *batch, row int) (places int) {
	for place, n := range s.nodes {
		if n.at(in, row) != 0 {
			places |= 1 << place
		}
	}
	return places
}

func (s *scan) lookupFor(in *batch, row int) *lookup {
	known := &s.lookups[s.boundPlaces(in, row)]
	if *known != nil {
		return *known
	}
	wanted := shape{named: !s.Quad[graph].IsZero(), byObject: s.ByObject}
	for place, n := range s.nodes {
		wanted.sample[place] = n.at(in, row)
		wanted.varying[place] = n.variable != 0 && wanted.sample[place] != 0
	}
	l := s.machine.newLookup(wanted)
	for place, n := range s.nodes {
		if first := slices.Index(s.nodes[:], n); first < place && n.variable != 0 && wanted.sample[place] == 0 {
			l.twins = append(l.twins, [2]int{l.column(first), l.column(place)})
		}
	}
	*known = l
	return l
}

// probe matches the pattern for some rows that all bind the same places.
func (s *scan) probe(in *batch, rows []int32, emit sink) error {
	l := s.lookupFor(in, int(rows[0]))
	if l.prefix > l.constants {
		rows = s.sorter.sort(rows, in.columns[s.nodes[l.places[l.constants]].variable])
	}
	var pattern rdfstore.Key
	var columns [4][]id
	for place, n := range s.nodes {
		pattern[place], columns[place] = n.constant, in.columns[n.variable]
	}
	for _, row := range rows {
		for place := range columns {
			if columns[place] != nil {
				pattern[place] = columns[place][row]
			}
		}
		if s.Witness != 0 && s.isWitnessed(in, row) {
			continue
		}
		l.start(&pattern)
		if err := s.collect(l, in, row, emit); err != nil {
			return err
		}
	}
	return s.flush(l, in, emit)
}

func (s *scan) collect(l *lookup, in *batch, row int32, emit sink) error {
	// A long run of matches for EXISTS is sent on early: one may settle the matter.
	const witnessesWanted = 32
	for found := 0; l.more; {
		s.matches = l.appendNext(s.matches)
		for len(s.parents) < len(s.matches) {
			s.parents, found = append(s.parents, row), found+1
		}
		if len(s.matches) >= s.out.limit || s.Witness != 0 && found >= witnessesWanted {
			if err := s.flush(l, in, emit); err != nil || s.Witness != 0 && s.isWitnessed(in, row) {
				return err
			}
			found = 0
		} else if l.more {
			if err := s.machine.check(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *scan) isWitnessed(in *batch, row int32) bool {
	return s.machine.witnessed[s.Witness][in.columns[s.Witness][row]-1]
}

func (s *scan) flush(l *lookup, in *batch, emit sink) error {
	if len(s.matches) == 0 {
		return nil
	}
	if err := s.buffers.hold(cap(s.matches) * keyBytes); err != nil {
		return err
	}
	s.out.gather(in, s.parents)
	for column, place := range l.places {
		if v := s.nodes[place].variable; v != 0 && l.wanted[column] == 0 {
			s.extract(v, column)
		}
	}
	s.matches, s.parents = s.matches[:0], s.parents[:0]
	return s.out.emitGrowing(emit)
}

func (s *scan) extract(v algebra.Var, column int) {
	values := s.out.column(v)
	for i := range values {
		values[i] = s.matches[i][column]
	}
}

// note names the indexes that the scan has read.
func (s *scan) note() string {
	var indexes []string
	for _, l := range s.lookups {
		switch {
		case l == nil:
		case l.inMemory:
			indexes = append(indexes, l.order.String()+" in memory")
		default:
			indexes = append(indexes, l.order.String())
		}
	}
	return strings.Join(indexes, ", ")
}
