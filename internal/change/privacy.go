package change

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdfstore"
)

// Privacy sticks to the data. Whatever the operation, the writer compares each record with what
// is stored. If a private value would become public, it adds an input that keeps the value
// private, and warns. Only [Options.PublishPrivate], [Writer.PublishColumns] or a rule that says
// "private: false" lets the value out.

// The rules of the warnings about privacy.
const (
	RuleKeptPrivate   = "kept-private"
	RuleKeptHidden    = "kept-hidden"
	RulePrivateCopied = "private-copied"
)

// privacyReport is what a write has kept from the public in one source.
type privacyReport struct {
	// kept and copied count records, by field.
	kept, copied map[string]int
	hidden       int
	// suspects holds the columns that gave public values, and may have to be private, with
	// their fields. Of those, proven holds the ones that gave a value that was private.
	suspects map[string]string
	proven   map[string]bool
	// asked holds the columns that a rule makes public on purpose.
	asked map[string]bool
	// borrowed gathers [build.Inputs.Borrowed].
	borrowed map[string]bool
	columns  []string
}

func count(counts *map[string]int, name string) {
	if *counts == nil {
		*counts = map[string]int{}
	}
	(*counts)[name]++
}

// keepPrivate returns a record as it may be stored, which is as it was built unless that would
// let something out.
func (r *round) keepPrivate(record *Record, built *build.Record) (*build.Record, error) {
	r.watchLoans(built)
	was, err := r.takeWithheld(record)
	if err != nil || r.w.PublishPrivate {
		return built, err
	}
	r.watchColumns(built)
	before := was.private
	if record.Exists() && record.Hash != built.Hash {
		before = r.w.storedTexts(record, r.graphs.private)
	}
	in, again := built.Inputs, r.publishColumns(record, built, before)
	if secrets := r.newSecrets(before, built); len(secrets) > 0 {
		in.Secrets, again = append(in.Secrets, secrets...), true
		r.putSecrets(record, in.Secrets)
	}
	if r.wouldSurface(was, built) {
		in.Choice, again = records.Hide, true
		r.w.putRow(records.TableHidden, record.Key(), []byte(records.Hide))
		r.privacy.hidden++
	}
	if again {
		return r.builder.Build(in)
	}
	return built, nil
}

func (r *round) putSecrets(record *Record, secrets []uint64) {
	var row codec.Encoder
	if len(secrets) > 0 {
		row.Hashes(secrets)
	}
	r.w.putRow(records.TableSecrets, record.Key(), row.Data)
}

// wouldSurface reports whether a hidden record would become public without anyone asking.
func (r *round) wouldSurface(was withheld, built *build.Record) bool {
	if was.hidden == "" || built.Hidden != "" {
		return false
	}
	switch was.hidden {
	case records.HiddenWithParent:
		return built.Item.Parent != was.parent
	case records.HiddenAsInvalid:
		return false
	case records.HiddenByEmbargo:
		if !was.embargo.After(r.builder.Now) {
			return false
		}
	}
	// The rules that hid a removed record may have changed at any time since.
	mayHaveNewRules := r.newRules || was.isRemoved && was.hidden != records.HiddenWithSource
	return r.w.KeepHidden || mayHaveNewRules || r.lacksColumnOf("unpublished") || r.lacksColumnOf("embargo")
}

// lacksColumnOf reports whether the input is a sheet without a column that used to feed a field.
func (r *round) lacksColumnOf(field string) bool {
	return r.Headers != nil && slices.ContainsFunc(r.Columns[field], func(column string) bool { return !HasColumn(r.Headers, column) })
}

