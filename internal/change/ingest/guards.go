package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// The failures of a sync that looks like a mistake.
var (
	ErrSyncEmpties     = errors.New("none of the source's records are in the input")
	ErrTooManyRemovals = errors.New("more records would be removed than the source allows")
)

// sampleSize is how many records a guard compares by title.
const sampleSize = 50

// guard looks for the ordinary mistakes in an ingest. It is made before the records are built.
type guard struct {
	*run
	job Job
	// known lists the records of the input that the source already has, and fresh the others.
	known, fresh []change.Ref
	// titles holds the stored titles of the first known records.
	titles map[change.Ref]string
	// firstFile is the file from which the store had the first known record.
	firstFile string
	// earlier are the files that the source came from before.
	earlier []string
	// formerHeaders are those of the source's last sheet, and formerColumns has the columns that fed each field.
	formerHeaders []string
	formerColumns map[string][]string
}

func (r *run) newGuard(job Job) (*guard, error) {
	g := &guard{run: r, job: job, titles: map[change.Ref]string{}, earlier: slices.Clone(r.source.Files)}
	g.formerHeaders, g.formerColumns = r.source.Source.Headers, maps.Clone(r.source.Columns)
	for _, ref := range r.order {
		if !r.source.Status(ref).Last.Existed {
			g.fresh = append(g.fresh, ref)
			continue
		}
		g.known = append(g.known, ref)
		if len(g.titles) == sampleSize {
			continue
		}
		record, err := r.source.Load(ref)
		if err != nil {
			return nil, err
		}
		g.titles[ref], g.firstFile = g.titleOf(record.Before), cmp.Or(g.firstFile, record.Before.File)
	}
	return g, nil
}

func (g *guard) titleOf(entry *records.Entry) string {
	return g.w.DescribeWhole(entry).Item.Text(ontologies.DCTermsTitle)
}

// checkRemovals stops or questions a sync that would remove much of the source. It is given how
// many records the input lacks, and how many it says are deleted.
func (g *guard) checkRemovals(gone, deleted int) error {
	if g.job.IsScheduled {
		return g.brake(gone + deleted)
	}
	had, confirmed := g.source.Records, g.options.Force || g.w.Yes
	removal := fmt.Sprintf("%s of the %s of %s", report.Number(gone), report.Plural(had, "record"), g.source.Name)
	if gone == 0 || confirmed {
		return nil
	}
	if len(g.known) == 0 {
		return fmt.Errorf("%w, so a sync would remove %s", ErrSyncEmpties, removal)
	}
	if setting := g.settings.MaxRemovals; setting != "" {
		limit, err := removalLimit(setting, had)
		if err == nil && gone > limit {
			err = fmt.Errorf("%w: a sync would remove %s, and its limit is %s", ErrTooManyRemovals, removal, setting)
		}
		return err
	}
	if 2*gone <= had {
		return nil
	}
	return g.w.Doubt("sync-removes-most", "This removes "+removal+", because they are not in the input.",
		"If the file is incomplete, "+g.w.CancelAdvice()+".")
}

// checkSource warns of records that seem to have gone into the wrong source.
func (g *guard) checkSource() error {
	isNew := g.source.Records == 0
	if !isNew {
		g.checkColumns()
		if err := g.checkSameCollection(); err != nil {
			return err
		}
	}
	if len(g.fresh) == 0 {
		return nil
	}
	if isNew {
		if err := g.checkPrivateColumns(); err != nil {
			return err
		}
	}
	return g.checkRepeats(isNew)
}

// checkSameCollection warns of a file that has only its name in common with the source.
func (g *guard) checkSameCollection() error {
	if g.job.Named || len(g.job.Kept) == 0 || len(g.order) == 0 {
		return nil
	}
	isSameFile := slices.Contains(g.earlier, g.job.Kept[0])
	retitled := 0
	for ref, title := range g.titles {
		record, err := g.source.Load(ref)
		if err != nil {
			return err
		}
		if record.Exists() && g.titleOf(&record.Entry) != title {
			retitled++
		}
	}
	// A file in the same place may well be next month's, with new records or corrected titles.
	const manyTitles = 10
	if retitled*10 < len(g.titles)*9 || isSameFile && retitled < manyTitles {
		return nil
	}
	earlier := "another file"
	if len(g.earlier) > 0 {
		earlier = g.earlier[len(g.earlier)-1]
	} else if len(g.known) > 0 {
		earlier = g.firstFile
	}
	effect := "so this mixes its records with those from"
	if len(g.known) > 0 {
		effect = "but it has the same ids, so this replaces " + report.Plural(len(g.known), "record") + " from"
	}
	g.w.Warn("source-differs",
		fmt.Sprintf("The file looks like a different collection from the source %s, %s %s.", g.source.Name, effect, earlier),
		"If it is a different collection, "+g.w.CancelAdvice()+". Then add the file as a new source, under another name.")
	return nil
}

