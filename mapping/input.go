package mapping

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/input"
	"github.com/bifolium/bifolium/mapping/internal/marc"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
)

// Options override what would be detected. The zero value detects everything.
type Options struct {
	// Format is the name of one of the [Formats], or "tsv".
	Format string
	// Encoding is a name such as "windows-1251", or "marc-8".
	Encoding string
	// Separator is the character between cells, or "tab".
	Separator string
	// Sheet is the name, or the number from 1, of a workbook's sheet.
	Sheet string
	// HeaderRow is the row that names the columns, from 1.
	HeaderRow int
	// Crosswalk, if set, helps to find the header by the names that it knows.
	Crosswalk *Crosswalk
	// AuthorityRecords lets MARC records through that describe no item, which are otherwise refused.
	AuthorityRecords bool
}

// Entry is one thing found in an input: a record, a deletion, or a record that
// could not be read.
type Entry struct {
	// File is the path as given. A file in an archive is named as if in a folder.
	File string
	// Row is the row in a sheet, or else the record's place in the file, from 1.
	Row int
	// Record is nil for a deletion and for a refused record.
	Record *Record
	// Deleted is the [Item.OAI] of a record that its source has deleted.
	Deleted string
	// Findings are the reader's. [Mapper.Map] repeats them in its item.
	Findings []Finding
	// Origin is nil unless the record came with an OAI-PMH header.
	Origin *OAIOrigin
}

// OAIOrigin is what an OAI-PMH response says of where a record comes from. Each text is as it was
// written, and any but the identifier may be empty.
type OAIOrigin struct {
	// Identifier and Datestamp are from the record's header, and Namespace is that of its metadata.
	Identifier, Datestamp, Namespace string
	// BaseURL and ResponseDate are from the head of the response.
	BaseURL, ResponseDate string
}

// Refused reports whether the entry is a record that could not be read.
func (e Entry) Refused() bool { return e.Record == nil && e.Deleted == "" }

// File says how a file was read. Whatever does not apply is empty.
type File struct {
	Name string `json:"name"`
	// Format is empty if the file was passed over.
	Format    string `json:"format,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
	Separator string `json:"separator,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
	HeaderRow int    `json:"header_row,omitempty"`
	// Columns are a sheet's headers, in order.
	Columns []string `json:"-"`
	// Findings are about the file as a whole.
	Findings []Finding `json:"-"`
}

// Input is files of records.
type Input struct {
	walker input.Walker
	paths  []input.File
	// name and stream are set in place of paths by NewInput.
	name   string
	stream io.Reader
	// anyMARC is Options.AuthorityRecords.
	anyMARC bool

	read  atomic.Int64
	files []File
}

// Open prepares to read files and folders. Any file may be gzipped, or a zip or tar file.
func Open(options Options, paths ...string) (*Input, error) {
	in, err := NewInput(options, "", nil)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		files, err := input.List(path)
		if err != nil {
			return nil, err
		}
		if len(files) == 0 {
			return nil, fmt.Errorf("%s: the folder holds no files", path)
		}
		in.paths = append(in.paths, files...)
	}
	return in, nil
}

// NewInput prepares to read a stream, which can be read only once. The name is
// for messages.
func NewInput(options Options, name string, r io.Reader) (*Input, error) {
	in := &Input{name: name, stream: r, anyMARC: options.AuthorityRecords}
	var err error
	in.walker, err = options.walker()
	return in, err
}

