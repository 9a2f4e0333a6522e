package export

import (
	"bytes"
	"encoding/xml"
	"slices"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/rdf"
)

// This file writes XML, and fits values to XML Schema's types, which are narrower than what a record may hold.

var languageTag = lazyregexp.New(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)

// XMLLanguage returns a text's language if xml:lang can hold it, and otherwise "".
func XMLLanguage(text rdf.Term) string {
	if tag := text.Language(); tag != "" && languageTag.MatchString(tag) {
		return tag
	}
	return ""
}

// element is an XML element with text or with children.
type element struct {
	name, text string
	attributes [][2]string
	children   []element
}

func parent(name string, children ...element) element { return element{name: name, children: children} }

// with adds an attribute, unless its value is empty.
func (e element) with(name, value string) element {
	if value != "" {
		e.attributes = append(slices.Clip(e.attributes), [2]string{name, value})
	}
	return e
}

func (e element) isEmpty() bool {
	return e.text == "" && !slices.ContainsFunc(e.children, func(child element) bool { return !child.isEmpty() })
}

// write leaves out the elements that hold no text at any depth.
func (e element) write(out *bytes.Buffer, indent string) {
	if e.isEmpty() {
		return
	}
	out.WriteString(indent + "<" + e.name)
	for _, attribute := range e.attributes {
		out.WriteString(" " + attribute[0] + `="`)
		_ = xml.EscapeText(out, []byte(attribute[1])) // A buffer takes every write.
		out.WriteByte('"')
	}
	out.WriteByte('>')
	_ = xml.EscapeText(out, []byte(e.text))
	if e.children != nil {
		out.WriteByte('\n')
		for _, child := range e.children {
			child.write(out, indent+"  ")
		}
		out.WriteString(indent)
	}
	out.WriteString("</" + e.name + ">\n")
}
