package pages

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/grid"
)

// A facet lists its first values at once, and more on request.
const facetPanelShort, facetPanelLong = 25, 500

// facetPanel counts one column's values among the records that pass the filter.
type facetPanel struct {
	Field, Label string
	Distinct     int
	Blank        choice
	AnyFinding   choice
	Findings     []facetFinding
	Values       []choice
	Orders       []choice
	// More leads to a longer list, and Close to the grid alone.
	More, Close string
}

type facetFinding struct {
	choice
	Rule *records.Rule
	// Fix leads to the page that fixes them.
	Fix string
}

func (s *Site) facetOf(selected *grid.Selection, field string, parameters url.Values) (_ *facetPanel, err error) {
	panel := &facetPanel{Field: field, Label: fieldLabel(field), Close: changed(parameters, "facet")}
	count := func(text string, condition grid.Condition) choice {
		records, countErr := selected.Count(condition)
		err = cmp.Or(err, countErr)
		return choice{link: link{text, narrowed(parameters, condition)}, Count: records}
	}
	panel.Blank = count("(blank)", grid.Condition{Test: grid.Is, Field: field})
	anyFinding := grid.Condition{Test: grid.Finding, Field: field}
	panel.AnyFinding = count("Has a finding", anyFinding)
	for _, i := range selected.Rules(anyFinding) {
		rule := &selected.Source.Rules[i]
		found := count(rule.Message, grid.Condition{Test: grid.Finding, Field: field, Value: rule.Name})
		if found.Count > 0 {
			panel.Findings = append(panel.Findings, facetFinding{found, rule, s.Path + fixPath(selected.Source.Name, i)})
		}
	}
	counts := selected.Values(field)
	panel.Distinct, panel.Orders = len(counts), sortCounts(counts, parameters)
	shown := facetPanelLong
	if !parameters.Has("more") && len(counts) > facetPanelShort {
		shown, panel.More = facetPanelShort, changed(parameters, "more", "yes")
	}
	for _, each := range counts[:min(len(counts), shown)] {
		href := narrowed(parameters, grid.Condition{Test: grid.Is, Field: field, Value: each.Label})
		panel.Values = append(panel.Values, choice{link: link{clip(shownLabel(each.Label), 120), href}, Count: each.Records})
	}
	return panel, err
}

// sortCounts puts counts in the order that an address asks for, and returns the links to each order.
func sortCounts(counts []grid.Count, parameters url.Values) []choice {
	isAlphabetical := parameters.Get("by") == "name"
	if isAlphabetical {
		keys := make(map[string]string, len(counts))
		for _, count := range counts {
			keys[count.Label] = grid.SortKey(count.Label)
		}
		slices.SortStableFunc(counts, func(a, b grid.Count) int { return strings.Compare(keys[a.Label], keys[b.Label]) })
	} else {
		slices.SortStableFunc(counts, grid.MostUsedFirst)
	}
	return []choice{
		{link: link{"Most used", changed(parameters, "by")}, Current: !isAlphabetical},
		{link: link{"A to Z", changed(parameters, "by", "name")}, Current: isAlphabetical},
	}
}
