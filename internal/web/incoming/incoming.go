// Package incoming compares a file of records with a store: which source it is a new version of, and which of
// that source's records it lacks.
package incoming

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// sampleSize is the least number of a large file's records that are compared with each source.
const sampleSize = 200

// Match says where a file's records belong.
type Match struct {
	Source string
	// IsRecognised means that Source has most of the records already.
	IsRecognised bool
	// Namesake, if set, is a source that has the file's usual name and its ids, but other records.
	Namesake string
}

// Source finds the source that a file's records belong in. That is the source which has most of them, by id and
// title, whatever the file is called. Failing that it is the usual name, with a number added if another collection
// has it. Ids alone prove nothing, since many systems count from 1 in every collection.
func Source(ctx context.Context, c *records.Reader, in *mapping.Input, usual string) (Match, error) {
	match := Match{Source: usual}
	sources, err := c.Sources()
	if err != nil || len(sources) == 0 {
		return match, err
	}
	sample, total, err := sampleOf(ctx, in)
	if err != nil {
		return match, err
	}
	best := 0
	for _, source := range sources {
		same, other, err := compare(ctx, c, source.Name, sample)
		if err != nil {
			return match, err
		}
		// A file may be a part of its source, or have many more records.
		expected := len(sample) * min(source.Records, total) / max(total, 1)
		isBest := same > best || same == best && same > 0 && source.Name == usual
		if isBest && 2*same >= expected && same >= other {
			best, match.Source, match.IsRecognised = same, source.Name, true
		}
		if source.Name == usual && other > 9*same {
			match.Namesake = usual
		}
	}
	if match.IsRecognised {
		return Match{Source: match.Source, IsRecognised: true}, nil
	}
	isTaken := func(source *records.Source) bool { return source.Name == match.Source }
	for n := 2; match.Namesake != "" && slices.ContainsFunc(sources, isTaken); n++ {
		match.Source = fmt.Sprintf("%s-%d", usual, n)
	}
	return match, nil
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
		stored, err := c.Entry(source, cmp.Or(mapper.Identify(entry).ID, cellOf(entry, "id")))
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
		if likeness(mapper, entry.Record) == likeness(mapper, original) {
			same++
		} else {
			other++
		}
	}
	return same, other, nil
}

// cellOf finds the id in a sheet that was downloaded for editing, and has lost the columns that mark it as one.
func cellOf(entry mapping.Entry, header string) string {
	for column, text := range entry.Record.Fields() {
		if column == header {
			return text
		}
	}
	return ""
}

// likeness returns a record's title or, if it has none, all its values.
func likeness(mapper *mapping.Mapper, record *mapping.Record) (text string) {
	for _, origin := range mapper.MapStored(mapping.Entry{Record: record}, mapping.Stored{ID: "any"}).Origins {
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
