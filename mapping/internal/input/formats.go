package input

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/jsonrecord"
	"github.com/bifolium/bifolium/mapping/internal/marc"
	"github.com/bifolium/bifolium/mapping/internal/rdfrecord"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
	"github.com/bifolium/bifolium/mapping/internal/xmlrecord"
)

// Format is a way in which records are written in a file.
type Format struct {
	// Name is what a user gives to override detection. Formats may share one.
	Name        string
	Description string
	Extensions  []string
	// Schemas are those that its records may have, each with a crosswalk of the same name.
	Schemas []record.Schema

	stage stage
	// sniff reports whether a file is in the format. If the user has named the format, the
	// file is read regardless, unless the format is strict.
	sniff  func(f *content) bool
	strict bool
	read   func(f *content) error
}

// stage is the point in the opening of a file at which a format can be recognised.
type stage int

const (
	inZip stage = iota
	inBytes
	inText
)

// content is a file that is being opened.
type content struct {
	*Walker
	name    string
	reading *record.Reading
	emit    func(record.Entry) error

	// archive and whole are set for a zip file.
	archive *zip.Reader
	whole   *io.SectionReader
	// r is any other file, and sample its beginning: as bytes, and then as decoded text.
	r      *bufio.Reader
	sample []byte
}

// Formats returns every format, in the order in which they are tried.
func Formats() []Format {
	rows := []record.Schema{record.Sheet}
	return []Format{{
		Name: "xlsx", Description: "Excel workbooks", Extensions: []string{".xlsx", ".xlsm"}, Schemas: rows,
		stage: inZip, sniff: func(f *content) bool { return f.has("xl/workbook.xml") },
		read: func(f *content) error { return sheet.ReadExcel(f.whole, f.archive, f.Sheet, f.reading, f.emit) },
	}, {
		Name: "ods", Description: "OpenDocument spreadsheets", Extensions: []string{".ods"}, Schemas: rows,
		stage: inZip, sniff: func(f *content) bool { return sheet.IsOpenDocument(f.archive) },
		read: func(f *content) error { return sheet.ReadOpenDocument(f.archive, f.Sheet, f.reading, f.emit) },
	}, {
		Name: "marc", Description: "binary MARC", Extensions: []string{".mrc", ".marc"},
		Schemas: []record.Schema{record.MARC},
		stage:   inBytes, sniff: func(f *content) bool { return marc.Sniff(f.sample) }, strict: true,
		read: func(f *content) error { return marc.Read(f.r, f.Encoding, f.reading, f.emit) },
	}, {
		Name: "marc", Description: "MarcEdit's text", Extensions: []string{".mrk"}, Schemas: []record.Schema{record.MARC},
		stage: inText, sniff: func(f *content) bool { return marc.SniffText(f.sample) }, strict: true,
		read: func(f *content) error { return marc.ReadText(f.r, f.reading, f.emit) },
	}, {
		Name: "rdf", Description: "BIBFRAME, PCDM and schema.org in any RDF syntax",
		Extensions: []string{".ttl", ".nt", ".nq", ".trig", ".n3", ".rdf", ".jsonld"},
		Schemas:    []record.Schema{record.BIBFRAME, record.RDF},
		stage:      inText, sniff: func(f *content) bool { return rdfrecord.Sniff(f.sample) },
		read: func(f *content) error { return rdfrecord.Read(f.r, f.name, f.reading, f.emit) },
	}, {
		Name: "xml", Description: "Dublin Core, MODS, MARCXML, EDM, METS, EAD, DataCite, LIDO and rows in XML",
		Extensions: []string{".xml"},
		Schemas: []record.Schema{
			record.DC, record.MODS, record.MARC, record.EDM, record.EAD, record.DataCite, record.LIDO,
			record.InternetArchive, record.BIBFRAME, record.RDF, record.Sheet,
		},
		stage: inText, sniff: func(f *content) bool { return startsXML.Match(f.sample) },
		read: func(f *content) error { return xmlrecord.Read(f.r, f.Sheet.Known, f.reading, f.emit) },
	}, {
		Name:        "json",
		Description: "the JSON of DPLA, DataCite, IIIF, Omeka and the Internet Archive, MARC-in-JSON and rows in JSON",
		Extensions:  []string{".json", ".jsonl", ".ndjson"},
		Schemas: []record.Schema{
			record.DPLA, record.DataCite, record.IIIF, record.Omeka, record.InternetArchive, record.MARC, record.Sheet,
		},
		stage: inText, sniff: func(f *content) bool { return startsJSON.Match(f.sample) },
		read: func(f *content) error { return jsonrecord.Read(f.r, f.Sheet.Known, f.reading, f.emit) },
	}, {
		Name: "csv", Description: "CSV and tab-separated text", Extensions: []string{".csv", ".tsv", ".txt"}, Schemas: rows,
		stage: inText, sniff: func(*content) bool { return true },
		read: func(f *content) error { return sheet.ReadDelimited(f.r, f.Sheet, f.reading, f.emit) },
	}}
}

