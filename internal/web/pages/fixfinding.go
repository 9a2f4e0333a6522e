package pages

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/grid"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
)

// faultsListed is how many faulty values can be corrected at once.
const faultsListed = 50

// fixPath returns the address of the page that fixes the findings under one of a source's rules.
func fixPath(source string, rule int) string {
	return sourcePath(source) + "/fix?rule=" + strconv.Itoa(rule)
}

type fixFindingData struct {
	records.Rule
	// Grid leads to the records that have the finding.
	Grid        string
	Suggestions []suggestion
	// Blank counts the records that have no value, and Fill is the one to offer them.
	Blank int
	Fill  string
	// Faults are the commonest of Distinct faulty values.
	Faults   []grid.Count
	Distinct int
	// Rights is set if the corrections are chosen from the standard statements.
	Rights []ontologies.RightsStatement
}

// suggestion is a fix that is ready to be previewed.
type suggestion struct {
	catalog.Suggestion
	// JSON is the fix as its form sends it.
	JSON string
}

// suggestions works out the fixes that a source calls for, or every source for "".
func (s *Site) suggestions(source string) computation[[]suggestion] {
	work := func(ctx context.Context, _ *jobs.Job) (ready []suggestion, _ error) {
		found, err := s.Catalog.Suggest(ctx, source)
		for _, each := range found {
			text, _ := json.Marshal(each.Fix) // A fix has only texts and flags.
			ready = append(ready, suggestion{each, string(text)})
		}
		return ready, err
	}
	return computation[[]suggestion]{cache: &s.suggested, key: source, title: "Looking for fixes", work: work}
}

// NeedsValue reports whether only a person can give the value to fill in.
func (s suggestion) NeedsValue() bool { return s.Fix.Action == "fill" && s.Fix.New == "" }

// HasGroups reports whether the new value puts parts of the old one around a guess, such as a century.
func (s suggestion) HasGroups() bool { return s.Fix.Pattern && strings.Contains(s.Fix.New, "${") }

// Effect says what the fix does. It is "" for a pattern, which the preview's examples explain better.
func (s suggestion) Effect() string {
	const longest = 160
	fix := s.Fix
	switch {
	case fix.Pattern || s.NeedsValue():
		return ""
	case fix.Action == "fill":
		return "Fill it with “" + fix.New + "”."
	case fix.Action == "split":
		return "Split them at “" + fix.Mark + "”."
	case len(fix.Old) != 1:
		return s.Summary
	case fix.Action == "move":
		return "Move “" + clip(fix.Old[0], longest) + "” to " + fieldLabel(fix.To) + "."
	}
	if statement := standardLabels()[strings.TrimPrefix(fix.New, fix.Old[0]+" ")]; statement != "" {
		return "Add the statement “" + statement + "” to “" + clip(fix.Old[0], longest) + "”"
	}
	return "Replace “" + clip(fix.Old[0], longest) + "” with “" + clip(fix.New, longest) + "”."
}

// showFixFinding offers the corrections for the findings under one rule.
func (s *Site) showFixFinding(v visit) (*page, error) {
	data := &fixFindingData{}
	if err := s.read(func(c *records.Reader) error { return s.readFaults(v, c, data) }); err != nil {
		return nil, err
	}
	source := v.PathValue("source")
	if len(data.Faults) > 0 {
		all, waiting, err := s.suggestions(source).result(s, v)
		if waiting != nil || err != nil {
			return waiting, err
		}
		data.Suggestions = slices.DeleteFunc(slices.Clone(all), func(each suggestion) bool {
			return each.Fix.Field != data.Field
		})
	}
	return &page{
		Template: "fixfinding", Section: "findings", Help: "findings", Title: "Fix these", Source: source, Data: data,
	}, nil
}

