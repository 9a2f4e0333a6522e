package ingest

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/mapping"
)

// Options are common to all the jobs of a write.
type Options struct {
	// Force drops the edits of the records that are read, and lets a sync remove edited records.
	Force bool
	// KeepNewer skips the changed cells of an editing sheet whose values have also changed in the store.
	KeepNewer bool
	// Found, if set, is given every finding.
	Found func(mapping.Finding)
}

// Job is some files to ingest into one source.
type Job struct {
	Source string
	// Named means that the user chose the source's name.
	Named bool
	Choices
	Paths []string
	// Kept are the absolute paths of those that are the user's own files, and not copies.
	Kept    []string
	Reading mapping.Options
	// Label, if set, gives the name by which the user knows one of the files.
	Label func(path string) string
	// Sync removes the source's records that the files do not have.
	Sync bool
	// Harvest, if set, is kept in the source's settings.
	Harvest json.RawMessage
	// Feed is the address that the files were harvested from, if they were.
	Feed string
	// MayLackRecords means that the harvest may be incomplete.
	MayLackRecords bool
	// IsScheduled means that no person asked for the job, or will see its output.
	IsScheduled bool
}

// Counts says what became of the records. Read is the sum of the next four.
type Counts struct {
	Read      int `json:"read"`
	Added     int `json:"added"`
	Changed   int `json:"changed"`
	Unchanged int `json:"unchanged"`
	Refused   int `json:"refused"`
	Removed   int `json:"removed"`
	// Invalid and Hidden count records that were read and stored.
	Invalid int `json:"invalid"`
	Hidden  int `json:"hidden,omitempty"`
}

// Outcome tells what was done to one source.
type Outcome struct {
	Counts
	Source, Profile, Crosswalk string
	// Files says how each file was read, and IDs which column held the ids in each format.
	Files []mapping.File
	IDs   map[string]string
	// Columns says what became of the columns.
	Columns mapping.Tally
	// Filled gives the number of records that have each field.
	Filled map[string]int
	// Nodes is how many nodes the profile checked.
	Nodes int
	// IsEditingSheet means that the input was a sheet that Bifolium exported.
	IsEditingSheet bool
	// Feed is the job's.
	Feed string
}

// ErrSourceName is the failure of a name that no source can have.
var ErrSourceName = errors.New("a source's name must be plain text, not empty, and no longer than 200 bytes")

// Ingest stores and builds the records of some jobs.
func Ingest(w *change.Writer, jobs []Job, options Options) ([]*Outcome, error) {
	outcomes, err := ingestAll(w, jobs, options)
	w.Change.Summary = summariseIngest(outcomes)
	return outcomes, err
}

// batch is the ingest of some jobs. Their records are built together, which is much quicker than
// source by source.
type batch struct {
	w       *change.Writer
	options Options
	// waiting holds the jobs whose inputs have been stored, and whose records have not been built.
	waiting  []*guard
	outcomes []*Outcome
}

func ingestAll(w *change.Writer, jobs []Job, options Options) ([]*Outcome, error) {
	b := &batch{w: w, options: options}
	for _, job := range jobs {
		isOfSource := func(g *guard) bool { return g.job.Source == job.Source }
		if len(b.waiting) == change.SourcesAtOnce || slices.ContainsFunc(b.waiting, isOfSource) {
			if err := b.build(); err != nil {
				return nil, err
			}
		}
		if err := b.add(job); err != nil {
			return nil, err
		}
	}
	err := b.build()
	return b.outcomes, err
}

func (b *batch) build() error {
	if err := b.w.Rebuild(); err != nil {
		return err
	}
	for _, g := range b.waiting {
		if err := g.count(); err != nil {
			return err
		}
		if err := g.checkSource(); err != nil {
			return err
		}
		b.outcomes = append(b.outcomes, g.outcome)
	}
	b.waiting = nil
	return nil
}

func (b *batch) addSheet(job Job, rows feed, files []mapping.File, sources []string) error {
	// A sheet's cells are compared with the records as the jobs before it leave them.
	if err := b.build(); err != nil {
		return err
	}
	outcomes, err := ingestSheet(b.w, job, rows, files, sources, b.options)
	b.outcomes = append(b.outcomes, outcomes...)
	return err
}

// add stores the inputs of a job.
func (b *batch) add(job Job) error {
	w := b.w
	const maxName = 200
	name := job.Source
	if strings.TrimSpace(name) == "" || len(name) > maxName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%q: %w", name, ErrSourceName)
	}
	r, err := newRun(w, name, job.Choices, b.options)
	if err != nil {
		return err
	}
	job.Reading.Crosswalk = r.config.Crosswalk
	input, err := mapping.Open(job.Reading, job.Paths...)
	if err != nil {
		return err
	}
	records := job.feed(w.Ctx, input)
	sheet, err := inspectSheet(w, job, records)
	if err != nil {
		return err
	}
	if sheet.sources != nil {
		return b.addSheet(job, records, input.Files(), sheet.sources)
	}
	if r.source.Records == 0 {
		// Even of a wordy format, the store takes this much.
		if err := w.Tx.ExpectGrowth(input.Size() / 2); err != nil {
			return err
		}
	}
	if job.Harvest != nil {
		r.settings.Harvest, r.outcome.Feed = job.Harvest, job.Feed
	}
	earlierPlan := r.settings.Plan
	if err := r.storeAll(records, job.Sync); err != nil {
		return err
	}
	if err := r.protectSuccessors(job, earlierPlan); err != nil {
		return err
	}
	if err := r.settleOrigins(); err != nil {
		return err
	}
	r.noteFiles(job, input.Files())
	r.source.Headers = headersOf(input.Files())
	guard, err := r.newGuard(job)
	if err != nil {
		return err
	}
	if err := r.completeInputs(job.Sync, guard.checkRemovals); err != nil {
		return err
	}
	if !sheet.isExport {
		r.rememberFiles(job.Kept)
	}
	b.waiting = append(b.waiting, guard)
	return nil
}

// headersOf returns the columns of an input that is one sheet.
func headersOf(files []mapping.File) []string {
	if len(files) != 1 {
		return nil
	}
	return files[0].Columns
}
