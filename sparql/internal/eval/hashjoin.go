package eval

import (
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// mostTables bounds the tables that a hash join keeps for parameters that may recur.
const mostTables = 1024

type hashJoin struct {
	*plan.HashJoin
	machine *Machine
	build   operator
	// tables holds a table for each set of parameters in cases.
	cases  *keyTable
	tables []*table
	bytes  int

	seed *output
	out  *expansion
	kept []int32
}

func (m *Machine) newHashJoin(step *plan.HashJoin) *hashJoin {
	return &hashJoin{
		HashJoin: step, machine: m, build: m.pipeline(step.Build), cases: newKeyTable(len(step.Parameters)),
		seed: m.newOutput(), out: &expansion{output: m.newOutput(), vars: step.Vars},
	}
}

func (h *hashJoin) run(in *batch, emit sink) error {
	h.out.discard()
	h.kept = h.kept[:0]
	for row := range in.rows {
		t, err := h.tableFor(in, row)
		switch {
		case err != nil:
		case !h.Minus:
			err = t.join(in, row, h.out, emit)
		case !t.removes(in, row):
			h.kept = append(h.kept, int32(row))
		}
		if err != nil {
			return err
		}
	}
	if h.Minus {
		return h.out.emitRows(in, h.kept, emit)
	}
	return h.out.flush(in, emit)
}

func (h *hashJoin) tableFor(in *batch, row int) (*table, error) {
	for i, parameter := range h.Parameters {
		h.cases.tuple[i] = in.at(parameter.From, row)
	}
	if known := h.cases.find(h.cases.tuple); known >= 0 {
		return h.tables[known], h.machine.check()
	}
	if len(h.tables) == mostTables || h.bytes > h.machine.room()/4 {
		for _, t := range h.tables {
			t.held.release()
		}
		h.tables, h.bytes = nil, 0
		h.cases.reset()
	}
	t := h.machine.newTable(h.Vars)
	h.seed.parameters(in, []int32{int32(row)}, h.Parameters)
	if err := h.build(&h.seed.batch, t.add); err != nil {
		return nil, err
	}
	h.cases.add(h.cases.tuple)
	h.tables, h.bytes = append(h.tables, t), h.bytes+t.held.held
	return t, t.seal(h.Shared)
}

func (m *Machine) values(step *plan.Values) operator {
	out := m.newOutput()
	return func(seed *batch, emit sink) error {
		return out.emitTable(seed, len(step.Rows), func(first int) {
			for place, v := range step.Vars {
				column := out.column(v)
				for i := range column {
					column[i] = m.canonical(step.Rows[first+i][place])
				}
			}
		}, emit)
	}
}
