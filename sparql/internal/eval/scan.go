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

	given []givenPlace
	taken []takenColumn
	// matches holds the latest matches. If they are complete, they serve again for
	// a row that gives the same pattern.
	matches  []rdfstore.Key
	complete bool

	// parents holds the row that each new solution extends, and values what it has
	// from each column of the index.
	parents []int32
	values  [4][]id
	out     *output
}

// givenPlace is a place of the pattern that the input binds.
type givenPlace struct {
	place  int
	values []id
}

// takenColumn is a column of the index that binds a variable.
type takenColumn struct {
	variable algebra.Var
	column   int
}

func (m *Machine) newScan(step *plan.Scan) *scan {
	s := &scan{Scan: step, machine: m, out: m.newOutput()}
	for place, n := range step.Quad {
		s.nodes[place] = m.resolve(n)
	}
	return s
}

func (s *scan) run(in *batch, emit sink) error {
	s.parents = s.parents[:0]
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
	pattern := s.divide(l, in, int(rows[0]))
	s.complete = false
	for _, row := range rows {
		if s.Witness != 0 && s.isWitnessed(in, row) {
			continue
		}
		s.find(l, &pattern, row)
		if err := s.extend(l, in, row, emit); err != nil {
			return err
		}
	}
	return s.flush(in, emit)
}

// divide finds which places a row gives and which it takes, and returns the
// pattern's constants.
func (s *scan) divide(l *lookup, in *batch, row int) (pattern rdfstore.Key) {
	s.given, s.taken = s.given[:0], s.taken[:0]
	for column, place := range l.places {
		switch n := s.nodes[place]; {
		case n.variable == 0:
			pattern[place] = n.constant
		case in.at(n.variable, row) != 0:
			s.given = append(s.given, givenPlace{place, in.columns[n.variable]})
		default:
			s.taken = append(s.taken, takenColumn{n.variable, column})
		}
	}
	s.enlarge(0)
	return pattern
}

// find brings the pattern up to a row, and its first matches to hand.
func (s *scan) find(l *lookup, pattern *rdfstore.Key, row int32) {
	for _, given := range s.given {
		if value := given.values[row]; value != pattern[given.place] {
			pattern[given.place], s.complete = value, false
		}
	}
	if s.Offset > 0 {
		s.matches = l.startAfter(pattern, s.Offset)
		return
	}
	if !s.complete && len(s.given) == 1 {
		s.matches, s.complete = l.advance(s.given[0].values[row])
	}
	if !s.complete {
		l.start(pattern)
		s.matches = l.next()
		s.complete = !l.more
	}
}

// extend adds the solutions that come of one row.
func (s *scan) extend(l *lookup, in *batch, row int32, emit sink) error {
	// A long run of matches for EXISTS is sent on early: one may settle the matter.
	const witnessesWanted = 32
	for {
		s.add(row)
		if len(s.parents) >= s.out.limit || s.Witness != 0 && len(s.matches) >= witnessesWanted {
			if err := s.flush(in, emit); err != nil || s.Witness != 0 && s.isWitnessed(in, row) {
				return err
			}
		}
		if !l.more {
			return nil
		}
		if err := s.machine.check(); err != nil {
			return err
		}
		s.matches = l.next()
	}
}

// add makes a solution of a row and each of the matches at hand.
func (s *scan) add(row int32) {
	start, end := len(s.parents), len(s.parents)+len(s.matches)
	if end > cap(s.parents) {
		s.enlarge(end)
	}
	s.parents = s.parents[:end]
	if len(s.matches) == 1 { // as for most rows of a join
		s.parents[start] = row
		for _, taken := range s.taken {
			s.values[taken.column&3][start] = s.matches[0][taken.column&3]
		}
		return
	}
	parents, matches := s.parents[start:], s.matches
	for i := range parents {
		parents[i] = row
	}
	for _, taken := range s.taken {
		copyColumn(s.values[taken.column][start:end], matches, taken.column)
	}
}

// copyColumn goes four keys at a time, since the loop would otherwise take longer than the copying.
func copyColumn(values []id, keys []rdfstore.Key, column int) {
	column &= 3
	for ; len(keys) >= 4 && len(values) >= 4; keys, values = keys[4:], values[4:] {
		values[0], values[1], values[2], values[3] = keys[0][column], keys[1][column], keys[2][column], keys[3][column]
	}
	for i := range keys {
		values[i] = keys[i][column]
	}
}

// enlarge makes room for some solutions, in every column that is taken.
func (s *scan) enlarge(rows int) {
	if rows > cap(s.parents) {
		size := max(rows, min(8*rows, s.out.limit+keysPerBlock))
		s.parents = append(make([]int32, 0, size), s.parents...)
	}
	for _, taken := range s.taken {
		if old := s.values[taken.column]; len(old) < cap(s.parents) {
			s.values[taken.column] = make([]id, cap(s.parents))
			s.machine.spend((cap(s.parents) - copy(s.values[taken.column], old)) * idBytes)
		}
	}
}

func (s *scan) isWitnessed(in *batch, row int32) bool {
	return s.machine.witnessed[s.Witness][in.columns[s.Witness][row]-1]
}

func (s *scan) flush(in *batch, emit sink) error {
	if len(s.parents) == 0 {
		return nil
	}
	s.out.gather(in, s.parents)
	for _, taken := range s.taken {
		s.out.columns[taken.variable] = s.values[taken.column][:len(s.parents)]
	}
	s.parents = s.parents[:0]
	return s.out.emitGrowing(emit)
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
