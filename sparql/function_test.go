package sparql_test

import (
	"strings"
	"testing"

	"github.com/bifolium/bifolium/sparql"
)

// TestExpressions holds what the W3C suites leave out. An error is empty.
func TestExpressions(t *testing.T) {
	cases := map[string]string{}
	for line := range strings.Lines(`0.1 + 0.2 => 0.3
		9223372036854775807 + 1 => 9223372036854775808
		-9223372036854775808 * -1 => 9223372036854775808
		123456789012345678901234567890.5 * 2 => 246913578024691357802469135781.0
		1 / 3 => 0.33333333333333333333333333
		100 / 0.1 => 1000.0
		1 / 0 =>
		1e0 / 0 => "INF"^^xsd:double
		5 -2*2 => 1
		xsd:float("0.1") + 1 => "1.1E0"^^xsd:float
		ROUND(-2.5) => "-2"^^xsd:decimal
		ROUND(0.49999999999999994e0) => 0.0E0
		FLOOR(-0.5) => "-1"^^xsd:decimal
		CEIL(-0.5) => "0"^^xsd:decimal
		ABS(-1.50) => 1.5
		xsd:integer(-7.9) => -7
		xsd:integer(" 42 ") => 42
		xsd:integer("4.2") =>
		xsd:integer(1e30) => 1000000000000000000000000000000
		xsd:int(3000000000) =>
		xsd:string(1e7) => "1.0E7"
		xsd:date("2001-02-03T23:00:00-05:00"^^xsd:dateTime) => "2001-02-03-05:00"^^xsd:date
		xsd:dateTime("2001-02-03"^^xsd:date) => "2001-02-03T00:00:00"^^xsd:dateTime
		xsd:integer("1921"^^xsd:gYear) => 1921
		xsd:nonNegativeInteger("3") => "3"^^xsd:nonNegativeInteger
		xsd:nonNegativeInteger(-3) =>
		xsd:gYearMonth("2001-02-03"^^xsd:date) => "2001-02"^^xsd:gYearMonth
		xsd:time("2001-02-03T04:05:06Z"^^xsd:dateTime) => "04:05:06Z"^^xsd:time
		xsd:time("2001-02-03"^^xsd:date) =>
		xsd:dayTimeDuration("P1D") => "P1D"^^xsd:dayTimeDuration
		xsd:dayTimeDuration("P1Y"^^xsd:duration) =>
		xsd:anyURI(:a) => "x:a"^^xsd:anyURI
		xsd:anyURI(1) =>
		REPLACE("Dvořák", "[^\\x00-\\x7F]", "?") => "Dvo??k"
		REPLACE("é😀e", "\\u00e9|\\x{1F600}", "-") => "--e"
		REPLACE("a", "\\xZZ", "-") =>
		REPLACE("Ab Жж ř", "\\p{IsLatin}", "-") => "-- Жж -"
		REPLACE("aaa", "\\Aa|a\\z", "-") => "-a-"
		REPLACE("Émile café naïve река рекам", "\\b(émile|café|ve|река)\\b", "-", "i") => "- - naïve - рекам"
		REPLACE("éa a", "\\Ba", "-") => "é- a"
		YEAR("1921"^^xsd:gYear) => 1921
		MONTH("1921"^^xsd:gYear) =>
		DAY("1999-12-31T24:00:00"^^xsd:dateTime) => 1
		SECONDS("2001-02-03T04:05:06.50Z"^^xsd:dateTime) => 6.5
		TIMEZONE("2001-02-03T04:05:06-03:30"^^xsd:dateTime) => "-PT3H30M"^^xsd:dayTimeDuration
		"2000-03-01"^^xsd:date - "1600-02-28"^^xsd:date => "P146099D"^^xsd:dayTimeDuration
		"2000-01-01"^^xsd:date - "2000-01-01"^^xsd:date => "PT0S"^^xsd:dayTimeDuration
		"2000-01-01T00:00:00.25Z"^^xsd:dateTime - "2000-01-02T01:00:01-01:30"^^xsd:dateTime => "-P1DT2H30M0.75S"^^xsd:dayTimeDuration
		"2000-01-01"^^xsd:date - "2000-01-01T00:00:00"^^xsd:dateTime =>
		"2000-01-31"^^xsd:date + "P1M"^^xsd:duration => "2000-02-29"^^xsd:date
		"P1Y1MT1.5S"^^xsd:duration + "2000-01-31T23:59:59+05:00"^^xsd:dateTime => "2001-03-01T00:00:00.5+05:00"^^xsd:dateTime
		"2000-03-01Z"^^xsd:date - "PT1H"^^xsd:dayTimeDuration => "2000-02-29Z"^^xsd:date
		"0001-01-01"^^xsd:date - "P45Y"^^xsd:yearMonthDuration => "-0044-01-01"^^xsd:date
		"2000-01-01"^^xsd:date + "P999999999Y"^^xsd:duration =>
		"2000-01-01"^^xsd:date + "P99999999999999999999D"^^xsd:duration =>
		"2000-01-01"^^xsd:date + 1 =>
		<http://www.w3.org/2005/xpath-functions#lower-case>("AB"@en) => "ab"@en
		<http://www.w3.org/2005/xpath-functions#replace>("ab", "a", "c") => "cb"
		<http://www.w3.org/2005/xpath-functions#contains>("ab") =>
		IF("x"^^xsd:integer, 1, 2) => 2
		IF(:iri, 1, 2) =>
		"a"^^:unknown IN (:a, "a", "b") =>
		?none IN (:a) =>
		IF(1 IN (:a, "a", 1 / 0, 1.0) && "b" IN ("a", "b") && ?none NOT IN (), 1, 2) => 1
		SUBSTR("Dvořák", 0, 5) => "Dvoř"
		SUBSTR("12345", 1.5, 2.6) => "234"
		SUBSTR("abc", 9) => ""
		UCASE("Straße"@de) => "STRASSE"@de
		LCASE("ΟΔΟΣ") => "οδος"
		ENCODE_FOR_URI("a b+~é*") => "a%20b%2B~%C3%A9%2A"
		IRI("not an iri") =>
		STRLANG("a", "not a tag") =>
		REPLACE("Hale, Mark", "(\\w+), (\\w+)", "$2 $1\\$$3") => "Mark Hale$"
		REPLACE("ab", "(a)", "$10") => "a0b"
		REPLACE("a.b", ".", "$1", "q") => "a$1b"
		REPLACE("ab", "x*", "-") =>
		REPLACE("ab", "a", "$") =>
		REPLACE("é the the end", "(\\w+) \\1", "$1") => "é the end"`) {
		expression, want, _ := strings.Cut(line, "=>")
		cases["SELECT ("+expression+" AS ?x) {}"] = strings.TrimSpace(want)
	}
	for test, want := range map[string]string{
		`REGEX("abab", "^(ab)\\1$")`:                              "true",
		`REGEX("abba", "^(ab)\\1$")`:                              "false",
		`"NaN"^^xsd:double != "NaN"^^xsd:double`:                  "true",
		`"P1Y"^^xsd:duration = "P12M"^^xsd:duration`:              "true",
		`bifolium:keywords("Dvořák in Łódź"@cs, "LODZ, dvorak")`:  "true",
		`bifolium:keywords("Cafe\u0301 Straße", "café strasse")`:  "true",
		`bifolium:keywords("Flooding", "flood")`:                  "false",
		`bifolium:keywords("Flooding", "flood*")`:                 "true",
		`bifolium:keywords("The flood", "flood depot")`:           "false",
		`bifolium:keywords("東京の地図1921", "地図 1921")`:               "true",
		`bifolium:keywords("T\uFE20s\uFE21arʹ Ivan", "tsar")`:     "true",
		`<urn:bifolium:keywords>(<http://example.org/a>, "a")`:    "false",
		`<http://example.org/unknown>(1) || BOUND(?none) || true`: "true",
	} {
		cases["ASK { FILTER ("+test+") }"] = want
	}
	expect(t, newStore(t), sparql.Options{}, cases)
}