// checkRepeats warns of new records whose ids the store has already: in the same source in
// another letter case or, if the source is new, in any other.
func (g *guard) checkRepeats(isNew bool) error {
	sources := []string{g.source.Name}
	if isNew {
		sources = nil
		for name := range g.w.Tx.Range(records.TableSources, "", "") {
			sources = append(sources, name)
		}
	}
	twins := g.findTwins(sources)
	for _, source := range slices.Sorted(maps.Keys(twins)) {
		pairs := twins[source]
		if source == g.source.Name {
			g.w.Warn("id-case-differs",
				fmt.Sprintf("In %s, %s the same id as an earlier record except for capitals, such as %q and %q. "+
					"They count as different records.", source, haveOrHas(len(pairs)), pairs[0][0], pairs[0][1]),
				"If they are the same records, "+g.w.CancelAdvice()+". Then write the ids as before, "+
					"or remove the earlier records.")
			continue
		}
		alike, err := g.areAlike(source, pairs)
		if err != nil {
			return err
		}
		if alike {
			g.warn(mapping.Finding{
				Rule: "source-repeated",
				Message: fmt.Sprintf("These records seem to repeat the source %q: %s one of its ids, "+
					"and would be in the store twice.", source, haveOrHas(len(pairs))),
				Advice: fmt.Sprintf("If this is a newer file for %s, %s. Then add the file to that source.",
					source, g.w.CancelAdvice()),
			})
		}
	}
	return nil
}

// findTwins returns, by source, each new id with a stored one that differs at most in letter case.
// The records of the input are not among the stored ones.
func (g *guard) findTwins(sources []string) map[string][][2]string {
	if len(sources) == 0 {
		return nil
	}
	// A map from hashes takes a third of the memory of one from ids.
	fresh := make(map[uint64]change.Ref, len(g.fresh))
	for _, ref := range g.fresh {
		fresh[xxhash.Sum64String(strings.ToLower(g.source.ID(ref)))] = ref
	}
	twins := map[string][][2]string{}
	for _, source := range sources {
		for key := range g.w.Tx.Range(records.TableSupplied, records.Prefix(source), "") {
			_, id := records.SplitKey(key)
			ref, found := fresh[xxhash.Sum64String(strings.ToLower(id))]
			if found && (source != g.source.Name || !g.isRead(id)) {
				twins[source] = append(twins[source], [2]string{g.source.ID(ref), id})
			}
		}
	}
	return twins
}

func haveOrHas(n int) string {
	if n == 1 {
		return "1 record has"
	}
	return report.Number(n) + " records have"
}

// areAlike reports whether another source has the same records as the input. Plain numbers are
// the ids of many collections, so with those the titles must agree too.
func (g *guard) areAlike(name string, pairs [][2]string) (bool, error) {
	other, err := g.w.SourceOrNil(name)
	if err != nil || other == nil || 2*len(pairs) < min(len(g.fresh), other.Records) {
		return false, err
	}
	for _, pair := range pairs[:min(len(pairs), sampleSize)] {
		entry, err := g.w.Entry(name, pair[1])
		if err != nil || !entry.Exists() {
			return false, err
		}
		record, err := g.source.Record(pair[0])
		if err != nil {
			return false, err
		}
		if strings.Trim(pair[1], "0123456789") != "" || g.titleOf(entry) == g.titleOf(&record.Entry) {
			return true, nil
		}
	}
	return false, nil
}

// checkPrivateColumns warns of a new source that publishes a column which a like one keeps private.
func (g *guard) checkPrivateColumns() error {
	sources, err := g.w.Sources()
	for _, other := range sources {
		shared := 0
		for _, header := range g.source.Headers {
			if change.HasColumn(other.Headers, header) {
				shared++
			}
		}
		if 2*shared < len(other.Headers) {
			continue
		}
		for _, use := range g.outcome.Columns.Mapped() {
			if !use.Private && change.HasColumn(other.PrivateColumns, use.Column) {
				g.w.Warn("private-elsewhere",
					fmt.Sprintf("The column %q is public in the new source %s, but the source %s keeps it private.", use.Column, g.source.Name, other.Name),
					fmt.Sprintf("If it should be private here too, %s. Then add the file to %s, or use the same crosswalk.",
						g.w.CancelAdvice(), other.Name))
			}
		}
	}
	return err
}

// checkColumns warns of each column that gave the source values and that a sheet with some of its records lacks,
// unless a new column feeds the same field.
func (g *guard) checkColumns() {
	now := g.source.Headers
	if len(g.known) == 0 || now == nil {
		return
	}
	replaced := map[string]bool{}
	for _, use := range g.outcome.Columns.Mapped() {
		isNew := change.HasColumn(now, use.Column) && !change.HasColumn(g.formerHeaders, use.Column)
		replaced[use.Field] = replaced[use.Field] || isNew
	}
	fields := slices.Sorted(maps.Keys(g.formerColumns))
	for _, column := range g.formerHeaders {
		losesValues := func(field string) bool { return !replaced[field] && change.HasColumn(g.formerColumns[field], column) }
		at := slices.IndexFunc(fields, losesValues)
		if at < 0 || change.HasColumn(now, column) {
			continue
		}
		g.warn(mapping.Finding{
			Rule: "column-missing", File: g.outcome.Files[0].Name, Column: column, Field: fields[at],
			Message: "The source's last file had a column that this one lacks, so its records lose those values.",
			Advice: "If the column has a new name, give that name in the crosswalk. If it was left out by mistake, " +
				g.w.CancelAdvice() + ".",
		})
	}
}
