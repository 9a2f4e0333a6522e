// Package columns turns what a person chooses for each column into a crosswalk, and back.
//
// The choices are one YAML document that extends the crosswalk beneath them. So they change only the
// columns that they name, and a crosswalk written by hand stays as it is.
package columns

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"

	"github.com/bifolium/bifolium/mapping"
)

// Ignore stands in [Choice.Fields] for a column that is left out.
const Ignore = "ignore"

// Choice says what to do with a column. The zero Choice leaves it to the crosswalk beneath.
type Choice struct {
	Fields  []string
	Private bool
	// Split is the mark between values, "none", or "" for the usual marks.
	Split string
}

// Equal reports whether two choices are the same.
func (c Choice) Equal(other Choice) bool {
	return slices.Equal(c.Fields, other.Fields) && c.Private == other.Private && c.Split == other.Split
}

// IsIgnored reports whether the column is left out.
func (c Choice) IsIgnored() bool { return slices.Equal(c.Fields, []string{Ignore}) }

// withholds reports whether the choice keeps a column's values from the public.
func (c Choice) withholds() bool { return c.IsIgnored() || c.Private && len(c.Fields) > 0 }

// Layers is a source's crosswalk, in its two parts.
type Layers struct {
	Choices map[string]Choice
	// Century, if not 0, is the first of the hundred years in which two-digit years fall.
	Century int
	// Beneath is the text of the crosswalk that the choices extend. It is "" for that of the source's profile.
	Beneath string
}

// A crosswalk that has choices begins with one of these lines. Stores keep them, so they must not change.
const (
	overProfile = "# Chosen for each column. The profile's crosswalk follows.\n"
	overOwn     = "# Chosen for each column. The source's own crosswalk follows.\n"
	divider     = "\n---\n"
)

// document is the part of the crosswalk language that choices need.
type document struct {
	Extends string              `yaml:"extends"`
	Dates   dates               `yaml:"dates,omitempty"`
	Columns map[string][]string `yaml:"columns,omitempty"`
	Ignore  []rule              `yaml:"ignore,omitempty"`
	Fields  map[string][]rule   `yaml:"fields,omitempty"`
}

type dates struct {
	Century int `yaml:"century"`
}

const private = "private"

// Read divides the text of a source's crosswalk, which may be empty.
func Read(text string) Layers {
	layers := Layers{Choices: map[string]Choice{}, Beneath: text}
	if !strings.HasPrefix(text, overProfile) && !strings.HasPrefix(text, overOwn) {
		return layers
	}
	top, rest, _ := strings.Cut(text, divider)
	layers.Beneath = rest
	if strings.HasPrefix(text, overProfile) {
		layers.Beneath = ""
	}
	var d document
	if yaml.UnmarshalWithOptions([]byte(top), &d, yaml.Strict()) != nil {
		// Someone has edited it by hand, so it is theirs.
		return Layers{Choices: map[string]Choice{}, Beneath: text}
	}
	layers.Century = d.Dates.Century
	for column, words := range d.Columns {
		fields := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == private })
		layers.Choices[column] = Choice{Fields: fields, Private: len(fields) < len(words)}
	}
	for _, r := range d.Ignore {
		layers.Choices[r.name()] = Choice{Fields: []string{Ignore}}
	}
	for _, field := range slices.Sorted(maps.Keys(d.Fields)) {
		for _, r := range d.Fields[field] {
			fields := layers.Choices[r.name()].Fields
			if !slices.Contains(fields, field) { // A column may have two rules.
				fields = append(fields, field)
			}
			layers.Choices[r.name()] = Choice{fields, r.Private, r.Split}
		}
	}
	return layers
}

// With returns the layers with other choices for some columns.
func (l Layers) With(choices map[string]Choice) Layers {
	l.Choices = maps.Clone(l.Choices)
	maps.Copy(l.Choices, choices)
	maps.DeleteFunc(l.Choices, func(_ string, choice Choice) bool { return len(choice.Fields) == 0 })
	return l
}

// HasChoices reports whether the layers add anything to the crosswalk beneath.
func (l Layers) HasChoices() bool { return len(l.Choices) > 0 || l.Century != 0 }

// ChoosesID reports whether a column has been chosen to give the ids.
func (l Layers) ChoosesID() bool {
	for _, choice := range l.Choices {
		if slices.Contains(choice.Fields, "id") {
			return true
		}
	}
	return false
}

// Base returns the crosswalk beneath the choices, given that of the source's profile.
func (l Layers) Base(ofProfile *mapping.Crosswalk) (*mapping.Crosswalk, error) {
	if l.Beneath == "" {
		return ofProfile, nil
	}
	return mapping.ParseCrosswalk(Name, []byte(l.Beneath))
}

// Name is what messages call a crosswalk that has choices.
const Name = "columns"

// Crosswalk returns the whole crosswalk for records like a sample.
func (l Layers) Crosswalk(ofProfile *mapping.Crosswalk, sample *mapping.Record) (*mapping.Crosswalk, error) {
	if !l.HasChoices() {
		return l.Base(ofProfile)
	}
	d := document{
		Extends: "default", Dates: dates{l.Century}, Columns: map[string][]string{}, Fields: map[string][]rule{},
	}
	for _, column := range slices.Sorted(maps.Keys(l.Choices)) {
		rules, choice := rulesFor(column, sample), l.Choices[column]
		// An element or a MARC field that feeds several fields gives each a different part of itself,
		// and a rule of ours would copy the whole to all of them.
		if rules[0].Column == "" && len(choice.Fields) > 1 {
			if !choice.Private {
				return nil, fmt.Errorf(
					"%q goes to several fields; to give it a separator, choose one field for it too", column)
			}
			choice.Fields = []string{"description"}
		}
		for _, r := range rules {
			d.add(r, choice)
		}
	}
	top, err := yaml.MarshalWithOptions(d, yaml.JSON())
	if err != nil {
		return nil, fmt.Errorf("writing the crosswalk: %w", err)
	}
	heading, beneath := overOwn, l.Beneath
	if beneath == "" {
		heading, beneath = overProfile, string(ofProfile.Text())
	}
	return mapping.ParseCrosswalk(Name, []byte(heading+strings.TrimSpace(string(top))+divider+beneath))
}

func (d *document) add(r rule, choice Choice) {
	switch {
	case choice.IsIgnored():
		d.Ignore = append(d.Ignore, r)
	case r.Column != "" && choice.Split == "":
		// This form keeps the way in which the crosswalk beneath reads the column.
		d.Columns[r.Column] = slices.Clone(choice.Fields)
		if choice.Private {
			d.Columns[r.Column] = append(d.Columns[r.Column], private)
		}
	default:
		r.Split, r.Private = choice.Split, choice.Private
		for _, field := range choice.Fields {
			d.Fields[field] = append(d.Fields[field], r)
		}
	}
}
