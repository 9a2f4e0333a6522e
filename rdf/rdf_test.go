package rdf_test

import (
	"fmt"
	"testing"

	"github.com/bifolium/bifolium/rdf"
)

func TestTermString(t *testing.T) {
	for want, term := range map[string]rdf.Term{
		``:                        {},
		`<urn:a\u0020b>`:          rdf.IRI("urn:a b"),
		`_:b1`:                    rdf.Blank("b1"),
		`"a\t\"b\"\n\\\u0001é"`:   rdf.String("a\t\"b\"\n\\\x01é"),
		`"plain"`:                 rdf.Typed("plain", rdf.XSDString),
		`"01"^^<urn:number>`:      rdf.Typed("01", "urn:number"),
		`"x"@zh-Hant-TW-x-ab-cde`: rdf.LangString("x", "ZH-hant-tw-X-AB-cde"),
	} {
		if got := term.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestResolve(t *testing.T) {
	const base = "http://a/b/c/d;p?q#f"
	for reference, want := range map[string]string{
		"":           "http://a/b/c/d;p?q",
		"é":          "http://a/b/c/é",
		"?":          "http://a/b/c/d;p?",
		"#s":         "http://a/b/c/d;p?q#s",
		"//g":        "http://g",
		"..":         "http://a/b/",
		"../../../g": "http://a/g",
		"/./g/.":     "http://a/g/",
		"g?y/../x":   "http://a/b/c/g?y/../x",
		"urn:x/../y": "urn:x/../y",
	} {
		if got, ok := rdf.Resolve(base, reference); !ok || got != want {
			t.Errorf("Resolve(%q) = %q, %v; want %q", reference, got, ok, want)
		}
	}
	if _, ok := rdf.Resolve("", "g"); ok {
		t.Error("a relative reference resolved without a base")
	}
}

func TestValidIRI(t *testing.T) {
	for iri, want := range map[string]bool{
		"http://example.org/é": true, "urn:x": true,
		"": false, "item/1": false, "1a:b": false, "http://a b": false, "http://a/\xff": false,
	} {
		if got := rdf.ValidIRI(iri); got != want {
			t.Errorf("ValidIRI(%q) = %v", iri, got)
		}
	}
}

func ExampleSyntaxError() {
	fmt.Println(&rdf.SyntaxError{
		File: "items.ttl", Line: 3, Column: 5, Source: `<a> dct:title "Depot" .`,
		Message: "the prefix dct: is not declared", Hint: "declare it with @prefix",
	})
	// Output:
	// items.ttl:3:5: the prefix dct: is not declared
	//   <a> dct:title "Depot" .
	//       ^
	// hint: declare it with @prefix
}
