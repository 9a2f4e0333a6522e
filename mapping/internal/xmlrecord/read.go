// Package xmlrecord finds records in XML, inside any wrapper: Dublin Core, MODS,
// MARCXML, EDM, METS, EAD, DataCite, LIDO, and flat records such as CONTENTdm's.
//
// It goes by local names, since real files misspell namespaces and leave prefixes
// undeclared. Entities that a DTD declares are never expanded or loaded.
package xmlrecord

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// Read reads XML that has been decoded to UTF-8. Known reports whether a crosswalk
// knows a name, which tells a flat record from other XML.
func Read(r *bufio.Reader, known func(string) bool, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format = "xml"
	p := &parser{source: source{Reader: r, allowance: record.MaxBytes, line: 1}, known: known, reading: reading, emit: emit}
	if err := p.run(); err != nil {
		return err
	}
	if p.source.forbidden > 0 {
		reading.Problems = append(reading.Problems, record.Problem{
			Rule: "xml-characters", Message: "The file holds characters that XML forbids, which were read as spaces.",
			Value: fmt.Sprint(p.source.forbidden, " characters"), Advice: "Remove them in the system that made " +
				"the file, because other systems will refuse it.",
		})
	}
	switch {
	case p.entries > 0 || p.isResponse:
		return nil
	case p.root == "mets":
		return fmt.Errorf("%w: the METS document has no descriptive metadata; "+
			"if it points to metadata in another file, add that file",
			record.ErrUnrecognised)
	case otherFormats[p.root] != "":
		return fmt.Errorf("%w: the file is %s, which has no crosswalk; export the records as %s",
			record.ErrUnrecognised, otherFormats[p.root], formats)
	}
	return fmt.Errorf("%w: the XML, whose root is <%s>, holds no %s", record.ErrUnrecognised, p.root, formats)
}

type parser struct {
	source  source
	known   func(string) bool
	reading *record.Reading
	emit    func(record.Entry) error

	open []element
	// nodes counts those read since the last record.
	nodes int
	// dcPrefixes are the prefixes that the file has bound to Dublin Core.
	dcPrefixes map[string]bool
	root       string
	isResponse bool
	// origin has what the response has said so far of where its records come from.
	origin record.Origin
	// rowName is that of the root's children, once one has proved to be a record.
	rowName string
	// entries counts records and deletions, and records only the first.
	entries, records int
}

// element is one that has been opened and not yet closed.
type element struct {
	record.Node
	// text is the element's own character data, and breaks says how much of it
	// comes before each child.
	text    []byte
	breaks  []int
	hasText bool
	// sealed is set inside a record, where nothing is a record of its own.
	sealed bool
	// verbatim is set in a record whose line breaks are its own.
	verbatim bool
	// isDC is set for a Dublin Core element, and holdsDC for its parent.
	isDC, holdsDC bool
	// defaultIsDC is set where Dublin Core is the default namespace.
	defaultIsDC bool
	// entries is the parser's count when the element was opened.
	entries int
	// damage is the first fault inside the element.
	damage string
	// declarations are the namespaces and the base that the element declares.
	declarations []xml.Attr
	// nodes and allowance are the parser's and the source's when the element was opened.
	nodes, allowance int
}

func (p *parser) newDecoder() *xml.Decoder {
	decoder := xml.NewDecoder(&p.source)
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return decoder
}

func (p *parser) run() error {
	decoder := p.newDecoder()
	for {
		token, err := decoder.RawToken()
		syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
		switch {
		case errors.Is(err, io.EOF), isSyntax && strings.Contains(syntax.Msg, "unexpected EOF"):
			return p.finish()
		case isSyntax:
			// A decoder keeps its first error, so a new one goes on from there.
			err, decoder = p.fault(syntax.Msg), p.newDecoder()
		case err != nil && strings.Contains(err.Error(), "unsupported version"): // XML 1.1 reads as well.
			err, decoder = nil, p.newDecoder()
		case err == nil:
			err = p.token(token)
		}
		if errors.Is(err, record.ErrTooDeep) || errors.Is(err, record.ErrTooLarge) {
			return fmt.Errorf("line %d: %w", p.source.line, err)
		} else if err != nil {
			return err
		}
	}
}

func (p *parser) finish() error {
	if p.isOutside() {
		return nil
	}
	return fmt.Errorf("line %d: the XML ends before <%s> is closed; the file is cut short, so copy or export it again", p.source.line, p.open[len(p.open)-1].Name)
}

// isOutside reports whether the parser is in no document that could hold records:
// in a web page, or in the messages that servers print after a response.
func (p *parser) isOutside() bool {
	return len(p.open) == 0 || p.isWebPage() || (p.isResponse && p.open[0].Name != p.root)
}

func (p *parser) isWebPage() bool { return strings.EqualFold(p.root, "html") && p.entries == 0 }

// fault marks the innermost record as damaged. Between records, where there is no
// telling what has been lost, it is an error.
func (p *parser) fault(message string) error {
	message = fmt.Sprintf("line %d: %s", p.source.line, message)
	for i := len(p.open) - 1; i >= 0; i-- {
		if e := &p.open[i]; !e.sealed && (e.mayBeRecord() || e.holdsDC) {
			e.damage = cmp.Or(e.damage, message)
			return nil
		}
	}
	if p.isOutside() {
		return nil
	}
	return errors.New(message + "; the XML is not well formed")
}

