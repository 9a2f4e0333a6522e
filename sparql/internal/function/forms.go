package function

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
	case "IN":
		return membership(args[0], args[1:])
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

func membership(needle Eval, members []Eval) Eval {
	var sought *Value
	tests := make([]Eval, len(members))
	for i, member := range members {
		tests[i] = func(row int) *Value {
			if value := member(row); value != nil && sought != nil {
				return equal(sought, value)
			}
			return nil
		}
	}
	anyEqual := connective(tests, trueValue)
	return func(row int) *Value {
		sought = needle(row)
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
