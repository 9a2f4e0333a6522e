package build

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Record is a record as it is to be stored.
type Record struct {
	Inputs *Inputs
	// Item is what the crosswalk and the fixes gave.
	Item *mapping.Item

	// Public and Private are the triples of the record's own nodes.
	Public, Private []rdf.Quad
	// Implied and Claims describe the shared nodes that the record uses.
	Implied []rdf.Quad
	Claims  []records.Statement
	Order   describe.Order
	// Hash is of all the triples, and does not depend on the base.
	Hash uint64

	Findings []mapping.Finding
	// Agreed lists the fields whose edits the file has caught up with.
	Agreed []string
	// Fixes says what the fixes did to the record.
	Fixes fix.Outcome
	// Reasons has the letter of each reason to hide the record, whatever staff have chosen.
	Reasons string
	Hidden  records.Hiding
	Embargo time.Time

	base records.Base
	// values is set if the triples were made from it, and not taken from Item.
	values *edit.Record
}

// Values returns the record as the values of its fields.
func (r *Record) Values() edit.Record {
	if r.values == nil {
		return edit.FromItem(r.base, r.Item)
	}
	return *r.values
}

// Release gives up the record's memory to those that are built later. Nothing of it may be used
// afterwards but its terms and findings.
func (r *Record) Release() { r.Inputs.mapper.Recycle(r.Item) }

// Build computes a record. It is safe for concurrent use.
func (b *Builder) Build(in *Inputs) (*Record, error) {
	r, _, err := b.build(in, false)
	return r, err
}

// Stages is [Builder.Build] with the values at each stage, from which edits are made.
func (b *Builder) Stages(in *Inputs) (*Record, edit.Stages, error) { return b.build(in, true) }

func (b *Builder) build(in *Inputs, wantStages bool) (*Record, edit.Stages, error) {
	var stages edit.Stages
	var entry mapping.Entry
	if !in.Added {
		var err error
		if entry, err = in.Original.Entry(); err != nil {
			return nil, stages, err
		}
	}
	r := &Record{Inputs: in, base: b.reader.Base}
	r.Item, r.Fixes = b.mapFixed(in, entry, nil)
	if r.Item.Refused() {
		return nil, stages, fmt.Errorf("record %s/%s: %s", b.Source, in.ID, r.Item.Findings[len(r.Item.Findings)-1].Message)
	}
	r.Findings = r.Item.Findings
	if wantStages || len(in.Edits) > 0 || len(in.Secrets) > 0 {
		stages.Fixed = edit.FromItem(r.base, r.Item)
		stages.File = stages.Fixed
		if len(r.Fixes.Changed) > 0 {
			stages.File = edit.FromItem(r.base, in.mapper.MapStored(entry, in.stored))
		}
		edited := b.applyPrivateFixes(r, b.applyEdits(r, stages), entry)
		stages.Edited = keepSecrets(edited, in.Secrets).Numbered()
		r.values = &stages.Edited
		r.takeStatements(stages.Edited)
	} else {
		r.takeItem()
	}
	b.addNotes(r)
	r.Order, r.Hash = describe.OrderOf(string(r.base), r.Public), r.hash()
	b.decideVisibility(r)
	return r, stages, nil
}

// mapFixed maps an original, with the fixes and the private columns applied to its values.
// If see is set, it is given the values that they leave, and returns those to map.
func (b *Builder) mapFixed(in *Inputs, entry mapping.Entry, see func([]mapping.Value) []mapping.Value) (item *mapping.Item, outcome fix.Outcome) {
	b.guardLoans(in)
	stored := in.stored
	if see == nil && b.fixes.IsEmpty() && len(b.Settings.PrivateColumns) == 0 {
		return in.mapper.MapStored(entry, stored), outcome
	}
	subject := b.subjectOf(in, entry)
	stored.Revise = func(values []mapping.Value) []mapping.Value {
		b.keepColumnsPrivate(values)
		values, outcome = b.fixes.Apply(values, subject)
		if see != nil {
			return see(values)
		}
		return values
	}
	item = in.mapper.MapStored(entry, stored)
	return item, outcome
}

func (b *Builder) subjectOf(in *Inputs, entry mapping.Entry) fix.Subject {
	return fix.Subject{
		Original: entry.Record,
		Findings: sync.OnceValue(func() []mapping.Finding { return in.mapper.MapStored(entry, in.stored).Findings }),
		IsEdited: func(field ontologies.Field) bool {
			return slices.ContainsFunc(in.Edits, func(e *edit.Edit) bool { return e.Field == describe.FieldFor(field) && e.Fills() })
		},
		IsClosed: func(field ontologies.Field) bool { return !edit.IsDetail(field) && b.closed[describe.FieldFor(field)] },
		IsRemoved: func(text mapping.Value) bool {
			if len(in.Edits) == 0 || text.Field == "" {
				return false
			}
			alone := mapping.Stored{ID: in.ID, Revise: func([]mapping.Value) []mapping.Value { return []mapping.Value{text} }}
			record := edit.FromItem(b.reader.Base, in.mapper.MapStored(mapping.Entry{}, alone))
			return slices.ContainsFunc(record.Values, func(v edit.Value) bool {
				return slices.ContainsFunc(in.Edits, func(e *edit.Edit) bool { return e.Removes(record, v) })
			})
		},
	}
}

