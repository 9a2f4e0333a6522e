package sparql

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// Binding gives a variable a value before a query runs. The value holds wherever
// the name appears, in filters and subqueries too, as SHACL's pre-binding requires.
// It is never read as SPARQL, so it cannot change the query.
type Binding struct {
	// Name is the variable's name, without its "?".
	Name string
	// Term is the value. The zero Term leaves the variable unbound.
	Term rdf.Term
}

// CheckPreBinding returns an error if the query uses something that SHACL
// (appendix A) forbids when variables with these names are pre-bound: MINUS,
// SERVICE, VALUES, AS with such a variable, or a subquery that does not project
// one. As there, subqueries need not project shapesGraph and currentShape.
func (q *Query) CheckPreBinding(names ...string) (err error) {
	algebra.Walk(q.parsed.Root, func(pattern algebra.Pattern) {
		if err == nil {
			err = q.checkPattern(pattern, names)
		}
	})
	return err
}

func (q *Query) checkPattern(pattern algebra.Pattern, names []string) error {
	switch pattern := pattern.(type) {
	case *algebra.Minus:
		return errors.New("MINUS cannot be used with pre-bound variables: use FILTER NOT EXISTS")
	case *algebra.Service:
		return errors.New("SERVICE cannot be used with pre-bound variables")
	case *algebra.Values:
		return errors.New("VALUES cannot be used with pre-bound variables: use FILTER with IN")
	case *algebra.Extend:
		if name := q.parsed.Names[pattern.Var]; slices.Contains(names, name) {
			return fmt.Errorf("$%s is pre-bound, so AS cannot give it a value", name)
		}
	case *algebra.Select:
		for _, name := range names {
			projected := slices.ContainsFunc(pattern.Vars, func(v algebra.Var) bool { return q.parsed.Names[v] == name })
			if !projected && pattern != q.parsed.Root && name != "shapesGraph" && name != "currentShape" {
				return fmt.Errorf("$%s is pre-bound, so every subquery must select it", name)
			}
		}
	}
	return nil
}
