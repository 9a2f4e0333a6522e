package pages

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// A value of the menu of fields is the fields' names with commas between, and may begin with this. Alone, it
// makes the column private in the fields that it has.
const privateOption = "private:"

// columnTable is the form on which each column is given its field, with a record that shows the effect.
type columnTable struct {
	Rows    []columnRow
	Records int
	// MayChooseID is false for a source that has its ids, since its records' addresses are made of them.
	MayChooseID bool
	// HasKeptValues means that some values stay private one by one, such as after a fix that made them so is removed.
	HasKeptValues bool

	// privateColumns stay private whatever is chosen for them.
	privateColumns []string
	samples        []mapping.Entry
	// headers are those of a sheet, in its order.
	headers []string
	// unsaved are the choices that differ from the source's own.
	unsaved map[string]columns.Choice
	// config maps the records without any choice.
	config    mapping.Config
	layers    columns.Layers
	ofProfile *mapping.Crosswalk
	input     *mapping.Input
}

type columnRow struct {
	*inspect.Column
	// Usual says where the column goes unless another field is chosen.
	Usual  string
	IsUsed bool
	// Chosen is the value of its menu of fields, and Split that of its menu of separators.
	Chosen, Split string
	// StaysPrivate means that the column has been private, and is until that is confirmed to end.
	StaysPrivate bool
	// GivesIDs means that the records' ids come from the column.
	GivesIDs bool
	// Hides means that the column marks records as not public. It does so whatever is chosen, unless it is ignored.
	Hides bool

	usual columns.Choice
}

// option is an entry of a menu.
type option struct{ Value, Text string }

func newColumnTable(
	overview *inspect.Overview, config mapping.Config, layers columns.Layers, ofProfile *mapping.Crosswalk,
	changes map[string]columns.Choice,
) *columnTable {
	t := &columnTable{
		Records: overview.Records, samples: overview.Samples,
		config: config, layers: layers, ofProfile: ofProfile,
	}
	for _, file := range overview.Files {
		t.headers = append(t.headers, file.Columns...)
	}
	choices := layers.With(changes).Choices
	borrowed := layers.Borrowed(overview, config, ofProfile)
	standIns := layers.StandIns(overview, config, ofProfile)
	columns.Foresee(overview, config)
	for _, column := range overview.Columns {
		row := columnRow{Column: column}
		row.GivesIDs = slices.Contains(choices[column.Name].Fields, "id")
		var labels []string
		for _, field := range column.Fields {
			name, isPrivate := strings.CutSuffix(field, inspect.PrivateMark)
			labels = append(labels, fieldLabel(name)+field[len(name):])
			switch name {
			case "id":
				row.GivesIDs = row.GivesIDs || !layers.ChoosesID()
			case "unpublished", "embargo":
				row.Hides = true
			default:
				row.usual.Fields, row.usual.Private = append(row.usual.Fields, name), row.usual.Private || isPrivate
			}
		}
		if fields := standIns[column.Name]; fields != nil && labels == nil {
			labels, row.usual.Fields = []string{fieldLabel(fields[0]), "if no other column gives it"}, fields
		}
		if slices.Contains(borrowed, column.Name) {
			labels = []string{"Adds to another column"}
		}
		row.IsUsed, row.Usual = labels != nil, cmp.Or(strings.Join(labels, ", "), "Not used")
		if !row.IsUsed && column.Filled == 0 {
			row.Usual = "Empty so far"
		}
		t.Rows = append(t.Rows, row)
	}
	t.show(changes)
	return t
}

// show sets the menus to the source's own choices, with some changes.
func (t *columnTable) show(changes map[string]columns.Choice) {
	t.unsaved = changes
	choices := t.layers.With(changes).Choices
	for i, row := range t.Rows {
		t.Rows[i].Chosen, t.Rows[i].Split = optionFor(choices[row.Name]), choices[row.Name].Split
	}
}

// Century is the first of the hundred years in which two-digit years fall, or 0 if none has been chosen.
func (t *columnTable) Century() int { return t.layers.Century }

// markPrivate notes the columns that a source keeps private whatever its crosswalk says. Outside a sheet, such a
// name may cover several rows, as "name" does "name/namePart".
func (t *columnTable) markPrivate(names []string) {
	t.privateColumns = names
	for i, row := range t.Rows {
		t.Rows[i].StaysPrivate = slices.ContainsFunc(names, row.IsPartOf)
	}
}

