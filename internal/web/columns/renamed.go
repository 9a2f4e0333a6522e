package columns

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/mapping"
)

// Drift is how the columns of a new file differ from those of a source's last one.
type Drift struct {
	// Renamed are the private and the ignored columns that seem to have new names.
	Renamed []Renaming
	// New are the other columns that have come to a sheet.
	New []string
}

// Renaming is a private or an ignored column under a new name, with the choice that keeps it as it was.
type Renaming struct {
	From, To string
	Choice   Choice
}

// Guesses returns some choices together with those for the renamed columns that have none.
func (d Drift) Guesses(chosen map[string]Choice) map[string]Choice {
	all := map[string]Choice{}
	for _, renamed := range d.Renamed {
		all[renamed.To] = renamed.Choice
	}
	maps.Copy(all, chosen)
	return all
}

// Compare finds how a file's columns differ from a source's. It guesses new names only for private and ignored
// columns, since a wrong guess then publishes nothing. Originals are the source's records, and headers is nil
// unless the file is a sheet.
func (l Layers) Compare(
	source *records.Source, originals iter.Seq2[mapping.Entry, error], headers []string, columns []*inspect.Column,
) (drift Drift, _ error) {
	if len(source.Headers) == 0 && len(headers) == 0 {
		return l.compareElements(originals, columns)
	}
	if len(source.Headers) == 0 || len(headers) == 0 {
		return drift, nil
	}
	drift.New = slices.DeleteFunc(slices.Clone(headers), func(name string) bool { return has(source.Headers, name) })
	missing := slices.DeleteFunc(slices.Clone(source.Headers), func(old string) bool {
		return has(headers, old) || !l.choiceInForce(source, old).withholds()
	})
	if len(missing) == 0 || len(drift.New) == 0 {
		return drift, nil
	}
	stored, err := firstCells(originals, missing)
	if err != nil {
		return drift, err
	}
	// The better evidence has the first pick of the new columns.
	for _, isSuccessor := range []func(old, name string) bool{
		func(old, name string) bool { return stored.areValuesOf(old, columns, name) },
		areAlike,
		func(old, name string) bool {
			return placeOf(old, source.Headers, headers) == placeOf(name, headers, source.Headers)
		},
		func(old, name string) bool { return slices.Index(source.Headers, old) == slices.Index(headers, name) },
	} {
		var unmatched []string
		for _, old := range missing {
			i := slices.IndexFunc(drift.New, func(name string) bool { return isSuccessor(old, name) })
			if i < 0 {
				unmatched = append(unmatched, old)
				continue
			}
			drift.Renamed = append(drift.Renamed, Renaming{old, drift.New[i], l.choiceInForce(source, old)})
			drift.New = slices.Delete(drift.New, i, i+1)
		}
		missing = unmatched
	}
	return drift, nil
}

// compareElements finds the ignored elements or fields whose values have moved to new ones. Records that are not
// rows have only the elements that they need, so names and places are no evidence.
func (l Layers) compareElements(
	originals iter.Seq2[mapping.Entry, error], columns []*inspect.Column,
) (drift Drift, _ error) {
	var names, missing []string
	for _, column := range columns {
		names = append(names, column.Name)
	}
	for _, old := range slices.Sorted(maps.Keys(l.Choices)) {
		if l.Choices[old].IsIgnored() && !has(names, old) {
			missing = append(missing, old)
		}
	}
	if len(missing) == 0 {
		return drift, nil
	}
	stored, err := firstCells(originals, missing)
	for _, old := range missing {
		for _, name := range names {
			if _, isChosen := l.Choices[name]; !isChosen && !stored.columns[name] && stored.areValuesOf(old, columns, name) {
				drift.Renamed = append(drift.Renamed, Renaming{old, name, l.Choices[old]})
			}
		}
	}
	return drift, err
}

// place is where a column stands, counted from the nearest one to its left that two sheets share. Columns that
// come or go elsewhere do not move it.
type place struct {
	after    string
	distance int
}

func placeOf(column string, headers, others []string) place {
	at := slices.Index(headers, column)
	for i := at - 1; i >= 0; i-- {
		if has(others, headers[i]) {
			return place{strings.ToLower(headers[i]), at - i}
		}
	}
	return place{distance: at + 1}
}

// cells is what some records have.
type cells struct {
	// columns has the names of all their columns, and texts those of some, each with one of its texts.
	columns map[string]bool
	texts   map[[2]string]bool
}

// firstCells returns what some columns have in a source's first records.
func firstCells(originals iter.Seq2[mapping.Entry, error], columns []string) (cells, error) {
	const mostRecords = 1000
	found, read := cells{map[string]bool{}, map[[2]string]bool{}}, 0
	for entry, err := range originals {
		if err != nil {
			return found, err
		}
		for column, text := range entry.Record.Fields() {
			found.columns[column] = true
			if slices.Contains(columns, column) {
				found.texts[[2]string{column, inspect.Shorten(text)}] = true
			}
		}
		read++
		if read == mostRecords {
			break
		}
	}
	return found, nil
}

// areValuesOf reports whether an old column had at least half the commonest values of a named one.
func (c cells) areValuesOf(old string, columns []*inspect.Column, name string) bool {
	at := slices.IndexFunc(columns, func(column *inspect.Column) bool { return column.Name == name })
	if at < 0 {
		return false
	}
	shared := 0
	for _, common := range columns[at].Common {
		if c.texts[[2]string{old, common.Value}] {
			shared++
		}
	}
	return shared > 0 && 2*shared >= len(columns[at].Common)
}

// choiceInForce returns what a source does with a column, whether or not that was chosen in the pages.
func (l Layers) choiceInForce(source *records.Source, column string) Choice {
	choice, isChosen := l.Choices[column]
	choice.Private = choice.Private || has(source.PrivateColumns, column)
	if isChosen {
		return choice
	}
	for _, field := range slices.Sorted(maps.Keys(source.Columns)) {
		if has(source.Columns[field], column) {
			choice.Fields = append(choice.Fields, field)
		}
	}
	return choice
}

func has(columns []string, name string) bool {
	return slices.ContainsFunc(columns, func(column string) bool { return strings.EqualFold(column, name) })
}

// areAlike reports whether one name has the other in it.
func areAlike(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	return a != "" && b != "" && (strings.Contains(a, b) || strings.Contains(b, a))
}
