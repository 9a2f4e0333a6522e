package syntax

import (
	"errors"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
)

var testOptions = Options{File: "q.rq", Prefixes: map[string]string{"": "x:", "dcterms": "http://purl.org/dc/terms/"}}

func TestErrorsSayWhereAndWhat(t *testing.T) {
	for text, want := range map[string][2]string{
		"SELECT * {\n\t?é ?p }":                    {`q.rq:2:8: expected a variable, an IRI or a literal, but found "}"`},
		"SELECT * { ?s ?p ?o ?a ?b ?c }":           {`q.rq:1:21: expected ".", ";" or "}"`},
		"SELECT * { ?s wdt:P31 ?o }":               {`q.rq:1:15: the prefix "wdt:"`, "PREFIX wdt: <http://www.wikidata.org/prop/direct/>"},
		"SELECT * { ?s dctemrs:title ?o }":         {`q.rq:1:15:`, `did you mean "dcterms:"?`},
		"SELECT * { ?s http://x/p ?o }":            {`q.rq:1:15:`, "angle brackets"},
		"SELECT * { ?s ?p <http://x/a b> }":        {`q.rq:1:18:`, "%20"},
		"SELECT * { ?s ?p <a> }":                   {`q.rq:1:18: the IRI <a> is relative`, "BASE"},
		"SELECT ?s, ?p {}":                         {`q.rq:1:10:`, "leave out the commas"},
		"SELECT * {} LIMIT 1 ORDER BY ?s":          {`q.rq:1:21: ORDER is out of place`, "ORDER BY, LIMIT"},
		"SELECT * { ?s ?p “a” }":                   {`q.rq:1:18:`, "straight quotes"},
		"SELECT * { ?s ?p \"a\n}":                  {`q.rq:1:18: this string has no closing "`},
		`ASK { FILTER REGEX(?a, "\d") }`:           {`q.rq:1:24: this string has a backslash`},
		"ASK { FILTER STRLEN(1, 2) }":              {`q.rq:1:14: STRLEN takes 1 argument`},
		"ASK { FILTER (COUNT(*) > 1) }":            {`q.rq:1:15: COUNT can be used only`},
		"SELECT COUNT(*) {}":                       {`q.rq:1:8:`, "(COUNT(...) AS ?name)"},
		"SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }":  {`q.rq:1:8: ?s is neither grouped nor aggregated`, "GROUP BY"},
		"SELECT * { ?s ?p ?o BIND (1 AS ?o) }":     {`q.rq:1:32: ?o already has a value`},
		"ASK { ?s ?p 'caf\xE9' }":                  {`q.rq:1:17: the text is not UTF-8`},
		"INSERT DATA { :a :b :c }":                 {`q.rq:1:1: this is an update`},
		"SELECT * { VALUES (?a ?b) { (1 2) (3) }}": {`q.rq:1:35: this row has 1 values for 2`},
	} {
		_, err := ParseQuery(text, testOptions)
		fault, ok := errors.AsType[*rdf.SyntaxError](err)
		if !ok || !strings.HasPrefix(fault.Error(), want[0]) || !strings.Contains(fault.Hint, want[1]) {
			t.Errorf("%s\n got %v\nwant %q", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	const many = 200_001
	for _, test := range []struct{ opening, repeated, want string }{
		{"ASK ", "{", "nested more than"},
		{"ASK { FILTER ", "(", "nested more than"},
		{"ASK { FILTER (1", "+1", "nested more than"},
		{"ASK { FILTER (1", "/1", "nested more than"},
		{"ASK { ?s ", "(", "nested more than"},
		{"ASK { ?s ?p ", "[ :p ", "nested more than"},
		{"ASK ", "{ SELECT ?s ", "nested more than"},
		{"ASK { ", "FILTER EXISTS { ", "nested more than"},
		{"ASK { ", "OPTIONAL {} ", "more than 2000 patterns"},
		{"ASK { ?s :p", "/:p", "more than 2000 patterns"},
		{"ASK { FILTER (1", "||1", "more than 200000 operands"},
		{"ASK { VALUES ?a { ", "1 1 1 1 1 ", "more than 1000000 triples and values"},
	} {
		_, err := ParseQuery(test.opening+strings.Repeat(test.repeated, many), testOptions)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s%s...: got %.200v", test.opening, test.repeated, err)
		}
	}
}

func TestParseTerm(t *testing.T) {
	for text, want := range map[string]rdf.Term{
		`"a\u0022\\u0041\u00E9"`:   rdf.String(`a"\u0041é`),
		`'''it's'''@EN-gb`:         rdf.LangString("it's", "en-GB"),
		`:a\.b%20c.d\.`:            rdf.IRI("x:a.b%20c.d."),
		`<<(_:b :p "a"@ar--rtl)>>`: rdf.TripleTerm(rdf.Blank("b"), rdf.IRI("x:p"), rdf.DirLangString("a", "ar", rdf.RightToLeft)),
		`-.5e+3`:                   rdf.Typed("-.5e+3", rdf.XSDDouble),
		"\uFEFF+01":                rdf.Typed("+01", rdf.XSDInteger),
	} {
		got, err := ParseTerm(text, testOptions)
		again, _ := ParseTerm(FormatTerm(got, testOptions.Prefixes), testOptions)
		if err != nil || got != want || again != want {
			t.Errorf("%s: got %v and then %v (%v)", text, got, again, err)
		}
	}
}
