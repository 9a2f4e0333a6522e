package build

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// Builder builds the records of one source.
type Builder struct {
	Source   string
	Settings *records.Settings
	Profile  *profile.Profile
	// Mapper maps the source's records where no file's reading applies.
	Mapper *mapping.Mapper
	// Entry returns a record's entry, or nil. A write replaces it, to show its own state.
	Entry func(id string) (*records.Entry, error)
	// Now decides whether an embargo has passed.
	Now time.Time
	// OncePrivate are columns that a write keeps from other columns' values, as it does those of the settings.
	OncePrivate []string
	// IsPublished, if set, reports whether a write has leave to publish such a column.
	IsPublished func(column string) bool

	// parents returns the ids of the records that list a record as a member.
	parents func(key string) []string
	reader  *records.Reader
	config  mapping.Config
	mappers map[string]*mapping.Mapper
	fixes   *fix.Set
	// notes holds the statements added to the source's headings, by IRI.
	notes map[string][]records.Statement
	// closed holds the fields to which the crosswalk gives only private values.
	closed map[string]bool
	// used holds the tables that have any row for the source.
	used map[string]bool
	// rulesHash is of the settings, the fixes and the notes.
	rulesHash uint64
}

// New returns a builder for a source as a reader's rows have it. In a transaction, the
// rows must have been flushed.
func New(ctx context.Context, c *records.Reader, source string) (b *Builder, err error) {
	b = &Builder{Source: source, reader: c, parents: c.Parents, Now: time.Now(), used: map[string]bool{}}
	b.Entry = func(id string) (*records.Entry, error) { return c.Entry(source, id) }
	if b.Settings, err = c.Settings(source); err != nil {
		return nil, err
	}
	if b.Profile, err = b.Settings.LoadProfile(ctx); err != nil {
		return nil, err
	}
	if b.config, err = b.Settings.Config(c.Base, source, b.Profile); err != nil {
		return nil, err
	}
	b.config.Plan = mapping.Plan{}
	if b.Mapper, err = mapping.NewMapper(b.config); err != nil {
		return nil, err
	}
	b.mappers = map[string]*mapping.Mapper{"": b.Mapper}
	for _, table := range []string{records.TableEdits, records.TableMembers, records.TableHidden, records.TableSecrets} {
		for range c.Rows.Range(table, records.Prefix(source), "") {
			b.used[table] = true
			break
		}
	}
	b.findClosedFields()
	if b.fixes, err = fix.Load(c, source, b.Mapper); err != nil {
		return nil, err
	}
	if err := b.hashRules(); err != nil {
		return nil, err
	}
	return b, b.readNotes()
}

func (b *Builder) findClosedFields() {
	b.closed = map[string]bool{}
	for _, rule := range b.config.Crosswalk.Rules() {
		field, err := b.Mapper.Field(rule.Field)
		if err != nil || edit.IsDetail(field) {
			continue // Ids and the like have no values.
		}
		name := describe.FieldFor(field)
		soFar, seen := b.closed[name]
		b.closed[name] = rule.Private && (soFar || !seen)
	}
}

// IsClosed reports whether the crosswalk or a fix gives a record's field only private values.
func (b *Builder) IsClosed(r *Record, field string) bool {
	return b.closed[field] || slices.ContainsFunc(r.Fixes.Private, func(private ontologies.Field) bool {
		return !edit.IsDetail(private) && describe.FieldFor(private) == field
	})
}

func (b *Builder) readNotes() error {
	b.notes = map[string][]records.Statement{}
	for key := range b.reader.Rows.Range(records.TableNotes, records.Prefix(b.Source), "") {
		statements, err := b.reader.Statements(records.TableNotes, key)
		if err != nil {
			return err
		}
		_, node := records.SplitKey(key)
		b.notes[b.reader.NodeIRI(node)] = statements
	}
	return nil
}

// Notes returns the statements that have been added to a heading.
func (b *Builder) Notes(iri string) []records.Statement { return b.notes[iri] }

// Inputs is all that a record is computed from, besides what its builder holds.
type Inputs struct {
	ID       string
	Original records.Original
	// Added marks a record that has only edits.
	Added bool
	Edits []*edit.Edit
	// Secrets has a hash of each text that must stay private.
	Secrets []uint64
	// Borrowed is filled in by building. It has the columns that have been private and only add to others'
	// values. It says true of those that have been left out, and false of those that have been published.
	Borrowed map[string]bool
	Choice   records.Choice

	supplied  records.Supplied
	editsHash uint64
	mapper    *mapping.Mapper
	stored    mapping.Stored
	// parentHidden and invalid are from the entries of the last build.
	parentHidden, invalid bool
}

// Read returns a record's inputs, or nil if the source does not have the record.
func (b *Builder) Read(id string) (*Inputs, error) {
	in, err := b.ReadRows(id)
	if in == nil || err != nil {
		return nil, err
	}
	if err := b.ReadOriginal(in); err != nil {
		return nil, err
	}
	return in, nil
}

