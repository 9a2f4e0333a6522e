package function

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

// The casts follow §17.5, and XPath Functions and Operators §17.1.

// castTo returns the cast to a datatype, or nil if there is none.
func castTo(datatype string) apply {
	name, isXSD := strings.CutPrefix(datatype, rdf.XSD)
	if !isXSD {
		return nil
	}
	switch name {
	case "string":
		return castToString
	case "anyURI":
		return castToURI
	case "boolean":
		return castToBoolean
	case "integer", "long", "int", "short", "byte", "unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte",
		"positiveInteger", "nonNegativeInteger", "negativeInteger", "nonPositiveInteger":
		return castToInteger(datatype)
	case "decimal":
		return castToDecimal
	case "float", "double":
		return castToFloat(datatype)
	case "dateTime":
		return castToMoment(datatype, dateTimeLayout)
	case "date":
		return castToMoment(datatype, time.DateOnly)
	case "time":
		return castToMoment(datatype, "15:04:05.999999999")
	case "gYearMonth":
		return castToMoment(datatype, "2006-01")
	case "gYear":
		return castToMoment(datatype, "2006")
	case "duration", "dayTimeDuration", "yearMonthDuration":
		return castToDuration(datatype)
	}
	return nil
}

// reread reads a string as a literal of a datatype. It returns nil if the text
// is not valid, and any other value as it is.
func reread(v *Value, datatype string) *Value {
	if !v.IsSimple() {
		return v
	}
	read := new(Value).Set(rdf.Typed(strings.Trim(v.text(), " \t\r\n"), datatype))
	if read.kind() == xsd.None {
		return nil
	}
	return read
}

// castOperand returns the number for a number, a boolean, a string or a year.
func castOperand(v *Value, datatype string) number {
	if v.kind() == xsd.GYear {
		moment, _ := v.parsed.Time()
		return integer(int64(moment.Year()))
	}
	if v.kind() != xsd.Boolean {
		return reread(v, datatype).number()
	}
	if v.parsed.Bool() {
		return integer(1)
	}
	return integer(0)
}

// asDecimal returns the shortest decimal that reads back as the number, or nil
// if there is none.
func (n number) asDecimal() *apd.Decimal {
	switch {
	case n.kind == xsd.None || math.IsNaN(n.real) || math.IsInf(n.real, 0):
		return nil
	case n.kind < xsd.Float:
		return n.decimal()
	}
	bits := 64
	if n.kind == xsd.Float {
		bits = 32
	}
	decimal, _, _ := apd.NewFromString(strconv.FormatFloat(n.real, 'e', -1, bits))
	return decimal
}

func castToString(c *call, args []*Value) *Value {
	switch n := args[0].number(); {
	case args[0].kind() == xsd.Boolean:
		return c.plain(strconv.FormatBool(args[0].parsed.Bool()))
	case n.kind == xsd.None:
		return str(c, args)
	case n.real == 0 || 1e-6 <= math.Abs(n.real) && math.Abs(n.real) < 1e6:
		return c.plain(plainDigits(n.asDecimal()))
	default:
		return c.plain(n.term().Value())
	}
}

func castToURI(c *call, args []*Value) *Value {
	const anyURI = rdf.XSD + "anyURI"
	if v := args[0]; !v.IsSimple() && !v.Term.IsIRI() && v.Term.Datatype() != anyURI {
		return nil
	}
	return c.term(rdf.Typed(args[0].text(), anyURI))
}

// castToDuration refuses a duration with a part that the datatype lacks.
func castToDuration(datatype string) apply {
	return func(c *call, args []*Value) *Value {
		if v := reread(args[0], datatype); v != nil && v.kind() == xsd.Duration {
			if result := c.term(rdf.Typed(v.text(), datatype)); result.kind() == xsd.Duration {
				return result
			}
		}
		return nil
	}
}

func castToBoolean(_ *call, args []*Value) *Value {
	v := reread(args[0], rdf.XSDBoolean)
	if v == nil || v.kind() != xsd.Boolean && !v.kind().IsNumeric() {
		return nil
	}
	return v.truth()
}

func castToInteger(datatype string) apply {
	return func(c *call, args []*Value) *Value {
		decimal := castOperand(args[0], datatype).asDecimal()
		if decimal == nil {
			return nil
		}
		whole := new(apd.Decimal)
		decimal.Modf(whole, nil)
		if result := c.term(rdf.Typed(plainDigits(whole), datatype)); result.kind() != xsd.None {
			return result
		}
		return nil
	}
}

func castToDecimal(c *call, args []*Value) *Value {
	decimal := castOperand(args[0], rdf.XSDDecimal).asDecimal()
	if decimal == nil {
		return nil
	}
	return c.term(number{kind: xsd.Decimal, exact: decimal}.term())
}

func castToFloat(datatype string) apply {
	kind := xsd.Double
	if datatype == rdf.XSDFloat {
		kind = xsd.Float
	}
	return func(c *call, args []*Value) *Value {
		n := castOperand(args[0], datatype)
		if n.kind == xsd.None {
			return nil
		}
		return c.term(number{kind: kind, real: n.float(kind)}.term())
	}
}

func castToMoment(datatype, layout string) apply {
	return func(c *call, args []*Value) *Value {
		v := reread(args[0], datatype)
		switch {
		case v == nil || v.kind() == xsd.None:
			return nil
		case v.Term.Datatype() == datatype:
			return v
		case !isDated(v), v.kind() == xsd.Date && datatype == rdf.XSD+"time":
			return nil
		}
		moment, _ := v.parsed.Time()
		return c.term(rdf.Typed(moment.Format(layout)+zoneText(v), datatype))
	}
}
