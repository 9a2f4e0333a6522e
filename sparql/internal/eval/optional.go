package eval

import (
	"errors"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// number gives the rows of a batch numbers from 1, and returns a clear mark for each.
func (o *output) number(v algebra.Var, marks []bool) []bool {
	numbers := o.column(v)
	for row := range numbers {
		numbers[row] = id(row + 1)
	}
	marks = resize(marks, o.rows)
	clear(marks)
	return marks
}

func (m *Machine) optional(step *plan.Optional) operator {
	right := m.pipeline(step.Right)
	numbered, extended, unmatched := m.newOutput(), m.newOutput(), m.newOutput()
	var matched []bool
	var rows []int32
	return func(in *batch, emit sink) error {
		numbered.share(in)
		matched = numbered.number(step.Row, matched)
		err := right(&numbered.batch, func(out *batch) error {
			for _, number := range out.columns[step.Row] {
				matched[number-1] = true
			}
			extended.share(out)
			extended.columns[step.Row] = nil
			return emit(&extended.batch)
		})
		if err != nil {
			return err
		}
		rows = rows[:0]
		for row, isMatched := range matched {
			if !isMatched {
				rows = append(rows, int32(row))
			}
		}
		return unmatched.emitRows(in, rows, emit)
	}
}

// errAllWitnessed stops an EXISTS that has nothing left to find out.
var errAllWitnessed = errors.New("every solution has a match")

// exists tests a pattern once for each different set of parameters in a batch.
type exists struct {
	*plan.Exists
	machine   *Machine
	test      operator
	sources   []algebra.Var
	cases     *keyTable
	held      account
	seed, out *output
	rows      []int32
}

func (m *Machine) newExists(step *plan.Exists) *exists {
	e := &exists{
		Exists: step, machine: m, test: m.pipeline(step.Test), cases: newKeyTable(len(step.Parameters)),
		held: account{machine: m}, seed: m.newOutput(), out: m.newOutput(),
	}
	for _, parameter := range step.Parameters {
		e.sources = append(e.sources, parameter.From)
	}
	return e
}

func (e *exists) run(in *batch, emit sink) error {
	e.cases.reset()
	cases := e.cases.addRows(in, e.sources)
	if err := e.held.hold(e.cases.bytes()); err != nil {
		return err
	}
	e.rows = firstRows(e.rows[:0], cases, 0)
	witnessed, err := e.search(in, e.rows)
	if err != nil {
		return err
	}
	if e.Outcome != 0 {
		yes, no := e.machine.canonical(function.Boolean(true).Term), e.machine.canonical(function.Boolean(false).Term)
		e.out.share(in)
		outcomes := e.out.column(e.Outcome)
		for row, number := range cases {
			if outcomes[row] = no; witnessed[number] {
				outcomes[row] = yes
			}
		}
		return emit(&e.out.batch)
	}
	e.rows = e.rows[:0]
	for row, number := range cases {
		if witnessed[number] != e.Negated {
			e.rows = append(e.rows, int32(row))
		}
	}
	return e.out.emitRows(in, e.rows, emit)
}

// search tells, for each of some rows, whether the pattern has a match.
func (e *exists) search(in *batch, rows []int32) ([]bool, error) {
	e.seed.parameters(in, rows, e.Parameters)
	witnessed := e.seed.number(e.Row, e.machine.witnessed[e.Row])
	e.machine.witnessed[e.Row] = witnessed
	open := len(rows)
	err := e.test(&e.seed.batch, func(out *batch) error {
		for _, number := range out.columns[e.Row] {
			if !witnessed[number-1] {
				witnessed[number-1] = true
				open--
			}
		}
		if open == 0 {
			return errAllWitnessed
		}
		return nil
	})
	if errors.Is(err, errAllWitnessed) {
		err = nil
	}
	return witnessed, err
}

// parameters makes the batch what some rows of another hand to an inner pipeline.
func (o *output) parameters(in *batch, rows []int32, parameters []plan.Parameter) {
	o.reset(len(rows))
	for _, parameter := range parameters {
		if source := in.columns[parameter.From]; source != nil {
			pick(o.column(parameter.To), source, rows)
		}
	}
}

func (m *Machine) union(step *plan.Union) operator {
	branches := make([]operator, len(step.Branches))
	for i, branch := range step.Branches {
		branches[i] = m.pipeline(branch)
	}
	return func(in *batch, emit sink) error {
		for _, branch := range branches {
			if err := branch(in, emit); err != nil {
				return err
			}
		}
		return nil
	}
}
