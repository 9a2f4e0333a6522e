package change

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// FieldValue is a field's name, perhaps with a language as in "title@fr", and a text.
type FieldValue struct{ Field, Value string }

// Replacement is a new text for one of a field's values.
type Replacement struct{ Field, Old, New string }

// FieldEdits is what to do to a record's fields. The steps run in this order.
type FieldEdits struct {
	Reset, Keep      []string
	Replace          []Replacement
	Remove, Set, Add []FieldValue
}

// ErrNoValue is the failure to find a value that was to be removed.
var ErrNoValue = errors.New("there is no such value")

// fieldEditing is an [Editing] by the names of fields and by texts.
type fieldEditing struct {
	*Editing
	entry *records.Entry
	// cells holds the new texts of the fields that describe other values, such as latitudes.
	cells map[string][]string
}

// EditFields makes the same changes to the fields of each of some records.
func (w *Writer) EditFields(names []string, edits FieldEdits) error {
	editor, fields := w.NewEditor(), []string{}
	for _, name := range names {
		e, err := editor.EditFields(name, edits)
		if err != nil {
			return err
		}
		for _, field := range e.Changed {
			if !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
		if len(names) == 1 {
			name = e.Builder.Source + "/" + e.Built.Inputs.ID
		} else {
			name = report.Plural(len(names), "record")
		}
		w.Change.Summary = fmt.Sprintf("Edited the %s of %s", strings.Join(fields, ", "), name)
	}
	return nil
}

// EditFields changes the fields of one record.
func (e *Editor) EditFields(name string, edits FieldEdits) (*Editing, error) {
	entry, err := e.w.Find(name)
	if err != nil {
		return nil, err
	}
	editing, err := e.Open(entry.Source, entry.ID)
	if err != nil {
		return nil, err
	}
	byName := &fieldEditing{Editing: editing, entry: entry, cells: map[string][]string{}}
	return editing, byName.apply(edits)
}

func (e *fieldEditing) apply(edits FieldEdits) error {
	for _, name := range edits.Reset {
		field, _, err := e.field(name)
		if err != nil {
			return err
		}
		if err := e.Reset(describe.FieldFor(field)); err != nil {
			return err
		}
	}
	for _, name := range edits.Keep {
		if err := e.keep(name); err != nil {
			return err
		}
	}
	for _, replacement := range edits.Replace {
		if err := e.replace(replacement); err != nil {
			return err
		}
	}
	for _, removal := range edits.Remove {
		if err := e.remove(removal); err != nil {
			return err
		}
	}
	for i, setting := range edits.Set {
		isFirst := !slices.ContainsFunc(edits.Set[:i], func(other FieldValue) bool { return e.sameField(other.Field, setting.Field) })
		if err := e.give(setting, isFirst); err != nil {
			return err
		}
	}
	for _, addition := range edits.Add {
		if err := e.give(addition, false); err != nil {
			return err
		}
	}
	return e.applyCells()
}

// field resolves a name. Besides the crosswalk's fields it knows those that only updates reach.
func (e *fieldEditing) field(name string) (field ontologies.Field, language string, err error) {
	name = strings.TrimSpace(name)
	if at := strings.LastIndexByte(name, '@'); at > 0 {
		name, language = name[:at], name[at+1:]
	}
	name = describe.FieldName(name)
	if other, known := describe.OtherField(name); known {
		return other, language, nil
	}
	field, err = e.Builder.Mapper.Field(name)
	return field, language, err
}

func (e *fieldEditing) sameField(a, b string) bool {
	first, _, _ := e.field(a) // A faulty name is reported when its turn comes.
	second, _, _ := e.field(b)
	return first == second
}

func (e *fieldEditing) remove(removal FieldValue) error {
	field, _, err := e.field(removal.Field)
	if err != nil {
		return err
	}
	text := singleSpaced(removal.Value)
	if edit.IsDetail(field) {
		texts := e.details(field)
		for i := range texts {
			if text == "" || texts[i] == text {
				texts[i] = ""
			}
		}
		return nil
	}
	name := describe.FieldFor(field)
	values := e.Edited.Field(name)
	kept := slices.DeleteFunc(slices.Clone(values), func(v edit.Value) bool { return text == "" || isNamed(v, text) })
	if len(kept) == len(values) && text != "" {
		return e.noSuchValue(name, text)
	}
	return e.Set(name, kept, text == "")
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

// isNamed reports whether a text with single spaces is a value's label or its IRI.
func isNamed(v edit.Value, text string) bool {
	return singleSpaced(v.Label()) == text || v.Term().Value() == text
}

func (e *fieldEditing) noSuchValue(field, text string) error {
	var labels []string
	for _, v := range e.Edited.Field(field) {
		labels = append(labels, fmt.Sprintf("%q", v.Label()))
	}
	has := cmp.Or(strings.Join(labels, ", "), "none")
	return fmt.Errorf("%w as %q in the %s of %s: it has %s", ErrNoValue, text, field, e.entry.Name(), has)
}

// keep makes a field's edit again, against what the file has now, which ends their conflict.
func (e *fieldEditing) keep(name string) error {
	field, _, err := e.field(name)
	if err != nil {
		return err
	}
	name = describe.FieldFor(field)
	return e.Set(name, e.Edited.Field(name), false)
}

// replace gives one value another text. The new value takes the old one's place, language and privacy.
func (e *fieldEditing) replace(r Replacement) error {
	field, _, err := e.field(r.Field)
	if err != nil {
		return err
	}
	name, text := describe.FieldFor(field), singleSpaced(r.Old)
	if edit.IsDetail(field) {
		at := slices.Index(e.details(field), text)
		if at < 0 {
			return e.noSuchValue(name, text)
		}
		e.cells[field.Name][at] = r.New
		return nil
	}
	before := e.Edited.Field(name)
	at := slices.IndexFunc(before, func(v edit.Value) bool { return isNamed(v, text) })
	switch {
	case at < 0:
		return e.noSuchValue(name, text)
	case field.Kind == "" && r.New != "":
		return fmt.Errorf("the field %s can be removed or reset, but you cannot type a value for it", r.Field)
	case strings.TrimSpace(r.New) == "":
		return e.Set(name, slices.Delete(before, at, at+1), false)
	}
	language := before[at].Term().Language()
	for _, label := range before[at].Said(ontologies.SKOSPrefLabel) {
		language = label.Language()
	}
	private := before[at].IsPrivate() && !e.w.PublishPrivate
	given, err := e.normalise(name, mapping.Value{Field: field.Name, Text: r.New, Language: language, Private: private})
	if err != nil {
		return err
	}
	return e.Set(name, slices.Replace(before, at, at+1, given...), false)
}

// normalise returns the values that a text gives its field. Any that it gives another field are added there.
func (e *fieldEditing) normalise(field string, text mapping.Value) (values []edit.Value, _ error) {
	for _, v := range e.Builder.Normalise(e.entry.ID, text) {
		if v.Field == field {
			values = append(values, withKnownLink(v, e.Edited.Field(field)))
		} else if err := e.Set(v.Field, append(e.Edited.Field(v.Field), v), false); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// give adds a value to a field, in the place of those that it has if replace is set. Where a
// field has public values, its private ones are not replaced.
func (e *fieldEditing) give(given FieldValue, replace bool) error {
	field, language, err := e.field(given.Field)
	switch {
	case err != nil:
		return err
	case field.Kind == "":
		return fmt.Errorf("the field %s can be removed or reset, but you cannot type a value for it", given.Field)
	case !replace && strings.TrimSpace(given.Value) == "":
		return fmt.Errorf("the value to add to %s is empty", field.Name)
	case edit.IsDetail(field) && replace:
		e.cells[field.Name] = []string{given.Value}
		return nil
	case edit.IsDetail(field):
		e.cells[field.Name] = append(e.details(field), given.Value)
		return nil
	}
	name := describe.FieldFor(field)
	before := e.Edited.Field(name)
	values, private := before, len(before) > 0 && !slices.ContainsFunc(before, isPublicValue)
	if replace {
		values = slices.DeleteFunc(slices.Clone(before), func(v edit.Value) bool { return v.IsPrivate() == private })
	} else if !field.Repeatable && len(before) > 0 {
		return fmt.Errorf("the field %s can have only one value, and %s already has one; "+
			"replace that value instead of adding another", name, e.entry.Name())
	}
	text := mapping.Value{Field: field.Name, Text: given.Value, Language: language, Private: private && !e.w.PublishPrivate}
	added, err := e.normalise(name, text)
	if err != nil {
		return err
	}
	return e.Set(name, append(values, added...), replace)
}

// withKnownLink returns the value that a field had, if a new one is its heading without a link.
func withKnownLink(v edit.Value, before []edit.Value) edit.Value {
	for _, known := range before {
		if known.Term() == v.Term() && known.Label() == v.Label() && known.IsPrivate() == v.IsPrivate() && v.Said(ontologies.SKOSExactMatch) == nil {
			return known
		}
	}
	return v
}

// details returns the texts of a field that describes other values, one for each of those.
func (e *fieldEditing) details(field ontologies.Field) []string {
	if _, known := e.cells[field.Name]; !known {
		e.cells[field.Name] = nil
		for _, v := range e.Edited.Field(describe.FieldFor(field)) {
			if !v.IsPrivate() {
				e.cells[field.Name] = append(e.cells[field.Name], v.Text(field.Property))
			}
		}
	}
	return e.cells[field.Name]
}

// applyCells changes details as an editing sheet would, since they pair with their values by place.
func (e *fieldEditing) applyCells() error {
	if len(e.cells) == 0 {
		return nil
	}
	changed := sheet.Row{}
	for field, texts := range e.cells {
		changed[field] = mapping.Cell(field, texts...)
	}
	mapper, err := e.w.NewRowMapper(e.entry.Source)
	if err != nil {
		return err
	}
	outcome, err := e.ApplyRow(mapper, sheet.NewRow(e.entry.Source, e.entry.ID, "", e.Edited.Describe()), changed)
	e.w.warnings = append(e.w.warnings, outcome.Unused...)
	return err
}
