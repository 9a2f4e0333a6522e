package pages

import (
	"cmp"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
)

const findingsPerPage = 100

// ruleGroup is the findings of one rule.
type ruleGroup struct {
	Severity        mapping.Severity
	Message, Advice string
	Count           int
	// Sources says how many each source has, and Examples are the first few.
	Sources  []ruleInSource
	Examples []mapping.Finding
}

// ruleInSource leads to one source's findings under a rule, and with Fix to the page that fixes them.
type ruleInSource struct {
	choice
	Fix string
}

type ruleKey struct {
	severity    mapping.Severity
	name, field string
}

// ruleGroups gathers findings by rule.
type ruleGroups map[ruleKey]*ruleGroup

func (g ruleGroups) of(key ruleKey, message, advice string) *ruleGroup {
	if g[key] == nil {
		g[key] = &ruleGroup{Severity: key.severity, Message: message, Advice: advice}
	}
	return g[key]
}

// add counts a finding, and keeps it if it is one of its rule's first.
func (g ruleGroups) add(finding mapping.Finding, examples int) {
	group := g.of(ruleKey{finding.Severity, finding.Rule, finding.Field}, finding.Message, finding.Advice)
	if group.Count++; len(group.Examples) < examples {
		finding.Value = clip(finding.Value, 300)
		group.Examples = append(group.Examples, finding)
	}
}

var commandClause = lazyregexp.New(`(^|; |, or |\. )([^;.,]* )?(--[a-z]|bifolium [a-z])`)

// withoutCommands cuts an advice off where it turns to flags or commands, as some that older stores keep do.
func withoutCommands(advice string) string {
	at := commandClause.FindStringIndex(advice)
	if at == nil {
		return advice
	}
	return sentence(advice[:at[0]])
}

// gravity is least for the gravest findings.
func gravity(severity mapping.Severity) int {
	return slices.Index([]mapping.Severity{mapping.Violation, mapping.Warning, mapping.Info}, severity)
}

// sorted puts the gravest first, and then the commonest.
func (g ruleGroups) sorted() []*ruleGroup {
	return slices.SortedFunc(maps.Values(g), func(a, b *ruleGroup) int {
		return cmp.Or(gravity(a.Severity)-gravity(b.Severity), b.Count-a.Count, cmp.Compare(a.Message, b.Message))
	})
}

type findingsData struct {
	// Source is set if the page is about one source.
	Source  string
	Sources []*records.Source
	Totals  map[string]int
	Rules   []*ruleGroup
	// Notes belong to no stored record.
	Notes []*ruleGroup
}

// findings lists the rules that have findings, in all sources or in one.
func (s *Site) findings(v visit, c *records.Reader) (*page, error) {
	data := findingsData{Source: v.URL.Query().Get("source"), Totals: map[string]int{}}
	var err error
	if data.Sources, err = c.Sources(); err != nil {
		return nil, err
	}
	rules, notes := ruleGroups{}, ruleGroups{}
	for _, source := range data.Sources {
		if data.Source != "" && data.Source != source.Name {
			continue
		}
		for i, rule := range source.Rules {
			if rule.Count > 0 {
				group := rules.of(ruleKey{rule.Severity, rule.Name, rule.Field}, rule.Message, rule.Advice)
				href := s.Path + "findings/" + url.PathEscape(source.Name) + "?rule=" + strconv.Itoa(i)
				group.Sources = append(group.Sources, ruleInSource{
					choice{link: link{source.Name, href}, Count: rule.Count}, s.Path + fixPath(source.Name, i),
				})
				group.Count += rule.Count
				data.Totals[string(rule.Severity)] += rule.Count
			}
		}
		for _, note := range source.Notes {
			notes.add(note, findingsPerPage)
		}
	}
	data.Rules, data.Notes = rules.sorted(), notes.sorted()
	return &page{
		Template: "findings", Section: "findings", Help: "findings", Title: "Findings", Source: data.Source, Tab: "findings",
		Data: data,
	}, nil
}

type findingRowsData struct {
	Source string
	// Rule is nil for a list of all the source's findings.
	Rule                *records.Rule
	Findings            []mapping.Finding
	Next, Download, Fix string
}

// findingRows lists a source's findings under one rule or all, or sends them as a sheet.
func (s *Site) findingRows(v visit, c *records.Reader) (*page, error) {
	parameters := v.URL.Query()
	source, err := c.Source(v.PathValue("source"))
	if err != nil {
		return nil, &reply.Problem{Status: http.StatusNotFound, Err: err}
	}
	data := findingRowsData{Source: source.Name, Download: changed(parameters, "format", "csv")}
	if i, err := strconv.Atoi(parameters.Get("rule")); err == nil && i >= 0 && i < len(source.Rules) {
		data.Rule, data.Fix = &source.Rules[i], s.Path+fixPath(source.Name, i)
	}
	wanted := func(rule *records.Rule) bool { return data.Rule == nil || rule == data.Rule }
	if parameters.Get("format") == "csv" {
		return sendFindings(v, c, source, wanted, data.Rule == nil)
	}
	for finding, err := range c.SourceFindings(source, parameters.Get("from"), wanted) {
		if err != nil {
			return nil, err
		}
		// A page ends between records, since the next begins at one.
		if n := len(data.Findings); n >= findingsPerPage && finding.Record != data.Findings[n-1].Record {
			data.Next = changed(parameters, "from", finding.Record)
			break
		}
		finding.Value = clip(finding.Value, 300)
		data.Findings = append(data.Findings, finding)
	}
	slices.SortStableFunc(data.Findings, func(a, b mapping.Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Row-b.Row)
	})
	return &page{
		Template: "rows", Section: "findings", Help: "findings", Title: "Findings in " + source.Name, Data: data,
	}, nil
}

func sendFindings(
	v visit, c *records.Reader, source *records.Source, wanted func(*records.Rule) bool, withNotes bool,
) (*page, error) {
	all := &report.Report{Detailed: true}
	for i := 0; withNotes && i < len(source.Notes); i++ {
		all.Add(source.Notes[i])
	}
	for finding, err := range c.SourceFindings(source, "", wanted) {
		if err != nil {
			return nil, err
		}
		all.Add(finding)
	}
	return v.download("findings.csv", "text/csv", func(to io.Writer) error { return all.Write(to, report.CSV) })
}
