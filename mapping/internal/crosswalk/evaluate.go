package crosswalk

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// Value is one value for a field.
type Value struct {
	Rule *Rule
	// Column is the user's name for where it came from. Key is a name for the
	// same place that does not change with letter case or punctuation.
	Column, Key string
	// InColumn is set if the place is a column, and not a path or a tag.
	InColumn bool
	// Rank orders the places that a program names, the preferred first.
	Rank int
	Text string
	// Supplied is the value as the record has it, if a rule has trimmed or changed it.
	Supplied string
	// Position is the value's place, from 0, among the Of in its cell.
	Position, Of int
	// Placeholder is set if the text only says that there is no value.
	Placeholder bool

	Language, URI, Coordinates string
	// Bounds is a date that bounds the one in Text. Strict means that it is EDTF.
	Bounds string
	Strict bool
	// Qualifier is the record's word for how sure a date is, such as "approximate".
	Qualifier string
	// Note is a remark on a value that was changed after the crosswalk.
	Note string
	// Composed is set if the value has text from other places than Column, and Default if it is a setting's.
	Composed, Default bool
	// Verbatim is set for a value that Bifolium wrote, and that is to be taken as it is.
	Verbatim bool
	// Quotes stay with a value that is moved to another field.
	Quotes Quotes

	node, parent *record.Node
	attribute    string
	index        int
	// step is the rule's place in the program.
	step int
}

// Nested reports whether the value comes from an element or object within the record.
func (v *Value) Nested() bool { return v.parent != nil }

// Beside reports whether two values come from the same element or object.
func (v *Value) Beside(other *Value) bool { return v.parent != nil && v.parent == other.parent }

// Evaluation is a program at work on one record. Its zero value is ready for
// [Evaluation.Start], and it may be started again to save allocations.
type Evaluation struct {
	// Values are those found so far, in the order of the rules.
	Values []Value
	// Unfilled are the settings whose templates name something that is empty.
	Unfilled []*Rule
	// ID stands for {id} in a template if the record has no such column.
	ID string
	// Separators gives the mark that divides the values in a column, by its key,
	// where that is not a semicolon.
	Separators map[string]string
	// ListsLoans has [Evaluation.Loans] work, and Refused has the loans whose text must not be published.
	ListsLoans bool
	Refused    map[Loan]bool

	program *Program
	record  *record.Record
	scope   selector.Scope
	// layout is the record's, and layouts holds those of recent records.
	*layout
	layouts layoutCache
	filled  []bool
	usage
	tooMany bool
	// marked is set if the record marks any of its nodes as private, and unpublished has
	// the keys of the columns that it says not to publish.
	marked      bool
	unpublished []string
	// verbatim is set for a record that Bifolium wrote.
	verbatim bool
	// step is the rule being run, and private is set while its value is private.
	step    *step
	private bool
	// partLanguage is that of the first part of the value being assembled.
	partLanguage string
	// lacksPart is set if a part of that value has been left out, because an earlier layer withholds it.
	lacksPart bool
	// into is that value's column, and hasRefused is set if the value has the text of a refused loan.
	into       string
	hasRefused bool
	loans      []Loan
	matches    []selector.Match
	pieces     []string
	quotes     []quote
}

const maxValues = 100_000

// Overwhelmed reports whether the record gave so many values, or took so much
// searching, that some were left out.
func (e *Evaluation) Overwhelmed() bool { return e.tooMany || e.scope.Exhausted() }

// Start begins on a record.
func (e *Evaluation) Start(p *Program, r *record.Record) {
	*e = Evaluation{
		program: p, record: r, Values: e.Values[:0], layouts: e.layouts,
		filled: append(e.filled[:0], make([]bool, p.slots)...), usage: e.reset(len(r.Root.Children)),
		matches: e.matches, pieces: e.pieces, quotes: e.quotes[:0],
	}
	e.layout = e.layouts.of(p, r.Root.Children)
	e.scope = selector.Scope{Root: selector.Match{Node: &r.Root}, Headers: e.headers}
	e.verbatim = r.Root.Attribute(record.MarkVerbatim) != ""
	e.stakeClaims()
	e.findMarks()
}

// takesVerbatim reports whether a rule must take the record's values as they are, without tidying, choosing
// or guessing. The user's own rules always do what they say.
func (e *Evaluation) takesVerbatim(s *step) bool { return e.verbatim && !s.written && !s.Setting }

// Run runs the rules that wanted accepts, and returns their values: first the
// ordinary rules, then, for fields that are still empty, fallbacks, settings and
// defaults.
func (e *Evaluation) Run(wanted func(*Rule) bool) []Value {
	start, steps := len(e.Values), e.program.steps
	var buffer [64]int
	later := buffer[:0]
	for _, i := range e.active {
		switch s := &steps[i]; {
		case !wanted(s.Rule):
		case s.fallback || s.Setting:
			later = append(later, i)
		default:
			if e.apply(i); s.otherwise != "" {
				later = append(later, i)
			}
		}
	}
	e.fillGaps(later)
	e.hideCoordinates(e.Values[start:])
	return e.Values[start:]
}

