package columns

import (
	"slices"

	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

// Borrowed returns the columns that go to no field, but are published with another column's values: a heading's
// link, a date's bounds, a subtitle. The config has the crosswalk beneath the choices.
//
// Rules borrow in many ways, so this tries ignoring the columns, and sees whether some records change.
func (l Layers) Borrowed(overview *inspect.Overview, config mapping.Config, ofProfile *mapping.Crosswalk) []string {
	usual, err := mapping.NewMapper(config)
	if err != nil {
		return nil
	}
	search := borrowing{beneath: Layers{Beneath: l.Beneath}, ofProfile: ofProfile, config: config, usual: usual}
	for _, sample := range overview.Samples {
		search.samples = append(search.samples, sample.Record)
	}
	return search.among(slices.DeleteFunc(slices.Clone(overview.Columns), func(c *inspect.Column) bool {
		return len(c.Fields) > 0 || c.Filled == 0
	}))
}

type borrowing struct {
	beneath   Layers
	ofProfile *mapping.Crosswalk
	config    mapping.Config
	usual     *mapping.Mapper
	samples   []*mapping.Record
}

// among halves the columns until it finds those that matter, since most do not.
func (b borrowing) among(columns []*inspect.Column) []string {
	if len(columns) == 0 {
		return nil
	}
	matters, err := b.anyMatters(columns)
	switch {
	case err == nil && !matters:
		return nil
	case len(columns) > 1:
		half := len(columns) / 2
		return append(b.among(columns[:half]), b.among(columns[half:])...)
	case err != nil:
		return nil // No rule can name the column, so none borrows from it.
	}
	return []string{columns[0].Name}
}

// anyMatters reports whether ignoring some columns changes what is public in the samples, or in the columns' examples.
func (b borrowing) anyMatters(columns []*inspect.Column) (_ bool, err error) {
	layers, config := b.beneath, b.config
	layers.Choices = map[string]Choice{}
	examples := slices.Clone(b.samples)
	for _, column := range columns {
		layers.Choices[column.Name] = Choice{Fields: []string{Ignore}}
		if !slices.Contains(examples, column.Example.Record) {
			examples = append(examples, column.Example.Record)
		}
	}
	if config.Crosswalk, err = layers.Crosswalk(b.ofProfile, examples[0]); err != nil {
		return false, err
	}
	ignoring, err := mapping.NewMapper(config)
	if err != nil {
		return false, err
	}
	return slices.ContainsFunc(examples, func(example *mapping.Record) bool {
		return !slices.Equal(publicTriples(b.usual, example), publicTriples(ignoring, example))
	}), nil
}

func publicTriples(mapper *mapping.Mapper, record *mapping.Record) []rdf.Quad {
	item := mapper.MapStored(mapping.Entry{Record: record}, mapping.Stored{ID: "example"})
	return slices.Concat(item.Public, item.Shared)
}
