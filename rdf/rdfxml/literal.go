package rdfxml

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf/internal/lex"
)

// The escapes of Canonical XML §2.3.
var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonicalContent writes the content of the open element as exclusive canonical
// XML. Rendered holds the namespaces that the enclosing output has declared.
func (t *tokenizer) canonicalContent(out *strings.Builder, rendered map[string]string) error {
	for out.Len() <= lex.MaxLine {
		e, err := t.next()
		if err != nil || e.end {
			return err
		}
		if e.start == nil {
			out.WriteString(textEscaper.Replace(e.text) + e.markup)
			continue
		}
		if err := t.canonicalContent(out, canonicalTag(out, e.start, rendered)); err != nil {
			return err
		}
		out.WriteString("</" + e.start.String() + ">")
	}
	return t.errorf("%v", errTooLong)
}

// canonicalTag writes a start tag, and returns the namespaces rendered inside it.
func canonicalTag(out *strings.Builder, e *element, rendered map[string]string) map[string]string {
	needed := map[string]string{e.prefix: e.namespace}
	for _, a := range e.attributes {
		if a.prefix != "" && a.prefix != "xml" {
			needed[a.prefix] = a.namespace
		}
	}
	maps.DeleteFunc(needed, func(prefix, namespace string) bool { return rendered[prefix] == namespace })
	out.WriteString("<" + e.String())
	for _, prefix := range slices.Sorted(maps.Keys(needed)) {
		out.WriteString(strings.TrimSuffix(" xmlns:"+prefix, ":") + `="` + attributeEscaper.Replace(needed[prefix]) + `"`)
	}
	slices.SortFunc(e.attributes, func(a, b attribute) int {
		return cmp.Or(cmp.Compare(a.namespace, b.namespace), cmp.Compare(a.local, b.local))
	})
	for _, a := range e.attributes {
		out.WriteString(" " + a.String() + `="` + attributeEscaper.Replace(a.value) + `"`)
	}
	out.WriteString(">")
	if len(needed) > 0 {
		rendered = maps.Clone(rendered)
		maps.Copy(rendered, needed)
	}
	return rendered
}
