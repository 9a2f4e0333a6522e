package hint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// deadEnd names the step of a pipeline at which the rows ran out, if they did. The
// steps are in the planner's order, so it also names those that came before.
func (a *Adviser) deadEnd(steps plan.Pipeline) string {
	end := slices.IndexFunc(steps, a.emptied)
	if end < 0 {
		return ""
	}
	operator := steps[end].Operator
	input, serving := plan.Inner(operator)
	if join, ok := operator.(*plan.HashJoin); ok && !join.Minus {
		input = serving[0]
	}
	if inner := a.deadEnd(input); inner != "" {
		return inner
	}
	if scan, ok := operator.(*plan.Scan); ok && scan.Offset > 0 {
		return pastTheEnd(scan.Offset)
	}
	if slice, ok := operator.(*plan.Slice); ok {
		if slice.Limit == 0 {
			return ""
		}
		return pastTheEnd(slice.Offset)
	}
	name := a.step(operator)
	earlier := a.steps(steps[:end])
	fed, _ := a.machine.Flow(steps[end])
	switch {
	case name == "":
		return ""
	case earlier == "":
		return "there are no rows: nothing matches " + name
	}
	return fmt.Sprintf("the rows ran out at %s, which leaves none of the %s from %s", name, plural(fed, "row"), earlier) +
		a.searchedAddress(operator)
}

func pastTheEnd(offset int) string { return fmt.Sprintf("there are no rows after OFFSET %d", offset) }

// searchedAddress suggests the label, for a filter that searches the IRI of a heading.
func (a *Adviser) searchedAddress(operator plan.Operator) string {
	filter, isFilter := operator.(*plan.Filter)
	for _, trial := range a.machine.Trials() {
		if !isFilter || trial.Expr != filter.Condition {
			continue
		}
		isText := false
		trial.Expr.Walk(func(part *algebra.Expr) { isText = isText || part.Op == "STR" })
		if isText {
			return a.throughNode(trial.Expr, trial.Sample)
		}
	}
	return ""
}

// steps names the last few steps of a pipeline that a person wrote.
func (a *Adviser) steps(steps plan.Pipeline) string {
	const most = 3
	var names []string
	for _, step := range steps {
		if name := a.step(step.Operator); name != "" {
			names = append(names, name)
		}
	}
	if len(names) > most {
		names = append([]string{"..."}, names[len(names)-most:]...)
	}
	return strings.Join(names, " . ")
}

func (a *Adviser) step(operator plan.Operator) string {
	input, serving := plan.Inner(operator)
	switch o := operator.(type) {
	case *plan.Scan:
		return a.inGraph(o.Quad[3], a.triple(o.Quad[0], o.Quad[1], o.Quad[2]))
	case *plan.Skim:
		return a.inGraph(o.Quad[3], a.triple(o.Quad[0], o.Quad[1], o.Quad[2]))
	case *plan.Tally:
		return a.inGraph(o.Quad[3], a.triple(o.Quad[0], o.Quad[1], o.Quad[2]))
	case *plan.Walk:
		return a.inGraph(o.Graph, a.node(o.Subject)+" "+o.Path.Format(a.term)+" "+a.node(o.Object))
	case *plan.Graphs:
		return "GRAPH " + a.node(o.Name)
	case *plan.Filter:
		if o.Condition.Op == "BOUND" && !a.isNamed(o.Condition.Args[0].Var) {
			return "" // The planner wrote it.
		}
		return "FILTER(" + a.expr(o.Condition) + ")"
	case *plan.Extend:
		if !a.isNamed(o.Var) {
			return ""
		}
		return "BIND(" + a.expr(o.Expr) + " AS " + a.node(algebra.Node{Var: o.Var}) + ")"
	case *plan.Values:
		return a.values(o.Values)
	case *plan.Service:
		return "SERVICE " + a.node(o.Endpoint)
	case *plan.Union:
		return "{ " + a.steps(serving[0]) + " } UNION { " + a.steps(serving[1]) + " }"
	case *plan.Optional:
		return "OPTIONAL { " + a.steps(serving[0]) + " }"
	case *plan.Exists:
		if o.Negated {
			return "NOT EXISTS { " + a.steps(serving[0]) + " }"
		}
		return "EXISTS { " + a.steps(serving[0]) + " }"
	case *plan.HashJoin:
		if o.Minus {
			return "MINUS { " + a.steps(serving[0]) + " }"
		}
		return a.steps(serving[0])
	}
	return a.steps(input)
}

func (a *Adviser) inGraph(graph algebra.Node, pattern string) string {
	if graph.IsZero() {
		return pattern
	}
	return "GRAPH " + a.node(graph) + " { " + pattern + " }"
}

// values writes a table, which the planner may have made of a test of equality.
func (a *Adviser) values(values *algebra.Values) string {
	if len(values.Vars) != 1 || len(values.Rows) == 0 {
		return "VALUES { ... }"
	}
	test := algebra.Call("IN", algebra.Variable(values.Vars[0]))
	for _, row := range values.Rows {
		test.Args = append(test.Args, constant(row[0]))
	}
	if len(values.Rows) == 1 {
		test.Op = "="
	}
	return a.expr(test)
}