// KeptColumns lists the columns that are private only because they once were.
func (t *columnTable) KeptColumns() (kept []option) {
	for _, name := range t.privateColumns {
		wouldBePublic := func(row columnRow) bool {
			return row.IsPartOf(name) && row.Chosen != columns.Ignore && !strings.HasPrefix(row.Chosen, privateOption)
		}
		if slices.ContainsFunc(t.Rows, wouldBePublic) {
			kept = append(kept, option{url.QueryEscape(name), name})
		}
	}
	return kept
}

func optionFor(choice columns.Choice) string {
	if choice.Private {
		return privateOption + strings.Join(choice.Fields, ",")
	}
	return strings.Join(choice.Fields, ",")
}

// Other returns the entry for a choice that the menus do not list, such as one of two fields.
func (r columnRow) Other() *option {
	names, isPrivate := strings.CutPrefix(r.Chosen, privateOption)
	if _, isListed := ontologies.FieldNamed(names); isListed || names == "" || names == columns.Ignore {
		return nil
	}
	other := &option{Value: r.Chosen}
	for name := range strings.SplitSeq(names, ",") {
		other.Text += ", " + fieldLabel(name)
	}
	other.Text = other.Text[len(", "):]
	if isPrivate {
		other.Text = "Private: " + other.Text
	}
	return other
}

// Fields lists the fields that describe an item, by their labels.
func (*columnTable) Fields() []option {
	return fieldOptions(func(field ontologies.Field) bool { return field.Kind != ontologies.KindKey })
}

// Keys lists the fields that tie records together or hide them.
func (t *columnTable) Keys() []option {
	return fieldOptions(func(field ontologies.Field) bool {
		return field.Kind == ontologies.KindKey && (field.Name != "id" || t.MayChooseID)
	})
}

func fieldOptions(wanted func(ontologies.Field) bool) (options []option) {
	for _, field := range ontologies.Fields() {
		if wanted(field) {
			options = append(options, option{field.Name, field.Label})
		}
	}
	slices.SortFunc(options, func(a, b option) int { return strings.Compare(a.Text, b.Text) })
	return options
}

// Separators lists the marks that may stand between a cell's values.
func (*columnTable) Separators() []option {
	return []option{
		{"", "Automatic"}, {"none", "Do not split"}, {";", "Semicolon ;"}, {"|", "Bar |"}, {",", "Comma ,"}, {"/", "Slash /"},
	}
}

// changes returns the choices on a form that differ from the source's own. Each menu goes by the name of its
// column, so a form still fits after the columns have changed.
func (t *columnTable) changes(posted url.Values) map[string]columns.Choice {
	changes := map[string]columns.Choice{}
	for i, row := range t.Rows {
		chosen, split := row.Chosen, row.Split
		if n := strconv.Itoa(i); !t.IsFixed(row) && posted.Has("field-"+n) && posted.Get("column-"+n) == row.Key() {
			chosen, split = posted.Get("field-"+n), posted.Get("split-"+n)
		}
		if choice := row.choice(chosen, split); !choice.Equal(t.layers.Choices[row.Name]) {
			changes[row.Name] = choice
		}
	}
	return changes
}

// unhides reports whether some choices ignore a column that hides records, which those on the form did not.
// The table may be nil.
func (t *columnTable) unhides(changes map[string]columns.Choice) bool {
	return t != nil && slices.ContainsFunc(t.Rows, func(row columnRow) bool {
		return row.Hides && changes[row.Name].IsIgnored() && row.Chosen != columns.Ignore
	})
}

// IsFixed reports whether a column must stay as it is, since the source's records are known by it.
func (t *columnTable) IsFixed(row columnRow) bool { return row.GivesIDs && !t.MayChooseID }

// Key stands for the column's name in a form, where a line break would not come back as it was.
func (r columnRow) Key() string { return url.QueryEscape(r.Name) }

func (r columnRow) choice(chosen, split string) columns.Choice {
	names, isPrivate := strings.CutPrefix(chosen, privateOption)
	switch {
	case names == columns.Ignore:
		return columns.Choice{Fields: []string{columns.Ignore}}
	case names != "":
		return columns.Choice{Fields: strings.Split(names, ","), Private: isPrivate, Split: split}
	case isPrivate && len(r.usual.Fields) == 0:
		return columns.Choice{Fields: []string{"description"}, Private: true, Split: split}
	case isPrivate || split != "" && len(r.usual.Fields) > 0:
		return columns.Choice{Fields: r.usual.Fields, Private: isPrivate || r.usual.Private, Split: split}
	}
	return columns.Choice{}
}

