package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// sorter is ORDER BY. When only the first solutions are wanted, it cuts back to
// that many whenever it has twice as many, and from then on turns away any that
// would come after the last, mostly on the first key alone.
type sorter struct {
	*plan.Sort
	*environment
	input operator
	keys  []function.Eval
	out   *output

	rows    []sortedRow
	arrived int
	// last is the solution that ended the wanted ones at the latest cut.
	last *sortedRow
	// spare holds the memory of solutions that were cut, or not yet used.
	spare []sortedRow
	// mixed says that the first keys are not all plain strings or all IRIs, which
	// are in the order of their texts.
	mixed   bool
	text    []byte
	unbound function.Value
	ahead   rowSorter
	held    account
	bytes   int
}

// sortedRow is a solution, with the text of its first key close at hand.
type sortedRow struct {
	lead string
	*sortedValues
}

type sortedValues struct {
	keys    []function.Value
	cells   []id
	arrival int
}

func (m *Machine) newSorter(step *plan.Sort) *sorter {
	compiler, env := m.newCompiler()
	s := &sorter{Sort: step, environment: env, input: m.pipeline(step.Input), out: m.newOutput(), held: account{machine: m}}
	for _, key := range step.Keys {
		s.keys = append(s.keys, compiler.Compile(key.Expr))
	}
	return s
}

func (s *sorter) run(seed *batch, emit sink) error {
	defer func() {
		s.rows, s.spare, s.last, s.bytes, s.mixed = nil, nil, nil, 0, false
		s.held.release()
	}()
	if err := s.input(seed, s.add); err != nil {
		return err
	}
	if err := s.cut(); err != nil {
		return err
	}
	return s.out.emitTable(seed, len(s.rows), func(first int) {
		for place, v := range s.Vars {
			column := s.out.column(v)
			for i := range column {
				column[i] = s.rows[first+i].cells[place]
			}
		}
	}, emit)
}

func (s *sorter) add(in *batch) error {
	s.in = in
	rows := s.ahead.all(in.rows)
	for row := range rows {
		if row%lookAhead == 0 {
			s.machine.warm(in.columns[s.Keys[0].Expr.Var], rows[row:])
		}
		if s.last != nil && !s.precedesLast(row) {
			continue
		}
		s.keep(row)
		if err := s.held.hold(s.bytes); err != nil {
			return err
		}
		if s.Top != algebra.NoLimit && len(s.rows) >= max(2*s.Top, firstBatchRows) {
			if err := s.cut(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sorter) precedesLast(row int) bool {
	if first := s.in.at(s.Keys[0].Expr.Var, row); isStored(first) && s.machine.snapshot.IsString(first) && s.last.keys[0].IsSimple() {
		// Most solutions are turned away here, without being decoded.
		if s.text = s.machine.snapshot.AppendValue(s.text[:0], first); string(s.text) != s.last.lead {
			return string(s.text) < s.last.lead != s.Keys[0].Descending
		}
	}
	for i, key := range s.keys {
		if order := s.compareKey(i, cmp.Or(key(row), &s.unbound), &s.last.keys[i]); order != 0 {
			return order < 0
		}
	}
	return false
}

func (s *sorter) compareKey(i int, a, b *function.Value) int {
	if s.Keys[i].Descending {
		a, b = b, a
	}
	return function.Order(a, b)
}

func (s *sorter) keep(row int) {
	if len(s.spare) == 0 {
		s.allocate(min(len(s.rows)+1, 1024))
	}
	kept := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	for i, key := range s.keys {
		s.bytes -= len(kept.keys[i].Term.Value())
		keep(&kept.keys[i], key(row))
		s.bytes += len(kept.keys[i].Term.Value())
	}
	for place, v := range s.Vars {
		kept.cells[place] = s.in.at(v, row)
	}
	s.arrived++
	first := &kept.keys[0]
	kept.arrival, kept.lead = s.arrived, first.Term.Value()
	s.rows = append(reserve(s.rows, 1), kept)
	s.mixed = s.mixed || first.Term.Kind() != s.rows[0].keys[0].Term.Kind() || !first.IsSimple() && !first.Term.IsIRI()
}

func (s *sorter) allocate(rows int) {
	keys, cells := make([]function.Value, rows*len(s.keys)), make([]id, rows*len(s.Vars))
	values := make([]sortedValues, rows)
	for i := range values {
		values[i].keys, values[i].cells = keys[i*len(s.keys):][:len(s.keys)], cells[i*len(s.Vars):][:len(s.Vars)]
		s.spare = append(s.spare, sortedRow{sortedValues: &values[i]})
	}
	s.bytes += (len(keys)+rows)*termBytes + len(cells)*idBytes
}

// cut sorts the solutions, and drops those that are not wanted.
func (s *sorter) cut() error {
	var stop error
	comparisons, direction := 0, 1
	if s.Keys[0].Descending {
		direction = -1
	}
	slices.SortFunc(s.rows, func(a, b sortedRow) int {
		if comparisons++; comparisons%1024 == 0 {
			stop = s.machine.check()
		}
		if stop != nil {
			return 0 // The sort cannot be left, but among equals it soon ends.
		}
		if !s.mixed {
			if order := strings.Compare(a.lead, b.lead); order != 0 {
				return order * direction
			}
		}
		for i := range a.keys {
			if order := s.compareKey(i, &a.keys[i], &b.keys[i]); order != 0 {
				return order
			}
		}
		return a.arrival - b.arrival
	})
	if s.Top > 0 && len(s.rows) > s.Top {
		last := s.rows[s.Top-1]
		s.rows, s.spare, s.last = s.rows[:s.Top], append(s.spare, s.rows[s.Top:]...), &last
	}
	return stop
}
