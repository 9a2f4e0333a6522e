package syntax

import (
	"math"
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// ParseQuery parses a query.
func ParseQuery(text string, options Options) (*algebra.Query, error) {
	p := newParser(text, options)
	p.prologue()
	query := &algebra.Query{}
	switch {
	case p.token.is("SELECT"):
		clause := p.selectClause()
		query.Dataset = p.dataset("FROM")
		query.Root = p.modifiers(p.where(), clause)
	case p.accept("ASK"):
		query.Form, query.Dataset = algebra.AskForm, p.dataset("FROM")
		query.Root = p.modifiers(p.where(), selectClause{})
	case p.accept("CONSTRUCT"):
		p.construct(query)
	case p.accept("DESCRIBE"):
		p.describe(query)
	case p.atOperation():
		p.failAt(p.token, "this is an update, not a query", "run it as an update")
	default:
		p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
	}
	query.Names, query.Prefixes, query.Warnings = p.names, p.prefixes, p.warnings
	return query, p.finish()
}

func (p *parser) construct(query *algebra.Query) {
	query.Form = algebra.ConstructForm
	reader := tripleReader{parser: p}
	var pattern algebra.Pattern
	if p.token.is("{") {
		query.Template = reader.template(algebra.Node{}, false)
		query.Dataset = p.dataset("FROM")
		pattern = p.where()
	} else {
		query.Dataset = p.dataset("FROM")
		p.expect("WHERE")
		query.Template = reader.template(algebra.Node{}, false)
		pattern = p.templatePattern(query.Template)
	}
	query.Root = p.modifiers(pattern, selectClause{})
	query.Root.Vars = templateVariables(query.Template)
}

func templateVariables(quads []algebra.Quad) []algebra.Var {
	var vars algebra.VarSet
	for _, quad := range quads {
		for _, node := range [...]algebra.Node{quad.Subject, quad.Predicate, quad.Object, quad.Graph} {
			node.Walk(func(inner algebra.Node) {
				if inner.Var != 0 {
					vars = vars.With(inner.Var)
				}
			})
		}
	}
	return vars.List()
}

func (p *parser) describe(query *algebra.Query) {
	query.Form = algebra.DescribeForm
	all := p.accept("*")
	for more := !all; more; more = p.token.kind == variableToken || p.token.isIRI() {
		query.Described = append(query.Described, p.variableOrIRI())
	}
	query.Dataset = p.dataset("FROM")
	var pattern algebra.Pattern = &algebra.Join{}
	if p.token.is("WHERE") || p.token.is("{") {
		pattern = p.where()
	}
	query.Root = p.modifiers(pattern, selectClause{})
	if all {
		for _, v := range query.Root.Vars {
			query.Described = append(query.Described, algebra.Node{Var: v})
		}
	}
}

func (p *parser) dataset(keyword string) *algebra.Dataset {
	if !p.token.is(keyword) {
		return nil
	}
	dataset := &algebra.Dataset{}
	for p.accept(keyword) {
		if p.accept("NAMED") {
			dataset.Named = append(dataset.Named, p.iri())
		} else {
			dataset.Default = append(dataset.Default, p.iri())
		}
	}
	return dataset
}

func (p *parser) where() algebra.Pattern {
	p.accept("WHERE")
	return p.group()
}

func (p *parser) subquery() algebra.Pattern {
	outer := p.scope
	defer func() { p.scope = outer }()
	p.scope = p.subqueryScope()
	clause := p.selectClause()
	return p.modifiers(p.where(), clause)
}

// selectClause is what stands between SELECT and WHERE. Without columns, all
// variables are projected.
type selectClause struct {
	distinct bool
	star     token
	columns  []assignment
	level    aggregation
}

func (p *parser) selectClause() (clause selectClause) {
	p.expect("SELECT")
	if clause.distinct = p.accept("DISTINCT"); !clause.distinct {
		p.accept("REDUCED") // It permits dropping duplicates, and requires nothing.
	}
	if p.token.is("*") {
		clause.star = p.advance()
		return clause
	}
	p.aggregation = &clause.level
	for p.token.kind == variableToken || p.token.is("(") {
		if at := p.token; at.kind == variableToken {
			clause.columns = append(clause.columns, assignment{at: at, variable: p.variable()})
		} else {
			clause.columns = append(clause.columns, p.assignment())
		}
		p.count(&p.operands, maxOperands, "operands")
	}
	p.aggregation = nil
	if p.atAggregate() {
		p.failAt(p.token, "an aggregate needs brackets and a name", "write ("+p.token.text+"(...) AS ?name)")
	}
	if p.token.is(",") {
		p.failAt(p.token, "the columns of SELECT are separated by spaces", "leave out the commas")
	}
	if clause.columns == nil {
		p.expected(`a variable, "(" or "*"`)
	}
	return clause
}

// modifiers reads all that follows a WHERE clause, and applies it (§18.2.4).
func (p *parser) modifiers(where algebra.Pattern, clause selectClause) *algebra.Select {
	level, result := &clause.level, &algebra.Select{Distinct: clause.distinct}
	p.conditions("GROUP", func() { level.keys = append(level.keys, p.groupKey(level)) })
	p.aggregation = level
	var having []*algebra.Expr
	p.conditions("HAVING", func() { having = append(having, p.constraint().Conjuncts()...) })
	p.conditions("ORDER", func() { result.Order = append(result.Order, p.orderKey()) })
	p.aggregation = nil
	result.Offset, result.Limit = p.slice()
	if slices.ContainsFunc([]string{"GROUP", "HAVING", "ORDER"}, p.token.is) {
		p.failAt(p.token, p.token.text+" is out of place", "the order is GROUP BY, HAVING, ORDER BY, LIMIT")
	}

	result.Input = where
	if level.isUsed() {
		if clause.star.is("*") {
			p.failAt(clause.star, "SELECT * cannot be used with grouping", "list the grouped variables")
		}
		result.Input = p.grouped(where, level)
	}
	p.checkHaving(having, result.Input, clause.columns)
	result.Input = filtered(result.Input, having)
	if p.accept("VALUES") {
		result.Input = algebra.JoinOf(result.Input, p.values())
	}
	p.project(result, clause)
	return result
}

func (p *parser) project(result *algebra.Select, clause selectClause) {
	if clause.columns == nil {
		result.Vars = p.named(result.Input)
	}
	for _, column := range clause.columns {
		if p.err != nil {
			return
		}
		if clause.level.isUsed() {
			p.requireGrouped(result.Input, column)
		}
		if column.expr != nil {
			result.Input = p.extend(result.Input, column)
		}
		if !slices.Contains(result.Vars, column.variable) {
			result.Vars = append(result.Vars, column.variable)
		}
	}
}

// conditions reads GROUP BY, HAVING or ORDER BY, if that is next.
func (p *parser) conditions(keyword string, condition func()) {
	if !p.accept(keyword) {
		return
	}
	if keyword != "HAVING" {
		p.expect("BY")
	}
	for more := true; more; more = p.atCondition() {
		p.count(&p.patterns, maxPatterns, "patterns")
		condition()
	}
}

func (p *parser) atCondition() bool {
	if p.token.kind == wordToken {
		return !slices.ContainsFunc([]string{"GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"}, p.token.is)
	}
	return p.token.kind == variableToken || p.token.isIRI() || p.token.is("(")
}

func (p *parser) orderKey() algebra.OrderKey {
	switch {
	case p.token.kind == variableToken:
		return algebra.OrderKey{Expr: algebra.Variable(p.variable())}
	case p.accept("ASC"):
		return algebra.OrderKey{Expr: p.bracketed()}
	case p.accept("DESC"):
		return algebra.OrderKey{Expr: p.bracketed(), Descending: true}
	}
	return algebra.OrderKey{Expr: p.constraint()}
}

func (p *parser) slice() (offset, limit int) {
	limit = algebra.NoLimit
	hasOffset := p.accept("OFFSET")
	if hasOffset {
		offset = p.rowCount()
	}
	if p.accept("LIMIT") {
		limit = p.rowCount()
	}
	if !hasOffset && p.accept("OFFSET") {
		offset = p.rowCount()
	}
	return offset, limit
}

func (p *parser) rowCount() int {
	if p.token.kind != integerToken || !isDigit(rune(p.token.text[0])) {
		p.expected("a number of rows")
	}
	// Too large a number comes back as the largest. It is held low enough that
	// an offset and a limit can be added, and the sum doubled.
	n, _ := strconv.Atoi(p.advance().text)
	return min(n, math.MaxInt/8)
}
