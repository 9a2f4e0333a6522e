package oai

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/weburi"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

//go:embed dublincore.tsv
var dublinCoreTable string

var dublinCoreElements = sync.OnceValue(func() (rows [][]string) {
	for line := range strings.Lines(dublinCoreTable) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Fields(line))
		}
	}
	return rows
})

// writeDublinCore writes simple or qualified Dublin Core. In the qualified form, each of a heading's
// links follows it, in an element of the same name whose type is dcterms:URI.
func writeDublinCore(f format, record *export.Record) []byte {
	isQualified := f.Prefix == "oai_qdc"
	root, column, namespaces := "oai_dc:dc", 1, ""
	if isQualified {
		root, column = "oai_qdc:qualifieddc", 2
		namespaces = ` xmlns:dcterms="` + ontologies.DCTerms + `" xmlns:edm="` + ontologies.EDM +
			`" xmlns:dpla="` + ontologies.DPLA + `"`
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, `<%s xmlns:%s="%s" xmlns:dc="%s"%s`, root, f.Prefix, f.Namespace, ontologies.DC, namespaces)
	fmt.Fprintf(&out, ` xmlns:xsi="%s" xsi:schemaLocation="%s %s">`+"\n", schemaInstance, f.Namespace, f.Schema)
	for _, row := range dublinCoreElements() {
		element := row[column]
		if element == "-" {
			continue
		}
		// DPLA takes one provider of each kind, and would count a link as a second.
		takesLinks := isQualified && !strings.HasSuffix(row[0], "provider")
		for _, value := range valuesOf(record, row[0]) {
			text := textOf(value)
			writeElement(&out, element, "", text)
			if !takesLinks {
				continue
			}
			for _, uri := range export.Matches(value) {
				if uri != text.Value() {
					writeElement(&out, element, ` xsi:type="dcterms:URI"`, rdf.String(weburi.AnyURI(uri)))
				}
			}
		}
	}
	fmt.Fprintf(&out, "</%s>", root)
	return out.Bytes()
}

// valuesOf returns the values for a row of dublincore.tsv. A compound object borrows
// its first part's thumbnail, and an identifier that repeats the item's page is left out.
func valuesOf(record *export.Record, field string) []describe.Value {
	if strings.Contains(field, ":") {
		property, _ := ontologies.Expand(field)
		return record.Item.Values(property)
	}
	values := record.Named(field)
	switch field {
	case "rights_statement":
		return record.Aggregation.Values(ontologies.EDMRights)
	case "preview":
		for i := 0; values == nil && i < len(record.Parts); i++ {
			values = record.Parts[i].Named(field)
		}
	case "identifier":
		page := record.Aggregation.Text(ontologies.EDMIsShownAt)
		return slices.DeleteFunc(slices.Clone(values), func(value describe.Value) bool { return value.Value() == page })
	}
	return values
}

// textOf gives a value the words that harvesters look for: a language's code, a DCMI
// type's own name, a rights statement's URI, and for the rest their labels.
func textOf(value describe.Value) rdf.Term {
	if value.IsLiteral() {
		return value.Term
	}
	if language, ok := ontologies.LanguageOf(value.Value()); ok {
		return rdf.String(language.Code)
	}
	if name, ok := strings.CutPrefix(value.Value(), ontologies.DCMIType); ok {
		return rdf.String(name)
	}
	if labels := value.Node.Values(ontologies.SKOSPrefLabel); labels != nil {
		return labels[0].Term
	}
	return rdf.String(cmp.Or(value.Label(), value.Details(), value.Value()))
}

func writeElement(out *bytes.Buffer, name, attributes string, text rdf.Term) {
	out.WriteString("<" + name + attributes)
	if language := export.XMLLanguage(text); language != "" {
		out.WriteString(` xml:lang="` + language + `"`)
	}
	out.WriteByte('>')
	_ = xml.EscapeText(out, []byte(text.Value())) // a buffer takes everything
	out.WriteString("</" + name + ">\n")
}
