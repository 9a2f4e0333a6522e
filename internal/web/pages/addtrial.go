package pages

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/internal/web/incoming"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/mapping"
)

const examplesShown = 5

// trial is one ingest of an upload: a dry run, or the one that stored it.
type trial struct {
	addChoices
	// Latest is the number of the store's latest change at the time.
	Latest  int
	Problem string
	// Match is where the records seem to belong, which may not be the source that was chosen.
	Match incoming.Match
	// crosswalk is that of the profile.
	crosswalk *mapping.Crosswalk
	// IsUnconfirmed means that the file was checked again in place of being stored.
	IsUnconfirmed bool
	Outcome       *catalog.SourceResult
	// Warnings are about the ingest as a whole.
	Warnings []mapping.Finding
	// Others names the further sources that an edited sheet changes. Outcome counts theirs too.
	Others []string
	// Rules are the findings that can be corrected later, and Alerts those that must be seen before storing.
	Rules, Alerts []*ruleGroup
	// Table is nil for an editing sheet, and Update for a file that makes a new source.
	Table  *columnTable
	Update *updateReport
	Drift  columns.Drift
	// Gone are the columns that the ingest has warned are missing.
	Gone []string
}

// IsCopy reports whether the records are going to another source than the one that has them already.
func (t *trial) IsCopy() bool { return t.Match.IsRecognised && t.Source != t.Match.Source }

// mayBeCopy is [trial.IsCopy], or true of a file that has only the name and the ids of a source.
func (t *trial) mayBeCopy() bool { return t.IsCopy() || t.Match.Namesake != "" }

// covers reports whether a trial has shown what some choices would do. It has not if they read the file in
// another way, make hidden records public, or go to another source when either has records.
func (s *Site) covers(ctx context.Context, shown *trial, chosen addChoices) bool {
	if chosen.Reading != shown.Reading || shown.Table.unhides(chosen.Columns) {
		return false
	}
	if chosen.Source != shown.Source && (chosen.Source == "" || shown.Update != nil || s.hasSource(chosen.Source)) {
		return false
	}
	plan, err := s.planAdd(ctx, chosen)
	return err == nil && bytes.Equal(plan.profile.Crosswalk().Text(), shown.crosswalk.Text())
}

// try makes a dry run of an upload.
func (s *Site) try(ctx context.Context, job *jobs.Job, u *upload, t *trial) error {
	job.Step("Reading the file")
	if strings.EqualFold(filepath.Ext(u.name), ".db") {
		return errors.New("this looks like a backup, and not a file of records; restore it under Settings")
	}
	in, err := mapping.Open(t.Reading, u.path())
	if err != nil {
		return err
	}
	err = s.read(func(c *records.Reader) (err error) {
		t.Match, err = incoming.Source(ctx, c, in, records.FileSourceName(filepath.Base(u.name)))
		return err
	})
	if err != nil {
		return err
	}
	if !t.MayRename {
		t.Source = cmp.Or(t.Source, t.Match.Namesake)
	}
	t.Source = cmp.Or(t.Source, t.Match.Source)
	// What may be a second copy has none of the first one's hidden records or private columns.
	t.Hidden = t.Hidden || t.mayBeCopy() && !s.hasSource(t.Source)
	plan, err := s.planAdd(ctx, t.addChoices)
	if err != nil {
		return err
	}
	t.Profile, t.crosswalk = plan.Profile, plan.profile.Crosswalk()
	job.Step("Looking at the columns")
	if t.Table, err = plan.table(ctx, u); err != nil {
		return err
	}
	if t.Drift, err = s.drift(ctx, plan, t.Table); err != nil {
		return err
	}
	if t.shownSource != t.Source && len(t.Drift.Renamed) > 0 {
		t.Columns = t.Drift.Guesses(t.Columns)
		plan.Columns = t.Columns
		t.Table.show(t.Columns)
	}
	request, err := plan.request(u, t.Table.sample())
	if err != nil {
		return err
	}
	job.Step("Checking the records")
	request.Write = catalog.Write{DryRun: true, Progress: job.Progress}
	// The records that the file lacks are listed apart, and a sync is only tried when it is confirmed.
	request.Sync = false
	if plan.settings.Exists || t.Table == nil {
		t.Update = &updateReport{conflictAt: map[[2]string]int{}}
		request.Compare, request.Found = t.Update.addDifference, t.Update.addFinding
	}
	if _, err := t.ingest(ctx, s.Catalog, request); err != nil || t.Update == nil {
		return err
	}
	// The ingest also misses a column that gave values before it was ignored.
	t.Gone = slices.DeleteFunc(t.Gone, func(column string) bool { return plan.layers.Choices[column].IsIgnored() })
	job.Step("Comparing with the records that you have")
	return s.read(func(c *records.Reader) error {
		missing, err := plan.missing(ctx, c, t.Table)
		if err != nil {
			return err
		}
		return s.completeUpdate(c, t.Update, missing)
	})
}