func TestOrderIsTotal(t *testing.T) {
	expect(t, newStore(t), sparql.Options{}, map[string]string{
		`SELECT ?x { VALUES ?x { "b" 10 "a"@en :z 9.5 UNDEF "c"@en "a" 1e1 } } ORDER BY ?x STR(?x)`: `|:z|9.5|10|1e1|"a"|"a"@en|"b"|"c"@en`,
		`SELECT (STR(?x) AS ?text) { VALUES ?x { "1950-01-01"^^xsd:date "1950"^^xsd:gYear "1960-01-01T10:00:00"^^xsd:dateTime
			"1940-05"^^xsd:gYearMonth "1930"^^xsd:gYear } } ORDER BY ?x`: `"1930"|"1940-05"|"1950"|"1950-01-01"|"1960-01-01T10:00:00"`,
		`SELECT (YEAR(MIN(?x)) AS ?first) (YEAR(MAX(?x)) AS ?last) { VALUES ?x { "1930"^^xsd:gYear "1960-01-01"^^xsd:date } }`: "1930 1960",
	})
}

func TestJoinByEqualValues(t *testing.T) {
	store := storeOf(t, `:a :p 01 , -0e0 , "x" , "1"^^xsd:boolean , "2000-01-01T01:00:00+01:00"^^xsd:dateTime , 16777217 , "y"@en .
		:b :p 1.0 , 0 , "x" , true , "2000-01-01T00:00:00Z"^^xsd:dateTime , 16777216 , "y" .`)
	expect(t, store, sparql.Options{}, map[string]string{
		"SELECT (COUNT(*) AS ?n) { :a :p ?x . :b :p ?y FILTER (?x = ?y) }": "5",
		"SELECT ?x { BIND (:a AS ?x) FILTER (?x = :a) }":                   ":a",
	})
}

