package migrate

import (
	"cmp"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// The findings stay as they were, but take the words of this release. Otherwise a report would list one rule
// twice as soon as any record was built again.

// reword gives a record's stored findings the words of those that it gets now.
func (c *conversion) reword(source *change.Source, entry *records.Entry, findings ...mapping.Finding) (err error) {
	row := c.Tx.Get(records.TableFindings, entry.Key())
	for _, finding := range findings {
		if row, err = source.WithWording(entry.Key(), row, finding); err != nil {
			return err
		}
	}
	c.Derive(records.TableFindings, entry.Key(), row)
	return nil
}

// rewordRules does the same for the profile's findings, and then for the source's list of rules.
func (c *conversion) rewordRules(source *change.Source) (failure error) {
	found := func(entry *records.Entry, finding mapping.Finding) {
		if entry != nil {
			failure = cmp.Or(failure, c.reword(source, entry, finding))
		}
	}
	// A profile that cannot be applied keeps its old words. That is no reason to stop an upgrade.
	_, _ = c.Validate(c.Ctx, records.Check{Source: source.Name, Found: found})
	if err := cmp.Or(failure, c.Ctx.Err(), c.Flush()); err != nil {
		return err
	}
	return source.Reword(c.Rows, func(key string, row []byte) { c.Derive(records.TableFindings, key, row) })
}
