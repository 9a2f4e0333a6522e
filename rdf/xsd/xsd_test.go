package xsd_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

func TestValid(t *testing.T) {
	for _, test := range []struct{ datatype, valid, invalid string }{
		{"boolean", "true|0", "TRUE|"},
		{"integer", "01|+5|-0|123456789012345678901234567890", "| 1|1.0|1.|1e3|1_0|0x1|-"},
		{"decimal", "1.|.5|-0.10|+3", ".|1e3|NaN|Infinity|--1"},
		{"double", "1e3|-.5E-2|INF|-INF|NaN|1e999", "inf|1e|e1|0x1p2|-NaN"},
		{"byte", "127|-128", "128|-129|c"},
		{"unsignedLong", "18446744073709551615", "18446744073709551616|-1"},
		{"date", "2000-02-29|-0044-03-15|1921-01-01Z|12000-01-01+14:00", "1900-02-29|1921-1-1|921-01-01|01921-01-01|1921-01-01+14:01|1921"},
		{"dateTime", "2001-01-01T24:00:00|2001-01-01T10:00:00.50-05:00", "2001-01-01T24:00:01|2001-01-01T10:00|2001-01-01T10:00:00.|2001-01-01"},
		{"dateTimeStamp", "2001-01-01T00:00:00Z", "2001-01-01T00:00:00"},
		{"gYear", "1921|1921-05:00", "192|1921-05"},
		{"gMonthDay", "--02-29", "--02-30"},
		{"duration", "P1Y2M3DT4H5M6.5S|-PT1S", "P|PT|P1YT|P1S|1Y"},
		{"dayTimeDuration", "PT1M", "P1M"},
		{"yearMonthDuration", "P1M", "PT1M"},
		{"language", "en-US", "en_US|"},
		{"token", "a b|", " a|a  b"},
		{"hexBinary", "0aFF|", "0|zz"},
		{"base64Binary", "YQ==|Y Q = =", "YQ|YR=="},
	} {
		for want, texts := range map[bool]string{true: test.valid, false: test.invalid} {
			for text := range strings.SplitSeq(texts, "|") {
				if literal := rdf.Typed(text, rdf.XSD+test.datatype); xsd.Valid(literal) != want {
					t.Errorf("Valid(%v) = %v", literal, !want)
				}
			}
		}
	}
}

func TestCompare(t *testing.T) {
	for _, test := range []string{
		"integer 01 = decimal 1.0",
		"integer 9007199254740993 > decimal 9007199254740992.9",
		"integer 99999999999999999999 > long 5",
		"decimal 0.1 = float 0.1",
		"double NaN ? double NaN",
		"boolean 0 < boolean true",
		"string a ? integer 1",
		"date 1914-01-01 < date 1914-01-02",
		"date 1914-01-01 ? dateTime 1915-01-01T00:00:00",
		"dateTime 2000-01-01T24:00:00Z = dateTime 2000-01-02T01:00:00.0+01:00",
		"dateTime 2000-01-01T00:00:00.25 < dateTime 2000-01-01T00:00:00.3",
		"dateTime 2000-01-01T00:00:00 ? dateTime 2000-01-01T14:00:00Z",
		"dateTime 2000-01-01T00:00:00 < dateTime 2000-01-01T14:00:01Z",
		"duration P1M ? duration P30D",
		"duration P1M < duration P32D",
		"duration P1Y = yearMonthDuration P12M",
	} {
		words := strings.Fields(test)
		a, _ := xsd.Parse(rdf.Typed(words[1], rdf.XSD+words[0]))
		b, _ := xsd.Parse(rdf.Typed(words[4], rdf.XSD+words[3]))
		got := "?"
		if order, ok := xsd.Compare(a, b); ok {
			got = string("<=>"[order+1])
		}
		if got != words[2] {
			t.Errorf("%s: got %s", test, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("2001-01-01T10:00:00.5Z", "dateTime")
	f.Add("-1.50", "decimal")
	f.Add("P1Y2DT3S", "duration")
	f.Fuzz(func(t *testing.T, text, datatype string) {
		value, _ := xsd.Parse(rdf.Typed(text, rdf.XSD+datatype))
		if order, ok := xsd.Compare(value, value); ok && order != 0 {
			t.Errorf("%q differs from itself", text)
		}
	})
}

func ExampleCompare() {
	nine, _ := xsd.Parse(rdf.Typed("9", rdf.XSDInteger))
	ten, _ := xsd.Parse(rdf.Typed("10.0", rdf.XSDDecimal))
	fmt.Println(xsd.Compare(nine, ten))
	// Output: -1 true
}
