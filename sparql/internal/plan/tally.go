package plan

import (
	"slices"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// countEarly makes the first scan of a group a Tally, if the group only counts and nothing after the scan
// needs more than one of its variables. The records of each subject are then counted before the subject is
// joined to its label, and long runs are counted without being read.
func (g *Group) countEarly() {
	if len(g.Input) == 0 {
		return
	}
	first, isScan := g.Input[0].Operator.(*Scan)
	needed, isKnown := readByJoins(g.Input[1:])
	if !isScan || !isKnown || first.Witness != 0 || first.Offset != 0 {
		return
	}
	needed = needed.With(g.Keys...)
	var kept, dropped []algebra.Var
	for place, node := range first.Quad {
		switch {
		case node.Var == 0:
		case slices.Index(first.Quad[:], node) < place:
			return
		case needed.Has(node.Var):
			kept = append(kept, node.Var)
		default:
			dropped = append(dropped, node.Var)
		}
	}
	// The count takes the place of a variable that is not needed. COUNT of any of those is COUNT(*).
	aggregates := slices.Clone(g.Aggregates)
	for i, aggregate := range aggregates {
		if aggregate.Function != "COUNT" || aggregate.Distinct {
			return
		}
		if slices.Contains(dropped, aggregate.Argument) {
			aggregates[i].Argument = 0
		}
	}
	if len(kept) > 1 || len(dropped) == 0 {
		return
	}
	tally := &Tally{Quad: first.Quad, Count: dropped[0]}
	if len(kept) == 1 {
		tally.By = kept[0]
	}
	g.Input[0].Operator, g.Aggregates, g.Weight = tally, aggregates, tally.Count
}

// readByJoins returns the variables that some steps mention. It reports false unless they are all scans and
// filters that treat equal solutions alike.
func readByJoins(steps Pipeline) (read algebra.VarSet, ok bool) {
	for _, step := range steps {
		switch o := step.Operator.(type) {
		case *Scan:
			for _, node := range o.Quad {
				read = read.With(node.Var)
			}
		case *Filter:
			if o.Condition.Volatile() {
				return read, false
			}
			read = read.Union(o.Condition.Reads())
		default:
			return read, false
		}
	}
	return read, true
}