// ingest runs a request, and notes what came of it.
func (t *trial) ingest(
	ctx context.Context, c *catalog.Catalog, request catalog.IngestRequest,
) (catalog.IngestResult, error) {
	rules, alerts, also := ruleGroups{}, ruleGroups{}, request.Found
	t.Gone = nil
	request.Found = func(finding mapping.Finding) {
		switch {
		case finding.Rule == ruleColumnMissing:
			t.Gone = append(t.Gone, finding.Column)
		case isAlert(finding):
			alerts.add(finding, examplesShown)
		default:
			rules.add(finding, examplesShown)
		}
		if also != nil {
			also(finding)
		}
	}
	result, err := c.Ingest(ctx, request)
	if err != nil {
		return result, err
	}
	t.Outcome, t.Rules, t.Warnings, t.Latest = &result.Sources[0], rules.sorted(), result.Warnings, result.Latest
	t.Outcome.Counts, t.Alerts = result.Total(), alerts.sorted()
	for _, other := range result.Sources[1:] {
		t.Others = append(t.Others, other.Source)
	}
	return result, nil
}

// unusedCellRules are those of the warnings that a row or a cell of an editing sheet has had no effect.
var unusedCellRules = []string{"record-removed", "cell-rewritten", "parent-kept", "hidden-kept", "link-kept"}

// isAlert reports whether a finding is about how a file was taken in, and not about a record that is stored.
func isAlert(finding mapping.Finding) bool {
	return finding.Severity != mapping.Info && finding.Record == "" || slices.Contains(unusedCellRules, finding.Rule)
}

// addPlan is the choices on the form together with what the store knows of their source.
type addPlan struct {
	addChoices
	// source is nil for a new one.
	source   *records.Source
	settings *records.Settings
	profile  *profile.Profile
	// layers is the source's own crosswalk, or one that was sent in its place.
	layers columns.Layers
	// base is the store's, and newBase the one to give it, if it has none.
	base, newBase records.Base
}

func (s *Site) planAdd(ctx context.Context, chosen addChoices) (p *addPlan, err error) {
	p = &addPlan{addChoices: chosen}
	var preferred string
	err = s.read(func(c *records.Reader) (err error) {
		p.base, preferred = c.Base, prefs.Read(c).Aggregator
		if !c.HasBase {
			p.newBase = s.Base
		}
		if p.source, err = c.SourceOrNil(chosen.Source); err != nil {
			return err
		}
		p.settings, err = c.Settings(chosen.Source)
		return err
	})
	if err != nil {
		return nil, err
	}
	if _, err := s.profileNamed(ctx, preferred); err == nil && !p.settings.Exists {
		p.Profile = cmp.Or(p.Profile, preferred)
	}
	if p.Profile == "" {
		p.profile, err = p.settings.LoadProfile(ctx)
	} else {
		p.profile, err = s.profileNamed(ctx, p.Profile)
	}
	if err != nil {
		return nil, err
	}
	p.layers = columns.Read(p.settings.Crosswalk)
	if chosen.Crosswalk != nil {
		sent, err := chosen.Crosswalk.parse()
		if err != nil {
			return nil, err
		}
		p.layers = columns.Read(string(sent.Text()))
	}
	return p, nil
}

// profileNamed returns one of the listed profiles. Any other name could be a path on the server.
func (s *Site) profileNamed(ctx context.Context, name string) (*profile.Profile, error) {
	profiles, err := s.Profiles(ctx)
	if i := slices.IndexFunc(profiles, func(p *profile.Profile) bool { return p.Name == name }); i >= 0 {
		return profiles[i], nil
	}
	return nil, cmp.Or(err, fmt.Errorf("there is no profile %q", name))
}

