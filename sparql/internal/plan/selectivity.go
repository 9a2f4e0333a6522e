package plan

import (
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/function"
)

const existsSelectivity = 0.3

// selectivity estimates the share of solutions that meet a condition. A comparison
// of a predicate's objects with a term may keep all or none, so it is tried on some.
func (p *planner) selectivity(condition *algebra.Expr) float64 {
	guess, reads := guessSelectivity(condition), condition.Reads().List()
	if len(reads) != 1 || p.objectOf[reads[0]].IsZero() || !isComparison(condition) {
		return guess
	}
	predicate, known := p.statistics.snapshot.Lookup(p.objectOf[reads[0]])
	if !known {
		return guess
	}
	sample, passed := p.statistics.sample(predicate), 0.0
	test := function.Compiler{Environment: trial{terms: func(row int) rdf.Term { return p.statistics.snapshot.Term(sample[row][2]) }}}
	eval := test.CompileDirect(condition)
	for row := range sample {
		if eval(row).IsTrue() {
			passed++
		}
	}
	// The guess counts as part of the sample, whose quads are the oldest, not any.
	const weight = 8
	return (passed + weight*guess) / float64(len(sample)+weight)
}

// isComparison recognises the conditions that need nothing but their variable.
func isComparison(expr *algebra.Expr) bool {
	operators := []string{"", "<", "<=", ">", ">=", "=", "!=", "!", "&&", "||", "STR", "STRLEN", "LANG", "LANGMATCHES", "YEAR"}
	return slices.Contains(operators, expr.Op) && !slices.ContainsFunc(expr.Args, func(arg *algebra.Expr) bool { return !isComparison(arg) })
}

// trial is as much of an environment as a comparison uses.
type trial struct {
	function.Environment
	terms func(row int) rdf.Term
}

func (t trial) Variable(algebra.Var) function.Eval {
	return func(row int) *function.Value { return new(function.Value).Set(t.terms(row)) }
}

// guessSelectivity guesses the share of solutions that meet a condition.
func guessSelectivity(condition *algebra.Expr) float64 {
	switch condition.Op {
	case "<", "<=", ">", ">=":
		return 0.3
	case "EXISTS":
		return existsSelectivity
	case "!":
		if inner := condition.Args[0]; inner.Pattern != nil || inner.Op == "BOUND" {
			return existsSelectivity
		}
		return 0.9
	case "!=", "BOUND", "LANGMATCHES", "ISIRI", "ISURI", "ISLITERAL":
		return 0.9
	case "||":
		return 0.2
	}
	// What remains is mostly equality and searches of text.
	return 0.05
}
