package function

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

// SPARQL 1.1 leaves arithmetic on dates a type error, which §17.3.1 lets an engine
// replace. The results here are those of XPath (Functions and Operators §9.7).

func isDated(v *Value) bool { return v.kind() == xsd.DateTime || v.kind() == xsd.Date }

// calculateDates returns a sum or difference that involves a date, or the zero Term.
func calculateDates(op byte, a, b *Value) rdf.Term {
	switch {
	case op == '-' && isDated(a) && a.kind() == b.kind():
		return elapsed(b, a)
	case op == '-' && isDated(a) && b.kind() == xsd.Duration:
		return shifted(a, b, -1)
	case op == '+' && isDated(a) && b.kind() == xsd.Duration:
		return shifted(a, b, 1)
	case op == '+' && isDated(b) && a.kind() == xsd.Duration:
		return shifted(b, a, 1)
	}
	return rdf.Term{}
}

// shifted adds the months first, keeping within the month reached, and then the
// seconds (XSD 1.1 §E.3.3).
func shifted(date, duration *Value, sign int64) rdf.Term {
	const mostSeconds = 1 << 53
	start, _ := date.parsed.Time()
	months, seconds := duration.parsed.Duration()
	if math.Abs(seconds) > mostSeconds {
		return rdf.Term{}
	}
	month := start.AddDate(0, 0, 1-start.Day()).AddDate(int(sign*months/12), int(sign*months%12), 0)
	end := month.AddDate(0, 0, min(start.Day(), month.AddDate(0, 1, -1).Day())-1)

	whole, fraction := math.Modf(float64(sign) * seconds)
	end = time.Unix(end.Unix()+int64(whole), int64(end.Nanosecond())+int64(math.Round(fraction*1e9))).In(end.Location())
	layout, datatype := dateTimeLayout, rdf.XSDDateTime
	if date.kind() == xsd.Date {
		layout, datatype = time.DateOnly, rdf.XSDDate
	}
	if term := rdf.Typed(end.Format(layout)+zoneText(date), datatype); xsd.Valid(term) {
		return term
	}
	return rdf.Term{}
}

// elapsed takes a moment without a time zone to be in UTC.
func elapsed(from, to *Value) rdf.Term {
	start, _ := from.parsed.Time()
	end, _ := to.parsed.Time()
	// A time.Duration would hold only 292 years.
	return dayTimeDuration(end.Unix()-start.Unix(), end.Nanosecond()-start.Nanosecond())
}

// dayTimeDuration writes the sum of some seconds and less than one more in canonical form.
func dayTimeDuration(seconds int64, nanoseconds int) rdf.Term {
	text := "P"
	if seconds < 0 || seconds == 0 && nanoseconds < 0 {
		text, seconds, nanoseconds = "-P", -seconds, -nanoseconds
	}
	length := time.Unix(seconds, int64(nanoseconds)).UTC()
	part := func(n int64, unit string) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatInt(n, 10) + unit
	}
	text += part(length.Unix()/(24*60*60), "D") + "T" + part(int64(length.Hour()), "H") + part(int64(length.Minute()), "M")
	if rest := length.Format("5.999999999"); rest != "0" || text == "PT" {
		text += rest + "S"
	}
	return rdf.Typed(strings.TrimSuffix(text, "T"), rdf.XSD+"dayTimeDuration")
}
