package pages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

type editData struct {
	Record listedRecord
	// Action is the form's address, Reading that of the service that reads values, and Back the page to return to.
	Action, Reading, Back string
	Fields                []editField
	// Unused are the fields that a record lacks. They are offered only with the whole record.
	Unused []editField
}

type editField struct {
	// Field is the name by which the catalog takes the field's texts.
	Field, Label string
	// Values ends with an empty one if the field can take another.
	Values   []editValue
	Findings []mapping.Finding
	// IsRead means that the field's texts are interpreted, as a date's are.
	IsRead, IsEdited, HasConflict bool
	Choices                       []option
}

type editValue struct {
	// N numbers the value among all on the form.
	N                       int
	Text, Language, Details string
	Private                 bool
}

// entryOf returns the record that an address names.
func entryOf(v visit, c *records.Reader) (*records.Entry, error) {
	entry, err := c.Entry(v.PathValue("source"), v.PathValue("id"))
	switch {
	case err != nil:
		return nil, err
	case entry == nil:
		return nil, reply.Errorf(http.StatusNotFound, "there is no record %q in %q", v.PathValue("id"), v.PathValue("source"))
	case entry.Deleted:
		return nil, reply.Errorf(http.StatusGone, "this record was removed on %s", entry.Modified.Format("2 January 2006"))
	}
	return entry, nil
}

// showEditor shows the form for one field of a record, or for all.
func (s *Site) showEditor(v visit, c *records.Reader) (*page, error) {
	entry, err := entryOf(v, c)
	if err != nil {
		return nil, err
	}
	source, err := c.Source(entry.Source)
	if err != nil {
		return nil, err
	}
	findings, err := c.Findings(source, entry)
	if err != nil {
		return nil, err
	}
	data := &editData{
		Record: s.listed(c, entry), Action: s.Path + itemPath(entry) + "/edit",
		Reading: s.Path + sourcePath(entry.Source) + "/reading", Back: v.backTo(itemPath(entry)),
	}
	values, names := c.DescribeWhole(entry).ByField(), v.URL.Query()["field"]
	isWhole := names == nil
	if isWhole {
		names = slices.Collect(maps.Keys(values))
		for _, field := range editableFields() {
			names = append(names, field.Value)
		}
	}
	count := 0
	for _, name := range describe.SortFields(names) {
		field := newEditField(name, values[name], &count)
		field.Findings = findingsOn(findings, name)
		field.HasConflict = slices.ContainsFunc(field.Findings, func(f mapping.Finding) bool {
			return f.Rule == ruleConflict
		})
		field.IsEdited = c.Rows.Get(records.TableEdits, records.EditKey(entry.Key(), name)) != nil
		if isWhole && values[name] == nil && field.Findings == nil && !field.IsEdited {
			data.Unused = append(data.Unused, field)
		} else {
			data.Fields = append(data.Fields, field)
		}
	}
	return &page{
		Template: "edit", Section: "records", Help: "editing-a-record", Title: "Edit " + data.Record.Title, Data: data,
	}, nil
}

func newEditField(name string, values []describe.Value, count *int) editField {
	field := editField{Field: name, Label: fieldLabel(name)}
	if name == describe.FieldFile {
		field.Field = "file_name"
	}
	standard, isStandard := ontologies.FieldNamed(field.Field)
	switch standard.Kind {
	case ontologies.KindRights:
		for _, statement := range ontologies.RightsStatements() {
			field.Choices = append(field.Choices, option{statement.IRI, statement.Label})
		}
	case ontologies.KindType:
		for _, class := range ontologies.Types() {
			field.Choices = append(field.Choices, option{strings.TrimPrefix(class.IRI, ontologies.DCMIType), class.Label})
		}
	}
	field.IsRead = slices.Contains([]ontologies.Kind{
		ontologies.KindDate, ontologies.KindLanguage, ontologies.KindType,
	}, standard.Kind)
	for _, each := range values {
		text := describe.LabelOf(each)
		if each.IsAuthority() {
			text = each.Value() // Its label came from linking, and is not the record's.
		}
		field.Values = append(field.Values, editValue{*count, text, each.Language(), each.Details(), each.Private})
		*count++
	}
	if len(values) == 0 || standard.Repeatable || !isStandard {
		field.Values = append(field.Values, editValue{N: *count})
		*count++
	}
	return field
}

