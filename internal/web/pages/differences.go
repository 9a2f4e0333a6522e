package pages

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
)

const (
	// longestShown is about how many characters of a value a difference shows.
	longestShown = 600
	// contextShown is about how many characters it shows on either side of a change to a long value.
	contextShown = 60
	// privateMark ends a private value in a [catalog.Difference].
	privateMark = " [private]"
)

// differenceGroup is the differences of one record, or of one other thing.
type differenceGroup struct {
	listedRecord
	Differences []shownDifference
}

// shownDifference has only the values that differ, cut down to where they do.
type shownDifference struct {
	Field         string
	Before, After []string
	// Unchanged counts the field's other values.
	Unchanged int
}

func (s *Site) groupDifferences(c *records.Reader, differences []catalog.Difference) (groups []differenceGroup) {
	for _, d := range differences {
		if len(groups) == 0 || groups[len(groups)-1].Text != d.Record {
			groups = append(groups, differenceGroup{listedRecord: listedRecord{link: link{Text: d.Record}}})
		}
		if d.Field == "crosswalk" {
			d.Before, d.After = describeCrosswalk(d.Before), describeCrosswalk(d.After)
		}
		last := &groups[len(groups)-1]
		last.Differences = append(last.Differences, showDifference(d))
	}
	for i, group := range groups {
		// A record that the store does not have, or anything else, has no page.
		if entry, err := c.Find(group.Text); err == nil {
			groups[i].Href = s.Path + itemPath(entry)
			groups[i].Title = titleOf(c.DescribeWhole(entry), entry)
		}
	}
	return groups
}

// readDifferences is groupDifferences for a caller that is not reading the store.
func (s *Site) readDifferences(differences []catalog.Difference) (groups []differenceGroup) {
	// Whatever reads the store next reports its damage.
	_ = s.read(func(c *records.Reader) error {
		groups = s.groupDifferences(c, differences)
		return nil
	})
	return groups
}

func showDifference(d catalog.Difference) shownDifference {
	before, after := without(d.Before, d.After), without(d.After, d.Before)
	if len(before) == 0 && len(after) == 0 { // Only the order has changed.
		before, after = slices.Clone(d.Before), slices.Clone(d.After)
	}
	for i := range min(len(before), len(after)) {
		before[i], after[i] = aroundChange(before[i], after[i])
	}
	return shownDifference{Field: d.Field, Before: before, After: after, Unchanged: len(d.Before) - len(before)}
}

// without returns some values less those of another list.
func without(values, others []string) (rest []string) {
	spare := map[string]int{}
	for _, other := range others {
		spare[other]++
	}
	for _, value := range values {
		if spare[value] > 0 {
			spare[value]--
		} else {
			rest = append(rest, value)
		}
	}
	return rest
}

// aroundChange leaves out the long beginning and end that two values share. It keeps their marks of privacy.
func aroundChange(before, after string) (string, string) {
	beforeText, afterText := strings.TrimSuffix(before, privateMark), strings.TrimSuffix(after, privateMark)
	if beforeText == afterText {
		short := clip(beforeText, 2*contextShown)
		return short + before[len(beforeText):], short + after[len(afterText):]
	}
	a, b := []rune(beforeText), []rune(afterText)
	shortest, start, end := min(len(a), len(b)), 0, 0
	for start < shortest && a[start] == b[start] {
		start++
	}
	for start+end < shortest && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	cut := func(text []rune) (shown string) {
		from, to := 0, len(text)
		if start > 2*contextShown {
			from, shown = start-contextShown, "…"
		}
		if end > 2*contextShown {
			to -= end - contextShown
			return shown + string(text[from:to]) + "…"
		}
		return shown + string(text[from:])
	}
	return cut(a) + before[len(beforeText):], cut(b) + after[len(afterText):]
}

// clipValue shortens a value of a difference, and keeps its mark of privacy.
func clipValue(value string) string {
	text := strings.TrimSuffix(value, privateMark)
	return clip(text, longestShown) + value[len(text):]
}
