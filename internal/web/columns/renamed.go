package columns

import (
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
)

// Drift is how the columns of a new sheet differ from those of a source's last one.
type Drift struct {
	// Renamed are the private columns that seem to have new names.
	Renamed []Renaming
	// Gone are the other columns that gave values and are missing, and New the other columns that have come.
	Gone, New []string
}

// Renaming is a private column under a new name, with the choice that keeps it as it was.
type Renaming struct {
	From, To string
	Choice   Choice
}

// Compare finds how a sheet's headers differ from a source's. It guesses new names only for private columns,
// since a wrong guess then publishes nothing.
func (l Layers) Compare(source *records.Source, headers []string) (drift Drift) {
	if len(source.Headers) == 0 || len(headers) == 0 {
		return drift
	}
	drift.New = slices.DeleteFunc(slices.Clone(headers), func(name string) bool { return has(source.Headers, name) })
	for place, old := range source.Headers {
		choice := l.choiceInForce(source, old)
		if has(headers, old) || len(choice.Fields) == 0 || choice.Fields[0] == Ignore {
			continue
		}
		i := slices.IndexFunc(drift.New, func(name string) bool { return areAlike(name, old) })
		if i < 0 && place < len(headers) {
			i = slices.Index(drift.New, headers[place])
		}
		if i < 0 || !choice.Private {
			drift.Gone = append(drift.Gone, old)
			continue
		}
		drift.Renamed = append(drift.Renamed, Renaming{From: old, To: drift.New[i], Choice: choice})
		drift.New = slices.Delete(drift.New, i, i+1)
	}
	return drift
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
