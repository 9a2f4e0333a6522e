package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/bifolium/bifolium/mapping"
)

// mostRows keeps the page of a large catalog small enough to open and to mail.
const mostRows = 500

//go:embed report.html
var pageTemplate string

type page struct {
	*Report
	Checked    string
	Violations int
	Sections   []section
	Bars       []bar
	// Empty names the fields that no record has.
	Empty []string
}

type section struct {
	Severity mapping.Severity
	Total    int
	Rules    []ruleView
}

type ruleView struct {
	*rule
	Places string
	// Advice is set if all the rule's findings have the same.
	Advice string
	Rows   []mapping.Finding
	// These say which columns of the table would have anything in them.
	HasFiles, HasRows, HasRecords, HasColumns, HasValues, HasMessages, HasAdvice bool
}

type bar struct {
	Count
	Percent int
}

func (r *Report) writeHTML(w io.Writer) error {
	layout, err := template.New("report").Funcs(template.FuncMap{
		"number": Number, "plural": Plural, "noun": noun, "column": column,
		"clip": func(text string) string { return clip(text, 400) },
	}).Parse(pageTemplate)
	if err != nil {
		return fmt.Errorf("the report's template: %w", err)
	}
	p := page{Report: r, Checked: r.checked(), Violations: r.Total(mapping.Violation)}
	for _, severity := range severities() {
		p.Sections = append(p.Sections, section{Severity: severity, Total: r.Total(severity)})
	}
	for _, group := range r.sortedRules() {
		s := &p.Sections[rank(group.Severity)]
		s.Rules = append(s.Rules, newRuleView(group))
	}
	for _, field := range r.Fields {
		if field.N == 0 {
			p.Empty = append(p.Empty, field.Label)
		} else {
			// Rounding down keeps 100% for a field that every record has.
			p.Bars = append(p.Bars, bar{field, 100 * field.N / max(r.Records, field.N)})
		}
	}
	slices.SortStableFunc(p.Bars, func(a, b bar) int { return cmp.Compare(b.N, a.N) })
	return layout.Execute(w, p)
}

func newRuleView(g *rule) ruleView {
	view := ruleView{
		rule: g, Places: g.places(8), Rows: g.Findings[:min(mostRows, len(g.Findings))],
		HasFiles:    len(g.distinct(2, func(f mapping.Finding) string { return f.File })) > 1,
		HasRows:     slices.ContainsFunc(g.Findings, func(f mapping.Finding) bool { return f.Row > 0 }),
		HasRecords:  g.distinct(1, func(f mapping.Finding) string { return f.Record }) != nil,
		HasColumns:  g.distinct(1, column) != nil,
		HasMessages: g.Message == otherMessages,
		HasValues:   g.distinct(1, value) != nil,
	}
	if advised := g.distinct(2, advice); len(advised) == 1 {
		view.Advice = advised[0]
	} else {
		view.HasAdvice = len(advised) > 1
	}
	return view
}