func (s *Site) readFaults(v visit, c *records.Reader, data *fixFindingData) error {
	source, err := sourceOf(v, c)
	if err != nil {
		return err
	}
	position, err := strconv.Atoi(v.URL.Query().Get("rule"))
	if err != nil || position < 0 || position >= len(source.Rules) {
		return reply.Errorf(http.StatusNotFound, "the source has no such finding")
	}
	data.Rule = source.Rules[position]
	column := grid.ColumnOf(data.Field)
	filter := grid.Filter{{Test: grid.Finding, Field: column, Value: data.Name}}
	data.Grid = s.Path + sourcePath(source.Name) + "/records" + changed(filter.Parameters(), "facet", column)
	// A detail, such as a latitude, is corrected with the value that it belongs to.
	if column != data.Field || column == "" || data.Name == ruleConflict {
		return nil
	}
	selected, err := s.selection(v, c, filter)
	if err != nil {
		return err
	}
	if data.Blank, err = selected.Count(grid.Condition{Test: grid.Is, Field: column}); err != nil {
		return err
	}
	if slices.Contains([]string{"title", "identifier", "is_shown_at", "preview", "object", "iiif_manifest"}, column) {
		data.Blank = 0 // No two records should be given the same.
	}
	if data.Field == "data_provider" {
		data.Fill = prefs.Read(c).Institution
	}
	if data.Field == "rights" && (data.FromProfile || data.Name == "rights-not-standard") {
		// A finding that a statement is missing quotes nothing, so the records' wordings stand in.
		isStatement := func(count grid.Count) bool { return standardLabels()[count.Label] != "" }
		data.Rights, data.Faults = ontologies.RightsStatements(), slices.DeleteFunc(selected.Values(column), isStatement)
	} else {
		data.Faults, err = faultyValues(c, source, position)
	}
	slices.SortStableFunc(data.Faults, grid.MostUsedFirst)
	data.Distinct, data.Faults = len(data.Faults), data.Faults[:min(len(data.Faults), faultsListed)]
	return err
}

// faultyValues counts the values that the findings under a rule quote.
func faultyValues(c *records.Reader, source *records.Source, position int) (counts []grid.Count, _ error) {
	byValue := map[string]int{}
	isWanted := func(rule *records.Rule) bool { return rule == &source.Rules[position] }
	for finding, err := range c.SourceFindings(source, "", isWanted) {
		if err != nil {
			return nil, err
		}
		if finding.Value != "" {
			byValue[finding.Value]++
		}
	}
	for _, value := range slices.Sorted(maps.Keys(byValue)) {
		counts = append(counts, grid.Count{Label: value, Records: byValue[value]})
	}
	return counts, nil
}

// fixFinding makes a fix of each correction on the form.
func (s *Site) fixFinding(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	var fixes []catalog.Fix
	source, field := v.PathValue("source"), f.Get("field")
	if text := f.text("fill"); text != "" {
		fixes = append(fixes, catalog.Fix{Action: "fill", Field: field, New: text, Source: source})
	}
	for i := range faultsListed {
		n := strconv.Itoa(i)
		old := strings.ReplaceAll(f.Get("old-"+n), "\r\n", "\n")
		text := f.text("new-" + n)
		if statement := f.Get("statement-" + n); statement != "" {
			text = old + " " + statement // The wording stays beside the statement.
		}
		if text != "" || f.Has("remove-"+n) {
			fixes = append(fixes, catalog.Fix{Action: "replace", Field: field, Old: []string{old}, New: text, Source: source})
		}
	}
	if fixes == nil {
		return nil, reply.Errorf(http.StatusBadRequest, "the form has no correction; go back and give at least one")
	}
	return s.start(v, s.fixTask("findings?source="+url.QueryEscape(source), fixes, 0))
}

// takeSuggestion previews a suggested fix.
func (s *Site) takeSuggestion(v visit) (*page, error) {
	var fix catalog.Fix
	if err := json.Unmarshal([]byte(v.PostFormValue("fix")), &fix); err != nil {
		return nil, reply.Errorf(http.StatusBadRequest, "the form has no fix")
	}
	fix.New = cmp.Or(strings.TrimSpace(v.PostFormValue("new")), fix.New)
	return s.start(v, s.fixTask(v.backTo("fixes"), []catalog.Fix{fix}, 0))
}