func TestAggregatesOfUnboundValues(t *testing.T) {
	expect(t, newStore(t), sparql.Options{}, map[string]string{
		`SELECT (COUNT(?x) AS ?a) (MIN(?x) AS ?b) (SAMPLE(?x) AS ?c) (SUM(?x) AS ?d) (GROUP_CONCAT(?x) AS ?e) { VALUES ?x { UNDEF 2 } }`: "1 2 2  ",
	})
}

func TestWarnings(t *testing.T) {
	query := prepare(t, `ASK { FILTER (:f(1) && xsd:integer(1, 2) && REGEX("a", "a", "g")) SERVICE :s { FILTER :remote(1) }
		SERVICE <http://wikiba.se/ontology#label> {} }`)
	got := strings.Join(query.Warnings(), "\n")
	for _, want := range []string{"<x:f> is not known", "takes 1 argument", "not one of the flags", "only Wikidata has"} {
		if !strings.Contains(got, want) || strings.Contains(got, "remote") {
			t.Errorf("want %q and no word of the remote function in:\n%s", want, got)
		}
	}
}

func TestWarningsOfWhatOtherEnginesAllow(t *testing.T) {
	for text, want := range map[string]string{
		`SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?s HAVING (?n > 1)`:                    "?n has no value in HAVING",
		`SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?s HAVING (COUNT(*) > 1 && isIRI(?s))`: "",
		`SELECT (REPLACE(?o, "\\s*$", "") AS ?x) { ?s :p ?o }`:                                   "matches an empty text",
		`SELECT (REPLACE(?o, "\\s+$", "") AS ?x) { ?s :p ?o FILTER REGEX(?o, "a*") }`:            "",
	} {
		if got := strings.Join(prepare(t, text).Warnings(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
