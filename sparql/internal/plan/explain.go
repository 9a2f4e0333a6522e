package plan

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// Explainer writes plans for people to read.
type Explainer struct {
	// Names holds the names of the variables, and Term writes a term.
	Names []string
	Term  func(rdf.Term) string
	// Observed tells how many solutions a step gave, and anything else of note.
	Observed func(*Step) (rows int64, note string)

	text strings.Builder
}

// Explain lists the steps of a plan in the order in which solutions pass them,
// with the steps that serve another indented below it.
func (e *Explainer) Explain(plan *Plan) string {
	e.text.Reset()
	fmt.Fprintf(&e.text, "%10s %10s  %s\n", "estimated", "actual", "step")
	e.pipeline(plan.Steps, "")
	return e.text.String()
}

func (e *Explainer) pipeline(steps Pipeline, indent string) {
	for _, step := range steps {
		description := e.describe(step.Operator)
		input, inner := Inner(step.Operator)
		e.pipeline(input, indent)
		rows, note := e.Observed(step)
		if note != "" {
			description += "  [" + note + "]"
		}
		fmt.Fprintf(&e.text, "%10.0f %10d  %s%s\n", step.Estimate, rows, indent, strings.TrimSpace(description))
		for i, branch := range inner {
			if i > 0 {
				fmt.Fprintf(&e.text, "%23s%sand\n", "", indent)
			}
			e.pipeline(branch, indent+"  ")
		}
	}
}

func (e *Explainer) describe(operator Operator) (description string) {
	switch o := operator.(type) {
	case *Scan:
		description = "match " + e.node(o.Quad[0]) + " " + e.node(o.Quad[1]) + " " + e.node(o.Quad[2]) + e.in(o.Quad[3])
		if o.Offset > 0 {
			description += fmt.Sprint(", after the first ", o.Offset)
		}
	case *Skim:
		description = "each " + e.node(o.Quad[o.Place]) + " of " + e.node(o.Quad[0]) + " " + e.node(o.Quad[1]) + " " +
			e.node(o.Quad[2]) + e.in(o.Quad[3])
	case *Tally:
		description = "count " + e.node(o.Quad[0]) + " " + e.node(o.Quad[1]) + " " + e.node(o.Quad[2]) + e.in(o.Quad[3])
		if o.By != 0 {
			description += " by" + e.vars(o.By)
		}
	case *Extremes:
		description = "extremes of " + o.Value.Format(e.node) + e.clause(" by", o.Keys)
	case *Walk:
		description = "walk " + e.node(o.Subject) + " " + o.Path.Format(e.Term) + " " + e.node(o.Object) + e.in(o.Graph)
	case *Graphs:
		description = "named graph " + e.node(o.Name)
	case *Filter:
		description = "filter " + o.Condition.Format(e.node)
	case *Extend:
		description = "bind " + o.Expr.Format(e.node) + " as" + e.vars(o.Var)
	case *Union:
		return "union of"
	case *Optional:
		return "optional"
	case *Exists:
		return e.exists(o)
	case *HashJoin:
		return e.hashJoin(o)
	case *Values:
		description = "values" + e.vars(o.Vars...)
	case *Service:
		description = "service " + e.node(o.Endpoint) + e.clause(" given", o.Sent)
	case *Group:
		return e.group(o)
	case *Sort:
		return e.sort(o)
	case *Distinct:
		return "distinct" + e.vars(o.Vars...)
	case *Slice:
		if description = fmt.Sprint("offset ", o.Offset); o.Limit != algebra.NoLimit {
			description += fmt.Sprint(" limit ", o.Limit)
		}
	}
	return description
}

func (e *Explainer) exists(exists *Exists) string {
	switch {
	case exists.Outcome != 0:
		return "bind" + e.vars(exists.Outcome) + " to whether exists"
	case exists.Negated:
		return "keep unless exists"
	}
	return "keep if exists"
}

func (e *Explainer) hashJoin(join *HashJoin) string {
	if join.Minus {
		return "hash minus" + e.clause(" on", join.Shared.List())
	}
	var given algebra.VarSet
	for _, parameter := range join.Parameters {
		given = given.With(parameter.From)
	}
	return "hash join" + e.clause(" on", join.Shared.List()) + e.clause(", run for each", given.List())
}

func (e *Explainer) group(group *Group) string {
	text := "group" + e.clause(" by", group.Keys)
	for _, aggregate := range group.Aggregates {
		argument := "*"
		if aggregate.Argument != 0 {
			argument = e.node(algebra.Node{Var: aggregate.Argument})
		}
		if aggregate.Distinct {
			argument = "DISTINCT " + argument
		}
		text += ", " + aggregate.Function + "(" + argument + ") as" + e.vars(aggregate.Result)
	}
	return text
}

func (e *Explainer) sort(sort *Sort) string {
	text := "sort by"
	if sort.Top != algebra.NoLimit {
		text = fmt.Sprintf("top %d by", sort.Top)
	}
	for _, key := range sort.Keys {
		if key.Descending {
			text += " DESC(" + key.Expr.Format(e.node) + ")"
		} else {
			text += " " + key.Expr.Format(e.node)
		}
	}
	return text
}

func (e *Explainer) node(node algebra.Node) string {
	switch v := int(node.Var); {
	case v == 0:
		return e.Term(node.Term)
	case v < len(e.Names) && e.Names[v] != "":
		return "?" + e.Names[v]
	default:
		return fmt.Sprint("?#", v)
	}
}

func (e *Explainer) in(graph algebra.Node) string {
	if graph.IsZero() {
		return ""
	}
	return " in " + e.node(graph)
}

func (e *Explainer) vars(vars ...algebra.Var) (text string) {
	for _, v := range vars {
		text += " " + e.node(algebra.Node{Var: v})
	}
	return text
}

func (e *Explainer) clause(word string, vars []algebra.Var) string {
	if len(vars) == 0 {
		return ""
	}
	return word + e.vars(vars...)
}
