// Package marc reads MARC 21 records in their binary form (ISO 2709), in UTF-8 or
// MARC-8, and in MarcEdit's text form.
package marc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

const (
	recordTerminator = 0x1D
	fieldTerminator  = 0x1E
	subfieldMark     = 0x1F

	leaderLength = 24
	entryLength  = 12
	maxLength    = 99999
	// padding is what systems put between records.
	padding = "\r\n\x00\x1A \xEF\xBB\xBF"
)

// Sniff reports whether a file begins like binary MARC. The first record may be
// the damaged one, so the second's leader will do, or the end of a directory.
func Sniff(sample []byte) bool {
	end := bytes.IndexByte(sample, fieldTerminator)
	if end < leaderLength {
		return false
	}
	second := sample[bytes.IndexByte(sample, recordTerminator)+1:]
	return leaderAt(sample) || leaderAt(second) || (digits(sample[end-9:end]) >= 0 && bytes.IndexByte(sample, subfieldMark) > 0)
}

func leaderAt(data []byte) bool {
	return len(data) > leaderLength && digits(data[:5]) >= 0 && digits(data[10:17]) >= 0 && data[10] == '2'
}

// Read reads binary MARC. If encoding is empty, each record's is detected.
func Read(r io.Reader, encoding string, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format = "marc"
	p := parser{reading: reading}
	if encoding != "" {
		named, err := namedText(encoding)
		if err != nil {
			return err
		}
		p.named = &named
	}
	scanner := record.NewScanner(r)
	scanner.Split(splitRecords)
	offset, number := 0, 0
	for scanner.Scan() {
		data := bytes.TrimLeft(scanner.Bytes(), padding)
		if offset += len(scanner.Bytes()); len(data) == 0 {
			continue
		}
		number++
		if err := emit(p.entry(data, number, offset-len(data))); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("record %d, at byte %d: %w", number+1, offset, record.ErrTooLarge)
	}
	return scanner.Err()
}

// splitRecords goes by terminators, not lengths, which are often wrong. A record
// that has lost its end is parted from the next by finding that one's leader.
func splitRecords(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexByte(data, recordTerminator) + 1
	if end == 0 && (!atEOF || len(data) == 0) {
		return 0, nil, nil
	} else if end == 0 {
		return len(data), data, nil
	}
	if whole := bytes.TrimLeft(data[:end], padding); !leaderAt(whole) || digits(whole[:5]) != len(whole) {
		for start := max(end-len(whole)+1, end-maxLength); start < end-leaderLength; start++ {
			if rest := data[start:end]; digits(rest[:5]) == len(rest) && leaderAt(rest) && hasDirectory(rest) {
				return start, data[:start], nil
			}
		}
	}
	return end, data[:end], nil
}

func hasDirectory(data []byte) bool {
	base := digits(data[12:17])
	return base > leaderLength && base <= len(data) && data[base-1] == fieldTerminator && (base-1-leaderLength)%entryLength == 0
}

