package fix

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// maxPattern bounds a pattern's length. Patterns are RE2's, so their time is then linear in
// the length of a value.
const maxPattern = 1000

// Set is the fixes of one source, ready to run. It is safe for concurrent use.
type Set struct {
	// steps are the rules in the order in which they run. Those that make values private run once more at
	// the end, and without a condition at the start too, so that no order of fixes lets a value past them.
	rules, steps []*Rule
	// columns lists the columns that any rule names.
	columns []string
	// plain holds the plain rules by field and by label, so that a record skips all that do not name its values.
	plain map[string]map[string][]*Rule
}

// Rule is a fix, ready to run.
type Rule struct {
	Numbered
	// Target is the fix's field. If it names a column, only its name is set.
	Target     ontologies.Field
	to         ontologies.Field
	conditions []condition
	patterns   []*regexp.Regexp
	// olds are the values to match, with single spaces.
	olds []string
	// plain means that the rule changes nothing unless a value's label is one of olds.
	plain bool
}

type condition struct {
	field ontologies.Field
	value string
}

// IsColumn reports whether a name that was resolved is a column's, and not a field's.
func IsColumn(field ontologies.Field) bool { return field.Kind == "" }

func resolve(mapper *mapping.Mapper, name string) ontologies.Field {
	field, err := mapper.Field(name)
	if err != nil {
		return ontologies.Field{Name: name}
	}
	return field
}

// Load returns the fixes that apply to a source.
func Load(c *records.Reader, source string, mapper *mapping.Mapper) (*Set, error) {
	fixes, err := All(c.Rows)
	if err != nil {
		return nil, err
	}
	set := &Set{plain: map[string]map[string][]*Rule{}}
	for _, f := range fixes {
		if f.Source != "" && f.Source != source {
			continue
		}
		rule, err := Compile(f, mapper)
		if err != nil {
			return nil, fmt.Errorf("fix %d: %w", f.Number, err)
		}
		set.add(rule)
	}
	last := slices.DeleteFunc(slices.Clone(set.rules), func(r *Rule) bool { return r.Action != Private })
	first := slices.DeleteFunc(slices.Clone(last), func(r *Rule) bool { return len(r.Where) > 0 })
	set.steps = slices.Concat(first, set.rules, last)
	return set, nil
}

func (s *Set) add(rule *Rule) {
	s.rules = append(s.rules, rule)
	fields := []ontologies.Field{rule.Target}
	for _, c := range rule.conditions {
		fields = append(fields, c.field)
	}
	for _, field := range fields {
		if IsColumn(field) && field.Name != FindingField && !slices.Contains(s.columns, field.Name) {
			s.columns = append(s.columns, field.Name)
		}
	}
	if !rule.plain {
		return
	}
	name := rule.Target.Name
	if s.plain[name] == nil {
		s.plain[name] = map[string][]*Rule{}
	}
	for _, label := range rule.olds {
		s.plain[name][label] = append(s.plain[name][label], rule)
	}
}

// IsEmpty reports whether there is no fix to run.
func (s *Set) IsEmpty() bool { return len(s.rules) == 0 }

// Compile checks a fix and prepares it for the source that a mapper maps.
func Compile(f Numbered, mapper *mapping.Mapper) (*Rule, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	r := &Rule{Numbered: f, Target: resolve(mapper, f.Field), to: resolve(mapper, f.To)}
	for _, c := range f.Where {
		r.conditions = append(r.conditions, condition{resolve(mapper, c.Field), asLabel(c.Value)})
	}
	for _, old := range f.Old {
		r.olds = append(r.olds, asLabel(old))
		if !f.Pattern {
			continue
		}
		pattern, err := compilePattern(old, f.New)
		if err != nil {
			return nil, err
		}
		r.patterns = append(r.patterns, pattern)
	}
	r.plain = len(f.Old) > 0 && !f.Pattern && !HasOtherNames(r.Target) && !IsColumn(r.Target)
	return r, nil
}

// HasOtherNames reports whether a field's values are shown otherwise than they were typed.
func HasOtherNames(field ontologies.Field) bool {
	switch field.Kind {
	case ontologies.KindType, ontologies.KindLanguage, ontologies.KindRights, ontologies.KindFormat:
		return true
	}
	return false
}

// asLabel returns a text as records have it: with single spaces, and with its accents composed.
func asLabel(text string) string {
	return mapping.Value{Text: norm.NFC.String(strings.TrimSpace(text))}.Label()
}

func (f Fix) check() error {
	switch {
	case !slices.Contains([]Action{Replace, Fill, SetTo, Split, Move, Private}, f.Action):
		return fmt.Errorf("%q is not a kind of fix; use replace, fill, set, split, move or private", f.Action)
	case strings.TrimSpace(f.Field) == "":
		return errors.New("the fix needs a field")
	case f.Action == Replace && len(f.Old) == 0, slices.Contains(f.Old, ""):
		return errors.New("the value to look for is empty; to give a value to records that have none, " +
			`use a "fill" fix`)
	case f.Action == Fill && strings.TrimSpace(f.New) == "":
		return errors.New(`a "fill" fix needs the value to fill in`)
	case f.Action == Split && f.Mark == "":
		return errors.New(`a "split" fix needs the separator to split at, such as ";"`)
	case f.Action == Move && (f.To == "" || f.To == f.Field):
		return errors.New(`a "move" fix needs a different field to move the values to`)
	case len(f.Old) > 0 && f.Action != Replace && f.Action != Move && f.Action != Private:
		return fmt.Errorf(`a "%s" fix has no old value; to choose records, give it a condition`, f.Action)
	}
	return nil
}

var groupReference = lazyregexp.New(`\$\$|\$\{(\w+)\}|\$(\w+)|\\([1-9])`)

func compilePattern(text, replacement string) (*regexp.Regexp, error) {
	if len(text) > maxPattern {
		return nil, fmt.Errorf("the pattern is longer than %d bytes; divide it into several fixes", maxPattern)
	}
	pattern, err := regexp.Compile(text)
	if err != nil {
		return nil, patternError(text, err)
	}
	// Go would replace a reference to a missing group with nothing.
	for _, match := range groupReference.FindAllStringSubmatch(replacement, -1) {
		name := cmp.Or(match[1], match[2])
		number, err := strconv.Atoi(name)
		switch {
		case match[3] != "" && pattern.NumSubexp() > 0:
			return nil, fmt.Errorf("in the new value, write ${%s} for a group, not %s", match[3], match[0])
		case name != "" && pattern.SubexpIndex(name) < 0 && (err != nil || number > pattern.NumSubexp()):
			return nil, fmt.Errorf("the pattern has no group %s; write ${1} if text follows the number, and $$ for a dollar sign", match[0])
		}
	}
	return pattern, nil
}

func patternError(text string, err error) error {
	fault, known := errors.AsType[*syntax.Error](err)
	if !known {
		return err
	}
	at := utf8.RuneCountInString(text[:max(strings.Index(text, fault.Expr), 0)]) + 1
	return fmt.Errorf(`the pattern "%s" cannot be read from character %d: %s; `+
		"to match a character such as ( or *, put \\ before it",
		text, at, fault.Code)
}
