package eval

import (
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

func (m *Machine) group(step *plan.Group) operator {
	input, out := m.pipeline(step.Input), m.newOutput()
	aggregates := make([]*aggregate, len(step.Aggregates))
	for i, definition := range step.Aggregates {
		aggregates[i] = m.newAggregate(definition, step.Star)
		aggregates[i].weight = step.Weight
	}
	return func(seed *batch, emit sink) error {
		groups, held := newKeyTable(len(step.Keys)), account{machine: m}
		defer held.release()
		if len(step.Keys) == 0 {
			groups.add(nil) // Without GROUP BY there is one group, even of nothing.
		}
		for _, a := range aggregates {
			a.begin(groups.count)
			defer a.end()
		}
		err := input(seed, func(in *batch) error {
			numbers := groups.addRows(in, step.Keys)
			bytes := groups.bytes()
			for _, a := range aggregates {
				bytes += a.add(in, numbers, groups.count)
			}
			return held.hold(bytes)
		})
		if err != nil {
			return err
		}
		return out.emitTable(seed, groups.count, func(first int) {
			for place, v := range step.Keys {
				column := out.column(v)
				for i := range column {
					column[i] = groups.keys[(first+i)*groups.width+place]
				}
			}
			for _, a := range aggregates {
				column := out.column(a.Result)
				for i := range column {
					column[i] = a.result(first + i)
				}
			}
		}, emit)
	}
}
