// Package dump reads headings from the files in which vocabularies are published:
// RDF in any syntax, LC's JSON-LD of one record a line, MARC authority records, GeoNames'
// dumps, and tables. Any of them may be gzipped or zipped.
package dump

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/klauspost/compress/gzip"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
)

const (
	// MaxLabel is the most bytes in a label or a URI.
	MaxLabel = 2000
	// maxRecord is the most bytes in one of LC's JSON records.
	maxRecord = 16 << 20
	// bufferSize is how much of a file tells its format, and a table's longest line.
	bufferSize = 256 << 10
)

// File is one file to read.
type File struct {
	// Name is for messages, and its extension may tell the syntax.
	Name    string
	Content io.Reader
	// Scratch is a folder in which statements can be sorted.
	Scratch string
	// Prefix makes a URI of a heading's local id.
	Prefix string
}

// reader is one pass over a file.
type reader struct {
	File
	ctx   context.Context
	found func(*heading.Heading) error
	count int
	// loose gathers statements from all the members of an archive, which inArchive says is being read.
	loose     *looseNodes
	inArchive bool
}

// recordsMark is what only LC's JSON-LD has: a context that cannot be fetched, or
// the name of the record's own node.
var recordsMark = lazyregexp.New(`"http://v3/|"about"\s*:\s*"http|"@id"\s*:\s*"/(authorities|vocabulary)/`)

// Read calls found with all that a file says about headings. It may tell of one
// heading in several pieces, of which some have no label.
func Read(ctx context.Context, file File, found func(*heading.Heading) error) error {
	r := &reader{File: file, ctx: ctx, found: found}
	r.loose = newLooseNodes(r)
	defer r.loose.close()
	err := r.read(file.Name, file.Content)
	if err == nil {
		err = r.loose.finish()
	}
	if err == nil && r.count == 0 {
		err = errors.New("it has no headings; each heading needs a skos:prefLabel or a " +
			"madsrdf:authoritativeLabel, or a row in a table with the columns uri and label")
	}
	return placed(file.Name, err)
}

// placed puts the name of a file, or of a member of an archive, on an error.
func placed(name string, err error) error {
	fault, isSyntax := errors.AsType[*rdf.SyntaxError](err)
	switch {
	case isSyntax:
		fault.File = strings.TrimSuffix(name+"/"+fault.File, "/")
		return fault
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s is cut short; download it again", name)
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (r *reader) read(name string, content io.Reader) error {
	text, err := Text(content)
	if err != nil {
		return err
	}
	start, err := text.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	trimmed := bytes.TrimSpace(start)
	_, isRDF := syntax.ForFile(name)
	unpacked := strings.TrimSuffix(name, ".gz")
	switch {
	case len(trimmed) == 0:
		return errors.New("the file is empty")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return r.archive(text)
	case trimmed[0] == '{' && recordsMark.Match(start):
		return r.records(text)
	case geoNamesRow.Match(start):
		return r.geoNamesTable(text)
	case geoNamesDocuments.Match(start):
		return r.geoNamesDocuments(text)
	case marcMark.Match(trimmed):
		return r.marc(unpacked, text)
	case bytes.HasPrefix(trimmed, []byte("*NEWRECORD")), bytes.Contains(start, []byte("<DescriptorRecordSet")):
		return errors.New("this form of MeSH cannot be read; download MeSH in RDF, as mesh.nt.gz")
	case isRDF || !isTable(name, start):
		return r.statements(name, text, start)
	case isSheet(start):
		return r.sheet(unpacked, text)
	}
	return r.table(text)
}

// Text unpacks gzip, decodes UTF-16 and drops a byte-order mark.
func Text(content io.Reader) (*bufio.Reader, error) {
	text := bufio.NewReaderSize(content, bufferSize)
	// A failure to peek comes back at the next read.
	if start, _ := text.Peek(2); string(start) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(text)
		if err != nil {
			return nil, err
		}
		text = bufio.NewReaderSize(unpacked, bufferSize)
	}
	order := utf.LittleEndian
	switch start, err := text.Peek(4); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case bytes.HasPrefix(start, []byte("\xef\xbb\xbf")):
		_, err := text.Discard(3)
		return text, err
	case len(start) < 2:
		return text, nil
	case start[0] == 0 && start[1] != 0, string(start[:2]) == "\xfe\xff":
		order = utf.BigEndian
	case start[0] != 0 && start[1] == 0, string(start[:2]) == "\xff\xfe":
	default:
		return text, nil
	}
	return bufio.NewReaderSize(transform.NewReader(text, utf.UTF16(order, utf.UseBOM).NewDecoder()), bufferSize), nil
}

// emit checks and tidies a heading, and hands it on.
func (r *reader) emit(h *heading.Heading) error {
	if r.count++; r.count%1024 == 0 && r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	if h.URI = heading.Canonical(h.URI); heading.IsGenerated(h.URI) {
		return nil
	}
	if len(h.URI) > MaxLabel || !rdf.ValidIRI(h.URI) {
		return fmt.Errorf("%.80q is not a URI; a heading needs one such as http://example.org/terms/1", h.URI)
	}
	h.Label = Tidy(h.Label)
	longest := len(h.Label)
	for _, labels := range [][]string{h.Variants, h.Former, h.Narrower} {
		for i := range labels {
			labels[i] = Tidy(labels[i])
			longest = max(longest, len(labels[i]))
		}
	}
	for i, translation := range h.Translations {
		h.Translations[i].Label = Tidy(translation.Label)
		longest = max(longest, len(h.Translations[i].Label))
	}
	if point, ok := gazetteer.ParsePoint(h.Latitude, h.Longitude); ok && math.Abs(point.Latitude) <= 90 && math.Abs(point.Longitude) <= 180 {
		h.Latitude, h.Longitude = strconv.FormatFloat(point.Latitude, 'f', -1, 64), strconv.FormatFloat(point.Longitude, 'f', -1, 64)
	} else if h.Latitude+h.Longitude != "" {
		return fmt.Errorf("the coordinates of %s are not a latitude and a longitude in decimal degrees", h.URI)
	}
	if longest > MaxLabel {
		return fmt.Errorf("a label of %s is longer than %d bytes", h.URI, MaxLabel)
	}
	return r.found(h)
}

// Tidy composes a label's letters and collapses white space and control codes. Some
// exports leave XML's escape for an ampersand in their labels, and that is undone.
func Tidy(label string) string {
	label = strings.ReplaceAll(norm.NFC.String(label), "&amp;", "&")
	return strings.Join(strings.FieldsFunc(label, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}
