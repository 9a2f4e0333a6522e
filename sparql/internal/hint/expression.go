package hint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/eval"
	"github.com/bifolium/bifolium/sparql/internal/function"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// This file has the hints about expressions that never had a value.

// solution holds the values of some variables in one row.
type solution = map[algebra.Var]rdf.Term

func (a *Adviser) failedExpressions(given []string) (hints []string) {
	for _, trial := range a.machine.Trials() {
		if !trial.Tried || trial.Worked || a.isFallback(trial) || len(hints) == mostHints {
			continue
		}
		if len(trial.Sample) < len(trial.Expr.Reads().List()) {
			hints = append(hints, a.neverBound(trial, given))
			continue
		}
		// The parser has warned of what is an error whatever the values.
		if len(a.Query.Warnings) > 0 && a.repair(trial.Expr, trial.Sample) == "" {
			continue
		}
		hints = append(hints, a.failure(trial))
	}
	return hints
}

// isFallback reports whether a test is one of several ways to try the same values,
// as in ?year = 1950 || ?year = "1950", and another has worked.
func (a *Adviser) isFallback(trial *eval.Trial) bool {
	return trial.Either != nil && slices.ContainsFunc(a.machine.Trials(), func(other *eval.Trial) bool {
		return other.Worked && other.Either == trial.Either && trial.Expr.Reads().Within(other.Expr.Reads())
	})
}

func (a *Adviser) failure(trial *eval.Trial) string {
	outcome := "is an error for every row, and so is never true"
	if _, isBind := trial.In.(*algebra.Extend); isBind {
		outcome = "is an error for every row, and so never has a value"
	}
	if function.Evaluate(trial.Expr, trial.Sample) != nil {
		outcome = "compares values of different kinds, which are never equal"
	}
	return "the expression " + a.expr(trial.Expr) + " " + outcome +
		a.operands(trial.Expr, trial.Sample) + a.repair(trial.Expr, trial.Sample)
}

// operands says of what sorts the operands are, at the place where an expression fails.
func (a *Adviser) operands(expr *algebra.Expr, sample solution) string {
	culprit := culpritOf(expr, sample)
	var facts []string
	for _, arg := range culprit.Args[:min(len(culprit.Args), 2)] {
		switch value := function.Evaluate(arg, sample); {
		case value == nil:
		case !arg.Reads().IsEmpty() && value.Term.IsBlank():
			facts = append(facts, a.expr(arg)+" is "+a.sortOf(value.Term))
		case !arg.Reads().IsEmpty():
			facts = append(facts, fmt.Sprintf("%s is %s, such as %s", a.expr(arg), a.sortOf(value.Term), a.term(value.Term)))
		case isComparison(culprit):
			facts = append(facts, a.expr(arg)+" is "+a.sortOf(value.Term))
		}
	}
	if facts == nil {
		return ""
	}
	return ": " + strings.Join(facts, ", and ")
}

// culpritOf returns the innermost part of an expression that does not work.
func culpritOf(expr *algebra.Expr, sample solution) *algebra.Expr {
	for _, arg := range expr.Args {
		if arg.Op != "" && function.Evaluate(arg, sample) == nil {
			return culpritOf(arg, sample)
		}
	}
	return expr
}

// neverBound tells of a variable that an expression reads and cannot see. One that
// the query tests with BOUND or COALESCE, or an OPTIONAL may bind, is meant to be so.
func (a *Adviser) neverBound(trial *eval.Trial, given []string) string {
	meant := algebra.Scopes{}.Of(trial.In).Possible
	algebra.Walk(a.Query.Root, func(pattern algebra.Pattern) {
		_, exprs := algebra.Operands(pattern)
		algebra.Call("", exprs...).Walk(func(expr *algebra.Expr) {
			if expr.Op == "BOUND" || expr.Op == "COALESCE" {
				meant = meant.Union(expr.Reads())
			}
		})
	})
	for v := range trial.Expr.Reads().Without(meant).All() {
		if trial.Sample[v].IsZero() && a.isNamed(v) && !slices.Contains(given, a.Query.Names[v]) {
			return fmt.Sprintf("the expression %s is an error for every row: nothing in its group gives ?%s a value",
				a.expr(trial.Expr), a.Query.Names[v])
		}
	}
	return ""
}

