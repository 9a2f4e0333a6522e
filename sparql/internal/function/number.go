package function

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

const (
	// quotientDigits is the precision of a quotient that never ends, beyond the
	// digits of its operands. Every other operation on decimals is exact.
	quotientDigits = 24
	// maxDigits is the length at which a result overflows.
	maxDigits = 10_000
)

// number is an operand of arithmetic. Its kind is None after an error.
type number struct {
	kind xsd.Kind
	// small holds an integer unless exact is set, and real a float or a double.
	small int64
	exact *apd.Decimal
	real  float64
}

func (v *Value) number() number {
	if v == nil || !v.kind().IsNumeric() {
		return number{}
	}
	if v.kind() >= xsd.Float {
		return number{kind: v.kind(), real: v.parsed.Float64()}
	}
	if small, fits := v.parsed.Int64(); fits {
		return integer(small)
	}
	return number{kind: v.kind(), exact: v.parsed.Decimal()}
}

func integer(n int64) number { return number{kind: xsd.Integer, small: n} }

func (n number) decimal() *apd.Decimal {
	if n.exact != nil {
		return n.exact
	}
	return apd.New(n.small, 0)
}

// float returns the number promoted to a float or a double.
func (n number) float(kind xsd.Kind) float64 {
	promoted := n.real
	if n.kind < xsd.Float {
		promoted, _ = n.decimal().Float64() // Out of range, it is the right infinity.
	}
	if kind == xsd.Float {
		return float64(float32(promoted))
	}
	return promoted
}

func calculate(op byte, a, b number) number {
	kind := max(a.kind, b.kind)
	switch {
	case a.kind == xsd.None || b.kind == xsd.None:
		return number{}
	case kind >= xsd.Float:
		return number{kind: kind, real: operate(op, a.float(kind), b.float(kind))}
	case op == '/':
		return divide(a.decimal(), b.decimal())
	case a.exact == nil && b.exact == nil && math.Abs(operate(op, float64(a.small), float64(b.small))) < 1<<62:
		return integer(operate(op, a.small, b.small))
	}
	// BaseContext has no precision, and so never rounds.
	operation := apd.BaseContext.Add
	switch op {
	case '-':
		operation = apd.BaseContext.Sub
	case '*':
		operation = apd.BaseContext.Mul
	}
	result := new(apd.Decimal)
	if _, err := operation(result, a.decimal(), b.decimal()); err != nil || result.NumDigits() > maxDigits {
		return number{}
	}
	return number{kind: kind, exact: result}
}

func operate[T int64 | float64](op byte, a, b T) T {
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	}
	return a / b
}

func divide(a, b *apd.Decimal) number {
	quotient := new(apd.Decimal)
	precision := uint32(a.NumDigits() + b.NumDigits() + quotientDigits)
	if _, err := apd.BaseContext.WithPrecision(precision).Quo(quotient, a, b); err != nil {
		return number{}
	}
	return number{kind: xsd.Decimal, exact: quotient}
}

// term writes the number in the canonical form of XSD 1.0.
func (n number) term() rdf.Term {
	switch {
	case n.kind == xsd.None:
		return rdf.Term{}
	case n.kind == xsd.Float:
		return rdf.Typed(scientific(n.real, 32), rdf.XSDFloat)
	case n.kind == xsd.Double:
		return rdf.Typed(scientific(n.real, 64), rdf.XSDDouble)
	case n.kind == xsd.Integer && n.exact == nil:
		return Integer(n.small)
	}
	digits := plainDigits(n.decimal())
	if n.kind == xsd.Integer {
		return rdf.Typed(digits, rdf.XSDInteger)
	}
	if !strings.Contains(digits, ".") {
		digits += ".0"
	}
	return rdf.Typed(digits, rdf.XSDDecimal)
}

// plainDigits writes a decimal with no exponent and no needless zeros or point.
func plainDigits(decimal *apd.Decimal) string {
	if decimal.IsZero() {
		return "0"
	}
	reduced, _ := new(apd.Decimal).Reduce(decimal)
	return reduced.Text('f')
}

func scientific(x float64, bits int) string {
	switch text := strconv.FormatFloat(x, 'E', -1, bits); text {
	case "+Inf":
		return "INF"
	case "-Inf":
		return "-INF"
	case "NaN":
		return text
	default:
		mantissa, exponent, _ := strings.Cut(text, "E")
		if !strings.Contains(mantissa, ".") {
			mantissa += ".0"
		}
		power, _ := strconv.Atoi(exponent)
		return mantissa + "E" + strconv.Itoa(power)
	}
}

func operator(op byte) apply {
	return func(c *call, args []*Value) *Value {
		switch {
		case len(args) == 2 && (isDated(args[0]) || isDated(args[1])):
			return c.term(calculateDates(op, args[0], args[1]))
		case len(args) == 2:
			return c.term(calculate(op, args[0].number(), args[1].number()).term())
		case op == '-':
			return c.term(calculate('*', args[0].number(), integer(-1)).term())
		}
		return c.term(args[0].number().term())
	}
}

func abs(c *call, args []*Value) *Value {
	n := args[0].number()
	if math.Signbit(n.real) || n.decimal().Negative {
		n = calculate('*', n, integer(-1))
	}
	return c.term(n.term())
}

// direction is a way to round, for floats and for decimals.
type direction struct {
	real  func(float64) float64
	exact func(result, x *apd.Decimal) (apd.Condition, error)
}

var (
	roundUp   = direction{math.Ceil, apd.BaseContext.Ceil}
	roundDown = direction{math.Floor, apd.BaseContext.Floor}
	// roundNearest rounds a half towards positive infinity, as fn:round does.
	roundNearest = direction{
		real: func(x float64) float64 {
			if x-math.Floor(x) == 0.5 {
				return math.Ceil(x)
			}
			return math.Round(x)
		},
		exact: func(result, x *apd.Decimal) (apd.Condition, error) {
			raised := new(apd.Decimal)
			if condition, err := apd.BaseContext.Add(raised, x, apd.New(5, -1)); err != nil {
				return condition, err
			}
			return apd.BaseContext.Floor(result, raised)
		},
	}
)

func rounding(round direction) apply {
	return func(c *call, args []*Value) *Value {
		n := args[0].number()
		if n.kind != xsd.Decimal {
			n.real = round.real(n.real)
			return c.term(n.term())
		}
		whole := new(apd.Decimal)
		if _, err := round.exact(whole, n.exact); err != nil {
			return nil
		}
		return c.term(rdf.Typed(plainDigits(whole), rdf.XSDDecimal))
	}
}

func random(c *call, _ []*Value) *Value {
	return c.term(number{kind: xsd.Double, real: rand.Float64()}.term())
}

// Total adds numbers up, for SUM and AVG. Its zero value is an empty total.
type Total struct {
	sum   number
	count int64
}

// Add adds a value. Anything but a number makes the total an error.
func (t *Total) Add(v *Value) {
	if t.count == 0 {
		t.sum = integer(0)
	}
	t.sum = calculate('+', t.sum, v.number())
	t.count++
}

// Sum returns the sum, or the zero Term for an error.
func (t *Total) Sum() rdf.Term {
	if t.count == 0 {
		return Integer(0)
	}
	return t.sum.term()
}

// Average returns the mean, or the zero Term for an error.
func (t *Total) Average() rdf.Term {
	if t.count == 0 {
		return Integer(0)
	}
	return calculate('/', t.sum, integer(t.count)).term()
}