// newSecrets returns the texts that were private in a record and would now be only public.
func (r *round) newSecrets(was texts, built *build.Record) (secrets []uint64) {
	if !was.hasSecrets() {
		return nil
	}
	values, isSecret := built.Values().Values, map[uint64]bool{}
	for _, v := range values {
		if v.IsPrivate() {
			isSecret[build.SecretHash(v.Label())] = true
		}
	}
	for _, v := range values {
		hash := build.SecretHash(v.Label())
		_, wasSecret := was.secret[hash]
		switch {
		case v.IsPrivate() || was.public[hash] || describe.IsStructure(v.Field) || build.IsPublicOnPurpose(v):
		case wasSecret && (!isSecret[hash] || !v.Edited && r.hasNewColumn(v)), !wasSecret && !v.Edited && was.isSuccessor(v, isSecret),
			isComposed(v) && r.hasNewColumn(v) && was.isQuotedIn(v.Label()):
			secrets = append(secrets, hash)
			count(&r.privacy.kept, v.Field)
			r.proveColumns(v)
		case r.comesByNewRule(v) && was.isRevealedBy(v.Label()):
			// A column that only mentions private text is not itself private.
			secrets = append(secrets, hash)
			count(&r.privacy.kept, v.Field)
		case v.Edited && (wasSecret || was.isQuotedIn(v.Label())):
			count(&r.privacy.copied, v.Field)
		}
	}
	secrets = append(secrets, r.newSecretsIn(was, values, isSecret, secrets)...)
	return append(secrets, was.leftUnmapped(built, isSecret)...)
}

// newSecretsIn returns the texts that must stay private in one property, although the record shows them in
// another. That a person is the subject of a record may be public, and that they gave it not.
func (r *round) newSecretsIn(was texts, values []edit.Value, isSecret map[uint64]bool, found []uint64) (secrets []uint64) {
	gone := maps.Clone(was.secretIn)
	for _, v := range values {
		if v.IsPrivate() && len(gone) > 0 {
			delete(gone, build.SecretHashIn(v.Property(), v.Label()))
		}
	}
	for _, v := range values {
		hash, hashIn := build.SecretHash(v.Label()), build.SecretHashIn(v.Property(), v.Label())
		mayBeShown := v.IsPrivate() || v.Edited || describe.IsStructure(v.Field) || build.IsPublicOnPurpose(v)
		if mayBeShown || was.publicIn[hashIn] || slices.Contains(found, hash) {
			continue
		}
		_, wasSecret := gone[hashIn]
		takesItsPlace := slices.Contains(slices.Collect(maps.Values(gone)), v.Property())
		if wasSecret || takesItsPlace || was.public[hash] && was.isSuccessor(v, isSecret) {
			secrets = append(secrets, hashIn)
			count(&r.privacy.kept, v.Field)
		}
	}
	return secrets
}

// comesByNewRule reports whether a value is new because the way of mapping the source has changed, so that
// nobody has looked at it. An undo does not count, as it is to give back exactly what there was.
func (r *round) comesByNewRule(v edit.Value) bool {
	kind := r.w.Change.Kind
	return !v.Edited && kind != history.Undo && (kind == history.Restore || r.newRules || r.hasNewColumn(v))
}

// leftUnmapped returns the secret texts that a record no longer has as values, but still has in a column that
// goes to no field. The column has most likely been renamed, and may be given a field later.
func (t texts) leftUnmapped(built *build.Record, isSecret map[uint64]bool) (secrets []uint64) {
	var lost []uint64
	for _, hash := range slices.Sorted(maps.Keys(t.secret)) {
		if !isSecret[hash] && !slices.Contains(built.Inputs.Secrets, hash) {
			lost = append(lost, hash)
		}
	}
	if len(lost) == 0 || len(built.Item.Unmapped) == 0 {
		return nil
	}
	// The record has just been built from this original, so it can be read.
	entry, _ := built.Inputs.Original.Entry()
	var unmapped string
	for column, cell := range entry.Record.Fields() {
		if slices.Contains(built.Item.Unmapped, column) {
			unmapped += singleSpaced(strings.ToLower(cell)) + "\n"
		}
	}
	return slices.DeleteFunc(lost, func(hash uint64) bool {
		return !strings.Contains(unmapped, singleSpaced(strings.ToLower(t.secret[hash].text)))
	})
}

// isComposed reports whether a rule has made a value of several parts of the record.
func isComposed(v edit.Value) bool {
	return !v.Edited && slices.ContainsFunc(v.Origins, func(origin mapping.Origin) bool { return origin.Composed })
}

// texts is what a stored record has, by [build.SecretHash]. A text is secret if it is only private.
type texts struct {
	public map[uint64]bool
	secret map[uint64]secretText
	// publicIn has the public texts by [build.SecretHashIn]. secretIn has the private ones that are public only
	// in other properties, each with its own property.
	publicIn map[uint64]bool
	secretIn map[uint64]string
	// private lists the private texts, until findSecrets has sorted them out.
	private []secretText
	// shown is all the public texts, in small letters.
	shown []string
}

