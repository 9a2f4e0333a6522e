package plan

import (
	"math"
	"slices"
)

// widestSearch is the largest join for which every start is tried, and waiting
// conditions are reckoned with.
const widestSearch = 16

// order returns the parts of a join in the cheapest order found, and the model
// of its solutions. From each possible start it goes on greedily, to the part
// that leaves the fewest solutions.
func (p *planner) order(parts []conjunct, before model, waiting []*condition) ([]conjunct, model) {
	if len(parts) > widestSearch {
		return p.greedily(parts, -1, before, nil)
	}
	best, after := parts, before
	for start := range parts {
		if ordered, model := p.greedily(parts, start, before, waiting); start == 0 || model.cost < after.cost {
			best, after = ordered, model
		}
	}
	return best, after
}

// greedily orders parts from a start, which it chooses itself if that is -1.
func (p *planner) greedily(parts []conjunct, start int, before model, waiting []*condition) ([]conjunct, model) {
	ordered, current := make([]conjunct, 0, len(parts)), before.clone()
	remaining := make([]*profile, len(parts))
	for i, part := range parts {
		remaining[i] = p.profile(part)
	}
	for next := start; len(remaining) > 0; next = -1 {
		if next < 0 {
			next = current.narrowest(remaining, waiting)
		}
		chosen := remaining[next]
		kept, tested := current.filtering(chosen, waiting)
		current.join(chosen)
		current.cost += tested * min(current.rows, chosen.count) * conditionCost
		current.rows *= kept
		ordered, remaining = append(ordered, chosen.conjunct), slices.Delete(remaining, next, next+1)
	}
	return ordered, current
}

func (m *model) narrowest(candidates []*profile, waiting []*condition) (best int) {
	fewest := math.Inf(1)
	for i, candidate := range candidates {
		kept, _ := m.filtering(candidate, waiting)
		rows, _ := m.joined(candidate)
		if rows *= kept; rows < fewest {
			best, fewest = i, rows
		}
	}
	return best
}

// filtering returns how many conditions could be tested if a part were joined
// next, and the share of solutions that they would keep.
func (m *model) filtering(next *profile, waiting []*condition) (kept, tested float64) {
	kept = 1
	for _, c := range waiting {
		readyNow, readyNext := true, true
		for v := range c.needs.All() {
			if _, bound := m.distinct[v]; !bound {
				readyNow, readyNext = false, readyNext && slices.Contains(next.vars, v)
			}
		}
		if readyNext && !readyNow {
			kept, tested = kept*c.selectivity, tested+1
		}
	}
	return kept, tested
}
