package change

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
)

// Difference is one field of one record, before and after a change. It may instead be of a
// source's setting, a fix, a heading or a plain statement.
type Difference struct {
	// Record is SOURCE/ID, or else says what the difference is of.
	Record string `json:"record"`
	Field  string `json:"field"`
	// Before and After are all the field's values.
	Before []string `json:"before"`
	After  []string `json:"after"`
}

// maxPreviewed bounds the differences that a dry run returns.
const maxPreviewed = 500

var errEnough = errors.New("enough differences")

// comparison finds differences by building each record from the inputs before a change, and
// again from those after it.
type comparison struct {
	ctx           context.Context
	before, after side
	visit         func(Difference) error
	compared      map[string]bool
}

type side struct {
	*records.Reader
	builders map[string]*build.Builder
}

func newSide(c *records.Reader, rows records.Rows) side {
	reader := records.NewReader(c.Snapshot)
	reader.Rows = rows
	return side{reader, map[string]*build.Builder{}}
}

func newComparison(ctx context.Context, c *records.Reader, before, after records.Rows, visit func(Difference) error) *comparison {
	return &comparison{ctx: ctx, before: newSide(c, before), after: newSide(c, after), visit: visit, compared: map[string]bool{}}
}

// Differences visits what a change did. If record is not "", only that record is compared.
func Differences(ctx context.Context, c *records.Reader, number int, record string, visit func(Difference) error) error {
	after, err := history.RowsAfter(c, number)
	if err != nil {
		return err
	}
	before, err := history.RowsAfter(c, number-1)
	if err != nil {
		return err
	}
	comparison := newComparison(ctx, c, before, after, visit)
	for step, err := range history.Expanded(c, number) {
		if key, _ := step.Record(); err == nil && (record == "" || key == record) {
			err = comparison.step(step)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// previewDifferences gives a dry run's result its first differences.
func (w *Writer) previewDifferences() error {
	if err := w.Flush(); err != nil {
		return err
	}
	before, err := w.rowsBefore(func(string) bool { return true })
	if err != nil {
		return err
	}
	comparison := newComparison(w.Ctx, w.Reader, before, w.Tx.Snapshot, func(d Difference) error {
		if len(w.result.Differences) < maxPreviewed {
			w.result.Differences = append(w.result.Differences, d)
		}
		if w.Compare != nil {
			w.Compare(d)
		} else if len(w.result.Differences) == maxPreviewed {
			return errEnough
		}
		return nil
	})
	for step, err := range w.steps {
		if err == nil {
			err = comparison.step(step)
		}
		if errors.Is(err, errEnough) {
			break
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *comparison) step(step history.Step) error {
	if key, ofRecord := step.Record(); ofRecord {
		return c.record(key)
	}
	switch {
	case step.Kind == history.QuadAdded && step.Quad.Graph != c.after.Base.DecisionsGraph():
		return c.visit(Difference{Record: "RDF", Field: "statement", After: []string{step.Quad.String()}})
	case step.Kind == history.QuadRemoved && step.Quad.Graph != c.after.Base.DecisionsGraph():
		return c.visit(Difference{Record: "RDF", Field: "statement", Before: []string{step.Quad.String()}})
	case !step.IsRow():
		return nil
	}
	field, before := c.before.showRow(step.Table, step.Key)
	_, after := c.after.showRow(step.Table, step.Key)
	return c.report(rowName(c.after.Reader, step), field, before, after)
}

func (c *comparison) report(name, field string, before, after []string) error {
	if field == "" || slices.Equal(before, after) {
		return c.ctx.Err()
	}
	return c.visit(Difference{Record: name, Field: field, Before: before, After: after})
}

func (c *comparison) record(key string) error {
	if c.compared[key] {
		return nil
	}
	c.compared[key] = true
	before, wasShown, err := c.before.build(c.ctx, key)
	if err != nil {
		return err
	}
	after, isShown, err := c.after.build(c.ctx, key)
	if err != nil {
		return err
	}
	name := strings.Replace(key, "\x00", "/", 1)
	if err := c.report(name, "record", wasShown, isShown); err != nil {
		return err
	}
	for _, field := range edit.Fields(before, after) {
		if describe.IsStructure(field) && (wasShown == nil || isShown == nil) {
			continue
		}
		if err := c.report(name, field, ShowValues(before, field), ShowValues(after, field)); err != nil {
			return err
		}
	}
	return nil
}

// build returns a record's values and says whether it is public. Both are empty if there is no record.
func (s side) build(ctx context.Context, key string) (values edit.Record, visibility []string, err error) {
	source, id := records.SplitKey(key)
	if s.builders[source] == nil {
		if s.builders[source], err = build.NewForPast(ctx, s.Reader, source); err != nil {
			return values, nil, err
		}
	}
	inputs, err := s.builders[source].Read(id)
	if inputs == nil || err != nil {
		return values, nil, err
	}
	built, err := s.builders[source].Build(inputs)
	if err != nil {
		return values, nil, err
	}
	if built.Hidden != "" {
		return built.Values(), []string{"hidden"}, nil
	}
	return built.Values(), []string{"public"}, nil
}

// ShowValues returns the values of a record's field as people read them.
func ShowValues(record edit.Record, field string) (texts []string) {
	for _, v := range record.Field(field) {
		if field != describe.FieldParts || record.NodeKind(v.Term()) == "" {
			texts = append(texts, ShowValue(v))
		}
	}
	return texts
}

// ShowValue returns a value as people read it.
func ShowValue(v edit.Value) string {
	text := v.Label()
	if language := v.Term().Language(); language != "" {
		text += "@" + language
	}
	if details := v.Details(); details != "" {
		text += " (" + details + ")"
	}
	if v.IsPrivate() {
		text += " [private]"
	}
	return text
}

// showRow names and shows a row that is no record's. The name is "" for one that tells people nothing.
func (s side) showRow(table, key string) (field string, texts []string) {
	row := s.Rows.Get(table, key)
	switch _, part := records.SplitKey(key); table {
	case records.TableSettings:
		return showSetting(part, row)
	case records.TableFixes:
		if f, err := fix.Decode(key, row); err == nil {
			texts = []string{f.Summary()}
		} else if len(row) > 0 {
			texts = []string{string(row)}
		}
		return "rule", texts
	case records.TablePreferences:
		if len(row) > 0 {
			texts = []string{string(row)}
		}
		return key, texts
	case records.TableApart:
		apart, _ := fix.DecodeApart(key, row) // A missing row has no values.
		return "kept apart", apart.Labels
	case records.TableDecisions:
		var decision struct{ State, URI, Authorised string }
		if json.Unmarshal(row, &decision) == nil {
			texts = []string{strings.TrimSuffix(decision.State+": "+cmp.Or(decision.Authorised, decision.URI), ": ")}
		}
		return "decision", texts
	case records.TableLinks, records.TableNotes:
		for _, statement := range s.Base.DecodeStatements(&codec.Decoder{Rest: row}) {
			texts = append(texts, ontologies.Abbreviate(statement.Predicate.Value())+" "+statement.Object.String())
		}
		return table, texts
	}
	return "", nil
}

func showSetting(part string, row []byte) (field string, texts []string) {
	var settings records.Settings
	if len(row) > 0 && json.Unmarshal(fmt.Appendf(nil, "{%q:%s}", part, row), &settings) == nil {
		var value any
		_ = json.Unmarshal(row, &value) // It has just been read as JSON.
		texts = showJSON(value)
	}
	switch {
	case part == "exists" || part == "plan" || part == "harvest" || part == "crosswalk_name":
		return "", nil
	case settings.Crosswalk != "":
		texts = strings.Split(strings.TrimSpace(settings.Crosswalk), "\n")
	case settings.Profile != nil:
		var saved struct{ Name string }
		_ = json.Unmarshal(settings.Profile, &saved) // A damaged one is shown without a name.
		texts = []string{saved.Name}
	}
	return part, texts
}

// showJSON returns a setting's value as lines for people: one for each item of a list, or each key of an object.
func showJSON(value any) (lines []string) {
	switch value := value.(type) {
	case nil:
	case bool:
		lines = []string{map[bool]string{true: "yes", false: "no"}[value]}
	case []any:
		for _, item := range value {
			lines = append(lines, showJSON(item)...)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			lines = append(lines, key+": "+strings.Join(showJSON(value[key]), ", "))
		}
	default:
		lines = []string{fmt.Sprint(value)}
	}
	return lines
}
