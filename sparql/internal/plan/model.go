package plan

import (
	"maps"
	"slices"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// Costs, in rough nanoseconds. Only their ratios matter.
const (
	solutionCost  = 15   // to make a solution
	sortCost      = 5    // to sort a solution among others
	probeCost     = 30   // to find a place in a block
	keyCost       = 10   // to pass over a key of an index
	blockCost     = 1500 // to find and decode a block of an index
	conditionCost = 100  // to decode a term and test it
)

// mostRows keeps the estimates of absurd joins finite.
const mostRows = 1e18

// model estimates the solutions at the end of a pipeline.
type model struct {
	rows, cost float64
	// distinct holds, for each bound variable, the size of the set of terms that
	// its values are drawn from.
	distinct map[algebra.Var]float64
	// unsure holds the variables that some solutions lack.
	unsure algebra.VarSet
}

// unboundShare is the share of solutions that are taken to lack an unsure variable.
// Each matches all of a pattern, so even a few make it a poor one to begin with.
const unboundShare = 0.01

func newModel() model { return model{rows: 1, distinct: map[algebra.Var]float64{}} }

func (m model) clone() model {
	m.distinct = maps.Clone(m.distinct)
	return m
}

// joined estimates the solutions after a join, on the usual assumption that the
// smaller set of a shared variable's values lies within the larger.
func (m *model) joined(part *profile) (rows float64, connected bool) {
	rows = m.rows * part.count
	for _, v := range part.vars {
		if distinct, bound := m.distinct[v]; bound {
			values := max(distinct, part.distinct(v), 1)
			if m.unsure.Has(v) {
				values = min(values, 1/unboundShare)
			}
			rows, connected = rows/values, true
		}
	}
	if !connected {
		rows = max(rows, m.rows*part.unconnected)
	}
	return min(rows, mostRows), connected
}

func (m *model) join(part *profile) {
	rows, connected := m.joined(part)
	if connected {
		probes := m.grouped(slices.DeleteFunc(slices.Clone(part.vars), func(v algebra.Var) bool { return m.distinct[v] == 0 })).rows
		m.cost += m.rows*sortCost + probes*probeCost + min(probes*blockCost, part.count*keyCost)
	}
	m.rows, m.cost = rows, m.cost+rows*solutionCost
	if !m.unsure.IsEmpty() {
		m.unsure = m.unsure.Without(algebra.VarSet{}.With(part.vars...))
	}
	for _, v := range part.vars {
		if distinct, bound := m.distinct[v]; !bound || part.distinct(v) < distinct {
			m.distinct[v] = part.distinct(v)
		}
	}
}

// grouped estimates the groups that some variables make.
func (m model) grouped(keys []algebra.Var) model {
	groups := 1.0
	for _, v := range keys {
		if distinct, known := m.distinct[v]; known {
			groups = min(groups*distinct, m.rows)
		} else {
			groups = m.rows
		}
	}
	m.rows = groups
	return m
}
