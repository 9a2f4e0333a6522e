package advise

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// Suggestion is a fix that some records seem to call for.
type Suggestion struct {
	fix.Fix
	Reason  string
	Records int
}

// seen is one value, with what is known of it.
type seen struct {
	mapping.Value
	kind     ontologies.Kind
	findings []mapping.Finding
}

func (v seen) has(rule string) bool {
	return slices.ContainsFunc(v.findings, func(f mapping.Finding) bool { return f.Rule == rule && f.Value == v.Text })
}

func (v seen) isHeading() bool {
	return v.kind == ontologies.KindAgent || v.kind == ontologies.KindConcept || v.kind == ontologies.KindPlace
}

func (v seen) replace(old, replacement string, isPattern bool, reason string) []Suggestion {
	return []Suggestion{{Fix: fix.Fix{Action: fix.Replace, Field: v.Field, Old: []string{old}, New: replacement, Pattern: isPattern}, Reason: reason}}
}

// advisers each look at one value.
var advisers = []func(seen) []Suggestion{adviseRights, adviseType, adviseSplit, adviseCentury, advisePlace, adviseSpaces, adviseEncoding}

// Suggest returns the fixes that the records of a source, or of all for "", call for, most records first.
func Suggest(ctx context.Context, c *records.Reader, source string) (suggestions []Suggestion, _ error) {
	places := map[string]int{}
	providers := map[string]bool{}
	err := scan(ctx, c, source, true, func(builder *build.Builder, texts build.Texts) {
		counted := map[string]bool{}
		for _, v := range texts.Values {
			field, standard := ontologies.FieldNamed(v.Field)
			if !standard || v.IsPlaceholder() {
				continue
			}
			if field.Name == providerField && !v.Private {
				providers[v.Label()] = true
			}
			for _, advise := range advisers {
				for _, s := range advise(seen{v, field.Kind, texts.Findings}) {
					s.Source = builder.Source
					key := s.Summary()
					if _, known := places[key]; !known {
						places[key], suggestions = len(suggestions), append(suggestions, s)
					}
					if !counted[key] {
						suggestions[places[key]].Records++
					}
					counted[key] = true
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	missing, err := missingProviders(c, source, providers)
	suggestions = append(suggestions, missing...)
	slices.SortStableFunc(suggestions, func(a, b Suggestion) int { return cmp.Compare(b.Records, a.Records) })
	return suggestions, err
}

const providerField = "data_provider"

// missingProviders suggests a fill where a profile misses the data provider. Its value is left empty
// unless the other records agree on one.
func missingProviders(c *records.Reader, name string, providers map[string]bool) (suggestions []Suggestion, _ error) {
	f := fix.Fix{Action: fix.Fill, Field: providerField}
	reason := "The profile asks for the name of the institution that holds the items."
	if len(providers) == 1 {
		for provider := range providers {
			f.New, reason = provider, reason+" The other records all name this one."
		}
	}
	sources, err := c.Select(name)
	for _, source := range sources {
		for _, rule := range source.Rules {
			if f.Source = source.Name; rule.FromProfile && rule.Field == providerField && rule.Count > 0 && records.IsOfMissingField(rule.Name) {
				suggestions = append(suggestions, Suggestion{f, reason, rule.Count})
			}
		}
	}
	return suggestions, err
}

// adviseRights adds a statement to the wording, which stays.
func adviseRights(v seen) []Suggestion {
	const rule = "rights-not-standard"
	if !v.has(rule) || v.Likely() == "" {
		return nil
	}
	suggestions := v.replace(v.Label(), v.Label()+" "+v.Likely(), false,
		"The wording seems to mean this standard rights statement. Check that it is the items' real legal status.")
	suggestions[0].Where = []fix.Condition{{Field: fix.FindingField, Value: rule}}
	return suggestions
}

func adviseType(v seen) []Suggestion {
	if !v.has("type-unknown") || v.Likely() == "" {
		return nil
	}
	return v.replace(v.Label(), v.Likely(), false, "The word is not a known type, but is close to one.")
}

func adviseSplit(v seen) (suggestions []Suggestion) {
	for _, mark := range []string{";", "|"} {
		if first, rest, _ := strings.Cut(v.Text, mark); v.isHeading() && strings.TrimSpace(first) != "" && strings.TrimSpace(rest) != "" {
			suggestions = append(suggestions, Suggestion{
				Fix: fix.Fix{Action: fix.Split, Field: v.Field, Mark: mark}, Reason: "Each of these values looks " +
					"like several headings run together.",
			})
		}
	}
	return suggestions
}

// shortYears are the ways of ending a date with two digits of its year.
var shortYears = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		regexp.MustCompile(`^(\d\d?[-/.]\d\d?[-/.])(\d\d)$`),
		regexp.MustCompile(`^((?:\d\d?[- ])?[A-Za-z]+\.?(?: \d\d?,)?[- ])'?(\d\d)$`),
	}
})

func adviseCentury(v seen) []Suggestion {
	for _, pattern := range shortYears() {
		if v.has("date-two-digit-year") && pattern.MatchString(v.Text) {
			return v.replace(pattern.String(), "${1}19${2}", true, "The year has two digits. If these dates are not of the 1900s, change the 19.")
		}
	}
	return nil
}

func advisePlace(v seen) []Suggestion {
	if v.Field != "subject" || strings.Contains(v.Text, "--") {
		return nil
	}
	// A bare name may be a topic too, as Turkey and China are, and a name before a comma may be a person's.
	label := v.Label()
	region := gazetteer.Named(label)
	isState := region != nil && gazetteer.Coded("US").Contains(region) && label == region.Name()
	if !isState && (!strings.HasSuffix(label, ")") || gazetteer.Parse(label).IsBare() || len(gazetteer.Locate(label)) == 0 || !placeWord.MatchString(label)) {
		return nil
	}
	return []Suggestion{{
		Fix: fix.Fix{Action: fix.Move, Field: v.Field, Old: []string{label}, To: "place"}, Reason: "The subject looks like the name of a place.",
	}}
}

// placeWord matches a name of one word, or one that says what kind of place it is. Other names with a
// place in brackets are mostly those of buildings and bodies.
var placeWord = lazyregexp.New(`^(\S+|.*\b(County|Parish|Township|City|River|Creek|Lake|Valley|Mountains?|Islands?|Falls|Springs)\b.*) \(`)

const straySpaces = `[ \t\x{A0}]{2,}|[\t\x{A0}]`

func adviseSpaces(v seen) []Suggestion {
	if v.kind != ontologies.KindText || !strings.Contains(v.Text, "  ") && !strings.ContainsAny(v.Text, "\t\u00a0") {
		return nil
	}
	return v.replace(straySpaces, " ", true, "The values have extra spaces, tabs or no-break spaces.")
}

// misread matches what a character of UTF-8 may look like when it is read as Windows-1252.
var misread = lazyregexp.New(`[ÂÃÄÅ][^\x00-\x7F]|â[^\x00-\x7F]{2}`)

func adviseEncoding(v seen) (suggestions []Suggestion) {
	if v.kind != ontologies.KindText && !v.isHeading() {
		return nil
	}
	for _, garbled := range misread.FindAllString(v.Text, -1) {
		if meant, err := charmap.Windows1252.NewEncoder().String(garbled); err == nil && utf8.ValidString(meant) {
			reason := fmt.Sprintf("This is what %s looks like when a file is read in the wrong encoding.", meant)
			suggestions = append(suggestions, v.replace(garbled, meant, true, reason)...)
		}
	}
	return suggestions
}
