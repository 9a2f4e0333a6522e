package function

import (
	"strings"
	"time"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

const dateTimeLayout = "2006-01-02T15:04:05.999999999"

// The standard defines YEAR and its kin on xsd:dateTime alone. Records are dated
// by the day or the year, so here they take any type that has the field.

func hasClock(kind xsd.Kind) bool { return kind == xsd.DateTime || kind == xsd.Time }

func hasYear(kind xsd.Kind) bool {
	return kind == xsd.DateTime || kind == xsd.Date || kind == xsd.GYearMonth || kind == xsd.GYear
}

func hasMonth(kind xsd.Kind) bool {
	return hasYear(kind) && kind != xsd.GYear || kind == xsd.GMonthDay || kind == xsd.GMonth
}

func hasDay(kind xsd.Kind) bool {
	return kind == xsd.DateTime || kind == xsd.Date || kind == xsd.GMonthDay || kind == xsd.GDay
}

func now(c *call, _ []*Value) *Value {
	return c.term(rdf.Typed(c.Now().UTC().Format("2006-01-02T15:04:05.000Z"), rdf.XSDDateTime))
}

func field(read func(time.Time) int, has func(xsd.Kind) bool) apply {
	return func(c *call, args []*Value) *Value {
		if !has(args[0].kind()) {
			return nil
		}
		moment, _ := args[0].parsed.Time()
		return c.term(Integer(int64(read(moment))))
	}
}

func seconds(c *call, args []*Value) *Value {
	if !hasClock(args[0].kind()) {
		return nil
	}
	moment, _ := args[0].parsed.Time()
	return c.term(rdf.Typed(moment.Format("5.999999999"), rdf.XSDDecimal))
}

func timezone(c *call, args []*Value) *Value {
	moment, zoned := args[0].parsed.Time()
	if !zoned {
		return nil
	}
	_, offset := moment.Zone()
	return c.term(dayTimeDuration(int64(offset), 0))
}

func tz(c *call, args []*Value) *Value {
	if args[0].kind() < xsd.DateTime {
		return nil
	}
	return c.plain(zoneText(args[0]))
}

// zoneText returns a moment's time zone as it was written.
func zoneText(v *Value) string {
	if _, zoned := v.parsed.Time(); !zoned {
		return ""
	}
	if strings.HasSuffix(v.text(), "Z") {
		return "Z"
	}
	return v.text()[len(v.text())-len("+00:00"):]
}
