package syntax

import (
	"slices"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// aggregation collects what one query level groups by and aggregates (§18.2.4.1).
type aggregation struct {
	keys       []algebra.Var
	aggregates []algebra.Aggregate
	// inputs binds the keys and the arguments that are expressions.
	keyInputs, argumentInputs []assignment
}

func (a *aggregation) isUsed() bool { return len(a.keys)+len(a.aggregates) > 0 }

func (p *parser) atAggregate() bool {
	return slices.ContainsFunc([]string{"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"}, p.token.is)
}

// aggregate reads an aggregate, and returns the variable that will hold it.
func (p *parser) aggregate() *algebra.Expr {
	name, level := p.advance(), p.aggregation
	if level == nil {
		p.failAt(name, name.text+" can be used only in SELECT, HAVING or ORDER BY, and not inside another aggregate",
			"")
		return algebra.Variable(p.newVariable(""))
	}
	p.aggregation = nil
	defer func() { p.aggregation = level }()

	p.expect("(")
	aggregate := algebra.Aggregate{Function: name.text, Distinct: p.accept("DISTINCT"), Separator: " "}
	if !name.is("COUNT") || !p.accept("*") {
		aggregate.Argument = p.variableFor(p.expression(), &level.argumentInputs)
	}
	if name.is("GROUP_CONCAT") && p.accept(";") {
		p.expect("SEPARATOR")
		p.expect("=")
		aggregate.Separator = p.take(stringToken, "a string").text
	}
	p.expect(")")

	for _, earlier := range level.aggregates {
		if aggregate.Result = earlier.Result; aggregate == earlier {
			return algebra.Variable(earlier.Result)
		}
	}
	aggregate.Result = p.newVariable("")
	level.aggregates = append(level.aggregates, aggregate)
	return algebra.Variable(aggregate.Result)
}

// variableFor returns a variable that holds an expression's value.
func (p *parser) variableFor(expr *algebra.Expr, inputs *[]assignment) algebra.Var {
	if expr.IsVariable() {
		return expr.Var
	}
	variable := p.newVariable("")
	*inputs = append(*inputs, assignment{variable: variable, expr: expr})
	return variable
}

func (p *parser) groupKey(level *aggregation) algebra.Var {
	if p.token.kind == variableToken {
		return p.variable()
	}
	if !p.accept("(") {
		return p.variableFor(p.constraint(), &level.keyInputs)
	}
	defer p.expect(")")
	expr := p.expression()
	if !p.accept("AS") {
		return p.variableFor(expr, &level.keyInputs)
	}
	key := assignment{at: p.token, expr: expr}
	if key.variable = p.variable(); !expr.IsVariable() || expr.Var != key.variable {
		level.keyInputs = append(level.keyInputs, key)
	}
	return key.variable
}

func (p *parser) grouped(pattern algebra.Pattern, level *aggregation) algebra.Pattern {
	for _, input := range slices.Concat(level.keyInputs, level.argumentInputs) {
		pattern = p.extend(pattern, input)
	}
	return &algebra.Group{Input: pattern, Keys: level.keys, Aggregates: level.aggregates}
}

// requireGrouped checks that a column uses only what grouping has left (§11.4).
func (p *parser) requireGrouped(pattern algebra.Pattern, column assignment) {
	expr := column.expr
	if expr == nil {
		expr = algebra.Variable(column.variable)
	}
	for v := range expr.Reads().Without(p.scopes.Of(pattern).Possible).All() {
		if name := p.names[v]; name != "" {
			p.failAt(column.at, "?"+name+" is neither grouped nor aggregated",
				"add ?"+name+" to GROUP BY, or use SAMPLE(?"+name+")")
		}
	}
}

// checkHaving warns of a name that SELECT gives only after HAVING has run
// (§18.2.4.2). Some engines let HAVING see it, so queries are written that way.
func (p *parser) checkHaving(having []*algebra.Expr, pattern algebra.Pattern, columns []assignment) {
	if p.err != nil || having == nil {
		return
	}
	unbound := algebra.Call("&&", having...).Reads().Without(p.scopes.Of(pattern).Possible)
	for _, column := range columns {
		if name := p.names[column.variable]; column.expr != nil && unbound.Has(column.variable) {
			p.warn("?" + name + " has no value in HAVING, which runs before SELECT names it: write its expression there instead")
		}
	}
}
