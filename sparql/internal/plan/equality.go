package plan

import (
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
)

// equalityJoin rewrites a join whose two halves are tied only by a condition such
// as LCASE(?a) = LCASE(?b). Each half is given a key that equal values share, so
// that they are joined by hashing instead of pair by pair. The conditions must
// still be tested. A pattern of any other shape is returned as it is.
func (p *planner) equalityJoin(pattern algebra.Pattern, conditions []*algebra.Expr) algebra.Pattern {
	join, ok := pattern.(*algebra.Join)
	if !ok || len(join.Parts) > widestSearch || isRemote(join) {
		return pattern
	}
	for _, condition := range conditions {
		if condition.Op != "=" && condition.Op != "SAMETERM" || !isMovable(condition) {
			continue
		}
		left, right := condition.Args[0], condition.Args[1]
		near, far := p.connected(join.Parts, left.Reads())
		if p.decides(near, left) && p.decides(far, right) {
			key := p.newVariable()
			return algebra.JoinOf(p.keyed(near, key, left, conditions), p.keyed(far, key, right, conditions))
		}
	}
	return pattern
}

func isMovable(expr *algebra.Expr) bool { return !expr.Volatile() && len(expr.ExistsTests()) == 0 }

// decides reports whether an expression has variables, and a pattern binds them all.
func (p *planner) decides(pattern algebra.Pattern, expr *algebra.Expr) bool {
	return !expr.Reads().IsEmpty() && expr.Reads().Within(p.scopes.Of(pattern).Certain)
}

// connected divides parts into those that shared variables tie to some variables,
// and the others.
func (p *planner) connected(parts []algebra.Pattern, vars algebra.VarSet) (near, far algebra.Pattern) {
	var tied []algebra.Pattern
	for others := slices.Clone(parts); ; {
		next := slices.IndexFunc(others, func(part algebra.Pattern) bool { return !p.scopes.Of(part).Possible.Intersect(vars).IsEmpty() })
		if next < 0 {
			return algebra.JoinOf(tied...), algebra.JoinOf(others...)
		}
		tied, vars = append(tied, others[next]), vars.Union(p.scopes.Of(others[next]).Possible)
		others = slices.Delete(others, next, next+1)
	}
}

// keyed returns a subquery that binds key for each solution of one half.
func (p *planner) keyed(half algebra.Pattern, key algebra.Var, operand *algebra.Expr, conditions []*algebra.Expr) algebra.Pattern {
	own := slices.DeleteFunc(slices.Clone(conditions), func(c *algebra.Expr) bool { return !isMovable(c) || !p.decides(half, c) })
	extended := &algebra.Extend{Input: &algebra.Filter{Input: half, Conditions: own}, Var: key, Expr: algebra.Call(function.EqualityKey, operand)}
	return &algebra.Select{
		Input: &algebra.Filter{Input: extended, Conditions: []*algebra.Expr{algebra.Call("BOUND", algebra.Variable(key))}},
		Vars:  p.scopes.Of(extended).Possible.List(), Limit: algebra.NoLimit,
	}
}

// soughtTerms recognises a condition that holds exactly when a variable is one
// of some terms. It returns the zero Var for any other.
func soughtTerms(expr *algebra.Expr) (v algebra.Var, terms []rdf.Term) {
	switch expr.Op {
	case "||":
		for i, arg := range expr.Args {
			argVar, argTerms := soughtTerms(arg)
			if i > 0 && argVar != v {
				return 0, nil
			}
			v, terms = argVar, append(terms, argTerms...)
		}
	case "=", "SAMETERM", "IN":
		variable, others := expr.Args[0], expr.Args[1:]
		if len(others) == 1 && others[0].IsVariable() {
			variable, others = others[0], expr.Args[:1]
		}
		for _, other := range others {
			if !variable.IsVariable() || !other.IsTerm() || !function.EqualsOnlyItself(other.Term) && expr.Op != "SAMETERM" {
				return 0, nil
			}
			v, terms = variable.Var, append(terms, other.Term)
		}
	}
	return v, terms
}

func valuesOf(v algebra.Var, terms []rdf.Term) *algebra.Values {
	values := &algebra.Values{Vars: []algebra.Var{v}}
	slices.SortFunc(terms, rdf.Compare)
	for _, term := range slices.Compact(terms) {
		values.Rows = append(values.Rows, []rdf.Term{term})
	}
	return values
}
