package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/rdf"
)

// Config says how a source's records are to be mapped.
type Config struct {
	// Crosswalk may be nil, for the default.
	Crosswalk *Crosswalk
	// Base begins every IRI that is minted, and ends in a slash.
	Base string
	// Source is the name of the set of records.
	Source string
	// Set gives values for fields, by name, in records that leave them empty. A
	// value may hold {column}, and {id}.
	Set map[string]string
	// PublicSet lists the fields in Set whose values are public even if they hold a private column.
	PublicSet []string
	Plan      Plan
}

func (c Config) compile() (programs, error) {
	settings, err := crosswalk.Settings(c.Set, c.PublicSet)
	if err != nil {
		return nil, err
	}
	return c.Crosswalk.compile(settings), nil
}

// Item is a record as triples. None of them has a graph.
type Item struct {
	// ID is empty if the record was refused.
	ID string
	// OAI is the record's identifier in a feed or a harvester's wrapper, if it has one.
	OAI string
	// Parent is the id of the compound object that the record is a page or part of.
	Parent string
	IRI    string

	// Unpublished is set if the record's own system hides it from the public.
	Unpublished bool
	// Embargo, unless it is zero, is the start of the first day (UTC) on which the record may be public.
	Embargo time.Time
	// Deleted is set, with Unpublished, if the record only announces that the one with its id is deleted.
	Deleted bool

	// Public and Private are the record's own triples. Every subject is the IRI,
	// or the IRI and a fragment.
	Public, Private []rdf.Quad
	// Shared describes the agents, concepts, places, collections and languages in
	// Public, which other records may describe too.
	Shared []rdf.Quad

	// Origins says where each value came from.
	Origins []Origin
	// Unmapped names the columns that hold values which went to no field.
	Unmapped []string
	Findings []Finding
}

// Refused reports whether the entry gave no item, for the reason in Findings.
func (item *Item) Refused() bool { return item.ID == "" }

// Origin ties a value in the triples to the record as it was supplied.
type Origin struct {
	// Rule is shared between items, and must not be changed.
	Rule *Rule
	// Column is the user's name for the place. It is empty for a default.
	Column string
	// Value is the text, after the crosswalk and before it was normalised.
	Value string
	// Supplied is the text as the record has it, if the crosswalk trimmed or changed it.
	Supplied string
	// Property and Object are those of the triple that the value gave. Object is
	// zero for a placeholder, and for what is not itself a value, such as the id.
	Property string
	Object   rdf.Term
	// Note is what [Stored.Revise] said of the value.
	Note string
	// Composed means that the value has text from other places than Column, as a template gives it.
	Composed bool
	// Default means that the value comes from [Config.Set].
	Default bool
}

// Column returns the user's name for the column that gave a property a value, or,
// failing that, any value. It returns "" if no column fed the property.
func (item *Item) Column(property string, object rdf.Term) (column string) {
	for _, origin := range item.Origins {
		if origin.Property == property && origin.Object == object {
			return origin.Column
		}
		if origin.Property == property && column == "" {
			column = origin.Column
		}
	}
	return column
}

// Mapper makes items of records. It is safe for concurrent use, and the same
// record always gives the same item.
type Mapper struct {
	config   Config
	programs programs
	ids      map[string]idChoice
	// parents is the inverse of the plan's members.
	parents map[string][]string
	// builders holds idle builders, and spares the items that have been given back.
	builders, spares sync.Pool
	// rules holds, by ruleKey, the rules for values that no column gave.
	rules sync.Map
}

// NewMapper returns a mapper. Its plan should come from a [Survey] of the records
// that it will be given.
func NewMapper(config Config) (*Mapper, error) {
	if !rdf.ValidIRI(config.Base) || !strings.HasSuffix(config.Base, "/") || strings.Contains(config.Base, "#") {
		return nil, fmt.Errorf("the base %q should be an address that ends in a slash, such as https://data.example.org/", config.Base)
	}
	if config.Source == "" {
		return nil, errors.New("the source needs a name")
	}
	programs, err := config.compile()
	if err != nil {
		return nil, err
	}
	m := &Mapper{config: config, programs: programs, ids: idChoices(config.Plan), parents: map[string][]string{}}
	m.builders.New = func() any { return &builder{Mapper: m} }
	for _, parent := range slices.Sorted(maps.Keys(config.Plan.Members)) {
		for _, child := range config.Plan.Members[parent] {
			m.parents[child] = append(m.parents[child], parent)
		}
	}
	return m, nil
}

// Map makes an item of an entry. An entry without a record gives a refused item.
func (m *Mapper) Map(entry Entry) *Item {
	return m.withBuilder(entry, func(b *builder, item *Item) {
		if entry.Record != nil {
			b.build(item, entry.Record, nil)
		}
	})
}

// Recycle lets later items use the memory of one, which spares much collecting of garbage. The item's
// triples and origins must not be used afterwards.
func (m *Mapper) Recycle(item *Item) { m.spares.Put(item) }

