package ingest

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/internal/report"
)

// summariseIngest words an ingest for the history.
func summariseIngest(outcomes []*Outcome) string {
	from := ""
	if len(outcomes) == 1 {
		if only := outcomes[0]; only.Feed != "" {
			from = " from " + only.Feed
		} else if len(only.Files) == 1 {
			from = " from " + only.Files[0].Name
		}
	}
	total := sumEffects(outcomes)
	if total.Added > 0 && total.Changed+total.Removed == 0 {
		return fmt.Sprintf("Added %s%s to %s", report.Plural(total.Added, "record"), from, nameSources(outcomes))
	}
	return fmt.Sprintf("Updated %s%s: %s", nameSources(outcomes), from, describeEffects(total))
}

// summariseRemap words a remapping for the history.
func summariseRemap(outcomes []*Outcome) string {
	return fmt.Sprintf("Mapped %s again: %s", nameSources(outcomes), describeEffects(sumEffects(outcomes)))
}

func nameSources(outcomes []*Outcome) string {
	if len(outcomes) == 1 {
		return outcomes[0].Source
	}
	return report.Plural(len(outcomes), "source")
}

// sumEffects adds up the records that were added, changed and removed.
func sumEffects(outcomes []*Outcome) (total Counts) {
	for _, outcome := range outcomes {
		total.Added += outcome.Added
		total.Changed += outcome.Changed
		total.Removed += outcome.Removed
	}
	return total
}

// describeEffects lists the counts that are not zero, as in "2 records added, 1 removed".
func describeEffects(total Counts) string {
	var parts []string
	add := func(n int, effect string) {
		if n > 0 && parts == nil {
			parts = append(parts, report.Plural(n, "record")+" "+effect)
		} else if n > 0 {
			parts = append(parts, report.Number(n)+" "+effect)
		}
	}
	add(total.Added, "added")
	add(total.Changed, "changed")
	add(total.Removed, "removed")
	if parts == nil {
		return "no records changed"
	}
	return strings.Join(parts, ", ")
}
