package catalog

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/spool"
	"github.com/bifolium/bifolium/mapping"
)

// DefaultBase begins the IRIs of a store whose first ingest gave no base.
const DefaultBase = string(records.DefaultBase)

// Mapping is what [Catalog.Ingest] and [Catalog.Remap] share. A source remembers its profile, its
// crosswalk and the values to set, so whatever is left zero stays as it was.
type Mapping struct {
	// Profile is the name of a built-in or local profile, or the path of a shapes file or DCTAP table.
	Profile string
	// Crosswalk is a built-in crosswalk's name or a path. "default" goes back to the profile's.
	Crosswalk string
	// ParsedCrosswalk takes the place of Crosswalk.
	ParsedCrosswalk *mapping.Crosswalk
	// Set fills fields where they are empty. An empty value withdraws an earlier one.
	Set map[string]string
	// Force drops the edits of the records that are read, and lets a sync remove edited records.
	Force bool
	// Found, if set, is given every finding.
	Found func(mapping.Finding)
	// BeforeCommit, if set, runs once all the work is done. If it fails, nothing is changed.
	BeforeCommit func([]SourceResult) error
}

// IngestRequest says what to ingest.
type IngestRequest struct {
	Write
	Mapping
	// Inputs may be empty if Source was harvested. Its feed is then harvested again, in the same sets.
	Inputs []Input
	// Source, if set, is the one source of all the inputs. Otherwise each is a source named after it.
	Source string
	// Base begins the IRIs of a new store. If it is given for an older one, it must match.
	Base string
	// Sync removes the source's records that the inputs do not have.
	Sync bool
	// MaxRemovals is remembered as the most that a sync may remove: "50", "10%" or "none".
	MaxRemovals string
	// Every is remembered, with Sync, as the time after which [Catalog.RefreshDue] harvests the feed
	// again: "30m", "24h" or "7d". "never" ends that, and without Inputs does nothing else.
	Every string
	// Hidden hides the source until it is published.
	Hidden bool
	// Reading overrides what would be detected in the files.
	Reading mapping.Options
	// OAISets and OAIPrefix choose what to harvest from a feed.
	OAISets   []string
	OAIPrefix string
	// OAIIdentifiers is remembered. With [KeepOAIIdentifiers], the store's own feed offers the records under the
	// identifiers with which they were harvested, and says where they came from. [OwnOAIIdentifiers] ends that.
	OAIIdentifiers string
	// Harvested, if set, is told how many records a feed has given so far.
	Harvested func(records int)
	// Client, if set, makes the requests to feeds.
	Client *http.Client
	// Resolve settles conflicts that a dry run has found, in the same change.
	Resolve []Resolution
	// KeepNewer skips each changed cell of an editing sheet whose value has also changed in the store since the
	// sheet was exported. Otherwise the cell is used. Either way it gets a warning.
	KeepNewer bool
}

// Resolution settles the conflict between a record's edit and a file that has changed the same field.
type Resolution struct {
	Record, Field string
	// TakeFile drops the edit. Otherwise the edit is kept, and is no longer in conflict.
	TakeFile bool
}

// resolve runs after the records of an ingest have been built.
func resolve(w *change.Writer, resolutions []Resolution) error {
	byRecord := map[string]change.FieldEdits{}
	for _, r := range resolutions {
		edits := byRecord[r.Record]
		if r.TakeFile {
			edits.Reset = append(edits.Reset, r.Field)
		} else {
			edits.Keep = append(edits.Keep, r.Field)
		}
		byRecord[r.Record] = edits
	}
	editor := w.NewEditor()
	for _, record := range slices.Sorted(maps.Keys(byRecord)) {
		if _, err := editor.EditFields(record, byRecord[record]); err != nil {
			return err
		}
	}
	return nil
}

// The values of [IngestRequest.OAIIdentifiers].
const (
	KeepOAIIdentifiers = "keep"
	OwnOAIIdentifiers  = "own"
)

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

// SourceResult tells what was done to one source.
type SourceResult struct {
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
	// IsEditingSheet means that the input was an exported sheet, whose changed cells became edits.
	IsEditingSheet bool
	// SkippedShapes tells of the parts of a profile that the write could not apply.
	SkippedShapes []string
}

// IngestResult tells what an ingest or a remap did.
type IngestResult struct {
	Written
	Sources []SourceResult
}

// Total sums the counts of all the sources.
func (r IngestResult) Total() (total Counts) {
	for _, s := range r.Sources {
		total.Read += s.Read
		total.Added += s.Added
		total.Changed += s.Changed
		total.Unchanged += s.Unchanged
		total.Refused += s.Refused
		total.Removed += s.Removed
		total.Invalid += s.Invalid
		total.Hidden += s.Hidden
	}
	return total
}

// Ingest maps, checks and stores the records of some files or feeds. Only the records that differ
// change. A record's edits stay, and its other fields follow the file.
func (c *Catalog) Ingest(ctx context.Context, request IngestRequest) (IngestResult, error) {
	if len(request.Inputs) == 0 && request.Every == never {
		written, err := c.stopRefreshing(ctx, request)
		return IngestResult{Written: written}, err
	}
	return c.ingest(ctx, request, false)
}

