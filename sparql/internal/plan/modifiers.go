package plan

import (
	"slices"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

func (b *builder) group(group *algebra.Group) {
	inner := b.branch()
	isUnseeded := inner.possible.IsEmpty()
	if wanted, onlyDistinct := distinctInputs(group); onlyDistinct {
		inner.addDistinct(group.Input, wanted)
	} else {
		inner.add(group.Input)
	}
	star := slices.DeleteFunc(b.scopes.Of(group.Input).Possible.List(), func(v algebra.Var) bool { return b.query.Names[v] == "" })
	b.model = inner.model.grouped(group.Keys)
	step := &Group{Input: inner.steps, Keys: group.Keys, Aggregates: group.Aggregates, Star: star}
	if isUnseeded && b.enabled(Counting) {
		step.countEarly()
	}
	b.step(step, b.scopes.Of(group))
}

// distinctInputs returns the variables that a group reads, if it ignores repeated solutions.
func distinctInputs(group *algebra.Group) ([]algebra.Var, bool) {
	wanted := binding(group.Keys...).Certain
	for _, aggregate := range group.Aggregates {
		if aggregate.Argument == 0 || !aggregate.Distinct && aggregate.Function != "MIN" && aggregate.Function != "MAX" {
			return nil, false
		}
		wanted = wanted.With(aggregate.Argument)
	}
	return wanted.List(), true
}

func (b *builder) modifiers(query *algebra.Select) {
	inner := b.branch()
	_, keys := algebra.Operands(query)
	// If the order depends only on what is projected, duplicates can go first.
	distinctFirst := b.scopes.Mentioned(keys...).Within(algebra.VarSet{}.With(query.Vars...))
	if query.Distinct && distinctFirst {
		inner.addDistinct(query.Input, query.Vars)
		inner.distinct(query.Vars)
	} else {
		inner.add(query.Input)
	}
	if len(keys) > 0 {
		inner.sort(query, query.Limit != algebra.NoLimit && (distinctFirst || !query.Distinct))
	}
	if query.Distinct && !distinctFirst {
		inner.distinct(query.Vars)
	}
	if query.Offset > 0 || query.Limit != algebra.NoLimit {
		inner.model.rows = sliced(inner.model.rows, query)
		offset := inner.skip(query.Offset)
		inner.enclose(&Slice{Input: inner.steps, Offset: offset, Limit: query.Limit})
	}
	scope := b.scopes.Of(query)
	b.steps, b.model, b.fresh = append(b.steps, inner.steps...), inner.model, false
	b.certain, b.possible = b.certain.Union(scope.Certain), b.possible.Union(scope.Possible)
}

func sliced(rows float64, query *algebra.Select) float64 {
	rows = max(0, rows-float64(query.Offset))
	if query.Limit != algebra.NoLimit {
		return min(rows, float64(query.Limit))
	}
	return rows
}

// enclose replaces the steps so far with an operator that has them as its input.
func (b *builder) enclose(operator Operator) {
	b.steps = Pipeline{{Operator: operator, Estimate: b.model.rows}}
}

func (b *builder) distinct(vars []algebra.Var) {
	b.model = b.model.grouped(vars)
	b.enclose(&Distinct{Input: b.steps, Vars: vars})
}

func (b *builder) sort(query *algebra.Select, limited bool) {
	for _, key := range query.Order {
		b.markExists(key.Expr)
	}
	top := algebra.NoLimit
	if limited && b.enabled(TopK) {
		top = query.Offset + query.Limit
		b.model.rows = min(b.model.rows, float64(top))
	}
	b.enclose(&Sort{Input: b.steps, Keys: query.Order, Vars: query.Vars, Top: top})
}
