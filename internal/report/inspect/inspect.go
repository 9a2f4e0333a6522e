// Package inspect tells a cataloguer what is in a file before it is ingested: its
// columns, how full they are, what they hold and where they would go.
package inspect

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/mapping"
)

// Overview is what an input holds.
type Overview struct {
	Files []mapping.File `json:"files"`
	// Records leaves out those that were refused or deleted.
	Records  int               `json:"records"`
	Refused  int               `json:"refused"`
	Deleted  int               `json:"deleted"`
	Columns  []*Column         `json:"columns"`
	Findings []mapping.Finding `json:"findings"`

	// Samples are a few of the fullest records, fullest first.
	Samples []mapping.Entry `json:"-"`

	formats []string
	sizes   []int // of the samples, in values
	plan    mapping.Plan
	byName  map[string]*Column
}

// Column is a column, a path or a MARC tag.
type Column struct {
	Name string `json:"name"`
	// Filled counts the records that have a value there.
	Filled int `json:"filled"`
	// Distinct counts different values. If Many is set, there are more than that.
	Distinct int  `json:"distinct"`
	Many     bool `json:"many"`
	// Fields are those that its values would go to.
	Fields []string `json:"fields"`
	Common []Value  `json:"common"`
	// Example is the first record that has a value there.
	Example mapping.Entry `json:"-"`

	inSheet    bool
	lastRecord int
	values     map[uint64]*Value
}

// Value is one of a column's values, cut short if it is long.
type Value struct {
	Value string `json:"value"`
	Count int    `json:"count"`

	place int
}

// PrivateMark follows the name of a field whose values are private, in [Column.Fields].
const PrivateMark = " (private)"

// The bounds on memory, whatever the input.
const (
	maxColumns   = 2000
	maxDistinct  = 1000
	longestValue = 200
	maxFindings  = 100
	commonValues = 5
	maxSamples   = 5
)

// Inspect reads an input twice, and maps it as ingest would.
func Inspect(ctx context.Context, in *mapping.Input, crosswalk *mapping.Crosswalk) (*Overview, error) {
	config := mapping.Config{Crosswalk: crosswalk, Base: "http://localhost/", Source: "inspected"}
	plan, findings, err := mapping.Survey(ctx, in.Records(ctx), config, true)
	if err != nil {
		return nil, err
	}
	config.Plan = plan
	o := newOverview(in.Files())
	o.note(findings)
	return o, o.read(in.Records(ctx), config)
}

// Records is [Inspect] for records that have been surveyed already. If they came from a sheet, headers
// gives the order of its columns.
func Records(entries iter.Seq2[mapping.Entry, error], config mapping.Config, headers []string) (*Overview, error) {
	o := newOverview([]mapping.File{{Columns: headers}})
	return o, o.read(entries, config)
}

func newOverview(files []mapping.File) *Overview {
	o := &Overview{Files: files, byName: map[string]*Column{}, Columns: []*Column{}, Findings: []mapping.Finding{}}
	for _, file := range files {
		o.note(file.Findings)
		for _, name := range file.Columns {
			o.column(name).inSheet = true
		}
	}
	return o
}

func (o *Overview) read(entries iter.Seq2[mapping.Entry, error], config mapping.Config) error {
	o.plan = config.Plan
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		return err
	}
	var tally mapping.Tally
	for entry, err := range entries {
		if err != nil {
			return err
		}
		o.add(entry, mapper, &tally)
	}
	o.finish(tally.Mapped())
	return nil
}

// Plan returns what the survey settled.
func (o *Overview) Plan() mapping.Plan { return o.plan }

// note keeps the first findings that bear on how the input is read.
func (o *Overview) note(findings []mapping.Finding) {
	for _, finding := range findings {
		if finding.Source = ""; len(o.Findings) < maxFindings && finding.Severity != mapping.Info {
			o.Findings = append(o.Findings, finding)
		}
	}
}

func (o *Overview) column(name string) *Column {
	if len(o.Columns) >= maxColumns && o.byName[name] == nil {
		name = "(all further columns)"
	}
	if o.byName[name] == nil {
		o.byName[name] = &Column{Name: name, Fields: []string{}, Common: []Value{}, values: map[uint64]*Value{}}
		o.Columns = append(o.Columns, o.byName[name])
	}
	return o.byName[name]
}

func (o *Overview) add(entry mapping.Entry, mapper *mapping.Mapper, tally *mapping.Tally) {
	if entry.Deleted != "" {
		o.Deleted++
		return
	}
	item := mapper.Map(entry)
	if item.Deleted {
		o.Deleted++
		return
	}
	if item.Refused() {
		o.Refused++
		o.note(item.Findings)
		return
	}
	o.Records++
	tally.Add(item)
	format := entry.Record.Format()
	if !slices.Contains(o.formats, format) {
		o.formats = append(o.formats, format)
	}
	size := 0
	for name, value := range entry.Record.Fields() {
		size++
		c := o.column(name)
		c.inSheet = c.inSheet || (entry.Record.IsRow() && !strings.Contains(name, "/"))
		if c.Filled == 0 {
			c.Example = entry
		}
		c.add(o.Records, value)
	}
	o.offerSample(entry, size)
}

func (o *Overview) offerSample(entry mapping.Entry, size int) {
	at := 0
	for at < len(o.sizes) && o.sizes[at] >= size {
		at++
	}
	if at < maxSamples {
		kept := min(len(o.sizes)+1, maxSamples)
		o.Samples, o.sizes = slices.Insert(o.Samples, at, entry)[:kept], slices.Insert(o.sizes, at, size)[:kept]
	}
}

func (c *Column) add(record int, value string) {
	if c.lastRecord != record {
		c.Filled, c.lastRecord = c.Filled+1, record
	}
	switch key := xxhash.Sum64String(value); {
	case c.values[key] != nil:
		c.values[key].Count++
	case len(c.values) == maxDistinct:
		c.Many = true
	default:
		c.values[key] = &Value{Value: strings.Clone(Shorten(value)), Count: 1, place: len(c.values)}
	}
}

// Shorten returns a text as a [Value] has it.
func Shorten(text string) string {
	if len(text) > longestValue {
		return strings.ToValidUTF8(text[:longestValue], "") + "…"
	}
	return text
}

func (o *Overview) finish(uses []mapping.ColumnUse) {
	for _, c := range o.Columns {
		values := slices.SortedFunc(maps.Values(c.values), func(a, b *Value) int { return cmp.Or(b.Count-a.Count, a.place-b.place) })
		for _, v := range values[:min(len(values), commonValues)] {
			c.Common = append(c.Common, *v)
		}
		c.Distinct, c.values = len(values), nil
		for _, use := range uses {
			field := use.Field
			if use.Private {
				field += PrivateMark
			}
			if c.IsPartOf(use.Column) && !slices.Contains(c.Fields, field) {
				c.Fields = append(c.Fields, field)
			}
		}
	}
}

// IsPartOf reports whether a rule that took a place took this column: "titleInfo"
// covers "titleInfo/title", and "260 $c" and "008/35-37" are parts of their tags.
func (c *Column) IsPartOf(taken string) bool {
	if c.inSheet || c.Name == taken {
		return c.Name == taken
	}
	isTag := len(c.Name) == len("245") && len(taken) > len(c.Name) && strings.ContainsRune(" /", rune(taken[len(c.Name)]))
	return (isTag && strings.HasPrefix(taken, c.Name)) || (strings.HasPrefix(c.Name, taken+"/") && !strings.Contains(c.Name, "@"))
}
