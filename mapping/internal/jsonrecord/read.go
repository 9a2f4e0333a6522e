// Package jsonrecord finds records in JSON and JSON Lines: those of DPLA, DataCite, IIIF,
// Omeka and the Internet Archive, MARC-in-JSON, and plain objects, which are taken as rows.
package jsonrecord

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/datacite"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// Read reads JSON that has been decoded to UTF-8. Known reports whether a crosswalk
// knows a name, which tells a row from other objects.
func Read(r *bufio.Reader, known func(string) bool, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format = "json"
	p := &parser{known: known, emit: emit}
	sample, _ := r.Peek(charset.SampleSize) // A read error comes again when the text is read.
	read := p.document
	if p.isLines = isLines(sample); p.isLines {
		read = p.lines
	}
	if err := read(r); err != nil {
		return err
	}
	if p.accepted == 0 {
		return fmt.Errorf(`%w: the JSON is not from DPLA, DataCite, IIIF, Omeka or the Internet Archive, nor MARC, `+
			`nor an object or a list of objects with keys such as "id" and "title"`, record.ErrUnrecognised)
	}
	return nil
}

// isLines reports whether two of the first lines begin objects, and one of them is
// whole.
func isLines(sample []byte) bool {
	lines := bytes.SplitN(bytes.TrimSpace(sample), []byte("\n"), 4)
	objects, whole := 0, false
	for _, line := range lines[:min(len(lines), 3)] {
		if bytes.HasPrefix(line, []byte("{")) {
			objects, whole = objects+1, whole || json.Valid(line)
		}
	}
	return objects > 1 && whole && bytes.HasPrefix(lines[0], []byte("{")) && len(bytes.TrimSpace(lines[0])) > 1
}

type parser struct {
	known   func(string) bool
	emit    func(record.Entry) error
	decoder *json.Decoder
	// rows counts all entries, and accepted those that are records.
	rows, accepted int
	// nodes and bytes count what has been read since the last record.
	nodes, bytes int
	isLines      bool
	// schema is that of the last record.
	schema record.Schema
	// inRow is set within an object that may prove to be a row.
	inRow bool
}

// lines reads a record from each line, so that a bad line costs only itself.
func (p *parser) lines(r io.Reader) error {
	scanner := record.NewScanner(r)
	for number := 1; scanner.Scan(); number++ {
		line := bytes.TrimSpace(scanner.Bytes())
		if len(line) == 0 {
			continue
		}
		p.rows = number - 1
		problem := record.Problem{Rule: "json-damaged", Message: "The line is not JSON.", Advice: "Correct the line, or export it again."}
		if json.Valid(line) {
			if err := p.document(bytes.NewReader(line)); err != nil {
				return err
			}
			problem = record.Problem{Rule: "json-not-a-record", Message: "The line holds no record.", Advice: "Remove it, or export it again."}
		}
		if p.rows < number {
			if err := p.emit(record.Entry{Row: number, Problems: []record.Problem{problem}}); err != nil {
				return err
			}
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return record.ErrTooLarge
	}
	return scanner.Err()
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(buffer []byte) (int, error) { return f(buffer) }

func (p *parser) document(r io.Reader) error {
	p.nodes, p.bytes = 0, 0
	p.decoder = json.NewDecoder(readerFunc(func(buffer []byte) (int, error) {
		if p.bytes > record.MaxBytes {
			return 0, record.ErrTooLarge
		}
		n, err := r.Read(buffer)
		p.bytes += n
		return n, err
	}))
	p.decoder.UseNumber()
	for {
		token, err := p.decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = p.value(&record.Node{}, "", token, 0, false)
		}
		if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
			return fmt.Errorf("near byte %d, after %d records: the JSON is not well formed: %w", p.decoder.InputOffset(), p.rows, err)
		} else if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return err
		}
	}
}

// value adds the value that begins with a token to its parent. Inside a record's
// own parts, which may repeat the record, nothing is a record: it is sealed.
func (p *parser) value(parent *record.Node, name string, token json.Token, depth int, sealed bool) error {
	if p.nodes++; p.nodes > record.MaxNodes {
		return record.ErrTooLarge
	}
	if depth > record.MaxDepth {
		return record.ErrTooDeep
	}
	switch token {
	case nil, "":
		return nil
	case json.Delim('{'):
		return p.object(parent, name, depth, sealed)
	case json.Delim('['):
		for {
			token, err := p.decoder.Token()
			if err != nil || token == json.Delim(']') {
				return err
			}
			if err := p.value(parent, name, token, depth+1, sealed); err != nil {
				return err
			}
		}
	}
	if keyword, found := strings.CutPrefix(name, "@"); found {
		parent.Attributes = append(parent.Attributes, record.Attribute{Name: keyword, Value: fmt.Sprint(token)})
	} else {
		parent.Children = append(parent.Children, record.Node{Name: name, Text: fmt.Sprint(token)})
	}
	return nil
}

func (p *parser) object(parent *record.Node, name string, depth int, sealed bool) error {
	node, accepted, isRecord := record.Node{Name: name}, p.accepted, false
	mayBeRow := !sealed && !p.inRow && p.isPlaceOfRow(name, depth)
	if mayBeRow {
		p.inRow = true
		defer func() { p.inRow = false }()
	}
	for {
		token, err := p.decoder.Token()
		if err != nil {
			return err
		}
		key, isKey := token.(string)
		if !isKey {
			break
		}
		if token, err = p.decoder.Token(); err != nil {
			return err
		}
		isRecord = isRecord || (key == "sourceResource" && !sealed)
		seals := sealed || isRecord || key == "originalRecord" || key == "admin" || key == "@context"
		if err := p.value(&node, key, token, depth+1, seals); err != nil {
			return err
		}
	}
	switch {
	case isRecord:
		return p.accept(record.DPLA, node)
	case p.accepted > accepted: // It is a wrapper.
	case !sealed && isMARC(&node):
		return p.accept(record.MARC, marcRecord(&node))
	case !sealed && datacite.IsJSON(&node):
		return p.accept(record.DataCite, datacite.FromJSON(&node))
	case !sealed && isIIIF(&node):
		return p.accept(record.IIIF, iiifRecords(&node)...)
	case (mayBeRow || depth == 0) && p.isRow(&node, mayBeRow):
		return p.accept(rowOf(&node))
	default:
		parent.Children = append(parent.Children, literal(node))
	}
	return nil
}

// accept emits a record, and any parts that it has. They share its row.
func (p *parser) accept(schema record.Schema, roots ...record.Node) error {
	p.schema, p.nodes, p.bytes = schema, 0, 0
	p.rows++
	p.accepted++
	for _, root := range roots {
		root.Name = ""
		if err := p.emit(record.Entry{Row: p.rows, Record: &record.Record{Schema: schema, Root: root}}); err != nil {
			return err
		}
	}
	return nil
}

// literal reads a JSON-LD value object as text with a language.
func literal(node record.Node) record.Node {
	if text := node.Attribute("value"); text != "" {
		node.Text, node.Attributes = text, []record.Attribute{{Name: "lang", Value: node.Attribute("language")}}
	}
	return node
}
