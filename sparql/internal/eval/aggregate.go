package eval

import (
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
)

// aggregate applies a set function (§18.5.1) to all the groups of a query.
type aggregate struct {
	algebra.Aggregate
	*environment
	value function.Eval
	// compared holds the variables that DISTINCT looks at.
	compared []algebra.Var
	// weight, if set, holds the number of solutions that each row stands for.
	weight algebra.Var

	state  accumulator
	seen   *keyTable
	sorter rowSorter
	// loss is nil, and presence empty, for a function that ignores missing values.
	loss     *Loss
	presence []presence
}

// accumulator keeps one set function's state for each group.
type accumulator interface {
	// grow makes room for some groups.
	grow(groups int)
	// add takes in some rows of a batch, given the group of each row.
	add(rows, groups []int32)
	result(group int) id
	bytes() int
}

func (m *Machine) newAggregate(definition algebra.Aggregate, star []algebra.Var) *aggregate {
	compiler, env := m.newCompiler()
	a := &aggregate{Aggregate: definition, environment: env, compared: star}
	if a.Argument != 0 {
		a.value, a.compared = compiler.Compile(algebra.Variable(a.Argument)), []algebra.Var{a.Argument}
	}
	if a.Function == "SUM" || a.Function == "AVG" || a.Function == "GROUP_CONCAT" {
		a.loss = &Loss{Aggregate: definition}
		m.losses = append(m.losses, a.loss)
	}
	return a
}

func (a *aggregate) begin(groups int) {
	switch a.Function {
	case "COUNT":
		a.state = &counter{aggregate: a}
	case "SUM", "AVG":
		a.state = &adder{aggregate: a}
	case "GROUP_CONCAT":
		a.state = &concatenator{aggregate: a}
	case "SAMPLE":
		a.state = &sampler{aggregate: a}
	default:
		a.state = &extremeFinder{sampler: sampler{aggregate: a}}
	}
	a.state.grow(groups)
	if a.Distinct {
		a.seen = newKeyTable(1 + len(a.compared))
	}
}

func (a *aggregate) end() { a.state, a.seen, a.presence = nil, nil, nil }

// add takes in a batch, and returns the memory that the aggregate now holds.
func (a *aggregate) add(in *batch, groups []int32, groupCount int) (bytes int) {
	a.in = in
	rows := a.sorter.all(in.rows)
	if a.Distinct {
		rows = slices.DeleteFunc(rows, func(row int32) bool {
			a.seen.tuple[0] = id(groups[row])
			for i, v := range a.compared {
				a.seen.tuple[1+i] = in.at(v, int(row))
			}
			_, isNew := a.seen.add(a.seen.tuple)
			return !isNew
		})
		bytes = a.seen.bytes()
	}
	a.state.grow(groupCount)
	a.state.add(rows, groups)
	if a.loss != nil {
		a.notePresence(rows, groups, groupCount)
	}
	return bytes + a.state.bytes() + cap(a.presence)
}

func (a *aggregate) argument(row int32) id { return a.in.at(a.Argument, int(row)) }

// lengthened returns a slice of length n, with zeros after what it held.
func lengthened[T any](slice []T, n int) []T {
	if n > cap(slice) {
		return append(make([]T, 0, 2*n), slice...)[:n]
	}
	return slice[:n]
}

type counter struct {
	*aggregate
	counts []int64
}

func (c *counter) grow(groups int) { c.counts = lengthened(c.counts, groups) }
func (c *counter) bytes() int      { return cap(c.counts) * idBytes }

func (c *counter) add(rows, groups []int32) {
	all, column, weights := c.Argument == 0, c.in.columns[c.Argument], c.in.columns[c.weight]
	if len(rows) == 0 || !all && column == nil {
		return
	}
	// A run of one group is counted in a register, as each addition in memory would wait for the last.
	group, count := groups[rows[0]], int64(0)
	for _, row := range rows {
		if groups[row] != group {
			c.counts[group] += count
			group, count = groups[row], 0
		}
		switch {
		case !all && column[row] == 0:
		case weights == nil:
			count++
		default:
			count += int64(weights[row] &^ markBits)
		}
	}
	c.counts[group] += count
}

func (c *counter) result(group int) id { return c.machine.copyFor(c.Result, countID(c.counts[group])) }

type adder struct {
	*aggregate
	totals []function.Total
}

func (a *adder) grow(groups int) { a.totals = lengthened(a.totals, groups) }
func (a *adder) bytes() int      { return cap(a.totals) * termBytes / 2 }

func (a *adder) add(rows, groups []int32) {
	for _, row := range rows {
		a.totals[groups[row]].Add(a.value(int(row)))
	}
}

func (a *adder) result(group int) id {
	if a.Function == "AVG" {
		return a.machine.idFor(a.Result, a.totals[group].Average())
	}
	return a.machine.idFor(a.Result, a.totals[group].Sum())
}

type sampler struct {
	*aggregate
	chosen []id
}

func (s *sampler) grow(groups int)     { s.chosen = lengthened(s.chosen, groups) }
func (s *sampler) bytes() int          { return cap(s.chosen) * idBytes }
func (s *sampler) result(group int) id { return s.machine.copyFor(s.Result, s.chosen[group]) }

func (s *sampler) add(rows, groups []int32) {
	for _, row := range rows {
		if chosen := &s.chosen[groups[row]]; *chosen == 0 {
			*chosen = s.argument(row)
		}
	}
}

// extremeFinder is MIN and MAX.
type extremeFinder struct {
	sampler
	values []function.Value
	text   int
}

func (e *extremeFinder) bytes() int { return cap(e.values)*termBytes + e.text }

func (e *extremeFinder) grow(groups int) {
	e.sampler.grow(groups)
	e.values = lengthened(e.values, groups)
}

func (e *extremeFinder) add(rows, groups []int32) {
	better := 1
	if e.Function == "MIN" {
		better = -1
	}
	for _, row := range rows {
		group := groups[row]
		if e.argument(row) == e.chosen[group] {
			continue
		}
		best := &e.values[group]
		if value := e.value(int(row)); value != nil && (e.chosen[group] == 0 || function.Order(value, best)*better > 0) {
			e.text += len(value.Term.Value()) - len(best.Term.Value())
			e.chosen[group], *best = e.argument(row), *value
		}
	}
}

// concatenator is GROUP_CONCAT.
type concatenator struct {
	*aggregate
	groups []concatenation
	text   int
}

type concatenation struct {
	text          []byte
	begun, failed bool
}

func (c *concatenator) grow(groups int) { c.groups = lengthened(c.groups, groups) }
func (c *concatenator) bytes() int      { return cap(c.groups)*4*idBytes + c.text }

func (c *concatenator) add(rows, groups []int32) {
	for _, row := range rows {
		group, value := &c.groups[groups[row]], c.value(int(row))
		if group.failed = group.failed || value == nil || value.Term.IsBlank() || value.Term.IsTriple(); group.failed {
			continue
		}
		c.text -= cap(group.text)
		if group.begun {
			group.text = append(group.text, c.Separator...)
		}
		group.text, group.begun = append(group.text, value.Term.Value()...), true
		if c.text += cap(group.text); int64(c.text) > c.machine.options.Budget {
			return // The caller's account will fail.
		}
	}
}

func (c *concatenator) result(group int) id {
	if c.groups[group].failed {
		return 0
	}
	return c.machine.idFor(c.Result, rdf.String(string(c.groups[group].text)))
}
