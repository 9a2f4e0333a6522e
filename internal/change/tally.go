package change

import (
	"cmp"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/mapping"
)

// An ingest reports what became of the columns of all its records, those that it skips too. So each
// entry has its record's usage: how many values each use of a column gave. A use is named by its place
// in the source's row of TableTallies.

// use is a column and the field that it fed. A column that was not mapped has no field, and the use
// that counts placeholders has neither.
type use struct {
	column, field string
	private       bool
	// fills is false for what is not itself a value, such as an id.
	fills bool
}

// tally counts the uses of a source's columns.
type tally struct {
	// uses only grows, as entries refer to it.
	uses   []use
	places map[use]int
	// checked is how many nodes the profile checked in the whole source, or 0 if any record may have
	// changed since it did.
	checked int

	// counts is by use, and order has the uses in the order in which they were first counted.
	counts, order []int
	// byOrigin saves hashing the names of rules.
	byOrigin map[originKey]int
	// fieldOf gives the first use that has the same field as each. By that, filled counts the records
	// with the field, of which lastFilled was the last.
	fieldOf, filled, lastFilled []int
	records                     int
}

type originKey struct {
	rule   *mapping.Rule
	column string
	fills  bool
}

func decodeTally(source string, row []byte) (*tally, error) {
	t := &tally{places: map[use]int{}, byOrigin: map[originKey]int{}}
	if row == nil {
		return t, nil
	}
	d := codec.Decoder{Rest: row}
	t.checked = int(d.Number())
	for n := d.Number(); n > 0 && !d.Failed; n-- {
		u := use{column: d.Text(), field: d.Text()}
		d.Flags(&u.private, &u.fills)
		t.placeOf(u)
	}
	if d.Failed {
		return nil, records.Damaged("tally", source)
	}
	return t, nil
}

func (t *tally) encode() []byte {
	var row codec.Encoder
	row.Number(uint64(t.checked))
	row.Number(uint64(len(t.uses)))
	for _, u := range t.uses {
		row.Text(u.column)
		row.Text(u.field)
		row.Flags(&u.private, &u.fills)
	}
	return row.Data
}

func (t *tally) placeOf(u use) int {
	if place, known := t.places[u]; known {
		return place
	}
	place := len(t.uses)
	t.places[u], t.uses = place, append(t.uses, u)
	t.fieldOf = append(t.fieldOf, slices.IndexFunc(t.uses, func(other use) bool { return other.field == u.field }))
	t.counts, t.filled, t.lastFilled = append(t.counts, 0), append(t.filled, 0), append(t.lastFilled, 0)
	return place
}

// usageOf returns an item's usage. That is each use's place times two, plus one if a count follows.
func (t *tally) usageOf(item *mapping.Item) string {
	const maxOrigins = 10_000
	places := make([]int, 0, 64)
	if len(t.byOrigin) > maxOrigins {
		clear(t.byOrigin) // A rule may have been made for one record.
	}
	for i := range item.Origins {
		origin := &item.Origins[i]
		key := originKey{origin.Rule, origin.Column, !origin.Object.IsZero()}
		place, known := t.byOrigin[key]
		if !known {
			place = t.placeOf(use{cmp.Or(key.column, "(crosswalk)"), key.rule.Field, key.rule.Private, key.fills})
			t.byOrigin[key] = place
		}
		places = append(places, place)
	}
	for _, column := range item.Unmapped {
		places = append(places, t.placeOf(use{column: column}))
	}
	for i := range item.Findings {
		if item.Findings[i].Rule == placeholderRule {
			places = append(places, t.placeOf(use{}))
		}
	}
	row := codec.Encoder{Data: make([]byte, 0, 64)}
	for len(places) > 0 {
		count := 1
		for count < len(places) && places[count] == places[0] {
			count++
		}
		row.Number(uint64(2*places[0] + min(count-1, 1)))
		if count > 1 {
			row.Number(uint64(count))
		}
		places = places[count:]
	}
	return string(row.Data)
}

// add counts a record's usage, and its fields too if it is in the input.
func (t *tally) add(record *Record) error {
	t.records++
	for d := (codec.Decoder{Rest: []byte(record.Usage)}); d.More(); {
		head, count := d.Number(), uint64(1)
		if head%2 == 1 {
			count = d.Number()
		}
		if d.Failed || head/2 >= uint64(len(t.uses)) {
			return records.Damaged("entry", record.Key())
		}
		place := int(head / 2)
		if t.counts[place] == 0 {
			t.order = append(t.order, place)
		}
		t.counts[place] += int(count)
		if field := t.fieldOf[place]; record.Read && t.uses[place].fills && t.lastFilled[field] != t.records {
			t.filled[field]++
			t.lastFilled[field] = t.records
		}
	}
	return nil
}

// moveTo adds the counts to those of a source, and starts again from none.
func (t *tally) moveTo(s *Source) {
	for _, place := range t.order {
		u, count := t.uses[place], t.counts[place]
		if u == (use{}) {
			s.Tally.Placeholders += count
		} else {
			// The records were counted before the write found that a column must stay private.
			private := u.private || u.fills && HasColumn(s.privacy.columns, u.column)
			s.Tally.AddUse(mapping.ColumnUse{Column: u.column, Field: u.field, Private: private, Count: count})
		}
	}
	for place, n := range t.filled {
		if n > 0 {
			s.Filled[t.uses[place].field] += n
		}
	}
	t.order = t.order[:0]
	clear(t.counts)
	clear(t.filled)
}