type secretText struct{ property, text string }

func newTexts() texts {
	return texts{
		public: map[uint64]bool{}, secret: map[uint64]secretText{}, publicIn: map[uint64]bool{}, secretIn: map[uint64]string{},
	}
}

func (t *texts) add(property, text string, isPrivate bool) {
	if isPrivate {
		t.private = append(t.private, secretText{property, text})
		return
	}
	t.public[build.SecretHash(text)], t.publicIn[build.SecretHashIn(property, text)] = true, true
	t.shown = append(t.shown, strings.ToLower(text))
}

// findSecrets follows the last text that is added.
func (t *texts) findSecrets() {
	for _, private := range t.private {
		hash, hashIn := build.SecretHash(private.text), build.SecretHashIn(private.property, private.text)
		if !t.public[hash] {
			t.secret[hash] = private
		} else if !t.publicIn[hashIn] {
			t.secretIn[hashIn] = private.property
		}
	}
}

func (t texts) hasSecrets() bool { return len(t.secret)+len(t.secretIn) > 0 }

// storedTexts returns the texts of a record that the store has, or none if nothing in its source is private.
func (w *Writer) storedTexts(stored *Record, privateGraph rdfstore.ID) texts {
	if w.Tx.Estimate(rdfstore.GSPO, rdfstore.Key{privateGraph}, 1) == 0 {
		return texts{}
	}
	record := w.DescribeWhole(&stored.Entry)
	t := newTexts()
	for _, property := range slices.Concat(record.Item.Properties, record.Aggregation.Properties) {
		if property.IRI == ontologies.EDMAggregatedCHO {
			continue // Its value is the item, whose label is its title, private or not.
		}
		for _, value := range property.Values {
			t.add(property.IRI, describe.LabelOf(value), value.Private)
		}
	}
	t.findSecrets()
	return t
}

// isSuccessor reports whether a new value comes as a secret one of its property goes. It is then most
// likely the same value, reworded.
func (t texts) isSuccessor(v edit.Value, isSecret map[uint64]bool) bool {
	for hash, secret := range t.secret {
		if !isSecret[hash] && secret.property == v.Property() {
			return true
		}
	}
	return false
}

// quotedIn returns, in small letters, the secret texts that a text holds and that are too long to be
// there by chance.
func (t texts) quotedIn(text string) (quoted []string) {
	const shortest = 5
	text = strings.ToLower(text)
	for _, secret := range t.secret {
		if lower := strings.ToLower(secret.text); len(lower) >= shortest && strings.Contains(text, lower) {
			quoted = append(quoted, lower)
		}
	}
	return quoted
}

func (t texts) isQuotedIn(text string) bool { return len(t.quotedIn(text)) > 0 }

// isRevealedBy reports whether a text holds a secret one that no public text held.
func (t texts) isRevealedBy(text string) bool {
	return slices.ContainsFunc(t.quotedIn(text), func(secret string) bool {
		return !slices.ContainsFunc(t.shown, func(shown string) bool { return strings.Contains(shown, secret) })
	})
}

func (s *Source) reportPrivacy() {
	p := &s.privacy
	warn := func(rule, message string) {
		s.w.warnings = append(s.w.warnings, mapping.Finding{Severity: mapping.Warning, Rule: rule, Source: s.Name, Message: message})
	}
	for _, column := range p.columns {
		warn(RuleKeptPrivate, fmt.Sprintf("The column %q of %s contains text that was private before, "+
			"so the column stays private.", column, s.Name))
	}
	for _, field := range slices.Sorted(maps.Keys(p.kept)) {
		if len(p.columns) == 0 {
			warn(RuleKeptPrivate, fmt.Sprintf(
				"In the field %s of %s, %s would have become public. What was private stays private.",
				field, s.Name, report.Plural(p.kept[field], "private value")))
		}
	}
	for _, field := range slices.Sorted(maps.Keys(p.copied)) {
		warn(RulePrivateCopied, fmt.Sprintf("Private text was copied to the public field %s of %s, %s. The copies are public.",
			field, s.Name, report.Plural(p.copied[field], "time")))
	}
	if p.hidden > 0 {
		warn(RuleKeptHidden, fmt.Sprintf("In %s, %s would have become public. What was hidden stays hidden.",
			s.Name, report.Plural(p.hidden, "hidden record")))
	}
}
