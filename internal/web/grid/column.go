package grid

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdfstore"
)

// column is a field's values as texts.
type column struct {
	// labels has each text once, and values a value that has it.
	labels []string
	values []rdfstore.ID
	cells  []cell

	// ranks gives the place of each label in alphabetical order, or for dates in that of time.
	ranks []int32
}

// cell says that a row has a label.
type cell struct{ row, label int32 }

func (t *Table) column(c *records.Reader, field string) *column {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.properties[field] == nil {
		return &column{}
	}
	if t.columns[field] != nil {
		return t.columns[field]
	}
	col := &column{cells: make([]cell, 0, len(t.items))}
	byValue, byLabel, hasDates := map[rdfstore.ID]int32{}, map[string]int32{}, isDate(field)
	t.visitValues(c.Snapshot, field, func(row int32, value rdfstore.ID) {
		key := value
		if hasDates {
			// Dates have a node each, but share their labels.
			key = cmp.Or(t.object(c.Snapshot, value, ontologies.SKOSPrefLabel), value)
		}
		label, known := byValue[key]
		if !known {
			label = col.intern(byLabel, t.label(c.Snapshot, value), value)
			byValue[key] = label
		}
		col.cells = append(col.cells, cell{row, label})
	})
	t.columns[field] = col
	return col
}

func isDate(name string) bool {
	field, _ := ontologies.FieldNamed(name)
	return field.Kind == ontologies.KindDate
}

func (col *column) intern(byLabel map[string]int32, text string, value rdfstore.ID) int32 {
	label, known := byLabel[text]
	if !known {
		label = int32(len(col.labels))
		byLabel[text] = label
		col.labels, col.values = append(col.labels, text), append(col.values, value)
	}
	return label
}

// The next three methods must be called with the lock held.

func (t *Table) label(snapshot *rdfstore.Snapshot, value rdfstore.ID) string {
	return describe.Label(snapshot.Term(value), func(property string) string { return t.text(snapshot, value, property) })
}

// text returns what the source says of a node with a property, or "".
func (t *Table) text(snapshot *rdfstore.Snapshot, node rdfstore.ID, property string) string {
	if object := t.object(snapshot, node, property); object != 0 {
		return snapshot.Term(object).Value()
	}
	return ""
}

func (t *Table) object(snapshot *rdfstore.Snapshot, node rdfstore.ID, property string) rdfstore.ID {
	ties, isRead := t.said[property]
	if !isRead {
		ties = t.ties(snapshot, property)
		t.said[property] = ties
	}
	bySubject := func(each tie, id rdfstore.ID) int { return cmp.Compare(each.from, id) }
	if at, found := slices.BinarySearchFunc(ties, node, bySubject); found {
		return ties[at].to
	}
	return 0
}

func (t *Table) ranks(c *records.Reader, field string) []int32 {
	col, hasDates := t.column(c, field), isDate(field)
	t.lock.Lock()
	defer t.lock.Unlock()
	if col.ranks != nil {
		return col.ranks
	}
	keys := make([]string, len(col.labels))
	for i, label := range col.labels {
		keys[i] = SortKey(label)
		if hasDates {
			span := col.values[i]
			day := cmp.Or(t.text(c.Snapshot, span, ontologies.EDMBegin), t.text(c.Snapshot, span, ontologies.EDMEnd))
			keys[i] = cmp.Or(day, "~") + keys[i] // A date that could not be read comes after all others.
		}
	}
	col.ranks = ranksOf(keys)
	return col.ranks
}

func ranksOf(keys []string) []int32 {
	order := make([]int32, len(keys))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return strings.Compare(keys[a], keys[b]) })
	ranks := make([]int32, len(keys))
	for rank, i := range order {
		ranks[i] = int32(rank)
	}
	return ranks
}

// SortKey returns the key by which a text is sorted: without its capitals and accents, and with "Box 9"
// before "Box 10".
func SortKey(text string) string {
	const longest, mostDigits = 120, 12
	text = text[:min(len(text), longest)]
	key := make([]byte, 0, len(text)+mostDigits)
	for text = norm.NFD.String(text); text != ""; {
		digits := 0
		for digits < len(text) && '0' <= text[digits] && text[digits] <= '9' {
			digits++
		}
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case digits > 0:
			key, size = append(append(key, "000000000000"[:max(mostDigits-digits, 0)]...), text[:digits]...), digits
		case r < utf8.RuneSelf || !unicode.Is(unicode.Mn, r):
			key = utf8.AppendRune(key, unicode.ToLower(r))
		}
		text = text[size:]
	}
	return string(key)
}
