package catalog

import (
	"context"
	"errors"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
)

// Selection is some records, or a whole source.
type Selection struct {
	// Records are names of records. If Source is set too, they are ids in that source.
	Records []string
	Source  string
}

var errNoSelection = errors.New("name a record or a source")

// resolve returns the selection's records, or else its source. A lone name that is no record's
// may be a source's.
func (s Selection) resolve(c *records.Reader) (names []string, source string, _ error) {
	switch {
	case len(s.Records) == 0 && s.Source == "":
		return nil, "", errNoSelection
	case len(s.Records) == 0:
		return nil, s.Source, nil
	case s.Source != "":
		return convert(s.Records, func(id string) string { return s.Source + "/" + id }), "", nil
	case len(s.Records) == 1:
		_, err := c.Find(s.Records[0])
		if named, _ := c.SourceOrNil(s.Records[0]); errors.Is(err, ErrNoRecord) && named != nil {
			return nil, named.Name, nil
		}
	}
	return s.Records, "", nil
}

// RemoveRequest says what to remove.
type RemoveRequest struct {
	Write
	Selection
}

// RemoveResult tells what was removed.
type RemoveResult struct {
	Written
	// Source is set if a whole source was removed.
	Source  string
	Removed int
	// FromFiles counts the records that will come back with their source's file, if it still has
	// them. To keep those from the public, hide them instead.
	FromFiles int
}

// Remove deletes records with their pages or parts, or a whole source. Harvesters are told of each.
func (c *Catalog) Remove(ctx context.Context, request RemoveRequest) (result RemoveResult, err error) {
	result.Written, err = c.write(ctx, toChange, history.Remove, request.Write, func(w *change.Writer) error {
		names, source, err := request.resolve(w.Reader)
		var removed change.Removed
		switch {
		case err != nil:
		case source != "":
			removed, err = w.RemoveSource(source)
		default:
			removed, err = w.Remove(names)
		}
		result.Source, result.Removed, result.FromFiles = source, removed.Records, removed.FromFiles
		return err
	})
	return result, err
}

// FieldValue is a text for a field. The field's name may have a language, as in "title@fr".
type FieldValue struct {
	Field string `json:"field"`
	Value string `json:"value"`
}

// Replacement is a new text for one value of a field. An empty one removes the value.
type Replacement struct{ Field, Old, New string }

// EditRequest says what to do to the fields of a record. The steps run in this order.
type EditRequest struct {
	Write
	Record string
	// Others are further records to edit in the same way.
	Others []string
	// Reset drops the edits to some fields, which then follow the file again.
	Reset []string
	// Keep confirms the edits to some fields that the file has changed since, which ends their conflicts.
	Keep []string
	// Replace corrects values where they stand. Each keeps its language, and a private one stays private.
	Replace []Replacement
	// Remove takes values away. An empty value stands for all of a field's.
	Remove []FieldValue
	// Set replaces a field's values, and Add adds to them. Either may name a field more than once.
	Set, Add []FieldValue
}

// Edit changes fields of a record. Each text goes through its field's normaliser. The edits outlast
// later files, and the record's other fields follow those.
func (c *Catalog) Edit(ctx context.Context, request EditRequest) (Written, error) {
	internal := func(list []FieldValue) []change.FieldValue {
		return convert(list, func(v FieldValue) change.FieldValue { return change.FieldValue(v) })
	}
	edits := change.FieldEdits{
		Reset: request.Reset, Keep: request.Keep,
		Replace: convert(request.Replace, func(r Replacement) change.Replacement { return change.Replacement(r) }),
		Remove:  internal(request.Remove), Set: internal(request.Set), Add: internal(request.Add),
	}
	return c.write(ctx, toChange, history.Edit, request.Write, func(w *change.Writer) error {
		return w.EditFields(append([]string{request.Record}, request.Others...), edits)
	})
}

// VisibilityRequest says what to hide or to publish.
type VisibilityRequest struct {
	Write
	Selection
	// OnlyInvalid, with a whole source, is about its records while they break its profile.
	OnlyInvalid bool
}

var errInvalidOfRecords = errors.New("hiding the records that break the profile works on a whole source, " +
	"so name a source and no records")

// Hide keeps records, with their parts, or a source from all but staff. Harvesters are told to
// delete them. They stay hidden through later ingests.
func (c *Catalog) Hide(ctx context.Context, request VisibilityRequest) (Written, error) {
	return c.setVisibility(ctx, history.Hide, request, (*change.Writer).Hide, (*change.Writer).HideSource)
}

// Publish brings records out of hiding, whatever hides them. For a source it ends only the hiding of
// the source itself.
func (c *Catalog) Publish(ctx context.Context, request VisibilityRequest) (Written, error) {
	return c.setVisibility(ctx, history.Publish, request, (*change.Writer).Publish, (*change.Writer).PublishSource)
}

func (c *Catalog) setVisibility(
	ctx context.Context, kind history.Kind, request VisibilityRequest,
	ofRecords func(*change.Writer, []string) error, ofSource func(*change.Writer, string, bool) error,
) (Written, error) {
	return c.write(ctx, toChange, kind, request.Write, func(w *change.Writer) error {
		switch names, source, err := request.resolve(w.Reader); {
		case err != nil:
			return err
		case source != "":
			return ofSource(w, source, request.OnlyInvalid)
		case request.OnlyInvalid:
			return errInvalidOfRecords
		default:
			return ofRecords(w, names)
		}
	})
}

// EndEmbargoes publishes the records whose embargo has passed. Every write, export and push does so
// too, so only a program that serves a store need call it.
func (c *Catalog) EndEmbargoes(ctx context.Context) error {
	_, err := c.write(ctx, toChange, history.Publish, Write{}, func(*change.Writer) error { return nil })
	return err
}

// Explanation says where one value of a record came from.
type Explanation struct {
	Field, Value string
	// Removed marks a value that the file has and the record does not.
	Removed bool
	// Steps are the file's row and column, and then each fix and edit that shaped the value.
	Steps []string
}

// Why explains each value of a record.
func (c *Catalog) Why(ctx context.Context, record string) (explanations []Explanation, err error) {
	err = c.readInputs(ctx, func(reader *records.Reader) error {
		entry, err := reader.Find(record)
		if err != nil {
			return err
		}
		found, err := change.Why(ctx, reader, entry)
		explanations = convert(found, func(e change.Explanation) Explanation { return Explanation(e) })
		return err
	})
	return explanations, err
}