func digits(data []byte) int {
	n := 0
	for _, c := range data {
		if c < '0' || c > '9' {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}

type parser struct {
	named   *text
	reading *record.Reading
}

func (p *parser) entry(data []byte, number, offset int) record.Entry {
	fields, err := locate(data)
	if err != nil {
		return record.Entry{Row: number, Problems: []record.Problem{{
			Rule: "marc-damaged", Message: "The MARC record is damaged.", Value: "byte offset " + strconv.Itoa(offset),
			Advice: fmt.Sprintf("In record %d, at byte offset %d, %v. Export it again.", number, offset, err),
		}}}
	}
	entry := record.Entry{Row: number, Record: &record.Record{Schema: record.MARC}}
	var t text
	if p.named != nil {
		t = *p.named
	} else {
		t, entry.Problems = detectText(data)
	}
	if !strings.Contains(p.reading.Encoding, t.name) {
		p.reading.Encoding = strings.TrimPrefix(p.reading.Encoding+", "+t.name, ", ")
	}
	root := &entry.Record.Root
	root.Children = append(make([]record.Node, 0, len(fields)+1), record.Node{Name: record.Leader, Text: ascii(data[:leaderLength])})
	for _, f := range fields {
		node := f.node(t)
		if root.Children = append(root.Children, node); hasReplacement(&node) {
			entry.Problems = append(entry.Problems, record.Problem{
				Rule: "marc-characters", Message: "Some bytes are not valid characters, and were replaced by �.",
				Value:  node.AllText(),
				Advice: "Correct field " + node.Name + " in the catalogue, or choose the encoding.",
			})
		}
	}
	return entry
}

func hasReplacement(field *record.Node) bool {
	for i := range field.Children {
		if strings.Contains(field.Children[i].Text, "\uFFFD") {
			return true
		}
	}
	return false
}

type field struct{ tag, data []byte }

// locate finds a record's fields by its directory.
func locate(data []byte) ([]field, error) {
	switch {
	case len(data) <= leaderLength || digits(data[:5]) < 0 || digits(data[12:17]) < 0:
		return nil, errors.New("the leader is not readable")
	case data[len(data)-1] != recordTerminator:
		return nil, errors.New("the record is cut short")
	case !hasDirectory(data):
		return nil, errors.New("the directory does not end where the leader says")
	}
	base := digits(data[12:17])
	directory, body := data[leaderLength:base-1], data[base:len(data)-1]
	fields := make([]field, 0, len(directory)/entryLength)
	for entry := directory; len(entry) > 0; entry = entry[entryLength:] {
		length, start := digits(entry[3:7]), digits(entry[7:12])
		if length < 1 || start < 0 || start+length > len(body) || body[start+length-1] != fieldTerminator ||
			(start > 0 && body[start-1] != fieldTerminator) {
			return locateByTerminators(directory, body, entry[:3])
		}
		fields = append(fields, field{entry[:3], body[start : start+length-1]})
	}
	return fields, nil
}

// locateByTerminators reads the two kinds of record whose directory is wrong for
// a known reason: one that counts characters, not bytes, and one too long to count.
func locateByTerminators(directory, body, failed []byte) (fields []field, err error) {
	err = fmt.Errorf("field %q is not where the directory says", failed)
	parts := bytes.Split(bytes.TrimSuffix(body, []byte{fieldTerminator}), []byte{fieldTerminator})
	if len(parts)*entryLength != len(directory) {
		return nil, err
	}
	for i, part := range parts {
		entry := directory[i*entryLength:]
		if len(directory)+len(body) < maxLength-leaderLength && (isPlain(body) || digits(entry[3:7]) != utf8.RuneCount(part)+1) {
			return nil, err
		}
		fields = append(fields, field{entry[:3], part})
	}
	return fields, nil
}

func (f field) node(t text) record.Node {
	node := record.Node{Name: ascii(f.tag)}
	indicators, subfields, isData := bytes.Cut(f.data, []byte{subfieldMark})
	if !isData {
		node.Text = t.decode(f.data)
		return node
	}
	node.Attributes = Indicators(ascii(indicators))
	for subfield := range bytes.SplitSeq(subfields, []byte{subfieldMark}) {
		if len(subfield) > 0 {
			node.Children = append(node.Children, record.Node{Name: ascii(subfield[:1]), Text: Text(t.decode(subfield[1:]))})
		}
	}
	return node
}

// Indicators returns a field's attributes. A missing indicator is blank.
func Indicators(pair string) []record.Attribute {
	pair += "  "
	return []record.Attribute{{Name: "ind1", Value: pair[:1]}, {Name: "ind2", Value: pair[1:2]}}
}

// Indicator reads an indicator from XML or JSON, where a blank is written in several ways.
func Indicator(value string) string {
	if len(value) != 1 || value == "#" || value == "_" || value == `\` {
		return " "
	}
	return value
}

// ascii keeps the positions in a leader or a tag, whatever bytes it holds.
func ascii(data []byte) string {
	plain := bytes.Clone(data)
	for i, c := range plain {
		if c < ' ' || c > '~' {
			plain[i] = ' '
		}
	}
	return string(plain)
}
