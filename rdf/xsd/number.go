package xsd

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// maxDigits bounds an integer or a decimal, as XSD 1.1 §5.4 allows: reading one
// takes time that is quadratic in its length.
const maxDigits = 10_000

// Int64 returns an Integer's value. It reports false for any other kind, and
// for an integer that does not fit.
func (v Value) Int64() (int64, bool) {
	if v.kind != Integer || v.exact != nil {
		return 0, false
	}
	return v.whole, true
}

// Float64 returns the double nearest to a number, and NaN for any other value.
func (v Value) Float64() float64 {
	switch {
	case v.kind == Float || v.kind == Double:
		return v.real
	case v.exact != nil:
		// The only error is a range error, which comes with the right infinity.
		nearest, _ := strconv.ParseFloat(v.exact.Text('e'), 64)
		return nearest
	case v.kind == Integer:
		return float64(v.whole)
	}
	return math.NaN()
}

// Decimal returns a copy of the exact value of an Integer or a Decimal, and nil
// for any other kind.
func (v Value) Decimal() *apd.Decimal {
	switch {
	case v.exact != nil:
		return new(apd.Decimal).Set(v.exact)
	case v.kind == Integer:
		return apd.New(v.whole, 0)
	}
	return nil
}

func parseInteger(text string) (Value, bool) {
	if small, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Value{kind: Integer, whole: small}, true
	}
	value, valid := parseDecimal(text)
	value.kind = Integer
	return value, valid && !strings.Contains(text, ".")
}

func parseDecimal(text string) (Value, bool) {
	if len(text) > maxDigits || !isDecimal(text) {
		return Value{}, false
	}
	exact, _, err := apd.NewFromString(text)
	return Value{kind: Decimal, exact: exact}, err == nil
}

func parseFloat(text string, kind Kind) (Value, bool) {
	mantissa, exponent := text, "0"
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		mantissa, exponent = text[:i], unsigned(text[i+1:])
	}
	numeral := isDecimal(mantissa) && exponent != "" && isDigits(exponent)
	if !numeral && unsigned(text) != "INF" && text != "NaN" {
		return Value{}, false
	}
	bits := 64
	if kind == Float {
		bits = 32
	}
	// Out of range is no error in XSD 1.1: the value is the infinity returned.
	nearest, _ := strconv.ParseFloat(text, bits)
	return Value{kind: kind, real: nearest}, true
}

func isDecimal(text string) bool {
	whole, fraction, _ := strings.Cut(unsigned(text), ".")
	return len(whole)+len(fraction) > 0 && isDigits(whole) && isDigits(fraction)
}

func unsigned(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func isDigits(text string) bool { return countDigits(text) == len(text) }

func countDigits(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}

func compareNumbers(a, b Value) (int, bool) {
	switch kind := max(a.kind, b.kind); {
	case kind >= Float:
		x, y := a.Float64(), b.Float64()
		if kind == Float {
			x, y = float64(float32(x)), float64(float32(y))
		}
		return cmp.Compare(x, y), !math.IsNaN(x) && !math.IsNaN(y)
	case a.exact == nil && b.exact == nil:
		return cmp.Compare(a.whole, b.whole), true
	}
	return a.Decimal().Cmp(b.Decimal()), true
}

// bounds holds the least and the greatest value of a datatype, "" for none.
type bounds struct{ least, greatest string }

var integerBounds = map[string]bounds{
	"long":               {"-9223372036854775808", "9223372036854775807"},
	"int":                {"-2147483648", "2147483647"},
	"short":              {"-32768", "32767"},
	"byte":               {"-128", "127"},
	"unsignedLong":       {"0", "18446744073709551615"},
	"unsignedInt":        {"0", "4294967295"},
	"unsignedShort":      {"0", "65535"},
	"unsignedByte":       {"0", "255"},
	"nonNegativeInteger": {"0", ""},
	"positiveInteger":    {"1", ""},
	"nonPositiveInteger": {"", "0"},
	"negativeInteger":    {"", "-1"},
}

func (b bounds) contain(v Value) bool {
	side := func(bound string) int {
		if bound == "" {
			return 0
		}
		limit, _ := parseInteger(bound)
		order, _ := compareNumbers(v, limit)
		return order
	}
	return side(b.least) >= 0 && side(b.greatest) <= 0
}