var (
	declaredEncoding = lazyregexp.New(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)
	startsJSON       = lazyregexp.New(`^(\{\s*["}]|\[\s*[\[{\]])`)
	startsXML        = lazyregexp.New(`^<[?!\pL_]`)
)

func (f *content) has(part string) bool {
	_, err := fs.Stat(f.archive, part)
	return err == nil
}

// format returns the first format of a stage that the file is in. A zip file can be only
// what its parts say, whatever the user has named.
func (f *content) format(at stage) (Format, bool) {
	formats := Formats()
	found := slices.IndexFunc(formats, func(format Format) bool {
		switch {
		case format.stage != at:
			return false
		case f.Format == "" || at == inZip:
			return format.sniff(f)
		}
		return f.Format == format.Name && (!format.strict || format.sniff(f))
	})
	if found < 0 {
		return Format{}, false
	}
	return formats[found], true
}

// readUnpacked reads a file that is not an archive.
func (f *content) readUnpacked() (err error) {
	f.sample, err = f.r.Peek(charset.SampleSize)
	if len(f.sample) == 0 && !errors.Is(err, io.EOF) {
		return err
	}
	if err := refuseByMagic(f.sample); err != nil {
		return err
	}
	if format, found := f.format(inBytes); found {
		return format.read(f)
	}
	decoded, err := charset.Decode(f.r, f.encoding(f.sample), f.reading)
	if err != nil {
		return err
	}
	return withSampler(decoded, f.readText)
}

// readText reads a file that has been decoded.
func (f *content) readText(text *bufio.Reader) error {
	f.r = text
	f.sample, _ = f.r.Peek(charset.SampleSize) // A read error comes again when the text is read.
	f.sample = bytes.TrimSpace(f.sample)
	if format, found := f.format(inText); found {
		return format.read(f)
	}
	return fmt.Errorf("%w: the file is not %s", record.ErrUnrecognised, f.Format)
}

func refuseByMagic(sample []byte) error {
	for _, known := range []struct{ magic, advice string }{
		{"\xD0\xCF\x11\xE0", "this is an old or a password-protected Office file; save it as .xlsx or CSV"},
		{"%PDF-", "this is a PDF"},
		{"{\\rtf", "this is a word-processor document"},
		{"\x89PNG", "this is an image"},
		{"\xFF\xD8\xFF", "this is an image"},
	} {
		if bytes.HasPrefix(sample, []byte(known.magic)) {
			return fmt.Errorf("%w: %s", record.ErrUnrecognised, known.advice)
		}
	}
	return nil
}

// encoding returns the encoding that the user or the file names. A declaration is
// passed over where the bytes belie it, as they do once an editor has saved the
// file in UTF-8.
func (w *Walker) encoding(sample []byte) string {
	found := declaredEncoding.FindSubmatch(sample[:min(len(sample), 200)])
	if w.Encoding != "" || found == nil {
		return w.Encoding
	}
	if bytes.HasPrefix(bytes.ToLower(found[1]), []byte("utf")) || charset.IsUTF8(sample) {
		return ""
	}
	return string(found[1])
}
