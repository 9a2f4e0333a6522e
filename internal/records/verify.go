package records

import (
	"context"
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/rdfstore"
)

// Verify checks that the catalog's tables agree with each other and with the
// graphs, and returns the number of records. A disagreement is [rdfstore.ErrDamaged].
func (c *Reader) Verify(ctx context.Context) (records int, err error) {
	sources, err := c.Sources()
	if err != nil {
		return 0, err
	}
	for _, source := range sources {
		if err := c.verifySource(ctx, source); err != nil {
			return 0, err
		}
		records += source.Records
	}
	entries, originals := 0, 0
	for entry, err := range c.Entries("", "") {
		if err != nil {
			return 0, err
		}
		if entry.Exists() {
			entries++
		}
	}
	table := TableSupplied
	if c.format1 {
		table = Format1Originals
	}
	for range c.Snapshot.Range(table, "", "") {
		originals++
	}
	if entries != records || originals != records {
		return 0, disagreement("the sources count %d records, but there are %d entries and %d originals", records, entries, originals)
	}
	return records, nil
}

func (c *Reader) verifySource(ctx context.Context, source *Source) error {
	if _, err := c.MappingConfig(ctx, source.Name); err != nil {
		return err
	}
	recount := Source{Rules: make([]Rule, len(source.Rules))}
	for entry, err := range c.Entries(source.Name, "") {
		if err == nil && entry.Exists() {
			err = c.verifyRecord(ctx, entry)
		}
		if err != nil {
			return err
		}
		recount.Count(entry, 1)
	}
	for key, row := range c.Snapshot.Range(TableFindings, Prefix(source.Name), "") {
		if err := recount.CountFindings(key, row, 1); err != nil {
			return err
		}
	}
	if recount.Records != source.Records || recount.Invalid != source.Invalid || recount.Hidden != source.Hidden ||
		!slices.EqualFunc(recount.Rules, source.Rules, func(a, b Rule) bool { return a.Count == b.Count }) {
		return disagreement("the counts of source %q disagree with its records", source.Name)
	}
	return nil
}

func (c *Reader) verifyRecord(ctx context.Context, entry *Entry) error {
	if _, err := c.Original(entry); err != nil {
		return err
	}
	asPublic := *entry
	asPublic.Hidden = ""
	if entry.Hidden != "" && len(c.Describe(&asPublic).Item.Properties) > 0 {
		return disagreement("record %s is hidden, but has public triples", entry.Name())
	}
	if len(c.DescribeWhole(entry).Item.Properties) == 0 {
		return disagreement("record %s/%s has no triples", entry.Source, entry.ID)
	}
	return ctx.Err()
}

func disagreement(format string, args ...any) error {
	return fmt.Errorf("%w: %s", rdfstore.ErrDamaged, fmt.Sprintf(format, args...))
}

// CheckStore looks for damage in the whole store, first in its indexes and then in its records. It
// returns the number of records.
func CheckStore(ctx context.Context, snapshot *rdfstore.Snapshot) (int, error) {
	if err := snapshot.Check(ctx); err != nil {
		return 0, err
	}
	return NewReader(snapshot).Verify(ctx)
}
