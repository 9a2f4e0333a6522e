package edit

import (
	"encoding/json"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
)

// Edit is a change to one field of one record.
type Edit struct {
	Field string
	// Whole means that the field was set. Otherwise values were added or removed, and
	// others that the file brings later are welcome.
	Whole bool
	// Values is the field after the edit.
	Values []Value

	// file is a hash of the field as the file gave it.
	file uint64
	// before has the key of each value that the field had after the fixes, with privateBit.
	before []uint64
}

// Stages is a record on its way from the file to the store.
type Stages struct {
	// File is what the crosswalk gives, Fixed that after the fixes, and Edited that after
	// the edits.
	File, Fixed, Edited Record
}

// New returns the edit that gives a field some values, or nil if it has them without one.
func New(stages Stages, field string, values []Value, whole bool) *Edit {
	record := stages.Fixed
	values = record.Distinct(values)
	before := record.keys(record.Field(field))
	if slices.Equal(before, record.keys(values)) {
		return nil
	}
	return &Edit{Field: field, Whole: whole, Values: values, file: stages.File.hash(field), before: before}
}

// keys returns the key of each value, with privateBit.
func (r Record) keys(values []Value) []uint64 {
	keys := make([]uint64, len(values))
	for i, v := range values {
		if keys[i] = r.Key(v); v.IsPrivate() {
			keys[i] |= privateBit
		}
	}
	return keys
}

// Same reports whether two lists have the same values, equally private, in any order.
func (r Record) Same(a, b []Value) bool {
	return slices.Equal(slices.Sorted(slices.Values(r.keys(a))), slices.Sorted(slices.Values(r.keys(b))))
}

// Distinct returns values without those that repeat an earlier one.
func (r Record) Distinct(values []Value) (distinct []Value) {
	seen := map[uint64]bool{}
	for i, key := range r.keys(values) {
		if !seen[key] {
			seen[key] = true
			distinct = append(distinct, values[i])
		}
	}
	return distinct
}

// hash sums up a field, whatever the order of its values and whether they are private.
func (r Record) hash(field string) (sum uint64) {
	for _, v := range r.Field(field) {
		sum += r.Key(v)
	}
	return sum
}

// Fills reports whether the edit gave values to a field that had none.
func (e *Edit) Fills() bool { return len(e.before) == 0 }

// State says how an edit stands with the file.
type State int

// The states.
const (
	// Applied means that the file's field is as it was when the edit was made.
	Applied State = iota
	// Agreed means that the file now says what the edit says.
	Agreed
	// Conflicting means that the file has changed the field in another way.
	Conflicting
)

// keySet holds the keys of values, whether or not they are private.
type keySet map[uint64]bool

func newKeySet(keys []uint64) keySet {
	set := keySet{}
	for _, key := range keys {
		set[key&^privateBit] = true
	}
	return set
}

// without returns the keys that another set lacks.
func (s keySet) without(other keySet) keySet {
	rest := keySet{}
	for key := range s {
		if !other[key] {
			rest[key] = true
		}
	}
	return rest
}

// Apply returns the field's values after the edit. If closed is set, the crosswalk gives
// the field only private values.
func (e *Edit) Apply(file, fixed Record, closed bool) ([]Value, State) {
	current := fixed.Field(e.Field)
	before, now, wanted := newKeySet(e.before), newKeySet(fixed.keys(current)), newKeySet(fixed.keys(e.Values))
	added, removed, arrived := wanted.without(before), before.without(wanted), now.without(before)
	allRemovedRemain := len(removed.without(now)) == 0

	// A value that the edit removed may have come back in another spelling. Then nothing
	// new in the field can be trusted, and the edit stands as it was made.
	merges := !e.Whole && (allRemovedRemain || len(arrived.without(added)) == 0 || len(added) > 0 && len(added.without(now)) == 0)
	hides := e.hides(fixed, current, closed)
	passesBy := !hides && e.passesBy(fixed, current)
	merges = merges || passesBy
	var values []Value
	for _, v := range e.Values {
		key := fixed.Key(v)
		switch kept := slices.IndexFunc(current, func(other Value) bool { return fixed.Key(other) == key }); {
		case kept >= 0 && !v.IsPrivate() && !current[kept].IsPrivate():
			values = append(values, current[kept])
		case kept >= 0:
			values = append(values, e.privateTwin(fixed, current, v))
		case merges && !added[key]: // The file no longer has the value.
		default:
			v.Edited = true
			if hides {
				v = fixed.Private(v)
			}
			values = append(values, v)
		}
	}
	if merges {
		for _, v := range current {
			if key := fixed.Key(v); arrived[key] && !wanted[key] {
				values = append(values, v)
			}
		}
	}
	switch {
	case file.hash(e.Field) == e.file:
		return values, Applied
	case fixed.Same(values, current), len(removed.without(now)) == len(removed) && saysAllOf(current, values):
		return current, Agreed
	case passesBy, len(arrived) == 0 && e.hasLostOnlyPrivate(now):
		return values, Applied
	}
	return values, Conflicting
}

