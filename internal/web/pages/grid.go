package pages

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/web/grid"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

const (
	rowsPerPage = 50
	// A cell shows this many of its values, each cut to about this many characters.
	valuesInCell, charactersInCell = 3, 90
)

type gridData struct {
	// At is the page's address without its parameters, and Filter those of its filter.
	At, Filter     string
	Total, Records int
	// Chosen has a link that lifts each condition.
	Chosen []link
	// Kept are the parameters that a search carries on.
	Kept    url.Values
	States  []link
	Columns []gridColumn
	Rows    []gridRow
	Facet   *facetPanel
	Fix     fixForm
	paging
}

type gridColumn struct {
	Field, Label string
	// Sort leads to the next order, and Sorted is the present one as aria-sort has it.
	Sort, Sorted, Facet   string
	IsFiltered, IsFaceted bool
}

type gridRow struct {
	link
	Parent string
	States []string
	Cells  []gridCell
}

type gridCell struct {
	Field, Edit string
	Values      []value
	More        int
	// Finding is the gravest on the cell, if it has one that is more than a note.
	Finding *mapping.Finding
}

// chooseSource leads to the records of the source in the address, or of the only one. Otherwise it lists the sources.
func (s *Site) chooseSource(v visit, c *records.Reader) (*page, error) {
	sources, err := c.Sources()
	if err != nil {
		return nil, err
	}
	for _, source := range sources {
		if len(sources) == 1 || source.Name == v.URL.Query().Get("source") {
			rest := url.Values{"done": v.URL.Query()["done"]}
			return v.redirect(strings.TrimSuffix(sourcePath(source.Name)+"/records?"+rest.Encode(), "?"))
		}
	}
	return &page{Template: "sources", Section: "records", Help: "records", Title: "Records", Data: sources}, nil
}

// table returns a source's table, which is kept until the store changes.
func (s *Site) table(c *records.Reader, source *records.Source) (*grid.Table, error) {
	bySource, err := s.tables.Of(c.Snapshot, func() (*sync.Map, error) { return new(sync.Map), nil })
	if err != nil {
		return nil, err
	}
	if known, ok := bySource.Load(source.Name); ok {
		return known.(*grid.Table), nil
	}
	table, err := grid.New(c, source)
	if err == nil {
		bySource.Store(source.Name, table)
	}
	return table, err
}

// selection returns the records of the source in an address that pass a filter.
func (s *Site) selection(v visit, c *records.Reader, filter grid.Filter) (*grid.Selection, error) {
	source, err := sourceOf(v, c)
	if err != nil {
		return nil, err
	}
	table, err := s.table(c, source)
	if err != nil {
		return nil, err
	}
	return table.Select(c, filter)
}

func (s *Site) showGrid(v visit, c *records.Reader) (*page, error) {
	parameters := v.URL.Query()
	filter := grid.ParseFilter(parameters)
	selected, err := s.selection(v, c, filter)
	if err != nil {
		return nil, err
	}
	source := selected.Source
	data := &gridData{
		At: s.Path + sourcePath(source.Name), Filter: filter.Parameters().Encode(), Total: selected.Total,
		Records: source.Records,
		paging:  pagingOf(parameters, selected.Total, rowsPerPage), Kept: filter.Parameters(),
	}
	data.Kept["sort"], data.Kept["facet"] = parameters["sort"], parameters["facet"]
	fields := selected.Fields()
	data.addConditions(selected, parameters, filter)
	data.addColumns(fields, parameters, filter)
	sorted, isDescending := strings.CutPrefix(parameters.Get("sort"), "-")
	for _, row := range onPage(data.paging, selected.Rows(sorted, isDescending)) {
		entry, err := selected.Entry(c, row)
		if err == nil && entry.Exists() {
			err = s.addRow(c, data, source, entry, fields)
		}
		if err != nil {
			return nil, err
		}
	}
	if field := parameters.Get("facet"); field != "" {
		if data.Facet, err = s.facetOf(selected, field, parameters); err != nil {
			return nil, err
		}
	}
	data.Fix = fixFormFor(selected, filter, parameters.Get("facet"))
	return &page{
		Template: "grid", Section: "records", Help: "records", Title: "Records of " + source.Name,
		Source: source.Name, Tab: "records", Data: data,
	}, nil
}

