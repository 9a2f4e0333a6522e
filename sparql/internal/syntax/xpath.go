package syntax

import "strings"

const xpathFunctions = "http://www.w3.org/2005/xpath-functions#"

// xpathKeywords gives the keywords of the functions that SPARQL takes from XPath
// (§17.4), which queries written for Jena often call by their XPath names.
var xpathKeywords = map[string]string{
	"string-length": "STRLEN", "substring": "SUBSTR", "upper-case": "UCASE", "lower-case": "LCASE",
	"starts-with": "STRSTARTS", "ends-with": "STRENDS", "contains": "CONTAINS",
	"substring-before": "STRBEFORE", "substring-after": "STRAFTER", "encode-for-uri": "ENCODE_FOR_URI",
	"concat": "CONCAT", "matches": "REGEX", "replace": "REPLACE",
	"abs": "ABS", "round": "ROUND", "ceiling": "CEIL", "floor": "FLOOR",
	"year-from-dateTime": "YEAR", "month-from-dateTime": "MONTH", "day-from-dateTime": "DAY",
	"year-from-date": "YEAR", "month-from-date": "MONTH", "day-from-date": "DAY",
	"hours-from-dateTime": "HOURS", "minutes-from-dateTime": "MINUTES", "seconds-from-dateTime": "SECONDS",
	"timezone-from-dateTime": "TIMEZONE",
}

// functionName returns the keyword for a function's IRI if it has one, or else the IRI.
func functionName(iri string) string {
	if local, ok := strings.CutPrefix(iri, xpathFunctions); ok && xpathKeywords[local] != "" {
		return xpathKeywords[local]
	}
	return iri
}