// withBuilder lends a builder for the making of an entry's item.
func (m *Mapper) withBuilder(entry Entry, work func(*builder, *Item)) *Item {
	item := &Item{Findings: slices.Clone(entry.Findings)}
	b := m.builders.Get().(*builder)
	work(b, item)
	m.builders.Put(b)
	for i := range item.Findings {
		f := &item.Findings[i]
		f.Source, f.File, f.Row, f.Record = m.config.Source, entry.File, entry.Row, item.ID
	}
	return item
}

// builder makes one item at a time.
type builder struct {
	*Mapper
	evaluation crosswalk.Evaluation
	program    *crosswalk.Program
	// values are those of the item being made.
	values     []crosswalk.Value
	placeNames placeNames
	sketch
}

// identify starts on a record and gives the item its ids. It finds the id unless one
// is given, and returns the values of the key fields.
func (b *builder) identify(item *Item, r *Record, id string) (keys []crosswalk.Value) {
	e := &b.evaluation
	b.program = b.programs[r.tree.Schema]()
	e.Start(b.program, &r.tree)
	e.Separators = b.config.Plan.Separators
	keys = e.Run(isKey)
	who := identityOf(&r.tree, b.program, keys)
	item.OAI, item.ID = cmp.Or(who.oai, who.given), id
	if id == "" {
		item.ID = who.id(b.ids, func() string { return contentID(&r.tree) })
	}
	if item.ID == "" {
		finding := idMissing.about(&crosswalk.Value{Column: b.ids[who.format].column})
		finding.Field = crosswalk.FieldID
		item.Findings = append(item.Findings, finding)
		return nil
	}
	e.ID, item.IRI = item.ID, ItemIRI(b.config.Base, b.config.Source, item.ID)
	return keys
}

// build maps a record. If stored is nil, the plan gives its id and its relatives.
func (b *builder) build(item *Item, r *Record, stored *Stored) {
	e, id := &b.evaluation, ""
	if stored != nil {
		id = stored.ID
	}
	keys := b.identify(item, r, id)
	if item.Refused() {
		return
	}
	e.ListsLoans = stored != nil && stored.MayBorrow != nil
	values := e.Run(isValue)
	if refused := b.refusedLoans(stored); refused != nil {
		keys = b.identify(item, r, id)
		e.Refused = refused
		values = e.Run(isValue)
	}
	if e.Overwhelmed() {
		item.Findings = append(item.Findings, tooComplex.about(&crosswalk.Value{Text: item.ID}))
		item.ID, item.IRI = "", ""
		return
	}
	if stored == nil {
		stored = b.planned(item.ID)
	}
	b.assemble(item, keys, values, stored)
}

func isValue(rule *crosswalk.Rule) bool { return !isKey(rule) }

// refusedLoans returns the loans of the latest evaluation that [Stored.MayBorrow] refuses, or nil.
func (b *builder) refusedLoans(stored *Stored) (refused map[crosswalk.Loan]bool) {
	if !b.evaluation.ListsLoans {
		return nil
	}
	for _, loan := range b.evaluation.Loans() {
		if stored.MayBorrow(loan.Column, loan.Into) {
			continue
		}
		if refused == nil {
			refused = map[crosswalk.Loan]bool{}
		}
		refused[loan] = true
	}
	return refused
}

// assemble makes an item's triples of its values and its relatives.
func (b *builder) assemble(item *Item, keys, values []crosswalk.Value, stored *Stored) {
	e := &b.evaluation
	if spare, ok := b.spares.Get().(*Item); ok {
		item.Public, item.Shared, item.Origins = spare.Public, spare.Shared, spare.Origins
	}
	b.begin(item, len(values))
	b.noteKeys(keys)
	b.values = values
	if stored.Revise != nil {
		b.values = b.revise(values, stored.Revise)
	}
	b.keepQuotesPrivate(keys)
	b.describe(b.values)
	b.relate(stored)
	for _, rule := range e.Unfilled {
		b.report(settingUnfilled, &crosswalk.Value{Rule: rule, Column: rule.From[0]})
	}
	item.Unmapped = e.Unmapped()
	b.finish()
}

// keepQuotesPrivate makes private the values that hold private text, unless their rule says otherwise.
func (b *builder) keepQuotesPrivate(keys []crosswalk.Value) {
	secrets := b.evaluation.Secrets(b.values)
	if secrets == nil {
		return
	}
	for i := range b.values {
		v := &b.values[i]
		if v.Rule.Private || v.Rule.Public || v.Placeholder || !secrets.AreQuotedBy(v) {
			continue
		}
		b.report(privateQuoted, v)
		v.Rule, _ = b.rule(v.Rule.Field, true) // The field has a rule already, so it is known.
	}
	for i := range keys {
		v := &keys[i]
		if v.Rule.Field == crosswalk.FieldID && v.Text == b.item.ID && v.Composed && secrets.AreQuotedBy(v) {
			b.report(privateInID, v)
		}
	}
}

// noteKeys records the columns that gave the record its id, its relatives and its marks.
func (b *builder) noteKeys(keys []crosswalk.Value) {
	found := false
	for i := range keys {
		v := &keys[i]
		isID := v.Rule.Field == crosswalk.FieldID
		if v.Placeholder || (isID && (found || v.Text != b.item.ID)) {
			continue
		}
		b.noteMark(v)
		found = found || isID
		b.evaluation.Use(v)
		b.origin(v, v.Rule.Property, rdf.Term{})
	}
}