// readEdits compares each text on a form with the one that it was shown with. So a value that someone else has
// changed in the meantime is neither put back nor overwritten.
func readEdits(f form) (request catalog.EditRequest) {
	request.Reset, request.Keep = f.Values["reset"], f.Values["keep"]
	text := func(name string) string { return strings.TrimSpace(strings.ReplaceAll(f.Get(name), "\r\n", "\n")) }
	for n := 0; f.Has("field-" + strconv.Itoa(n)); n++ {
		suffix := "-" + strconv.Itoa(n)
		field, old, given := f.Get("field"+suffix), text("old"+suffix), text("new"+suffix)
		switch {
		case old == given || slices.Contains(request.Reset, field):
		case old == "":
			request.Add = append(request.Add, catalog.FieldValue{Field: field, Value: given})
		default:
			request.Replace = append(request.Replace, catalog.Replacement{Field: field, Old: old, New: given})
		}
	}
	if statement := f.Get("statement"); statement != "" {
		request.Add = append(request.Add, catalog.FieldValue{Field: "rights", Value: statement})
	}
	return request
}

func (s *Site) edit(request catalog.EditRequest) doing {
	return writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		request := request
		request.Write = write
		written, err := s.Catalog.Edit(ctx, request)
		if errors.Is(err, catalog.ErrNoValue) {
			err = fmt.Errorf("the record has been changed since this form was opened: %w", err)
		}
		return written, err
	})
}

// namedRecord returns the entry and the IRI of the record that an address names.
func (s *Site) namedRecord(v visit) (entry *records.Entry, iri string, err error) {
	err = s.read(func(c *records.Reader) (err error) {
		entry, err = entryOf(v, c)
		iri = c.Base.Item(v.PathValue("source"), v.PathValue("id"))
		return err
	})
	return entry, iri, err
}

func (s *Site) saveEdit(v visit) (*page, error) {
	entry, iri, err := s.namedRecord(v)
	if err != nil {
		return nil, err
	}
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	request := readEdits(f)
	request.Record = iri
	return s.start(v, task{Title: "Edit a record", Back: v.backTo(itemPath(entry)), do: s.edit(request)})
}

// reading says how a text would be read as a value of a field.
type reading struct {
	Values   []string
	Findings []mapping.Finding
}

// showReading answers the editor as a person types.
func (s *Site) showReading(v visit, c *records.Reader) (*page, error) {
	source, err := sourceOf(v, c)
	if err != nil {
		return nil, err
	}
	config, err := c.MappingConfig(v.Context(), source.Name)
	if err != nil {
		return nil, err
	}
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		return nil, err
	}
	field, err := mapper.Field(v.FormValue("field"))
	if err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	give := func([]mapping.Value) []mapping.Value {
		return []mapping.Value{{Field: field.Name, Text: v.FormValue("text")}}
	}
	item := mapper.MapStored(mapping.Entry{}, mapping.Stored{ID: "reading", Revise: give})
	read := reading{Findings: findingsOn(item.Findings, field.Name)}
	for _, origin := range item.Origins {
		if text := readAs(item, origin); text != "" && origin.Property == field.Property {
			read.Values = append(read.Values, text)
		}
	}
	return &page{Template: "edit", part: "reading", Data: read}, nil
}

// readAs returns a date's bounds, or the name of a language or a type. It is "" for a text that was not understood.
func readAs(item *mapping.Item, origin mapping.Origin) string {
	if !origin.Object.IsIRI() {
		return ""
	}
	node := &describe.Node{Term: origin.Object}
	for _, triple := range item.Public {
		if triple.Subject == origin.Object {
			node.Properties = append(node.Properties, describe.Property{
				IRI: triple.Predicate.Value(), Values: []describe.Value{{Term: triple.Object}},
			})
		}
	}
	language, _ := ontologies.LanguageOf(origin.Object.Value())
	bounds := cmp.Or(describe.Value{Term: origin.Object, Node: node}.Details(), node.Text(ontologies.EDMBegin))
	return cmp.Or(bounds, language.Label, standardLabels()[origin.Object.Value()])
}
