// Package export writes records in the forms that aggregators and people take.
//
// Every export reads public triples only, goes through the records in order of
// source and id, and holds a few at a time. The same store gives the same bytes.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
)

// Format is a form of export. Its value is its name on a command line.
type Format string

// The formats.
const (
	JSONLD Format = "jsonld"
	JSONL  Format = "jsonl"
	DPLA   Format = "dpla"
	EDM    Format = "edm"
	MODS   Format = "mods"
	CSV    Format = "csv"
	XLSX   Format = "xlsx"
	Schema Format = "schema"
	Site   Format = "site"
	NQuads Format = "nquads"
	Turtle Format = "turtle"
)

// Formats lists the formats.
func Formats() []Format {
	return []Format{JSONLD, JSONL, DPLA, EDM, MODS, Schema, Site, CSV, XLSX, NQuads, Turtle}
}

// IsSheet reports whether a format is a sheet for editing.
func (f Format) IsSheet() bool { return f == CSV || f == XLSX }

// FormatOf returns the format that a file's extension suggests, or else JSONLD.
func FormatOf(name string) Format {
	formats := map[string]Format{
		".jsonl": JSONL, ".ndjson": JSONL, ".zip": EDM, ".xml": MODS,
		".csv": CSV, ".xlsx": XLSX, ".nq": NQuads, ".ttl": Turtle,
	}
	return cmp.Or(formats[strings.ToLower(filepath.Ext(name))], JSONLD)
}

// Options says what to export, and how.
type Options struct {
	Format Format
	// Source limits the export to one source.
	Source string
	// Profile replaces each source's own in deciding which records are held back.
	Profile *profile.Profile
	// All holds none back.
	All bool
	// Hidden includes the records that only staff may see.
	Hidden bool
	// Since, unless it is zero, limits the export to what changed at or after it, and
	// adds a notice for each record withdrawn since.
	Since time.Time
	// SplitSubjects makes a subject of each part of a coordinated heading.
	SplitSubjects bool
	// Authorised gives each linked heading its authority's label in place of the typed one.
	Authorised bool
	// Hub is the prefix of DPLA's ids, and the provider of records that name none.
	Hub string
	// Shape, if set, recasts JSON-LD by the user's context or frame.
	Shape *Shape
	// First, if set, is given the first record as it is written, in a format that has a document for each.
	First func(document []byte)
}

// Summary says what an export held.
type Summary struct {
	Written int
	// Parts counts the pages and parts that travelled inside their parents.
	Parts int
	// Withdrawn counts the notices of records deleted, no longer valid, or now parts.
	Withdrawn int
	// Hidden counts the hidden records of the sources, whether or not they were asked for.
	Hidden int
	// HeldBack counts the records that break the profile, and Reasons how many of
	// them break each rule, by its message.
	HeldBack int
	Reasons  map[string]int
	// WantsHub means that Options.Hub would have corrected one of those breaches.
	WantsHub bool
	// Warnings are about the export as a whole.
	Warnings []string
}

// exporter is one export under way.
type exporter struct {
	Options
	ctx context.Context
	// catalog reads what the export's audience may see, and whole all that the store has.
	catalog, whole *records.Reader
	namings        records.Namings
	summary        Summary
	// breaches gives, by key, the rules that a record breaks under Options.Profile.
	breaches map[string][]string
	sources  map[string]*records.Source
	// clashes counts the records whose DPLA ids were made from their IRIs.
	clashes int
	// taken holds the ids that records have had, in a store in format 1.
	taken map[string]bool
	// wantsHub is kept apart from the summary, which each pass over the records starts afresh.
	wantsHub bool
}

// Write writes an export as one stream; for EDM, a zip file.
func Write(ctx context.Context, c *records.Reader, w io.Writer, options Options) (Summary, error) {
	return run(ctx, c, options, func(e *exporter) error {
		switch options.Format {
		case DPLA:
			return e.writeDPLA(w)
		case EDM:
			return e.writeZip(w)
		case MODS:
			return e.writeMODS(w)
		case CSV:
			return e.writeCSV(w)
		case XLSX:
			return sheet.WriteWorkbook(w, e.writeCSV)
		case Schema:
			return e.writeSchema(w)
		case Site:
			return errors.New("a site is written to a folder, so give the name of a folder")
		case NQuads, Turtle:
			return e.writeRDF(w)
		default:
			return e.writeJSONLD(w)
		}
	})
}

func run(ctx context.Context, c *records.Reader, options Options, write func(*exporter) error) (Summary, error) {
	if !slices.Contains(Formats(), options.Format) {
		return Summary{}, fmt.Errorf(
			"%q is not an export format: use jsonld, jsonl, dpla, edm, mods, schema, site, csv, xlsx, "+
				"nquads or turtle", options.Format)
	}
	if options.Shape != nil && options.Format != JSONLD && options.Format != JSONL {
		return Summary{}, fmt.Errorf("a context or frame can be used only with JSON-LD, "+
			"not with %s: use the format jsonld or jsonl", options.Format)
	}
	e := &exporter{Options: options, ctx: ctx, catalog: c, whole: c}
	if !options.Hidden {
		e.catalog = c.For(records.Public)
	}
	if err := e.prepare(); err != nil {
		return Summary{}, err
	}
	err := write(e)
	e.summary.WantsHub = e.wantsHub
	for _, source := range e.sources {
		e.summary.Hidden += source.Hidden
	}
	if options.Hub != "" && !e.nestsParts() {
		e.summary.Warnings = append(e.summary.Warnings, fmt.Sprintf(
			"a hub's name is used only in dpla, edm and mods; to name a provider in %s, give the source a default provider", options.Format))
	}
	return e.summary, err
}

// writeEach writes the records' bytes in order, with a separator between them.
func (e *exporter) writeEach(w io.Writer, separator string, encode func(*Record) ([]byte, error)) error {
	before := ""
	for data, err := range each(e, encode) {
		if err != nil {
			return err
		}
		e.showFirst(data)
		if _, err := io.WriteString(w, before); err != nil {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
		before = separator
	}
	return nil
}

func (e *exporter) showFirst(document []byte) {
	if e.First != nil {
		e.First(document)
		e.First = nil
	}
}