// sample returns a record like the others. The table may be nil.
func (t *columnTable) sample() *mapping.Record {
	if t == nil {
		return nil
	}
	if len(t.samples) == 0 {
		return new(mapping.Record)
	}
	return t.samples[0].Record
}

// sampleRecord is one record as some choices would map it.
type sampleRecord struct {
	Rows    []row
	Problem string
	// Number is the record's place among the samples, of which there are Count.
	Number, Count int
}

// Sample returns the first sample, as the form first shows it.
func (t *columnTable) Sample() sampleRecord { return t.sampleWith(t.unsaved, t.config.Set, "") }

// sampleWith maps the sample with a number. Any other text means the first.
func (t *columnTable) sampleWith(
	changes map[string]columns.Choice, set map[string]string, number string,
) (sample sampleRecord) {
	if len(t.samples) == 0 {
		return sampleRecord{Problem: "there is no record to show"}
	}
	asked, _ := strconv.Atoi(number)
	sample.Number, sample.Count = max(asked, 0)%len(t.samples), len(t.samples)
	config := t.config
	config.Set = set
	var mapper *mapping.Mapper
	var err error
	config.Crosswalk, err = t.layers.With(changes).Crosswalk(t.ofProfile, t.sample())
	if err == nil && t.MayChooseID && t.movesIDs(changes) {
		config.Plan.IDs, err = t.idsOfSamples(config)
	}
	if err == nil {
		mapper, err = mapping.NewMapper(config)
	}
	if err != nil {
		sample.Problem = err.Error()
		return sample
	}
	item := mapper.Map(t.samples[sample.Number])
	if item.Refused() && len(item.Findings) > 0 {
		sample.Problem = item.Findings[0].Message
	}
	if !item.Refused() && len(t.privateColumns) > 0 {
		mayBorrow := func(column, _ string) bool { return !slices.Contains(t.privateColumns, column) }
		item = mapper.MapStored(t.samples[sample.Number], mapping.Stored{ID: item.ID, MayBorrow: mayBorrow})
	}
	sample.Rows = t.rowsOf(item)
	return sample
}

// movesIDs reports whether some choices touch the column that has given the ids.
func (t *columnTable) movesIDs(changes map[string]columns.Choice) bool {
	return slices.ContainsFunc(t.Rows, func(row columnRow) bool { return row.GivesIDs && changes[row.Name].Fields != nil })
}

// idsOfSamples finds the column that would give the ids under a config, as far as the samples can tell.
func (t *columnTable) idsOfSamples(config mapping.Config) (map[string]string, error) {
	config.Plan = mapping.Plan{}
	entries := func(yield func(mapping.Entry, error) bool) {
		for _, entry := range t.samples {
			if !yield(entry, nil) {
				return
			}
		}
	}
	plan, _, err := mapping.Survey(context.Background(), entries, config, true)
	return plan.IDs, err
}

// rowsOf lists the values that the mapper has given an item, by field.
func (t *columnTable) rowsOf(item *mapping.Item) (rows []row) {
	origins, fields := slices.Clone(item.Origins), ontologies.Fields()
	place := func(origin mapping.Origin) int {
		at := slices.IndexFunc(fields, func(field ontologies.Field) bool { return field.Name == origin.Rule.Field })
		return (at + len(fields) + 1) % (len(fields) + 1) // any other property comes last
	}
	slices.SortStableFunc(origins, func(a, b mapping.Origin) int { return place(a) - place(b) })
	for _, origin := range origins {
		if origin.Object.IsZero() && origin.Property != "" {
			continue // a placeholder
		}
		label := fieldLabel(origin.Rule.Field)
		if len(rows) == 0 || rows[len(rows)-1].Label != label {
			rows = append(rows, row{Label: label})
		}
		last := &rows[len(rows)-1]
		isKept := slices.Contains(t.privateColumns, origin.Column)
		shown := value{link: link{Text: clip(origin.Value, 200)}, Private: origin.Rule.Private || isKept}
		isSame := func(v value) bool { return v.Text == shown.Text && v.Private == shown.Private }
		if !slices.ContainsFunc(last.Values, isSame) {
			last.Values = append(last.Values, shown)
		}
	}
	return rows
}

func samplePart(sample sampleRecord) *page {
	return &page{Template: "columns", part: "sample-part", Data: sample}
}
