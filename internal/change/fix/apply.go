package fix

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// maxGrowth bounds how much longer a pattern may make a value, in bytes.
const maxGrowth = 1 << 16

// maxTried bounds the bytes that a replacement may take before its length is known.
const maxTried = 128 << 20

// Subject is what fixes may ask about a record, besides its values.
type Subject struct {
	// Original may be nil.
	Original *mapping.Record
	// Findings returns the mapper's findings on the record as the file has it.
	Findings func() []mapping.Finding
	// IsEdited reports whether an edit has given values to a field that was empty.
	IsEdited func(field ontologies.Field) bool
	// IsClosed reports whether the crosswalk gives a field only private values.
	IsClosed func(field ontologies.Field) bool
	// IsRemoved reports whether an edit has taken a value out of its field.
	IsRemoved func(mapping.Value) bool
}

// Outcome is what the fixes did to a record.
type Outcome struct {
	// Changed has the numbers of the fixes that changed a value.
	Changed []int
	// Private has the fields that a fix has made wholly private.
	Private []ontologies.Field
}

// Apply runs the fixes on a record's values.
func (s *Set) Apply(values []mapping.Value, subject Subject) (_ []mapping.Value, outcome Outcome) {
	values = s.withColumns(values, subject.Original)
	called := s.calledFor(values)
	for _, rule := range s.steps {
		if rule.plain && !slices.Contains(called, rule) || !rule.holds(values, subject) {
			continue
		}
		if rule.Action == Private && len(rule.Old) == 0 && !IsColumn(rule.Target) {
			outcome.Private = append(outcome.Private, rule.Target)
		}
		var changed bool
		if values, changed = rule.apply(values, subject); changed {
			called = s.calledFor(values)
			outcome.Add(rule.Number)
		}
	}
	return slices.DeleteFunc(values, func(v mapping.Value) bool { return v.Field == "" }), outcome
}

// Add notes that a fix has changed a value.
func (o *Outcome) Add(number int) {
	if !slices.Contains(o.Changed, number) {
		o.Changed = append(o.Changed, number)
	}
}

// Hiders returns, for each of a record's values after its edits, the number of a fix that makes it
// private, or 0.
func (s *Set) Hiders(values []mapping.Value, subject Subject) []int {
	numbers := make([]int, len(values))
	all := s.withColumns(slices.Clone(values), subject.Original)
	for _, rule := range s.rules {
		if rule.Action != Private || !rule.holds(all, subject) {
			continue
		}
		for i, v := range values {
			if rule.takes(v, subject) {
				numbers[i] = rule.Number
			}
		}
	}
	return numbers
}

// calledFor returns the plain rules that name one of some values.
func (s *Set) calledFor(values []mapping.Value) (rules []*Rule) {
	for i := range values {
		if byLabel := s.plain[values[i].Field]; byLabel != nil {
			rules = append(rules, byLabel[values[i].Label()]...)
		}
	}
	return rules
}

// has reports whether any of a field's values passes a test. Values are large, and few are the field's.
func has(field *ontologies.Field, values []mapping.Value, test func(mapping.Value) bool) bool {
	for i := range values {
		if isIn(field, &values[i]) && test(values[i]) {
			return true
		}
	}
	return false
}

// withColumns adds the cells of the unmapped columns that rules name, as values of no field.
func (s *Set) withColumns(values []mapping.Value, original *mapping.Record) []mapping.Value {
	if original == nil {
		return values
	}
	for _, column := range s.columns {
		if slices.ContainsFunc(values, func(v mapping.Value) bool { return strings.EqualFold(v.Column, column) }) {
			continue
		}
		for name, text := range original.Fields() {
			if text = strings.TrimSpace(text); text != "" && strings.EqualFold(name, column) {
				values = append(values, mapping.Value{Column: name, Text: text})
			}
		}
	}
	return values
}

// isIn reports whether a value belongs to a field or a column.
func isIn(field *ontologies.Field, v *mapping.Value) bool {
	if IsColumn(*field) {
		return strings.EqualFold(v.Column, field.Name)
	}
	return v.Field == field.Name
}

func isBlank(field ontologies.Field, values []mapping.Value, subject Subject) bool {
	isFilled := has(&field, values, func(v mapping.Value) bool { return !v.IsPlaceholder() })
	return !isFilled && (IsColumn(field) || !subject.IsEdited(field))
}

func (r *Rule) holds(values []mapping.Value, subject Subject) bool {
	for _, c := range r.conditions {
		var holds bool
		switch {
		case c.field.Name == FindingField:
			holds = slices.ContainsFunc(subject.Findings(), func(f mapping.Finding) bool { return f.Rule == c.value })
		case c.value == "":
			holds = isBlank(c.field, values, subject)
		default:
			holds = has(&c.field, values, func(v mapping.Value) bool { return v.Is(c.value) })
		}
		if !holds {
			return false
		}
	}
	return true
}

// Matches reports whether the rule would take a value of its field that has some text.
func (r *Rule) Matches(text string) bool { return r.matches(mapping.Value{Text: text}) }

func (r *Rule) matches(v mapping.Value) bool {
	if r.Action == Split {
		return strings.Contains(v.Text, r.Mark)
	}
	if r.Pattern {
		return slices.ContainsFunc(r.patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(v.Text) })
	}
	return len(r.olds) == 0 || slices.ContainsFunc(r.olds, v.Is)
}

