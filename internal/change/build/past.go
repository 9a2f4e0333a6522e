package build

import (
	"context"

	"github.com/bifolium/bifolium/internal/records"
)

// NewForPast returns a builder for rows that the stored entries are not of, such as those before a change. It
// works out a record's parents and which of its relatives are hidden, where [New] would look those up.
func NewForPast(ctx context.Context, c *records.Reader, source string) (*Builder, error) {
	b, err := New(ctx, c, source)
	if err != nil {
		return nil, err
	}
	parents := map[string][]string{}
	for key, row := range c.Rows.Range(records.TableMembers, records.Prefix(source), "") {
		compound, err := records.DecodeCompound(key, row)
		if err != nil {
			return nil, err
		}
		_, id := records.SplitKey(key)
		for _, member := range compound.Members {
			parents[member] = append(parents[member], id)
		}
	}
	b.parents = func(key string) []string {
		_, id := records.SplitKey(key)
		return parents[id]
	}
	stored, known := b.Entry, map[string]*records.Entry{}
	b.Entry = func(id string) (*records.Entry, error) {
		if entry := known[id]; entry != nil {
			return entry, nil
		}
		now, err := stored(id)
		if err != nil {
			return nil, err
		}
		// Whether a record broke its profile is not kept, so it is taken to be as it is now.
		entry := &records.Entry{ID: id, Invalid: now.Exists() && now.Invalid}
		known[id] = entry
		in, err := b.readWithoutMembers(id)
		if in == nil || err != nil {
			return entry, err
		}
		if err := b.ReadOriginal(in); err != nil {
			return nil, err
		}
		built, err := b.Build(in)
		if err != nil {
			return nil, err
		}
		entry.Hidden = built.Hidden
		return entry, nil
	}
	return b, nil
}