// ReadOriginal completes the inputs that [Builder.ReadRows] gave.
func (b *Builder) ReadOriginal(in *Inputs) (err error) {
	if in.Original, err = b.reader.OriginalAt(in.supplied.Serial); err != nil {
		return err
	}
	in.mapper, err = b.mapperFor(in.supplied.Reading)
	return err
}

// ReadRows is [Builder.Read] without the original, which is enough for [Builder.Hash].
func (b *Builder) ReadRows(id string) (*Inputs, error) {
	in, err := b.readWithoutMembers(id)
	if in == nil || err != nil || !b.used[records.TableMembers] {
		return in, err
	}
	return in, b.readMembers(in, records.Key(b.Source, id))
}

func (b *Builder) readWithoutMembers(id string) (*Inputs, error) {
	key := records.Key(b.Source, id)
	supplied, err := b.reader.Supplied(key)
	if supplied == nil {
		return nil, err
	}
	in := &Inputs{ID: id, Added: supplied.Added, supplied: *supplied, stored: mapping.Stored{ID: id}}
	if err := b.readEdits(in, key); err != nil {
		return nil, err
	}
	if b.used[records.TableHidden] {
		in.Choice = records.Choice(b.reader.Rows.Get(records.TableHidden, key))
	}
	if b.used[records.TableSecrets] {
		row := codec.Decoder{Rest: b.reader.Rows.Get(records.TableSecrets, key)}
		in.Secrets = row.Hashes()
	}
	if b.Settings.HideInvalid {
		entry, err := b.Entry(id)
		if err != nil {
			return nil, err
		}
		in.invalid = entry.Exists() && entry.Invalid
	}
	if !b.used[records.TableMembers] {
		return in, nil
	}
	return in, b.readParents(in, key)
}

// Blank returns the inputs of a record that is being added by hand, and has no values yet.
func (b *Builder) Blank(id string) *Inputs {
	return &Inputs{ID: id, Added: true, mapper: b.Mapper, stored: mapping.Stored{ID: id}}
}

func (b *Builder) mapperFor(key string) (*mapping.Mapper, error) {
	if mapper := b.mappers[key]; mapper != nil {
		return mapper, nil
	}
	reading, err := b.reader.Reading(key)
	if err != nil {
		return nil, err
	}
	config := b.config
	config.Plan = reading
	b.mappers[key], err = mapping.NewMapper(config)
	return b.mappers[key], err
}

func (b *Builder) readEdits(in *Inputs, record string) error {
	if !b.used[records.TableEdits] {
		return nil
	}
	prefix := records.EditKey(record, "")
	for key, row := range b.reader.Rows.Range(records.TableEdits, prefix, "") {
		e, err := edit.Decode(b.reader.Base, strings.TrimPrefix(key, prefix), row)
		if err != nil {
			return err
		}
		in.Edits = append(in.Edits, e)
		in.editsHash += xxhash.Sum64String(key + "\x00" + string(row))
	}
	return nil
}

// standing reports whether the source has a record, and whether staff have hidden it or it was hidden when
// last built.
func (b *Builder) standing(id string) (exists, hidden bool, err error) {
	key := records.Key(b.Source, id)
	if b.reader.Rows.Get(records.TableSupplied, key) == nil {
		return false, false, nil
	}
	if b.used[records.TableHidden] && records.Choice(b.reader.Rows.Get(records.TableHidden, key)) == records.Hide {
		return true, true, nil
	}
	entry, err := b.Entry(id)
	return true, entry.Exists() && entry.Hidden != "", err
}

func (b *Builder) readParents(in *Inputs, key string) error {
	for _, parent := range b.parents(key) {
		compound, err := b.reader.Compound(records.Key(b.Source, parent))
		if err != nil {
			return err
		}
		exists, hidden, err := b.standing(parent)
		switch {
		case err != nil:
			return err
		case !exists || !slices.Contains(compound.Members, in.ID):
		case !compound.IsCollection:
			in.stored.Parents = append(in.stored.Parents, parent)
			in.parentHidden = in.parentHidden || hidden
		case compound.Title != "" && (!hidden || b.Settings.Hidden):
			in.stored.Collections = append(in.stored.Collections, compound.Title)
		}
	}
	return nil
}

// readMembers leaves the hidden parts out of a public record, whose list would show them.
func (b *Builder) readMembers(in *Inputs, key string) error {
	compound, err := b.reader.Compound(key)
	if err != nil || compound.IsCollection || len(compound.Members) == 0 {
		return err
	}
	_, listsHidden, err := b.standing(in.ID)
	if err != nil {
		return err
	}
	for _, member := range compound.Members {
		exists, hidden, err := b.standing(member)
		if err != nil {
			return err
		}
		if exists && (!hidden || listsHidden) {
			in.stored.Members = append(in.stored.Members, member)
		}
	}
	return nil
}
