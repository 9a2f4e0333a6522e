package eval

import (
	"errors"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

func (m *Machine) distinct(step *plan.Distinct) operator {
	input, out := m.pipeline(step.Input), m.newOutput()
	var rows []int32
	return func(seed *batch, emit sink) error {
		seen, held := newKeyTable(len(step.Vars)), account{machine: m}
		defer held.release()
		return input(seed, func(in *batch) error {
			before := seen.count
			rows = firstRows(rows[:0], seen.addRows(in, step.Vars), before)
			if err := held.hold(seen.bytes()); err != nil {
				return err
			}
			return out.emitRows(in, rows, emit)
		})
	}
}

func (m *Machine) slice(step *plan.Slice) operator {
	input, out := m.pipeline(step.Input), m.newOutput()
	// Each LIMIT has an error of its own, since an outer one's passes through it.
	enough := errors.New("the limit is reached")
	var sorter rowSorter
	return func(seed *batch, emit sink) error {
		if step.Limit == 0 {
			return nil
		}
		skip, wanted := step.Offset, step.Limit
		err := input(seed, func(in *batch) error {
			rows := sorter.all(in.rows)[min(skip, in.rows):]
			skip -= in.rows - len(rows)
			if step.Limit != algebra.NoLimit {
				rows = rows[:min(wanted, len(rows))]
				wanted -= len(rows)
			}
			if err := out.emitRows(in, rows, emit); err != nil || wanted != 0 {
				return err
			}
			return enough
		})
		if errors.Is(err, enough) {
			return nil
		}
		return err
	}
}