func (b *Builder) applyEdits(r *Record, stages edit.Stages) edit.Record {
	record := stages.Fixed
	for _, e := range r.Inputs.Edits {
		values, state := e.Apply(stages.File, stages.Fixed, b.IsClosed(r, e.Field))
		record = record.WithField(e.Field, values)
		r.Findings = b.findingsAfterEdit(r.Findings, e.Field, values)
		switch state {
		case edit.Agreed:
			r.Agreed = append(r.Agreed, e.Field)
		case edit.Conflicting:
			r.Findings = append(r.Findings, conflict(e.Field, stages.Fixed.Field(e.Field)))
		}
	}
	return record
}

// findingsAfterEdit drops the findings on values that an edit has taken away, and adds
// those on the values that it has given.
func (b *Builder) findingsAfterEdit(findings []mapping.Finding, field string, values []edit.Value) []mapping.Finding {
	findings = slices.DeleteFunc(slices.Clone(findings), func(finding mapping.Finding) bool {
		about, err := b.Mapper.Field(finding.Field)
		if err != nil || describe.FieldFor(about) != field {
			return false
		}
		return !slices.ContainsFunc(values, func(v edit.Value) bool {
			return slices.ContainsFunc(v.Origins, func(origin mapping.Origin) bool { return origin.Value == finding.Value })
		})
	})
	for _, v := range values {
		findings = append(findings, v.Findings...)
	}
	return findings
}

// ConflictRule is the rule of the finding that the file has changed an edited field.
const ConflictRule = "edit-conflict"

func conflict(field string, inFile []edit.Value) mapping.Finding {
	finding := mapping.Finding{
		Severity: mapping.Warning, Rule: ConflictRule, Field: field,
		Message: "The file has a new value for a field that you edited. Your edit was kept.",
		Advice:  "To use the file's value, reset the field. To keep yours, make the edit again or correct the file.",
	}
	var labels []string
	for _, v := range inFile {
		labels = append(labels, v.Label())
		if len(v.Origins) > 0 {
			finding.Column = v.Origins[0].Column
		}
	}
	finding.Value = strings.Join(labels, " | ")
	return finding
}

func (r *Record) takeItem() {
	r.Public, r.Private = r.Item.Public, r.Item.Private
	shared, implied := r.Item.Shared, 0
	for implied < len(shared) && edit.IsImplied(r.base, shared[implied]) {
		implied++
	}
	// Most records make no claim, and need no copy.
	r.Implied = slices.Clip(shared[:implied])
	for _, triple := range shared[implied:] {
		if edit.IsImplied(r.base, triple) {
			r.Implied = append(r.Implied, triple)
		} else {
			r.Claims = append(r.Claims, records.Statement{Quad: triple})
		}
	}
}

func (r *Record) takeStatements(values edit.Record) {
	for _, s := range values.Statements() {
		switch own := values.Owns(s.Subject); {
		case own && s.Private:
			r.Private = append(r.Private, s.Quad)
		case own:
			r.Public = append(r.Public, s.Quad)
		case s.Implied:
			r.Implied = append(r.Implied, s.Quad)
		default:
			r.Claims = append(r.Claims, s)
		}
	}
}

// addNotes makes the notes on a record's headings claims of the record.
func (b *Builder) addNotes(r *Record) {
	if len(b.notes) == 0 {
		return
	}
	for _, triple := range r.Implied {
		if triple.Predicate.Value() != rdf.RDFType {
			continue
		}
		for _, note := range b.notes[triple.Subject.Value()] {
			if note.Implied {
				r.Implied = append(r.Implied, note.Quad)
			} else if !slices.Contains(r.Claims, note) {
				r.Claims = append(r.Claims, note)
			}
		}
	}
}

// hash sums the hashes of the triples, so that their order does not matter.
func (r *Record) hash() (sum uint64) {
	for part, triples := range [...][]rdf.Quad{r.Public, r.Private, r.Implied} {
		sum += r.base.HashTriples(triples) * uint64(2*part+1)
	}
	for _, claim := range r.Claims {
		sum += ClaimHash(r.base, claim.Quad, claim.Private)
	}
	return max(sum, 1)
}

// ClaimHashes returns what the record's entry is to keep of its claims.
func (r *Record) ClaimHashes() (hashes []uint64) {
	for _, claim := range r.Claims {
		hashes = append(hashes, ClaimHash(r.base, claim.Quad, claim.Private || r.Hidden != ""))
	}
	slices.Sort(hashes)
	return hashes
}

// ClaimHash identifies a claim in one of a source's two graphs.
func ClaimHash(base records.Base, triple rdf.Quad, private bool) uint64 {
	if private {
		return ^base.HashTriple(triple)
	}
	return base.HashTriple(triple)
}

// Normalise returns the values that some texts give a record. One text may give values in
// two fields, as the type "photograph" gives a DCMI type and a genre.
func (b *Builder) Normalise(id string, texts ...mapping.Value) []edit.Value {
	give := func([]mapping.Value) []mapping.Value { return texts }
	return b.Given(b.Mapper.MapStored(mapping.Entry{}, mapping.Stored{ID: id, Revise: give}))
}

// Given returns the values of an item that a person has described, each with its findings.
func (b *Builder) Given(item *mapping.Item) (values []edit.Value) {
	for _, v := range edit.FromItem(b.reader.Base, item).Values {
		if describe.IsStructure(v.Field) {
			continue
		}
		for _, finding := range item.Findings {
			about := func(o mapping.Origin) bool { return o.Value == finding.Value && o.Rule.Field == finding.Field }
			if slices.ContainsFunc(v.Origins, about) {
				finding.Source, finding.Record, finding.File, finding.Row = "", "", "", 0
				v.Findings = append(v.Findings, finding)
			}
		}
		values = append(values, v)
	}
	return values
}
