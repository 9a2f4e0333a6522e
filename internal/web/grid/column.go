package grid

import (
	"cmp"
	"slices"
	"strings"
	"sync"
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

	ranking sync.Once
	// ranks gives the place of each label in alphabetical order, or for dates in that of time.
	ranks []int32
}

// cell says that a row has a label.
type cell struct{ row, label int32 }

func (t *Table) column(c *records.Reader, field string) *column {
	t.lock.Lock()
	defer t.lock.Unlock()
	uses := t.uses[field]
	if uses == nil {
		return &column{}
	}
	if t.columns[field] != nil {
		return t.columns[field]
	}
	col := &column{cells: make([]cell, len(uses))}
	byValue, byLabel := map[rdfstore.ID]int32{}, map[string]int32{}
	for i, u := range uses {
		// Dates have a node each, but share their labels.
		key := cmp.Or(t.said[ontologies.SKOSPrefLabel][u.value], u.value)
		label, known := byValue[key]
		if !known {
			label = col.intern(byLabel, t.label(c.Snapshot, u.value), u.value)
			byValue[key] = label
		}
		col.cells[i] = cell{u.row, label}
	}
	t.columns[field] = col
	return col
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

func (t *Table) label(snapshot *rdfstore.Snapshot, value rdfstore.ID) string {
	return describe.Label(snapshot.Term(value), func(property string) string { return t.text(snapshot, value, property) })
}

// text returns what the source says of a node with a property, or "".
func (t *Table) text(snapshot *rdfstore.Snapshot, node rdfstore.ID, property string) string {
	if object, said := t.said[property][node]; said {
		return snapshot.Term(object).Value()
	}
	return ""
}

func (t *Table) ranks(c *records.Reader, col *column) []int32 {
	col.ranking.Do(func() {
		keys := make([]string, len(col.labels))
		for i, label := range col.labels {
			day := cmp.Or(t.text(c.Snapshot, col.values[i], ontologies.EDMBegin), t.text(c.Snapshot, col.values[i], ontologies.EDMEnd))
			// A date that could not be read comes after all others.
			keys[i] = cmp.Or(day, "~") + SortKey(label)
		}
		col.ranks = ranksOf(keys)
	})
	return col.ranks
}

func ranksOf(keys []string) []int32 {
	order := make([]int32, len(keys))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(strings.Compare(keys[a], keys[b]), int(a-b)) })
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
		digits := len(text) - len(strings.TrimLeft(text, "0123456789"))
		if digits > 0 {
			key = append(append(key, "000000000000"[:max(mostDigits-digits, 0)]...), text[:digits]...)
			text = text[digits:]
			continue
		}
		r, size := utf8.DecodeRuneInString(text)
		if r < utf8.RuneSelf || !unicode.Is(unicode.Mn, r) {
			key = utf8.AppendRune(key, unicode.ToLower(r))
		}
		text = text[size:]
	}
	return string(key)
}