func (p *parser) token(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return p.start(token)
	case xml.EndElement:
		return p.end(token.Name.Local)
	case xml.CharData:
		if len(p.open) > 0 {
			e := &p.open[len(p.open)-1]
			e.hasText = e.hasText || len(bytes.TrimSpace(token)) > 0
			if e.entries == p.entries { // A wrapper's text is of no use, and has no end.
				e.text = append(e.text, token...)
			}
		}
	case xml.Directive:
		if bytes.Contains(token, []byte("ENTITY")) && len(p.reading.Problems) < 10 {
			p.reading.Problems = append(p.reading.Problems, record.Problem{
				Rule: "xml-entities", Message: "The file declares XML entities, " +
					"which Bifolium does not expand or load.",
				Advice: "Any &name; stays as written. If you trust the file, have an XML editor expand them first.",
			})
		}
	}
	return nil
}

func (p *parser) start(token xml.StartElement) error {
	if p.nodes += 1 + len(token.Attr); p.nodes > record.MaxNodes {
		return record.ErrTooLarge
	}
	if len(p.open) == record.MaxDepth {
		return record.ErrTooDeep
	}
	e := element{Node: record.Node{Name: token.Name.Local}, entries: p.entries}
	e.nodes, e.allowance = p.nodes, p.source.allowance
	parent := &element{}
	if len(p.open) > 0 {
		parent = &p.open[len(p.open)-1]
	} else {
		p.root = cmp.Or(p.root, e.Name)
	}
	e.sealed, e.defaultIsDC, e.verbatim = parent.seals(), parent.defaultIsDC, parent.verbatim
	for _, attribute := range token.Attr {
		p.attribute(&e, attribute)
	}
	switch prefix := token.Name.Space; {
	case e.Name == "dc" || e.Name == "qualifieddc":
	case prefix == "":
		e.isDC = e.defaultIsDC && len(p.open) > 0 && !e.mayBeRecord()
	default:
		e.isDC = prefix == "dc" || prefix == "dcterms" || p.dcPrefixes[prefix]
	}
	parent.holdsDC = parent.holdsDC || e.isDC
	p.open = append(p.open, e)
	if !e.sealed && p.isMetadataRoot() {
		p.origin.Namespace = p.namespace(token.Name.Space)
	}
	if e.Name == "RDF" && !e.sealed {
		p.beginCopy(token)
	}
	return nil
}

func (p *parser) attribute(e *element, attribute xml.Attr) {
	isDC := strings.Contains(attribute.Value, "purl.org/dc/elements") || strings.Contains(attribute.Value, "purl.org/dc/terms")
	if isDeclaration(attribute.Name) {
		e.declarations = append(e.declarations, attribute)
	}
	switch name := attribute.Name; {
	case name.Space == "xmlns" && isDC:
		if p.dcPrefixes == nil {
			p.dcPrefixes = map[string]bool{}
		}
		p.dcPrefixes[name.Local] = true
	case name.Space == "" && name.Local == "xmlns":
		e.defaultIsDC = isDC
	case name.Space != "xmlns" && name.Local != "schemaLocation":
		e.Attributes = append(e.Attributes, record.Attribute{Name: name.Local, Value: attribute.Value})
	}
}

// end closes an element, and any that were left open inside it.
func (p *parser) end(name string) error {
	at := len(p.open) - 1
	for at >= 0 && p.open[at].Name != name {
		at--
	}
	if at < 0 {
		return p.fault("</" + name + "> closes nothing")
	}
	if last := &p.open[len(p.open)-1]; at < len(p.open)-1 {
		if err := p.fault("<" + last.Name + "> is not closed"); err != nil {
			return err
		}
	}
	for len(p.open) > at {
		if err := p.close(); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) close() error {
	e := p.open[len(p.open)-1]
	if p.open = p.open[:len(p.open)-1]; e.hasText {
		// Text is copied into each element around it, which the allowance must bound.
		e.Text = e.mixedText()
		p.source.allowance -= len(e.Text) - len(e.text)
		if !keepsSpaces(e.Name) && !e.verbatim {
			e.Text = unwrap(e.Text)
		}
		p.noteOrigin(&e)
	}
	if !e.sealed {
		if err := p.consider(&e); err != nil {
			return err
		}
	}
	switch {
	case p.entries > e.entries:
		p.nodes, p.source.allowance = 0, record.MaxBytes
	case e.sealed && isTechnical(&e.Node):
		p.nodes, p.source.allowance = e.nodes, e.allowance
	case len(p.open) > 0:
		parent := &p.open[len(p.open)-1]
		if parent.entries == p.entries {
			parent.Children, parent.breaks = append(parent.Children, e.Node), append(parent.breaks, len(parent.text))
		}
	}
	return nil
}

// mixedText returns the element's text with its children's in their places.
func (e *element) mixedText() string {
	var text strings.Builder
	start := 0
	for i, end := range e.breaks {
		text.Write(e.text[start:end])
		text.WriteString(e.Children[i].AllText())
		if name := e.Children[i].Name; name == "br" || name == "p" || name == "lb" {
			text.WriteByte('\n')
		}
		start = end
	}
	text.Write(e.text[start:])
	return text.String()
}

// keepsSpaces names the elements in which a character's position is its meaning.
func keepsSpaces(name string) bool { return name == "leader" || name == "controlfield" }

// unwrap undoes the wrapping and indenting of text, but keeps its paragraphs.
func unwrap(text string) string {
	if text = strings.TrimSpace(text); !strings.Contains(text, "\n") {
		return text
	}
	var joined strings.Builder
	gap := ""
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line == "" {
			gap = "\n\n"
			continue
		}
		joined.WriteString(gap + line)
		gap = " "
	}
	return joined.String()
}
