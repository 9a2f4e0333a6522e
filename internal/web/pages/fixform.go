package pages

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/grid"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
)

// fixForm is the form on which a person words a fix.
type fixForm struct {
	catalog.Fix
	Fields []option
	// IsOneOff means that no rule can describe the records, so they can only be edited.
	IsOneOff bool
}

// OldValue returns the value to look for, or "".
func (f fixForm) OldValue() string {
	if len(f.Old) == 0 {
		return ""
	}
	return f.Old[0]
}

// fixFormFor guesses the fix that a filter calls for.
func fixFormFor(selected *grid.Selection, filter grid.Filter, field string) fixForm {
	_, isRule := whereOf(selected.Table, filter)
	form := fixForm{
		Fix: catalog.Fix{Action: "replace", Field: cmp.Or(field, "title")}, Fields: editableFields(), IsOneOff: !isRule,
	}
	for _, other := range selected.Fields() {
		if _, standard := ontologies.FieldNamed(other); !standard && other != describe.FieldFile {
			form.Fields = append(form.Fields, option{other, other})
		}
	}
	for _, condition := range filter {
		if condition.Field == "" || field != "" && condition.Field != field {
			continue
		}
		form.Field = condition.Field
		if condition.Test == grid.Is && condition.Value == "" {
			form.Action = "fill"
		} else if condition.Test == grid.Is {
			form.Old = []string{condition.Value}
		}
	}
	return form
}

// whereOf returns the conditions of a fix that takes the same records as a filter, if there can be one.
func whereOf(table *grid.Table, filter grid.Filter) (where []catalog.FieldValue, ok bool) {
	for _, condition := range filter {
		rules := table.Rules(condition)
		switch {
		case condition.Test == grid.Is && condition.Field != describe.FieldFile:
			where = append(where, catalog.FieldValue{Field: condition.Field, Value: condition.Value})
		case condition.Test == grid.Finding && len(rules) == 1 && canChooseBy(table.Source, rules[0]):
			where = append(where, catalog.FieldValue{Field: "finding", Value: table.Source.Rules[rules[0]].Name})
		default:
			return nil, false
		}
	}
	return where, true
}

// canChooseBy reports whether a fix that names a finding takes just the records that have it. Fixes run before
// edits and the profile, and know a finding only by its name.
func canChooseBy(source *records.Source, position int) bool {
	rule := source.Rules[position]
	isShared := slices.ContainsFunc(source.Rules, func(other records.Rule) bool {
		return other.Name == rule.Name && other.Field != rule.Field
	})
	return !isShared && rule.Name != ruleConflict && (!rule.FromProfile || isMissing(rule))
}

// isMissing reports whether a rule is broken by a blank field. Rights may have wording and still lack a statement.
func isMissing(rule records.Rule) bool {
	_, standard := ontologies.FieldNamed(rule.Field)
	return standard && rule.FromProfile && records.IsOfMissingField(rule.Name) && rule.Field != "rights"
}

// readFix reads the form. It leaves out whatever the chosen action does not use.
func readFix(f form) catalog.Fix {
	fix := catalog.Fix{Action: f.Get("action"), Field: f.Get("field")}
	switch fix.Action {
	case "replace":
		fix.Old, fix.New, fix.Pattern = []string{f.Get("old")}, f.Get("new"), f.Has("pattern")
	case "fill", "set":
		fix.New = f.text("new")
	case "split":
		fix.Mark = f.Get("mark")
	case "move":
		fix.To = f.Get("to")
	}
	if (fix.Action == "move" || fix.Action == "private") && f.text("old") != "" {
		fix.Old = []string{f.text("old")}
	}
	return fix
}

// fixTask previews some fixes, and then adds them. If expected is not 0, it is how many records the person chose.
func (s *Site) fixTask(back string, fixes []catalog.Fix, expected int) task {
	t := task{Title: "Apply a fix", Back: back, Confirm: "Apply the fix"}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		result, err := s.Catalog.Fix(ctx, catalog.FixRequest{Write: write, Add: fixes})
		done := outcome{Written: result.Written}
		if write.DryRun {
			done.Notes = notesOnFix(result.Written, expected)
		}
		return done, err
	}
	return t
}

func notesOnFix(written catalog.Written, expected int) (notes []string) {
	if written.Changed {
		notes = append(notes, "The fix stays in force, so it also corrects the records of later files.")
	}
	chosen := "You chose " + report.Plural(expected, "record") + ". "
	switch {
	case written.Records < expected:
		notes = append(notes,
			chosen+"The fix leaves those that have nothing for it to change, and values that you have edited by hand.")
	case written.Records > expected && expected > 0:
		notes = append(notes, chosen+"The fix changes others too. It goes by what the file says, before your edits, "+
			"and takes the pages of compound objects like any record.")
	}
	return notes
}

// fixFiltered applies a fix to the rows of the grid. The filter is in the address.
func (s *Site) fixFiltered(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	filter, fix := grid.ParseFilter(v.URL.Query()), readFix(f)
	fix.Source = v.PathValue("source")
	var names []string
	var total int
	var isRule bool
	err = s.read(func(c *records.Reader) error {
		selected, err := s.selection(v, c, filter)
		if err != nil {
			return err
		}
		total = selected.Total
		fix.Where, isRule = whereOf(selected.Table, filter)
		for _, row := range selected.Rows("", false) {
			if !isRule {
				names = append(names, selected.IRI(c, row))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// The filter would find none of the records once they are corrected.
	back := sourcePath(fix.Source) + "/records?facet=" + url.QueryEscape(fix.Field)
	if isRule {
		return s.start(v, s.fixTask(back, []catalog.Fix{fix}, total))
	}
	return s.editEach(v, back, names, fix.Action, catalog.FieldValue{Field: fix.Field, Value: f.text("new")})
}

// editEach gives one field of some records a value, by an edit to each.
func (s *Site) editEach(v visit, back string, names []string, action string, given catalog.FieldValue) (*page, error) {
	if len(names) == 0 {
		return nil, reply.Errorf(http.StatusConflict, "no record passes this filter any longer")
	}
	request := catalog.EditRequest{Record: names[0], Others: names[1:]}
	switch action {
	case "set":
		request.Set = []catalog.FieldValue{given}
	case "add":
		request.Add = []catalog.FieldValue{given}
	case "reset":
		request.Reset = []string{given.Field}
	default:
		return nil, reply.Errorf(http.StatusConflict,
			"the records have changed since the page was shown; go back and reload it")
	}
	return s.start(v, task{Title: "Edit records", Back: back, Confirm: "Edit the records", do: s.edit(request)})
}