// takes reports whether the rule is about a value. Where a finding on the rule's own field
// chose the record, only the values that have the finding are meant.
func (r *Rule) takes(v mapping.Value, subject Subject) bool {
	if !isIn(&r.Target, &v) && !r.hidesWith(v) || !r.matches(v) {
		return false
	}
	// In another field, the value would be out of reach of the edit that removed it.
	if r.Action == Move && subject.IsRemoved(v) {
		return false
	}
	for _, c := range r.conditions {
		if c.field.Name != FindingField {
			continue
		}
		onField, onValue := false, false
		for _, f := range subject.Findings() {
			if f.Rule == c.value && f.Field == v.Field {
				onField, onValue = true, onValue || f.Value == v.Text
			}
		}
		if onField && !onValue {
			return false
		}
	}
	return true
}

// hidesWith reports whether a value must be private with the rule's field, as a place's
// coordinates must be with the place.
func (r *Rule) hidesWith(v mapping.Value) bool {
	if r.Action != Private || len(r.Old) > 0 {
		return false
	}
	field, standard := ontologies.FieldNamed(v.Field)
	return standard && string(field.Node) == r.Target.Name
}

func (r *Rule) apply(values []mapping.Value, subject Subject) (_ []mapping.Value, changed bool) {
	if r.Action == Fill || r.Action == SetTo {
		return r.give(values, subject)
	}
	// A rule that makes values private may take those of other fields too.
	if r.Action != Private && !has(&r.Target, values, func(v mapping.Value) bool { return r.takes(v, subject) }) {
		return values, false
	}
	hides := r.Action == Move && isPrivateField(r.to, values, subject)
	result := make([]mapping.Value, 0, len(values))
	for _, v := range values {
		if !r.takes(v, subject) {
			result = append(result, v)
			continue
		}
		next := r.change(v)
		if hides {
			next[0].Private = true
		}
		if len(next) != 1 || next[0] != v {
			changed = true
			for i := range next {
				next[i].Note = r.note(v)
			}
		}
		result = append(result, next...)
	}
	return result, changed
}

// isPrivateField reports whether a value that a fix puts in a field must be private, like one that an edit puts there.
func isPrivateField(field ontologies.Field, values []mapping.Value, subject Subject) bool {
	isPublic := func(v mapping.Value) bool { return !v.Private && !v.IsPlaceholder() }
	return !IsColumn(field) && subject.IsClosed(field) && !has(&field, values, isPublic)
}

// note adds the rule to what has been said of a value, for those who ask why it is so.
func (r *Rule) note(before mapping.Value) string {
	note := fmt.Sprintf("fix %d: %s", r.Number, r.Summary())
	if before.Text != "" && r.Action != Private && r.Action != Move {
		note += "; it was " + quote(before.Text)
	}
	return strings.TrimPrefix(before.Note+"\n"+note, "\n")
}

// change returns what takes the place of a value.
func (r *Rule) change(v mapping.Value) []mapping.Value {
	switch r.Action {
	case Replace:
		return r.retext(v, r.replacement(v.Text))
	case Split:
		return r.retext(v, strings.Split(v.Text, r.Mark)...)
	case Move:
		if !v.IsPlaceholder() && !IsColumn(r.to) {
			v.Field = r.to.Name
		}
	default:
		v.Private = true
	}
	return []mapping.Value{v}
}

func (r *Rule) replacement(text string) string {
	if !r.Pattern {
		return r.New
	}
	for _, pattern := range r.patterns {
		matches := pattern.FindAllStringIndex(text, maxGrowth)
		// Each group that New names may bring in the whole text again.
		if len(matches)*len(r.New) >= maxGrowth || strings.Count(r.New, "$") > maxTried/(len(text)+1) {
			continue
		}
		if replaced := pattern.ReplaceAllString(text, r.New); len(replaced) <= len(text)+maxGrowth {
			text = replaced
		}
	}
	return text
}

// retext returns a value with each of some texts. A value that is now another loses its link
// and its bounds.
func (r *Rule) retext(v mapping.Value, texts ...string) (values []mapping.Value) {
	if len(texts) == 1 && texts[0] == v.Text {
		return []mapping.Value{v}
	}
	for _, text := range texts {
		next := v
		next.Text, next.Bounds = strings.TrimSpace(text), ""
		if next.Label() != v.Label() && !r.KeepLinks {
			next.URI = ""
		}
		if next.Text != "" {
			values = append(values, next)
		}
	}
	return values
}

// give fills or sets the rule's field. If the field has both public and private values, it
// leaves the private ones.
func (r *Rule) give(values []mapping.Value, subject Subject) (_ []mapping.Value, changed bool) {
	if r.Action == Fill && !isBlank(r.Target, values, subject) {
		return values, false
	}
	given := mapping.Value{Field: r.Target.Name, Text: r.New}
	if IsColumn(r.Target) {
		given.Field, given.Column = "", r.Target.Name
	}
	hides := isPrivateField(r.Target, values, subject)
	var old []mapping.Value
	for _, v := range values {
		if isIn(&r.Target, &v) {
			old = append(old, v)
		}
	}
	if len(old) > 0 {
		given.Field = old[0].Field
		given.Private = !slices.ContainsFunc(old, func(v mapping.Value) bool { return !v.Private })
		old = slices.DeleteFunc(old, func(v mapping.Value) bool { return v.Private != given.Private })
	}
	if len(old) == 0 && r.New == "" || len(old) == 1 && old[0].Text == r.New {
		return values, false
	}
	values = slices.DeleteFunc(values, func(v mapping.Value) bool { return isIn(&r.Target, &v) && v.Private == given.Private })
	if r.New != "" {
		given.Note, given.Private = r.note(mapping.Value{}), given.Private || hides
		values = append(values, given)
	}
	return values, true
}
