// Package cluster finds the values of a field that probably mean the same. It reads no store.
//
// [Find] tries its methods in turn, surest first. Each method gives every value a few keys and joins the
// values that share one, so the work grows with the number of values and not with its square.
//
// Whatever the method, two values are never put in one group, even by way of a third, if they
//
//   - are people whose dates disagree,
//   - are places in different states or countries,
//   - differ in a number, or in the order of their numbers,
//   - differ in a sign that changes the meaning, as "C" and "C++" do, or
//   - are linked to different records of one authority.
//
// A value without a letter or a digit is in no group.
package cluster

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// Kind says what a field's values are.
type Kind string

// The kinds of field.
const (
	Name       Kind = "name"
	Subject    Kind = "subject"
	Place      Kind = "place"
	Genre      Kind = "genre"
	Format     Kind = "format"
	Collection Kind = "collection"
	Rights     Kind = "rights"
)

// Value is one distinct value of a field.
type Value struct {
	Label   string `json:"label"`
	Records int    `json:"records"`
	// URIs are those of the authority records of which the value is an exact match. A broader heading's URI
	// does not belong here.
	URIs []string `json:"-"`
	// Authorised is the authority's label for the value, if that is known.
	Authorised string `json:"-"`
}

// Group is values that probably mean the same.
type Group struct {
	// Values are at least two, most used first.
	Values []Value `json:"values"`
	// Suggested is the form to keep: the authorised one, which need not be among the values, or else the
	// commonest.
	Suggested string `json:"suggested"`
	// Reason says how the values are alike.
	Reason string `json:"reason"`
}

// Records returns the sum of the values' records.
func (g Group) Records() (sum int) {
	for _, v := range g.Values {
		sum += v.Records
	}
	return sum
}

// method is one way of finding that values are alike.
type method struct {
	reason string
	join   func(*finder)
}

var methods = [...]method{
	{"capitals, punctuation or word order", func(f *finder) { f.joinBy((*item).fingerprintKeys) }},
	{"the same authority record", func(f *finder) { f.joinBy(func(v *item) []string { return v.URIs }) }},
	{"abbreviations, plurals or small words", func(f *finder) { f.joinBy((*item).wordKeys) }},
	{"spacing", func(f *finder) { f.joinBy((*item).letterKeys) }},
	{"a typing mistake", (*finder).joinSlips},
	{"initials or dates", (*finder).joinPeople},
	{"one is a longer form of another", (*finder).joinExtensions},
}

// Find groups a field's distinct values, and returns the groups with the most records first. The result does
// not depend on the order of the values. The only error is the context's.
func Find(ctx context.Context, kind Kind, values []Value) ([]Group, error) {
	values = slices.Clone(values)
	slices.SortFunc(values, func(a, b Value) int { return cmp.Or(b.Records-a.Records, strings.Compare(a.Label, b.Label)) })
	f := newFinder(kind, values)
	for i, m := range methods {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f.method = i
		m.join(f)
	}
	return f.groups(), nil
}

func (f *finder) groups() []Group {
	groups := []Group{}
	places := map[*item]int{}
	for _, v := range f.items {
		root := v.root()
		if root.methods == 0 {
			continue
		}
		if _, isPlaced := places[root]; !isPlaced {
			places[root] = len(groups)
			groups = append(groups, Group{Reason: root.reason()})
		}
		group := &groups[places[root]]
		group.Values = append(group.Values, v.Value)
	}
	for i := range groups {
		groups[i].Suggested = Suggest(groups[i].Values)
	}
	slices.SortStableFunc(groups, func(a, b Group) int { return b.Records() - a.Records() })
	return groups
}

func (v *item) reason() string {
	var reasons []string
	for i, m := range methods {
		if v.methods&(1<<i) != 0 {
			reasons = append(reasons, m.reason)
		}
	}
	return strings.Join(reasons, "; ")
}

// Suggest chooses the form to keep of values that are in order of use. Of two that are used equally, it
// takes one with both capitals and small letters, and then the fuller.
func Suggest(values []Value) string {
	for _, v := range values {
		if v.Authorised != "" {
			return v.Authorised
		}
	}
	merit := func(v Value) int {
		const mixedCase = 1 << 20
		letters := len(strings.Trim(v.Label, " .,;:[]?"))
		if v.Label != strings.ToLower(v.Label) && v.Label != strings.ToUpper(v.Label) {
			letters += mixedCase
		}
		return letters
	}
	return slices.MinFunc(values, func(a, b Value) int {
		return cmp.Or(b.Records-a.Records, merit(b)-merit(a), len(a.Label)-len(b.Label))
	}).Label
}