// mismatchedValues tells of a literal that is sought among values of another sort,
// whether it stands in the triple or in a filter that was made into a look-up.
func (a *Adviser) mismatchedValues(scans []*plan.Scan) (hints []string) {
	for _, scan := range scans {
		property, object := scan.Quad[1].Term, scan.Quad[2]
		sought := object.Term
		if object.Var != 0 {
			sought = a.soughtBy(object.Var)
		}
		if property.IsZero() || !sought.IsLiteral() {
			continue
		}
		value := a.valueUnlike(property, sought)
		if value.IsZero() {
			continue
		}
		hint := fmt.Sprintf("%s is %s, but each value of %s that was tried is of another kind, such as %s (%s)",
			a.term(sought), a.sortOf(sought), a.term(property), a.term(value), a.sortOf(value))
		if object.Var == 0 {
			object = algebra.Node{Var: algebra.Var(len(a.Query.Names))}
			a.renamed = map[algebra.Var]string{object.Var: "value"}
			hint += "; match it with ?value"
		}
		test := algebra.Call("=", algebra.Variable(object.Var), constant(sought))
		hints = append(hints, hint+a.repair(test, solution{object.Var: value}))
		a.renamed = nil
	}
	return hints
}

// soughtBy returns a term that a filter requires a variable to be, or the zero Term.
func (a *Adviser) soughtBy(v algebra.Var) (sought rdf.Term) {
	for _, trial := range a.machine.Trials() {
		if tested, terms := plan.SoughtTerms(trial.Expr); tested == v && !trial.Tried {
			return terms[0]
		}
	}
	return sought
}

// valueUnlike returns a value of a property, if none of those tried is of a term's sort.
func (a *Adviser) valueUnlike(property, sought rdf.Term) (first rdf.Term) {
	tried, wanted := 0, new(function.Value).Set(sought)
	for quad := range a.Snapshot.Quads(rdf.Quad{Predicate: property}) {
		if function.SameSort(new(function.Value).Set(quad.Object), wanted) {
			return rdf.Term{}
		}
		if tried == 0 {
			first = quad.Object
		}
		tried++
		if tried == mostTried {
			break
		}
	}
	return first
}

func (a *Adviser) emptiedAggregates() (hints []string) {
	for _, loss := range a.machine.Losses() {
		if loss.Unbound+loss.Unfit == 0 {
			continue
		}
		name, argument := a.aggregate(loss.Aggregate), a.node(algebra.Node{Var: loss.Argument})
		cause := fmt.Sprintf("%s is empty for %s in which some row has no %s",
			name, plural(int64(loss.Unbound), "group"), argument)
		switch {
		case loss.Unbound > 0 && loss.Function == "GROUP_CONCAT":
			hints = append(hints, fmt.Sprintf(`%s; write COALESCE(%s, "") in it, or require %[2]s in the pattern`,
				cause, argument))
		case loss.Unbound > 0 && loss.Function == "SUM":
			hints = append(hints, fmt.Sprintf("%s; write COALESCE(%s, 0) in it", cause, argument))
		case loss.Unbound > 0:
			hints = append(hints, fmt.Sprintf("%s; write SUM(COALESCE(%s, 0)) / COUNT(%[2]s)", cause, argument))
		case loss.Function == "GROUP_CONCAT":
			hints = append(hints, fmt.Sprintf("%s is empty for %s in which some %s is a blank node; use its label",
				name, plural(int64(loss.Unfit), "group"), argument))
		default:
			hints = append(hints, fmt.Sprintf("%s is empty for %s in which some %s is not a number; try xsd:decimal(%[3]s)",
				name, plural(int64(loss.Unfit), "group"), argument))
		}
	}
	return hints
}