func (o Options) walker() (w input.Walker, err error) {
	w = input.Walker{Encoding: strings.ToLower(o.Encoding), Sheet: sheet.Options{HeaderRow: o.HeaderRow, Sheet: o.Sheet}}
	w.Format = strings.ToLower(o.Format)
	names := []string{"tsv"}
	for _, format := range Formats() {
		names = append(names, format.Name)
	}
	if w.Format != "" && !slices.Contains(names, w.Format) {
		slices.Sort(names)
		return w, fmt.Errorf("there is no format %q; use one of: %s", o.Format, strings.Join(names, ", "))
	}
	if w.Format == "tsv" {
		w.Format, w.Sheet.Separator = "csv", '\t'
	}
	switch {
	case o.Separator == "tab" || o.Separator == `\t`:
		w.Sheet.Separator = '\t'
	case len(o.Separator) == 1 && !strings.ContainsAny(o.Separator, "\"\r\n "):
		w.Sheet.Separator = o.Separator[0]
	case o.Separator != "":
		return w, fmt.Errorf("%q cannot separate cells; give one character, such as ';', or the word tab", o.Separator)
	}
	if o.HeaderRow < 0 {
		return w, errors.New("the header row is counted from 1")
	}
	if w.Encoding != "" && w.Encoding != "marc-8" {
		if _, err := charset.Named(w.Encoding); err != nil {
			return w, err
		}
	}
	w.Sheet.Forced = w.Format == "csv" || o.Separator != ""
	w.Sheet.Known = o.Crosswalk.knows()
	return w, nil
}

var errStopped = errors.New("the caller stopped reading")

// Records reads the input from its beginning. An error means that a file cannot
// be read, and ends the sequence. One pass must end before another begins.
func (in *Input) Records(ctx context.Context) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		in.read.Store(0)
		in.files = nil
		continues := false
		w := in.walker
		w.Progress = &in.read
		w.Emit = func(file string, entry record.Entry) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			if !yield(in.newEntry(file, entry), nil) {
				return errStopped
			}
			return nil
		}
		w.Done = func(name string, reading *record.Reading) {
			in.files, continues = append(in.files, newFile(name, reading)), reading.Continues
		}
		if err := in.walk(&w); err != nil && !errors.Is(err, errStopped) {
			yield(Entry{}, err)
		} else if err == nil && continues {
			last := &in.files[len(in.files)-1]
			last.Findings = append(last.Findings, Finding{
				Severity: Warning, Rule: "oai-page-only", File: last.Name,
				Message: "The file is one page of a longer OAI-PMH list.", Advice: "To get every page, harvest " +
					"the feed from its URL.",
			})
		}
	}
}

func (in *Input) walk(w *input.Walker) error {
	if in.stream != nil {
		if err := w.Read(in.name, in.stream); err != nil {
			return err
		}
	}
	for _, file := range in.paths {
		if err := w.ReadFile(file); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(in.files, func(f File) bool { return f.Format != "" }) {
		return fmt.Errorf("%w in any of the %d files found", record.ErrUnrecognised, len(in.files))
	}
	return nil
}

// Size returns the input's size on the disk, or 0 for a stream.
func (in *Input) Size() (size int64) {
	for _, file := range in.paths {
		size += file.Size
	}
	return size
}

// BytesRead returns how much of [Input.Size] the current pass has read. It may be
// called from another goroutine.
func (in *Input) BytesRead() int64 { return in.read.Load() }

// Files describes the files that the last pass read to their ends.
func (in *Input) Files() []File { return in.files }

func (in *Input) newEntry(file string, from record.Entry) Entry {
	entry := Entry{File: file, Row: from.Row, Deleted: from.Deleted, Origin: (*OAIOrigin)(from.Origin)}
	if from.Record != nil && from.Record.Schema == record.MARC && !in.anyMARC {
		if problem, found := marc.Misplaced(&from.Record.Root); found {
			from.Record, from.Problems = nil, []record.Problem{problem}
		}
	}
	severity := Violation
	if from.Record != nil {
		entry.Record, severity = &Record{*from.Record}, Warning
	}
	entry.Findings = findingsOf(from.Problems, severity, file, from.Row)
	return entry
}

func newFile(name string, r *record.Reading) File {
	return File{
		Name: name, Format: r.Format, Encoding: r.Encoding, Separator: r.Separator, Sheet: r.Sheet,
		HeaderRow: r.HeaderRow, Columns: r.Columns, Findings: findingsOf(r.Problems, Warning, name, 0),
	}
}

func findingsOf(problems []record.Problem, severity Severity, file string, row int) (findings []Finding) {
	for _, p := range problems {
		findings = append(findings, Finding{
			Severity: severity, Rule: p.Rule, Message: p.Message, Advice: p.Advice,
			Column: p.Column, Value: p.Value, File: file, Row: row,
		})
	}
	return findings
}
