package mapping

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// doubts gathers, during a survey, the signs that an input has not been understood.
type doubts struct {
	// restrictions has a finding for each column that looks like one.
	restrictions []Finding
	// file is the first to have a record without a title.
	file              string
	sampled, untitled int
	// unmapped scores each unmapped place in those records by how much it looks like a title.
	unmapped map[string]int
}

const (
	// maxSampled is how many records are checked for a title.
	maxSampled       = 1000
	maxRestrictions  = 20
	maxUnmappedNames = 1000
)

// add looks at a record whose key fields have been evaluated. It runs the other rules,
// so it must be the last to use the evaluation.
func (d *doubts) add(entry Entry, e *crosswalk.Evaluation, keys []crosswalk.Value) {
	if !slices.ContainsFunc(keys, hidesRecord) {
		e.Restrictions(func(column, text string) { d.noteRestriction(entry, column, text) })
	}
	if d.sampled == maxSampled || entry.Record.tree.Root.Attribute(record.MarkParent) != "" {
		return
	}
	d.sampled++
	if len(e.Run(func(rule *crosswalk.Rule) bool { return rule.Field == "title" })) > 0 {
		return
	}
	d.untitled++
	d.file = cmp.Or(d.file, entry.File)
	e.Run(func(rule *crosswalk.Rule) bool { return !isKey(rule) })
	d.score(&entry.Record.tree, e.Unmapped())
}

func hidesRecord(v crosswalk.Value) bool {
	field := v.Rule.Field
	return !v.Placeholder &&
		(field == crosswalk.FieldUnpublished || field == crosswalk.FieldEmbargo || field == crosswalk.FieldDeleted)
}

func (d *doubts) noteRestriction(entry Entry, column, text string) {
	isKnown := slices.ContainsFunc(d.restrictions, func(f Finding) bool { return f.Column == column })
	if isKnown || len(d.restrictions) == maxRestrictions {
		return
	}
	d.restrictions = append(d.restrictions, Finding{
		Severity: Warning, Rule: "restriction-not-understood", File: entry.File, Row: entry.Row,
		Column: column, Value: strings.Clone(text),
		Message: "The column seems to mark some records as restricted, but the crosswalk does not use it, " +
			"so it hides no records.",
		Advice: fmt.Sprintf(`To hide them, use a crosswalk with the lines "extends: default" and `+
			`"fields: {unpublished: {column: %s, when: {is: %s}}}".`, crosswalk.Scalar(column), crosswalk.Scalar(text)),
	})
}

var (
	titleWord = lazyregexp.New(`(?i)tit[lerou]|heading|headline|caption|label|name|benennung|bezeichnung`)
	someWords = lazyregexp.New(`^\W*\pL+[,:]? .*\pL`)
)

func (d *doubts) score(r *record.Record, unmapped []string) {
	const longestTitle = 300
	if d.unmapped == nil {
		d.unmapped = map[string]int{}
	}
	for name, value := range r.Fields() {
		covers := func(place string) bool { return name == place || strings.HasPrefix(name, place+"/") }
		if len(value) > longestTitle || len(d.unmapped) == maxUnmappedNames || !slices.ContainsFunc(unmapped, covers) {
			continue
		}
		if titleWord.MatchString(name) {
			d.unmapped[name] += 2
		}
		if strings.HasSuffix(strings.ToLower(name), "title") && strings.Count(name, ".")+strings.Count(name, "/") < 2 {
			d.unmapped[name] += 2
		}
		if someWords.MatchString(value) {
			d.unmapped[name]++
		}
	}
}

func (d *doubts) findings() []Finding {
	if d.untitled*2 <= d.sampled || len(d.unmapped) == 0 {
		return d.restrictions
	}
	likely := slices.SortedFunc(maps.Keys(d.unmapped), func(a, b string) int {
		return cmp.Or(d.unmapped[b]-d.unmapped[a], strings.Compare(a, b))
	})
	likely = likely[:min(len(likely), 3)]
	remedy := fmt.Sprintf(`"columns: {%s: title}"`, crosswalk.Scalar(likely[0]))
	if strings.Contains(likely[0], "/") {
		remedy = fmt.Sprintf(`"extends: default" and "fields: {title: {path: %s}}"`, crosswalk.Scalar(likely[0]))
	}
	return append(d.restrictions, Finding{
		Severity: Warning, Rule: "format-not-understood", File: d.file, Field: "title", Value: strings.Join(likely, ", "),
		Message: "Most records have no title, so the format was probably not understood.",
		Advice: fmt.Sprintf("These look like titles: %s. To use the first, use a crosswalk that says %s.",
			strings.Join(likely, ", "), remedy),
	})
}