func (d *gridData) addConditions(selected *grid.Selection, parameters url.Values, filter grid.Filter) {
	for _, condition := range filter {
		name := condition.Parameter()
		rest := slices.DeleteFunc(slices.Clone(parameters[name]), func(value string) bool { return value == condition.Value })
		d.Chosen = append(d.Chosen, link{describeCondition(selected.Table, condition), changed(parameters, name, rest...)})
	}
	for _, state := range grid.States() {
		if condition := (grid.Condition{Test: grid.State, Value: state}); !slices.Contains(filter, condition) {
			d.States = append(d.States, link{state, narrowed(parameters, condition)})
		}
	}
}

// narrowed returns the query part of an address with one more condition.
func narrowed(parameters url.Values, condition grid.Condition) string {
	name := condition.Parameter()
	return changed(parameters, name, append(slices.Clip(parameters[name]), condition.Value)...)
}

func describeCondition(table *grid.Table, condition grid.Condition) string {
	field := cmp.Or(fieldLabel(condition.Field), "Any field")
	switch rules := table.Rules(condition); {
	case condition.Test == grid.State:
		return "Only " + condition.Value
	case condition.Test == grid.Contains:
		return field + " contains “" + condition.Value + "”"
	case condition.Test == grid.Is && condition.Value == "":
		return field + " is blank"
	case condition.Test == grid.Is:
		return field + ": " + clip(shownLabel(condition.Value), charactersInCell)
	case condition.Value == "" || len(rules) == 0:
		return field + " has a finding"
	default:
		return table.Source.Rules[rules[0]].Message
	}
}

// shownLabel puts its name in the place of a rights statement's address.
func shownLabel(label string) string { return cmp.Or(standardLabels()[label], label) }

func (d *gridData) addColumns(fields []string, parameters url.Values, filter grid.Filter) {
	for _, field := range append([]string{grid.ByID}, fields...) {
		column := gridColumn{
			Field: field, Label: fieldLabel(field), Sort: changed(parameters, "sort", field),
			Facet:      changed(parameters, "facet", field),
			IsFaceted:  parameters.Get("facet") == field,
			IsFiltered: slices.ContainsFunc(filter, func(condition grid.Condition) bool { return condition.Field == field }),
		}
		switch parameters.Get("sort") {
		case field:
			column.Sorted, column.Sort = "ascending", changed(parameters, "sort", "-"+field)
		case "-" + field:
			column.Sorted, column.Sort = "descending", changed(parameters, "sort")
		}
		d.Columns = append(d.Columns, column)
	}
}

func (s *Site) addRow(
	c *records.Reader, data *gridData, source *records.Source, entry *records.Entry, fields []string,
) error {
	findings, err := c.Findings(source, entry)
	if err != nil {
		return err
	}
	values, address := c.DescribeWhole(entry).ByField(), s.Path+itemPath(entry)
	row := gridRow{link: link{entry.ID, address}, Parent: entry.Parent, States: grid.StatesOf(entry)}
	for _, field := range fields {
		cell := gridCell{
			Field: field, Edit: address + "/edit?field=" + url.QueryEscape(field), More: max(len(values[field])-valuesInCell, 0),
		}
		for _, each := range values[field][:min(len(values[field]), valuesInCell)] {
			cell.Values = append(cell.Values, value{
				link: link{Text: clip(shownLabel(describe.LabelOf(each)), charactersInCell)}, Private: each.Private,
			})
		}
		if on := findingsOn(findings, field); len(on) > 0 && on[0].Severity != mapping.Info {
			cell.Finding = &on[0]
		}
		row.Cells = append(row.Cells, cell)
	}
	data.Rows = append(data.Rows, row)
	return nil
}

// findingsOn returns a record's findings on one column, gravest first.
func findingsOn(findings []mapping.Finding, field string) (on []mapping.Finding) {
	for _, finding := range findings {
		if grid.ColumnOf(finding.Field) == field {
			on = append(on, finding)
		}
	}
	slices.SortStableFunc(on, func(a, b mapping.Finding) int { return gravity(a.Severity) - gravity(b.Severity) })
	return on
}

// gridAsQuery opens the grid's filter in the query editor.
func (s *Site) gridAsQuery(v visit, c *records.Reader) (*page, error) {
	selected, err := s.selection(v, c, nil)
	if err != nil {
		return nil, err
	}
	text, err := selected.SPARQL(c, grid.ParseFilter(v.URL.Query()))
	if err != nil {
		return nil, err
	}
	return v.redirect("query?query=" + url.QueryEscape(text))
}

// editableFields lists the fields to which a person can give a text.
func editableFields() []option {
	return fieldOptions(func(field ontologies.Field) bool {
		return field.Kind != ontologies.KindKey && describe.FieldFor(field) == field.Name
	})
}