// passesBy reports whether the file has changed only private values, and the edit only public ones. Those
// come from different columns, so neither contradicts the other.
func (e *Edit) passesBy(record Record, current []Value) bool {
	differ := func(a, b []uint64, bit uint64) bool {
		side := func(keys []uint64) []uint64 {
			keys = slices.DeleteFunc(slices.Clone(keys), func(key uint64) bool { return key&privateBit != bit })
			slices.Sort(keys)
			return keys
		}
		return !slices.Equal(side(a), side(b))
	}
	now, wanted := record.keys(current), record.keys(e.Values)
	return differ(e.before, now, privateBit) && !differ(e.before, now, 0) && !differ(e.before, wanted, privateBit)
}

// hasLostOnlyPrivate reports whether the field lacks values that it had, and all of them were private. That is
// what a private column leaves when it is renamed.
func (e *Edit) hasLostOnlyPrivate(now keySet) bool {
	lost := slices.DeleteFunc(slices.Clone(e.before), func(key uint64) bool { return now[key&^privateBit] })
	return len(lost) > 0 && !slices.ContainsFunc(lost, func(key uint64) bool { return key&privateBit == 0 })
}

// privateTwin chooses between an edit's value and the file's same value, of which at least
// one is private. The result is public only if the file gives the value both ways.
func (e *Edit) privateTwin(record Record, current []Value, v Value) Value {
	for _, other := range current {
		if record.Key(other) == record.Key(v) && other.IsPrivate() == v.IsPrivate() {
			return other
		}
	}
	v.Edited = true
	return record.Private(v)
}

// hides reports whether the edit's new values must be private: the field has no public
// values, or a value that was public when the edit was made has become private.
func (e *Edit) hides(record Record, current []Value, closed bool) bool {
	if !slices.ContainsFunc(current, func(v Value) bool { return !v.IsPrivate() }) {
		return closed || len(current) > 0
	}
	return slices.ContainsFunc(current, func(v Value) bool {
		key := record.Key(v)
		return v.IsPrivate() && slices.Contains(e.before, key) && !slices.Contains(e.before, key|privateBit)
	})
}

// Encode returns the edit's row. A nil edit has an empty one.
func (e *Edit) Encode(base records.Base) []byte {
	if e == nil {
		return nil
	}
	var row codec.Encoder
	row.Flags(&e.Whole)
	row.Hash(e.file)
	row.Hashes(e.before)
	row.Number(uint64(len(e.Values)))
	for _, v := range e.Values {
		base.EncodeStatements(&row, v.Statements)
		var findings []byte
		if v.Findings != nil {
			findings, _ = json.Marshal(v.Findings) // A finding has only texts and numbers.
		}
		row.Bytes(findings)
	}
	return row.Data
}

// Decode reads the row of an edit to a field.
func Decode(base records.Base, field string, row []byte) (*Edit, error) {
	d, e := &codec.Decoder{Rest: row}, &Edit{Field: field}
	d.Flags(&e.Whole)
	e.file, e.before = d.Hash(), d.Hashes()
	e.Values = codec.List(d, func() Value {
		v := Value{Field: field, Statements: base.DecodeStatements(d)}
		findings := d.Bytes()
		if len(v.Statements) == 0 || len(findings) > 0 && json.Unmarshal(findings, &v.Findings) != nil {
			d.Failed = true
		}
		return v
	})
	if d.Failed {
		return nil, records.Damaged("edit", field)
	}
	return e, nil
}

// saysAllOf reports whether a file has the very values that an edit has, and at most says more of them. So
// a heading that is corrected in the file too gets the file's link back.
func saysAllOf(file, edited []Value) bool {
	for _, v := range edited {
		covers := func(other Value) bool {
			return !slices.ContainsFunc(v.Statements, func(s records.Statement) bool { return !slices.Contains(other.Statements, s) })
		}
		if !slices.ContainsFunc(file, covers) {
			return false
		}
	}
	return !slices.ContainsFunc(file, func(v Value) bool {
		return !slices.ContainsFunc(edited, func(other Value) bool { return other.Term() == v.Term() })
	})
}

// Removes reports whether the edit took a value out of its field.
func (e *Edit) Removes(record Record, v Value) bool {
	key := record.Key(v)
	return v.Field == e.Field && newKeySet(e.before)[key] && !newKeySet(record.keys(e.Values))[key]
}