// table reads an upload's columns. It returns nil for an editing sheet, whose columns are ours.
func (p *addPlan) table(ctx context.Context, u *upload) (*columnTable, error) {
	beneath, err := p.layers.Base(p.profile.Crosswalk())
	if err != nil {
		return nil, err
	}
	reading := p.Reading
	reading.Crosswalk = beneath
	in, err := mapping.Open(reading, u.path())
	if err != nil {
		return nil, err
	}
	overview, err := inspect.Inspect(ctx, in, beneath)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(overview.Columns, func(c *inspect.Column) bool { return c.Name == sheet.SourceColumn }) {
		return nil, nil
	}
	config := mapping.Config{
		Crosswalk: beneath, Base: string(p.base), Source: p.Source, Set: map[string]string{}, Plan: overview.Plan(),
	}
	maps.Copy(config.Set, p.settings.Set)
	maps.Copy(config.Set, p.Set)
	table := newColumnTable(overview, config, p.layers, p.profile.Crosswalk(), p.Columns)
	table.input, table.MayChooseID = in, !p.settings.Exists
	table.markPrivate(p.settings.PrivateColumns)
	return table, nil
}

// drift compares a file's columns with its source's. The table is nil for an editing sheet.
func (s *Site) drift(ctx context.Context, p *addPlan, table *columnTable) (drift columns.Drift, err error) {
	if p.source == nil || table == nil {
		return drift, nil
	}
	var inFile []*inspect.Column
	for _, row := range table.Rows {
		inFile = append(inFile, row.Column)
	}
	err = s.read(func(c *records.Reader) (err error) {
		drift, err = p.layers.Compare(p.source, c.Originals(ctx, p.Source), table.headers, inFile)
		return err
	})
	return drift, err
}

// missing returns the source's records that a file lacks. An editing sheet, whose table is nil, may lack any.
func (p *addPlan) missing(ctx context.Context, c *records.Reader, table *columnTable) (_ []*records.Entry, err error) {
	if table == nil {
		return nil, nil
	}
	config := table.config
	config.Plan = p.settings.Plan
	config.Crosswalk, err = p.layers.With(p.Columns).Crosswalk(p.profile.Crosswalk(), table.sample())
	if err != nil {
		return nil, err
	}
	return incoming.Missing(ctx, c, table.input, config)
}

// request returns the ingest of an upload whose records are like a sample. For an editing sheet that is nil.
func (p *addPlan) request(u *upload, sample *mapping.Record) (request catalog.IngestRequest, err error) {
	request = catalog.IngestRequest{Inputs: []catalog.Input{u.input()}, Reading: p.Reading, Base: string(p.newBase)}
	request.KeepNewer = !p.ReplaceNewer
	if sample == nil && !p.hasSettings() {
		return request, nil
	}
	request.Source, request.Sync, request.Hidden = p.Source, p.Sync, p.Hidden
	request.Mapping = catalog.Mapping{Set: p.Set, Profile: p.Profile}
	isRebased := p.layers.HasChoices() && p.Profile != ""
	if p.Crosswalk != nil || len(p.Columns) > 0 || isRebased {
		err = setCrosswalk(&request.Mapping, p.layers.With(p.Columns), p.profile.Crosswalk(), sample)
	}
	return request, err
}

func (p *addPlan) hasSettings() bool { return len(p.Set) > 0 || p.Crosswalk != nil }

// setCrosswalk has a request give its source the crosswalk of some layers.
func setCrosswalk(
	m *catalog.Mapping, layers columns.Layers, ofProfile *mapping.Crosswalk, sample *mapping.Record,
) (err error) {
	if !layers.HasChoices() && layers.Beneath == "" {
		m.Crosswalk = "default"
		return nil
	}
	m.ParsedCrosswalk, err = layers.Crosswalk(ofProfile, sample)
	return err
}

func (s *Site) hasSource(name string) (has bool) {
	// Whatever reads the store next reports its damage.
	_ = s.read(func(c *records.Reader) error {
		source, err := c.SourceOrNil(name)
		has = source != nil
		return err
	})
	return has
}
