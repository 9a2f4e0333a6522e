package grid

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Test is a kind of condition. Its value begins the name of its parameter in an address.
type Test string

// The tests.
const (
	// Is asks for a value, or with an empty one for a blank field.
	Is Test = "is"
	// Contains asks for a text anywhere in a value, whatever its case. Without a field it looks in all, and in the id.
	Contains Test = "contains"
	// Finding asks for a finding under the rule with a name, or with an empty one for any on the field.
	Finding Test = "finding"
	// State asks for the records that are "hidden", "held back" or "edited". It has no field.
	State Test = "state"
)

// Condition is one thing that a record must meet.
type Condition struct {
	Test         Test
	Field, Value string
}

// Parameter returns the name under which an address gives the condition's value.
func (c Condition) Parameter() string { return string(c.Test) + "." + c.Field }

// Filter is some conditions, all of which must hold.
type Filter []Condition

// ParseFilter reads the conditions in an address.
func ParseFilter(parameters url.Values) (filter Filter) {
	const mostConditions = 20
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		test, field, _ := strings.Cut(name, ".")
		for _, value := range parameters[name] {
			condition := Condition{Test(test), field, value}
			isEmpty := condition.Test == Contains && value == ""
			if slices.Contains([]Test{Is, Contains, Finding, State}, condition.Test) && !isEmpty &&
				!slices.Contains(filter, condition) {
				filter = append(filter, condition)
			}
		}
	}
	return filter[:min(len(filter), mostConditions)]
}

// Parameters reverses [ParseFilter].
func (f Filter) Parameters() url.Values {
	parameters := url.Values{}
	for _, condition := range f {
		parameters.Add(condition.Parameter(), condition.Value)
	}
	return parameters
}

// Selection is the rows of a table that pass a filter. It belongs to its reader's goroutine.
type Selection struct {
	*Table
	Total int

	reader *records.Reader
	kept   []bool
}

// Select applies a filter.
func (t *Table) Select(c *records.Reader, filter Filter) (*Selection, error) {
	s := &Selection{Table: t, reader: c, kept: slices.Repeat([]bool{true}, len(t.items))}
	for _, condition := range filter {
		meets := make([]bool, len(t.items))
		if err := s.mark(condition, meets); err != nil {
			return nil, err
		}
		for row := range s.kept {
			s.kept[row] = s.kept[row] && meets[row]
		}
	}
	for _, isKept := range s.kept {
		if isKept {
			s.Total++
		}
	}
	return s, c.Snapshot.Err()
}

func (s *Selection) mark(condition Condition, meets []bool) error {
	switch {
	case condition.Test == Finding:
		return s.markFindings(condition, meets)
	case condition.Test == State:
		return s.markState(condition.Value, meets)
	case condition.Test == Contains:
		s.markContaining(condition, meets)
	case condition.Value == "":
		s.markBlank(condition.Field, meets)
	default:
		s.markLabels(condition.Field, meets, func(label string) bool { return label == condition.Value })
	}
	return nil
}

func (s *Selection) markBlank(field string, meets []bool) {
	for row := range meets {
		meets[row] = true
	}
	s.visitValues(s.reader.Snapshot, field, func(row int32, _ rdfstore.ID) { meets[row] = false })
}

func (s *Selection) markLabels(field string, meets []bool, wanted func(string) bool) {
	col := s.column(s.reader, field)
	isWanted := make([]bool, len(col.labels))
	for i, label := range col.labels {
		isWanted[i] = wanted(label)
	}
	for _, cell := range col.cells {
		meets[cell.row] = meets[cell.row] || isWanted[cell.label]
	}
}

func (s *Selection) markContaining(condition Condition, meets []bool) {
	sought := strings.ToLower(condition.Value)
	contains := func(label string) bool { return strings.Contains(strings.ToLower(label), sought) }
	if condition.Field != "" {
		s.markLabels(condition.Field, meets, contains)
		return
	}
	for field := range s.properties {
		s.markLabels(field, meets, contains)
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	for id, row := range s.rowsByID(s.reader) {
		meets[row] = meets[row] || contains(id)
	}
}

// Rules returns the positions of the source's rules that a condition on findings means.
func (t *Table) Rules(condition Condition) (positions []int) {
	for i, rule := range t.Source.Rules {
		if rule.Count > 0 && ColumnOf(rule.Field) == condition.Field &&
			(condition.Value == "" || rule.Name == condition.Value) {
			positions = append(positions, i)
		}
	}
	return positions
}

func (s *Selection) markFindings(condition Condition, meets []bool) error {
	rules := s.Rules(condition)
	if len(rules) == 0 {
		return nil
	}
	rows, err := s.rowsByRule(s.reader)
	if err != nil {
		return err
	}
	for _, rule := range rules {
		for _, row := range rows[rule] {
			meets[row] = true
		}
	}
	return nil
}

// States lists the states that a condition may ask for.
func States() []string { return []string{"held back", "hidden", "edited"} }

// StatesOf returns the states that a record is in.
func StatesOf(entry *records.Entry) (states []string) {
	for i, holds := range []bool{entry.Invalid, entry.Hidden != "", entry.Edited} {
		if holds {
			states = append(states, States()[i])
		}
	}
	return states
}

func (s *Selection) markState(state string, meets []bool) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	rows := s.rowsByID(s.reader)
	for entry, err := range s.reader.Entries(s.Source.Name, "") {
		if err != nil {
			return err
		}
		if row, known := rows[entry.ID]; known {
			meets[row] = slices.Contains(StatesOf(entry), state)
		}
	}
	return nil
}
