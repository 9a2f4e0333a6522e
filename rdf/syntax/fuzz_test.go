package syntax_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf/syntax"
)

// FuzzDetected reads a document whose syntax is not given. Any JSON-LD context that it names is the second text.
func FuzzDetected(f *testing.F) {
	const document = `{"@context": "http://example.org/c", "@id": "a", "p": {"en": "b"}, "q": [{"r": 1}]}`
	f.Add(document, `{"@context": {"@version": 1.1, "@vocab": "x:", "p": {"@container": "@language"},
		"q": {"@context": {"r": "x:s"}, "@container": "@list"}}}`)
	f.Add(document, `{"@context": ["d", {"@import": "e", "@base": "x:/"}]}`)
	f.Add("\xff\xfe<\x00x\x00:\x00>\x00 \x00a\x00 \x001\x00.\x00", "")
	f.Add("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x01\x13\x00\xec\xff<x:s> <x:p> <x:o> .", "")
	f.Add(`<?xml version="1.0" encoding="ISO-8859-1"?><a xmlns="x:"><b>`+"\xe9</b></a>", "")
	f.Fuzz(func(t *testing.T, text, context string) {
		options := syntax.Options{Base: "http://example.org/", Context: func(string) ([]byte, error) {
			if context == "" {
				return nil, errors.New("there is no context")
			}
			return []byte(context), nil
		}}
		for quad, err := range syntax.Read(strings.NewReader(text), options) {
			if err == nil && (quad.Subject.IsZero() || quad.Predicate.IsZero() || quad.Object.IsZero()) {
				t.Errorf("read %v", quad)
			}
		}
	})
}
