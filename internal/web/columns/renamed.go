package columns

import (
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
)

// Drift is how the columns of a new sheet differ from those of a source's last one.
type Drift struct {
	// Renamed are the private and the ignored columns that seem to have new names.
	Renamed []Renaming
	// New are the other columns that have come.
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

// Compare finds how a sheet's headers differ from a source's. It guesses new names only for private and ignored
// columns, since a wrong guess then publishes nothing.
func (l Layers) Compare(source *records.Source, headers []string) (drift Drift) {
	if len(source.Headers) == 0 || len(headers) == 0 {
		return drift
	}
	drift.New = slices.DeleteFunc(slices.Clone(headers), func(name string) bool { return has(source.Headers, name) })
	// A likeness of names counts for more than a place, so it has the first pick of the new columns.
	successors := map[string]string{}
	for _, isSuccessor := range []func(old, name string) bool{
		areAlike,
		func(old, name string) bool { return slices.Index(source.Headers, old) == slices.Index(headers, name) },
	} {
		for _, old := range source.Headers {
			if has(headers, old) || successors[old] != "" || !l.choiceInForce(source, old).withholds() {
				continue
			}
			if i := slices.IndexFunc(drift.New, func(name string) bool { return isSuccessor(old, name) }); i >= 0 {
				successors[old] = drift.New[i]
				drift.New = slices.Delete(drift.New, i, i+1)
			}
		}
	}
	for _, old := range source.Headers {
		if successors[old] != "" {
			drift.Renamed = append(drift.Renamed, Renaming{From: old, To: successors[old], Choice: l.choiceInForce(source, old)})
		}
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
