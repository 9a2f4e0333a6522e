package function

import (
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// functionalForm compiles the operators that do not evaluate all their
// arguments (§17.4.1), and the comparisons. It returns nil for any other.
func functionalForm(op string, args []Eval) Eval {
	switch op {
	case "&&":
		return connective(args, falseValue)
	case "||":
		return connective(args, trueValue)
	case "!":
		return func(row int) *Value { return not(args[0](row).truth()) }
	case "IF":
		return conditional(args)
	case "COALESCE":
		return coalesce(args)
	case "<":
		return comparison(args[0], args[1], -1, -1)
	case "<=":
		return comparison(args[0], args[1], -1, 0)
	case ">=":
		return comparison(args[0], args[1], 0, 1)
	case ">":
		return comparison(args[0], args[1], 1, 1)
	}
	return nil
}

func not(truth *Value) *Value {
	if truth == nil {
		return nil
	}
	return Boolean(truth == falseValue)
}

// connective is && or ||: one decisive operand outweighs any error (§17.2).
func connective(operands []Eval, decisive *Value) Eval {
	return func(row int) *Value {
		result := not(decisive)
		for _, operand := range operands {
			switch operand(row).truth() {
			case decisive:
				return decisive
			case nil:
				result = nil
			}
		}
		return result
	}
}

func conditional(args []Eval) Eval {
	return func(row int) *Value {
		switch args[0](row).truth() {
		case trueValue:
			return args[1](row)
		case falseValue:
			return args[2](row)
		}
		return nil
	}
}

func coalesce(args []Eval) Eval {
	return func(row int) *Value {
		for _, arg := range args {
			if value := arg(row); value != nil {
				return value
			}
		}
		return nil
	}
}

// membership is IN. The IRIs and strings of its list, which may be long, go in a set.
func membership(args []*algebra.Expr, compile func(*algebra.Expr) Eval) Eval {
	var sought *Value
	var tests []Eval
	listed, hasString := map[rdf.Term]bool{}, false
	for _, member := range args[1:] {
		if member.IsTerm() && EqualsOnlyItself(member.Term) {
			// One string is compared all the same, since that may be an error.
			if listed[member.Term] = true; hasString || member.Term.Datatype() != rdf.XSDString {
				continue
			}
			hasString = true
		}
		eval := compile(member)
		tests = append(tests, func(row int) *Value {
			if value := eval(row); value != nil {
				return equal(sought, value)
			}
			return nil
		})
	}
	needle, anyEqual := compile(args[0]), connective(tests, trueValue)
	return func(row int) *Value {
		switch sought = needle(row); {
		case sought == nil && len(args) > 1:
			return nil
		case sought != nil && listed[sought.Term]:
			return trueValue
		}
		return anyEqual(row)
	}
}

func comparison(left, right Eval, least, most int) Eval {
	return func(row int) *Value {
		if a, b := left(row), right(row); a != nil && b != nil {
			return compare(a, b, least, most)
		}
		return nil
	}
}
