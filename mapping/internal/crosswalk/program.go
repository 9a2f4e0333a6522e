package crosswalk

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bifolium/bifolium/mapping/internal/dates"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// Program is a chain of crosswalks made ready for the records of one schema. It
// is safe for concurrent use.
type Program struct {
	// Dates are the date options of the first crosswalks to give them.
	Dates dates.Options
	// DeclaresID is set if a crosswalk names the one place that ids come from.
	DeclaresID bool

	steps []step
	// unbound holds the places of the steps that may give something without taking a cell.
	unbound []int
	// claimants are the steps that take paths or tags from later layers.
	claimants    []step
	slots        int
	placeholders []string
	// names has the keys of the columns that rules name.
	names map[string]bool
	// written lists the columns that the user's own crosswalks name.
	written []*selector.Column
	// hasPrivatePlace is set if a rule keeps a place private.
	hasPrivatePlace bool
	// hidesNothing is set if a crosswalk has turned off the rules that hide records.
	hidesNothing bool

	// columns remembers, for each header, which rules take it.
	columns atomic.Pointer[map[string]*column]
	binding sync.Mutex
	// answers remembers what Names has said, since every reading of a file asks about its first rows.
	answers map[string]bool
	asking  sync.Mutex
}

// step is a rule at its place in a program.
type step struct {
	*Rule
	// layer is the crosswalk's place in the chain. What one layer names, later
	// ones do not see.
	layer int
	// slot is shared by the rules for one field.
	slot int
	list bool
	// readable is set for words that people read, in which HTML is a blemish.
	readable bool
	// written is set for a rule of the user's own, and lent for one that runs only on
	// the columns that are assigned to its field.
	written, lent bool
	// private is the same rule for the values that turn out to be private.
	private *Rule
}

func newStep(rule *Rule, d *Document, layer, slot int) step {
	s := step{
		Rule: rule, layer: layer, slot: slot, list: IsList(rule.Field, rule.Kind), readable: rule.isReadable(),
		written: d.Written, lent: d.Lent && !rule.isEssential(), private: rule,
	}
	if !rule.Private && rule.Kind != ontologies.KindKey {
		s.private = new(*rule)
		s.private.Private = true
	}
	return s
}

// isEssential reports whether a default rule holds even under a crosswalk that extends nothing.
func (r *Rule) isEssential() bool {
	return slices.Contains([]string{FieldID, FieldUnpublished, FieldEmbargo, FieldDeleted}, r.Field)
}

// SettingColumn is what stands for the column of a value that is set for a whole source.
func SettingColumn(field string) string { return "(default " + field + ")" }

// Settings turns the values that are set for a whole source into a crosswalk of rules that fill
// empty fields. The values of the fields in public may publish private text.
func Settings(values map[string]string, public []string) (*Document, error) {
	d := &Document{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		field, err := resolveField(name, ontologies.Prefixes())
		if err != nil {
			return nil, fmt.Errorf("a default value: %w", err)
		}
		rule := newRule(field)
		rule.Setting, rule.From, rule.Public = true, []string{SettingColumn(name)}, slices.Contains(public, name)
		if rule.template, err = parseTemplate(selector.ByColumn, values[name]); err != nil {
			return nil, fmt.Errorf("the default value of %s: %w", name, err)
		}
		d.Rules = append(d.Rules, rule)
	}
	return d, nil
}

// Compile makes a program from crosswalks, each of which extends the next.
func Compile(schema record.Schema, chain []*Document) *Program {
	p := &Program{names: map[string]bool{}}
	p.columns.Store(&map[string]*column{})
	slots := map[string]int{}
	var without []string
	for layer, d := range chain {
		p.Dates = dates.Options{Order: cmp.Or(p.Dates.Order, d.Dates.Order), Century: cmp.Or(p.Dates.Century, d.Dates.Century)}
		p.placeholders = append(p.placeholders, d.Placeholders...)
		var ids []*Rule
		for _, rule := range d.Rules {
			if !rule.appliesTo(schema) || slices.Contains(without, rule.Field) {
				continue
			}
			if d.Lent && !rule.isEssential() && !rule.takesColumns() {
				continue
			}
			name := fmt.Sprint(rule.Field, rule.Private)
			if _, found := slots[name]; !found {
				slots[name] = len(slots)
			}
			p.steps = append(p.steps, newStep(rule, d, layer, slots[name]))
			p.hasPrivatePlace = p.hasPrivatePlace || (rule.Private && rule.Kind == ontologies.KindPlace)
			if d.Written {
				p.written = append(p.written, rule.columns()...)
			}
			if rule.Field == FieldID {
				ids = append(ids, rule)
			}
		}
		if without = append(without, d.Without...); len(ids) > 0 {
			p.DeclaresID = !d.Default && len(ids) == 1 && len(ids[0].From) <= 1
			without = append(without, FieldID)
		}
	}
	p.slots, p.hidesNothing = len(slots), slices.Contains(without, FieldUnpublished)
	for i, s := range p.steps {
		if !s.takesColumns() || s.otherwise != "" {
			p.unbound = append(p.unbound, i)
		}
		for _, from := range s.selectors {
			if column, ok := from.(*selector.Column); ok {
				p.names[column.Key], p.names[column.Shape] = true, true
			}
		}
		if s.layer < len(chain)-1 && s.syntax != selector.ByColumn && s.Kind != ontologies.KindKey {
			p.claimants = append(p.claimants, s)
		}
	}
	return p
}

func (r *Rule) appliesTo(schema record.Schema) bool {
	switch {
	case r.schema != "" && r.schema != schema && r.schema != schema.Base():
		return false
	case r.syntax == selector.ByMARC:
		return schema == record.MARC
	case r.syntax == selector.ByPath:
		return schema != record.MARC
	}
	return !r.takesColumns() || schema.Base() == record.Sheet || schema == record.DC
}

func (r *Rule) isReadable() bool {
	return !r.Setting && (r.Field == "title" || r.Field == "alternative" || r.Field == "description" || r.Field == "extent" ||
		r.Kind == ontologies.KindAgent || r.Kind == ontologies.KindConcept || r.Kind == ontologies.KindPlace)
}

func (r *Rule) takesColumns() bool {
	return r.syntax == selector.ByColumn && len(r.selectors)+len(r.patterns) > 0
}
