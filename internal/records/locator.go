package records

import (
	"context"
	"slices"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/shapes"
)

func (v *validation) locator(ctx context.Context, name string) (*locator, error) {
	if v.locators[name] == nil {
		source, err := v.Source(name)
		if err != nil {
			return nil, err
		}
		if v.locators == nil {
			v.locators = map[string]*locator{}
		}
		v.locators[name] = v.newLocator(ctx, source)
	}
	return v.locators[name], nil
}

func (c *Reader) newLocator(ctx context.Context, source *Source) *locator {
	config := func() (mapping.Config, error) { return c.MappingConfig(ctx, source.Name) }
	return &locator{Reader: c, source: source, config: config}
}

// locator finds the user's column behind a result. Where several columns feed the
// field, it maps the record's original again to see which gave the value.
type locator struct {
	*Reader
	source *Source
	config func() (mapping.Config, error)
	mapper *mapping.Mapper
	last   *mapping.Item
}

func (l *locator) column(entry *Entry, field string, result shapes.Result) (string, error) {
	columns := l.source.Columns[field]
	switch {
	case len(columns) == 0:
		return "", nil
	case len(columns) == 1 || result.Path == nil || result.Value.IsZero():
		return columns[0], nil
	}
	if err := l.remap(entry); err != nil {
		return "", err
	}
	for _, property := range slices.Backward(result.Path.Properties()) {
		if column := l.last.Column(property, result.Value); column != "" {
			return column, nil
		}
	}
	return columns[0], nil
}

func (l *locator) remap(entry *Entry) error {
	if l.last != nil && l.last.ID == entry.ID {
		return nil
	}
	if l.mapper == nil {
		config, err := l.config()
		if err != nil {
			return err
		}
		if l.mapper, err = mapping.NewMapper(config); err != nil {
			return err
		}
	}
	original, err := l.Original(entry)
	if err == nil {
		l.last = l.mapper.MapStored(mapping.Entry{Record: original}, mapping.Stored{ID: entry.ID})
	}
	return err
}
