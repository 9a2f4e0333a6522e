package plan

import (
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// Plan is how to run one query.
type Plan struct {
	Steps Pipeline
	// Width is one more than the highest variable, the plan's own included.
	Width int
	// Private holds the variables that only one step binds and that are never
	// matched against others, so that their values need no ids from the store.
	Private algebra.VarSet
	// Rewritten holds the conditions that are tested in another form, by their written ones.
	Rewritten map[*algebra.Expr]*algebra.Expr
}

// Pipeline is a series of steps, each fed by the one before.
type Pipeline []*Step

// Inner returns the pipeline whose solutions an operator takes in place of those
// that it is fed, if there is one, and the pipelines that serve it.
func Inner(operator Operator) (input Pipeline, serving []Pipeline) {
	switch o := operator.(type) {
	case *Union:
		return nil, o.Branches
	case *Optional:
		return nil, []Pipeline{o.Right}
	case *Exists:
		return nil, []Pipeline{o.Test}
	case *HashJoin:
		return nil, []Pipeline{o.Build}
	case *Group:
		return o.Input, nil
	case *Extremes:
		return o.Input, nil
	case *Sort:
		return o.Input, nil
	case *Distinct:
		return o.Input, nil
	case *Slice:
		return o.Input, nil
	}
	return nil, nil
}

// Step is an operator, and the number of solutions that it is expected to give.
type Step struct {
	Operator Operator
	Estimate float64
}

// Operator is a pointer to one of this file's types.
type Operator interface{ isOperator() }

// Scan extends each solution with the quads that match a pattern.
type Scan struct {
	// Quad is the subject, predicate, object and graph.
	Quad [4]algebra.Node
	// ByObject asks for the order of objects, if the index is a free choice.
	ByObject bool
	// Witness is the Row of the Exists that the scan serves, if any. One match is
	// enough for each of its solutions.
	Witness algebra.Var
	// Offset is the number of matches to pass over. Only a first step has one.
	Offset int
}

// Skim binds the variable in one place of a pattern to each of its different values.
// Its index has the pattern's constants first, and then that place.
type Skim struct {
	Quad  [4]algebra.Node
	Place int
	Order rdfstore.Order
}

// Tally is a first Scan whose matches are only counted. It gives one solution for each run of matches with
// the same value of By, which may be the zero Var, and binds Count to the length of the run.
type Tally struct {
	Quad      [4]algebra.Node
	By, Count algebra.Var
}

// Walk extends each solution with the ends of a path, in a known graph.
type Walk struct {
	*algebra.Closure
	Graph algebra.Node
	// Anchors hold, where they are bound, the ends that count as terms of the query.
	// Only such an end is joined to itself even if the graph lacks it (§18.5).
	Anchors []algebra.Node
}

// Graphs binds a variable to each named graph, or checks that a name is one.
type Graphs struct{ Name algebra.Node }

// Filter keeps the solutions that meet a condition.
type Filter struct {
	Condition *algebra.Expr
	Sieve     bool
}

// Extend binds a variable, or drops the solution if it has another value.
type Extend struct {
	Var  algebra.Var
	Expr *algebra.Expr
}

// Union feeds its solutions to each of its branches.
type Union struct{ Branches []Pipeline }

// Optional feeds its solutions to Right, and also passes on those for which
// nothing comes out. Row numbers them on the way.
type Optional struct {
	Right Pipeline
	Row   algebra.Var
}

// Exists finds the solutions for which something comes out of Test. It binds
// Outcome if that is set. If not, it keeps those solutions, or else the others.
type Exists struct {
	Test       Pipeline
	Parameters []Parameter
	Row        algebra.Var
	Outcome    algebra.Var
	Negated    bool
}

// Parameter hands the value of a variable to an inner pipeline.
type Parameter struct{ From, To algebra.Var }

// HashJoin runs Build alone, once for each set of parameters, and joins its
// solutions to those that arrive, or subtracts them.
type HashJoin struct {
	Build      Pipeline
	Parameters []Parameter
	// Vars are taken from Build. Shared are those that the other side may bind.
	Vars   []algebra.Var
	Shared algebra.VarSet
	Minus  bool
}

// Values gives the rows of a table. It is the first step of a Build.
type Values struct{ *algebra.Values }

// Service joins the solutions of another endpoint to those that arrive.
type Service struct {
	*algebra.Service
	Vars   []algebra.Var
	Shared algebra.VarSet
	// Sent are the variables whose values may go with the request, to narrow it.
	Sent []algebra.Var
}

// Group aggregates. Like Sort, Distinct and Slice it must see all the solutions
// of its Input, so it is fed just one: the parameters of the query or subquery.
type Group struct {
	Input      Pipeline
	Keys       []algebra.Var
	Aggregates []algebra.Aggregate
	// Star holds the variables that COUNT(DISTINCT *) compares.
	Star []algebra.Var
	// Weight, if set, is the Count of a Tally: how many solutions each stands for.
	Weight algebra.Var
}

// Sort orders solutions. It keeps only the variables Vars, and only the first
// Top solutions unless that is algebra.NoLimit.
type Sort struct {
	Input Pipeline
	Keys  []algebra.OrderKey
	Vars  []algebra.Var
	Top   int
}

// Extremes keeps, of the solutions with the same values for Keys, enough of those
// with the least Value, or the greatest, to stand for all in a test of order. If
// Apart is set, that holds even when those with any one value for it are left out.
type Extremes struct {
	Input    Pipeline
	Keys     []algebra.Var
	Value    *algebra.Expr
	Greatest bool
	Apart    algebra.Var
	// Vars are the variables to keep.
	Vars []algebra.Var
}

// Distinct keeps the first solution with each set of values for Vars.
type Distinct struct {
	Input Pipeline
	Vars  []algebra.Var
}

// Slice is OFFSET and LIMIT.
type Slice struct {
	Input         Pipeline
	Offset, Limit int
}

func (*Scan) isOperator()     {}
func (*Skim) isOperator()     {}
func (*Tally) isOperator()    {}
func (*Extremes) isOperator() {}
func (*Walk) isOperator()     {}
func (*Graphs) isOperator()   {}
func (*Filter) isOperator()   {}
func (*Extend) isOperator()   {}
func (*Union) isOperator()    {}
func (*Optional) isOperator() {}
func (*Exists) isOperator()   {}
func (*HashJoin) isOperator() {}
func (*Values) isOperator()   {}
func (*Service) isOperator()  {}
func (*Group) isOperator()    {}
func (*Sort) isOperator()     {}
func (*Distinct) isOperator() {}
func (*Slice) isOperator()    {}
