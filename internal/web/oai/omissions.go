package oai

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
)

// mostExamples is how many records a [Reason] names.
const mostExamples = 5

// Coverage says how many of the feed's records one format has, and why it lacks the others.
type Coverage struct {
	Prefix          string
	Served, Omitted int
	// Reasons has the commonest first.
	Reasons []*Reason
}

// Reason is one fault for which a format leaves out records.
type Reason struct {
	Message  string
	Records  int
	Examples []*records.Entry
}

// Survey returns the coverage of each format. It reads every record.
func Survey(ctx context.Context, c *records.Reader) ([]Coverage, error) {
	c = c.For(records.Public)
	all := formats(c)
	coverages := make([]Coverage, len(all))
	for offered, err := range (harvest{From: math.MinInt64, Until: math.MaxInt64}).offers(c) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if offered.deleted {
			continue
		}
		for i, f := range all {
			faults, err := f.faultsOf(c, offered)
			if err != nil {
				return nil, err
			}
			coverages[i].count(offered.Entry, faults)
		}
	}
	for i, f := range all {
		coverages[i].Prefix = f.Prefix
		slices.SortStableFunc(coverages[i].Reasons, func(a, b *Reason) int { return b.Records - a.Records })
	}
	return coverages, nil
}

func (c *Coverage) count(entry *records.Entry, faults []string) {
	if faults == nil {
		c.Served++
		return
	}
	c.Omitted++
	for _, fault := range faults {
		i := slices.IndexFunc(c.Reasons, func(reason *Reason) bool { return reason.Message == fault })
		if i < 0 {
			i, c.Reasons = len(c.Reasons), append(c.Reasons, &Reason{Message: fault})
		}
		reason := c.Reasons[i]
		reason.Records++
		if len(reason.Examples) < mostExamples {
			reason.Examples = append(reason.Examples, entry)
		}
	}
}
