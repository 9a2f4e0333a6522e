package change

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
)

// Explanation says where one value of a record came from.
type Explanation struct {
	Field, Value string
	// Removed marks a value that the file has and the record does not.
	Removed bool
	// Steps are the file's row and column, and then each fix and edit that shaped the value.
	Steps []string
}

// Why explains each value of a record.
func Why(ctx context.Context, c *records.Reader, entry *records.Entry) (explanations []Explanation, _ error) {
	builder, err := build.New(ctx, c, entry.Source)
	if err != nil {
		return nil, err
	}
	inputs, err := builder.Read(entry.ID)
	if inputs == nil {
		return nil, err
	}
	built, stages, err := builder.Stages(inputs)
	if err != nil {
		return nil, err
	}
	edits, err := editSteps(c, entry, inputs.Edits)
	if err != nil {
		return nil, err
	}
	for _, field := range edit.Fields(stages.File, stages.Edited) {
		if describe.IsStructure(field) {
			continue
		}
		for _, v := range stages.Edited.Field(field) {
			if field == describe.FieldParts && stages.Edited.NodeKind(v.Term()) != "" {
				continue
			}
			steps := originSteps(entry, v)
			if v.Edited {
				steps = []string{edits[field]}
			}
			explanations = append(explanations, Explanation{Field: field, Value: ShowValue(v), Steps: steps})
		}
		explanations = append(explanations, removals(entry, stages, field, edits[field], built.Fixes.Changed)...)
	}
	return explanations, nil
}

// removals explains the values of a field that a fix or an edit has taken away.
func removals(entry *records.Entry, stages edit.Stages, field, editStep string, fixes []int) (explanations []Explanation) {
	lacks := func(record edit.Record, v edit.Value) bool {
		return !slices.ContainsFunc(record.Field(field), func(other edit.Value) bool { return record.Key(other) == record.Key(v) })
	}
	removed := func(v edit.Value, step string) {
		steps := append(originSteps(entry, v), step)
		explanations = append(explanations, Explanation{Field: field, Value: ShowValue(v), Removed: true, Steps: steps})
	}
	for _, v := range stages.File.Field(field) {
		if lacks(stages.Fixed, v) && lacks(stages.Edited, v) {
			removed(v, "removed by a fix; the fixes that change this record are "+strings.Trim(fmt.Sprint(fixes), "[]"))
		}
	}
	for _, v := range stages.Fixed.Field(field) {
		if editStep != "" && lacks(stages.Edited, v) {
			removed(v, editStep)
		}
	}
	return explanations
}

func originSteps(entry *records.Entry, v edit.Value) (steps []string) {
	for _, origin := range v.Origins {
		for _, step := range append([]string{originStep(entry, origin, v)}, strings.Split(origin.Note, "\n")...) {
			if step != "" && !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
		}
	}
	if steps == nil {
		return []string{fmt.Sprintf("%s: the way its rows are grouped", entry.File)}
	}
	return steps
}

func originStep(entry *records.Entry, origin mapping.Origin, v edit.Value) string {
	switch {
	case origin.Column == "" && origin.Note != "":
		return ""
	case origin.Column == "":
		return "the crosswalk's default"
	case origin.Default:
		return "the source's default for records that have no value"
	}
	step := fmt.Sprintf("%s, row %d, column %q", entry.File, entry.Row, origin.Column)
	if origin.Supplied != "" {
		return step + fmt.Sprintf(", which has %q", origin.Supplied)
	}
	if origin.Value != v.Label() && origin.Note == "" {
		return step + fmt.Sprintf(", which has %q", origin.Value)
	}
	return step
}

// editSteps names, for each edited field of a record, the change that made the edit.
func editSteps(c *records.Reader, entry *records.Entry, edits []*edit.Edit) (map[string]string, error) {
	steps, wanted := map[string]string{}, map[string]string{}
	for _, e := range edits {
		steps[e.Field] = "an edit made before the oldest change in the history"
		wanted[records.EditKey(entry.Key(), e.Field)] = e.Field
	}
	for change, err := range history.Backward(c) {
		if err != nil || len(wanted) == 0 {
			return steps, err
		}
		if !slices.Contains(change.Sources, entry.Source) {
			continue
		}
		for step, err := range history.Steps(c, change.Number) {
			if err != nil {
				return nil, err
			}
			if field, found := wanted[step.Key]; found && step.Table == records.TableEdits {
				steps[field] = fmt.Sprintf("edit in change %d, by %s on %s: %s",
					change.Number, change.Who, change.Time.Format(time.DateOnly), change.Summary)
				delete(wanted, step.Key)
			}
		}
	}
	return steps, nil
}