func (e *Evaluation) fillGaps(later []int) {
	steps := e.program.steps
	for _, i := range later {
		if s := &steps[i]; s.fallback && !e.filled[s.slot] && !e.takesVerbatim(s) {
			e.apply(i)
		}
	}
	for _, i := range later {
		// Rights are both wording and a statement, and either may be lacking.
		if s := &steps[i]; s.Setting && (!e.filled[s.slot] || s.Kind == ontologies.KindRights) {
			before := len(e.Values)
			if e.apply(i); len(e.Values) == before {
				e.Unfilled = append(e.Unfilled, s.Rule)
			}
		}
	}
	for _, i := range later {
		if s := &steps[i]; s.otherwise != "" && !e.filled[s.slot] {
			e.Values = append(e.Values, Value{Rule: s.Rule, Text: s.otherwise, Of: 1, step: i})
			e.filled[s.slot] = true
		}
	}
}

// apply runs one rule.
func (e *Evaluation) apply(index int) {
	s := &e.program.steps[index]
	e.step = s
	start := len(e.Values)
	e.each(index, func(m *selector.Match, key string, rank int) {
		if s.Field == "" {
			e.use(m)
			return
		}
		e.take(s, m, Value{Rule: s.Rule, Key: key, Rank: index<<16 + rank, step: index})
	})
	// Values that have turned out private are never joined to the others, and fill no gap.
	values := e.Values[start:]
	var private []Value
	if anyRule(values, func(rule *Rule) bool { return rule != s.Rule }) {
		isPrivate := func(v Value) bool { return v.Rule != s.Rule }
		private = slices.DeleteFunc(slices.Clone(values), func(v Value) bool { return !isPrivate(v) })
		values = slices.DeleteFunc(values, isPrivate)
	}
	// Narrowing keeps the values in place.
	values = e.narrow(s, values)
	for i := range values {
		e.filled[s.slot] = e.filled[s.slot] || s.fills(&values[i])
	}
	e.Values = append(e.Values[:start+len(values)], e.narrow(s, private)...)
}

// anyRule reports whether the rule of any value passes a test. Unlike slices.ContainsFunc it copies no
// value, and values are large.
func anyRule(values []Value, test func(*Rule) bool) bool {
	for i := range values {
		if test(values[i].Rule) {
			return true
		}
	}
	return false
}

// fills reports whether a value leaves no need of a fallback. A word for a type in MARC may
// be in any language, and the leader gives the type if the word is not known.
func (s *step) fills(v *Value) bool {
	if s.Kind == ontologies.KindType && s.syntax == selector.ByMARC && !v.Placeholder {
		_, isKnown := normalise.ReadType(v.Text)
		return isKnown
	}
	return !v.Placeholder
}

// each visits what a rule selects, or the record itself if it selects nothing.
func (e *Evaluation) each(index int, visit func(m *selector.Match, key string, rank int)) {
	s := &e.program.steps[index]
	switch {
	case s.takesColumns():
		first, _ := slices.BinarySearchFunc(e.cells, index, func(c takenCell, step int) int { return c.step - step })
		for _, c := range e.cells[first:] {
			if c.step != index {
				break
			}
			e.matches = append(e.matches[:0], e.scope.Cell(c.index))
			if m := &e.matches[0]; e.isFree(s, m) {
				visit(m, m.Header.Keys[0], c.rank)
			}
		}
	case len(s.selectors) == 0:
		visit(&e.scope.Root, "", 0)
	default:
		for rank, from := range s.selectors {
			e.matches = from.Select(e.matches[:0], &e.scope, &e.scope.Root)
			for i := range e.matches {
				if m := &e.matches[i]; e.isFree(s, m) {
					visit(m, from.String(), rank)
				}
			}
		}
	}
}

// narrow applies "join" and "take" to all the values of a rule.
func (e *Evaluation) narrow(s *step, values []Value) []Value {
	joined := s.join != nil && s.parts == nil && s.syntax != selector.ByMARC
	if len(values) < 2 || (!joined && s.take == "") || e.takesVerbatim(s) {
		return values
	}
	values = slices.DeleteFunc(values, func(v Value) bool { return v.Placeholder })
	switch {
	case len(values) == 0:
		return nil
	case joined:
		text := []byte(values[0].Text)
		for _, v := range values[1:] {
			text = append(append(text, *s.join...), v.Text...)
		}
		values[0].Text = string(text)
		return values[:1]
	case s.take == "last":
		slices.Reverse(values)
	}
	for i := range values {
		if v := &values[i]; v.Text != values[0].Text || v.URI != values[0].URI {
			e.pass(v)
		} else {
			e.repeats = append(e.repeats, slice{v.node, v.Position})
		}
	}
	return values[:1]
}

// Cells visits the cells that are split by the marks that the file uses.
func (e *Evaluation) Cells(visit func(rule *Rule, key, text string)) {
	for _, c := range e.cells {
		if s := &e.program.steps[c.step]; s.list && s.split.auto {
			visit(s.Rule, e.columns[c.index].header.Keys[0], e.record.Root.Children[c.index].Text)
		}
	}
}
