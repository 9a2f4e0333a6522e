// Package incoming compares a file of records with a store: which source it is a new version of, and which of
// that source's records it lacks.
package incoming

import (
	"context"
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

const (
	// sampleSize is the least number of a large file's records that are compared with each source.
	sampleSize = 200
	// manyTitles is how many records with a source's ids must have other titles for a file of the same
	// name to be another collection. Fewer may well be corrections.
	manyTitles = 10
)

// Source returns the name of the source that a file's records belong in. That is the source which has most
// of them, by id and title, whatever the file is called. Failing that it is the usual name, with a number
// added if another collection has it. Ids alone prove nothing, since many systems count from 1 in every collection.
func Source(
	ctx context.Context, c *records.Reader, in *mapping.Input, usual string,
) (name string, isRecognised bool, _ error) {
	sources, err := c.Sources()
	if err != nil || len(sources) == 0 {
		return usual, false, err
	}
	sample, total, err := sampleOf(ctx, in)
	if err != nil {
		return "", false, err
	}
	best, clashes := 0, false
	for _, source := range sources {
		same, other, err := compare(ctx, c, source.Name, sample)
		if err != nil {
			return "", false, err
		}
		// A file may be a part of its source, or have many more records.
		expected := len(sample) * min(source.Records, total) / max(total, 1)
		if 2*same >= expected && same >= other && (same > best || same == best && same > 0 && source.Name == usual) {
			best, name = same, source.Name
		}
		clashes = clashes || source.Name == usual && other >= manyTitles && other > 9*same
	}
	if name != "" {
		return name, true, nil
	}
	name = usual
	for n := 2; clashes; n++ {
		name = fmt.Sprintf("%s-%d", usual, n)
		clashes = slices.ContainsFunc(sources, func(source *records.Source) bool { return source.Name == name })
	}
	return name, false, nil
}

// sampleOf returns records from all through a file, and how many it has.
func sampleOf(ctx context.Context, in *mapping.Input) (sample []mapping.Entry, total int, _ error) {
	step := 1
	for entry, err := range in.Records(ctx) {
		if err != nil {
			return nil, 0, err
		}
		if entry.Record == nil {
			continue
		}
		if total%step == 0 {
			sample = append(sample, entry)
		}
		total++
		if len(sample) == 2*sampleSize {
			for i := range sampleSize {
				sample[i] = sample[2*i]
			}
			sample, step = sample[:sampleSize], 2*step
		}
	}
	return sample, total, nil
}

// compare counts the entries whose ids a source has, with the same title and with another. The titles are
// those that the files gave, so corrections make no difference.
func compare(ctx context.Context, c *records.Reader, source string, sample []mapping.Entry) (same, other int, _ error) {
	config, err := c.MappingConfig(ctx, source)
	if err != nil {
		return 0, 0, err
	}
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		return 0, 0, err
	}
	for _, entry := range sample {
		stored, err := c.Entry(source, mapper.Identify(entry).ID)
		if err != nil {
			return 0, 0, err
		}
		if !stored.Exists() {
			continue
		}
		original, err := c.Original(stored)
		if err != nil {
			return 0, 0, err
		}
		if likeness(mapper.Map(entry)) == likeness(mapper.Map(mapping.Entry{Record: original})) {
			same++
		} else {
			other++
		}
	}
	return same, other, nil
}

// likeness returns an item's title or, if it has none, all its values.
func likeness(item *mapping.Item) (text string) {
	for _, origin := range item.Origins {
		if origin.Property == ontologies.DCTermsTitle {
			return origin.Value
		}
		text += origin.Value + "\n"
	}
	return text
}

// Missing returns the entries of a source's records that a file lacks. The config says how the file is to be mapped.
func Missing(
	ctx context.Context, c *records.Reader, in *mapping.Input, config mapping.Config,
) (missing []*records.Entry, err error) {
	config.Plan, _, err = mapping.Survey(ctx, in.Records(ctx), config, true)
	if err != nil {
		return nil, err
	}
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		return nil, err
	}
	present := map[string]bool{}
	for entry, err := range in.Records(ctx) {
		if err != nil {
			return nil, err
		}
		present[mapper.Identify(entry).ID] = true
	}
	for entry, err := range c.Entries(config.Source, "") {
		if err != nil {
			return nil, err
		}
		if entry.Exists() && !present[entry.ID] {
			missing = append(missing, entry)
		}
	}
	return missing, nil
}
