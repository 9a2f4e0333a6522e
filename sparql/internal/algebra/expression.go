package algebra

import (
	"slices"
	"strings"
)

// Expr is an expression: a variable, a term, or an operator and its arguments.
type Expr struct {
	// Op is an operator's sign, a keyword in capitals or a function's IRI. It is
	// empty for a variable or a term. && and || take any number of arguments.
	Op   string
	Args []*Expr
	// Node is the variable or the term. For EXISTS it is a variable of the
	// expression's own, in which the outcome may be kept.
	Node
	// Pattern is the operand of EXISTS.
	Pattern Pattern
}

// Call returns an operator with its arguments.
func Call(op string, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// Variable returns the expression for a variable.
func Variable(v Var) *Expr { return &Expr{Node: Node{Var: v}} }

// IsVariable reports whether the expression is a variable and nothing more.
func (e *Expr) IsVariable() bool { return e.Op == "" && e.Var != 0 }

// IsTerm reports whether the expression is a term and nothing more.
func (e *Expr) IsTerm() bool { return e.Op == "" && e.Var == 0 }

// Walk visits the expression and all its arguments, but no pattern of EXISTS.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// ExistsTests returns the uses of EXISTS that are not inside another.
func (e *Expr) ExistsTests() (tests []*Expr) {
	e.Walk(func(inner *Expr) {
		if inner.Pattern != nil {
			tests = append(tests, inner)
		}
	})
	return tests
}

// Reads returns the variables outside any pattern of EXISTS, and those in which
// the outcomes of EXISTS are kept.
func (e *Expr) Reads() VarSet {
	var vars []Var
	e.Walk(func(inner *Expr) { vars = append(vars, inner.Var) })
	return VarSet{}.With(vars...)
}

// Volatile reports whether the expression may differ between two evaluations
// for one solution, so that it may be neither moved nor remembered.
func (e *Expr) Volatile() bool {
	switch e.Op {
	case "RAND", "UUID", "STRUUID", "BNODE":
		return true
	}
	return slices.ContainsFunc(e.Args, (*Expr).Volatile)
}

// Conjuncts splits the expression at each outermost &&.
func (e *Expr) Conjuncts() []*Expr {
	if e.Op != "&&" {
		return []*Expr{e}
	}
	var all []*Expr
	for _, arg := range e.Args {
		all = append(all, arg.Conjuncts()...)
	}
	return all
}

// Format writes the expression for a person to read.
func (e *Expr) Format(node func(Node) string) string {
	if e.Op == "" || e.Pattern != nil {
		return node(e.Node)
	}
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.Format(node)
	}
	switch {
	case e.Op[0] >= 'A' && e.Op != "||":
		return e.Op + "(" + strings.Join(args, ", ") + ")"
	case len(args) == 1:
		return e.Op + args[0]
	}
	return "(" + strings.Join(args, " "+e.Op+" ") + ")"
}