func (c *Catalog) ingest(
	ctx context.Context, request IngestRequest, isScheduled bool,
) (result IngestResult, err error) {
	choices, err := c.choices(ctx, request.Mapping)
	if err != nil {
		return result, err
	}
	if choices.Schedule, err = request.schedule(); err != nil {
		return result, err
	}
	choices.MaxRemovals, choices.Hidden = request.MaxRemovals, request.Hidden
	switch request.OAIIdentifiers {
	case "":
	case KeepOAIIdentifiers, OwnOAIIdentifiers:
		choices.KeepOAI = new(request.OAIIdentifiers == KeepOAIIdentifiers)
	default:
		return result, fmt.Errorf("%q is not a choice of OAI identifiers; write %s or %s",
			request.OAIIdentifiers, KeepOAIIdentifiers, OwnOAIIdentifiers)
	}
	var base records.Base
	if request.Base != "" {
		if base, err = records.ParseBase(request.Base); err != nil {
			return result, err
		}
	}
	files, err := spool.New()
	if err != nil {
		return result, err
	}
	defer files.Close()
	// Feeds and pipes are read before the store is locked, since that can take hours.
	p := &preparation{Catalog: c, request: request, choices: choices, spool: files, isScheduled: isScheduled}
	isRefresh := len(request.Inputs) == 0 && request.Source != ""
	if isRefresh {
		if err := p.addRememberedFeed(ctx); err != nil {
			return result, err
		}
	}
	for _, input := range request.Inputs {
		if err := p.add(ctx, input); err != nil {
			return result, err
		}
	}
	result, err = c.mapRecords(ctx, toFill, history.Ingest, request.Write, request.Mapping, func(w *change.Writer, options ingest.Options) ([]*ingest.Outcome, error) {
		if !w.HasBase {
			w.SetBase(cmp.Or(base, w.Base))
		} else if base != "" && base != w.Base {
			return nil, fmt.Errorf("%w: its web addresses begin with %s, not %s", ErrOtherBase, w.Base, base)
		}
		if isRefresh {
			// A source that was removed during the harvest must not come back without its settings.
			if _, err := w.Source(request.Source); err != nil {
				return nil, err
			}
		}
		if isScheduled {
			return ingest.Refresh(w, p.jobs[0], options)
		}
		options.KeepNewer = request.KeepNewer
		outcomes, err := ingest.Ingest(w, p.jobs, options)
		if err != nil {
			return nil, err
		}
		return outcomes, resolve(w, request.Resolve)
	})
	if err == nil && !request.DryRun {
		p.clearHarvests()
	}
	return result, err
}

// RemapRequest says which source to map again, and how.
type RemapRequest struct {
	Write
	Mapping
	// Source is "" for every source.
	Source string
	// PublishColumns names columns that stay private only because they once were, and ends that for them alone.
	// [Write.PublishPrivate] ends it for every column and value.
	PublishColumns []string
}

// Remap maps the kept originals again, without their files.
func (c *Catalog) Remap(ctx context.Context, request RemapRequest) (IngestResult, error) {
	choices, err := c.choices(ctx, request.Mapping)
	if err != nil {
		return IngestResult{}, err
	}
	return c.mapRecords(ctx, toChange, history.Remap, request.Write, request.Mapping, func(w *change.Writer, options ingest.Options) ([]*ingest.Outcome, error) {
		w.KeepHidden, w.PublishColumns = true, request.PublishColumns
		return ingest.Remap(w, request.Source, choices, options)
	})
}

type mappingOperation func(*change.Writer, ingest.Options) ([]*ingest.Outcome, error)

func (c *Catalog) mapRecords(ctx context.Context, need need, kind history.Kind, write Write, m Mapping, operation mappingOperation) (result IngestResult, err error) {
	result.Written, err = c.write(ctx, need, kind, write, func(w *change.Writer) error {
		outcomes, err := operation(w, ingest.Options{Force: m.Force, Found: m.Found})
		result.Sources = convert(outcomes, func(o *ingest.Outcome) SourceResult {
			return SourceResult{
				Counts: Counts(o.Counts), Source: o.Source, Profile: o.Profile, Crosswalk: o.Crosswalk, Files: o.Files,
				IDs: o.IDs, Columns: o.Columns, Filled: o.Filled, Nodes: o.Nodes, IsEditingSheet: o.IsEditingSheet,
				SkippedShapes: w.SkippedShapes,
			}
		})
		if m.BeforeCommit != nil {
			w.BeforeCommit = func() error { return m.BeforeCommit(result.Sources) }
		}
		return err
	})
	return result, err
}

func (c *Catalog) choices(ctx context.Context, m Mapping) (choices ingest.Choices, err error) {
	choices = ingest.Choices{Crosswalk: m.ParsedCrosswalk, DefaultCrosswalk: m.Crosswalk == "default", Set: m.Set}
	if choices.Profile, err = c.profile(ctx, m.Profile); err != nil {
		return choices, err
	}
	if choices.Crosswalk == nil && m.Crosswalk != "" && !choices.DefaultCrosswalk {
		choices.Crosswalk, err = mapping.LoadCrosswalk(m.Crosswalk)
	}
	return choices, err
}
