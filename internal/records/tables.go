package records

import (
	"fmt"
	"iter"
	"strings"

	"github.com/bifolium/bifolium/rdfstore"
)

// The tables of inputs. History keeps the old value of every row that changes in them.
const (
	TableSettings = "settings" // source, part -> that part of Settings, as JSON
	TableSupplied = "supplied" // record -> Supplied
	TableMembers  = "members"  // record -> Compound
	TableEdits    = "edits"    // record, field -> an edit
	TableHidden   = "hidden"   // record -> Choice
	TableSecrets  = "secrets"  // record -> hashes of the texts that it keeps private
	TableOrigins  = "origins"  // record -> where it was harvested, if it is to keep its OAI identifier
	TableNotes    = "notes"    // source, heading -> statements added to the heading
	TableLinks    = "links"    // heading or authority -> its statements in the graph of links
	TableFixes    = "fixes"    // number -> a fix, as JSON; fix.KeyOrder -> their order
	TableApart    = "apart"    // hash -> values that a person has said do not mean the same, as JSON

	TablePreferences = "preferences" // name -> text, for the front ends

	// A decision on a heading is a row in the first of these. The other two list the
	// headings that wait for review, and those that a person decided.
	TableDecisions = "reconcile/decisions"
	TableQueue     = "reconcile/queue"
	TableChosen    = "reconcile/chosen"
)

// InputTables returns the names of the tables of inputs.
func InputTables() []string {
	return []string{
		TableSettings, TableSupplied, TableMembers, TableEdits, TableHidden, TableSecrets, TableOrigins,
		TableNotes, TableLinks, TableFixes, TableApart, TableDecisions, TableQueue, TableChosen, TablePreferences,
	}
}

// The tables that inputs point into. Their rows never change, so history needs no copy.
const (
	TablePacks    = "packs"    // serial number of the last original -> a pack of originals
	TableReadings = "readings" // hash -> part of a mapping.Plan, as JSON
)

// The tables that are computed from the inputs, or that only move forward.
const (
	TableCatalog    = "catalog"    // the keys below
	TableSources    = "sources"    // source -> Source, as JSON
	TableEntries    = "entries"    // record -> Entry
	TableTallies    = "tallies"    // source -> the uses of columns that its entries count, and its last whole check
	TableFindings   = "findings"   // record -> its findings, if it has any
	TableParents    = "parents"    // record -> the ids of the records that list it as a member
	TableKeptIDs    = "keptids"    // kept OAI identifier -> the record that has it, or had it last
	TableEmbargoes  = "embargoes"  // last hidden moment, record -> nothing
	TableWithheld   = "withheld"   // removed record -> what it kept from the public
	TableSuccessors = "successors" // record that an input lacked -> the id of the new record that took its privacy

	KeyBase     = "base"
	KeyNamings  = "namings"
	KeyModified = "modified"
	// KeyLatest has the number of the latest change, so that numbers go on after a prune.
	KeyLatest = "latest"
	KeySerial = "serial"
)

// Rows is the tables of a store, as they are or as they once were.
type Rows interface {
	Get(table, key string) []byte
	Range(table, prefix, start string) iter.Seq2[string, []byte]
}

// Key is the key of a record. Keys sort by source and then by id.
func Key(source, id string) string { return source + "\x00" + id }

// SplitKey reverses Key.
func SplitKey(key string) (source, id string) {
	source, id, _ = strings.Cut(key, "\x00")
	return source, id
}

// EditKey is the key of the edit to a record's field.
func EditKey(record, field string) string { return record + "\x00" + field }

// RecordOfRow returns the key of the record that a row of inputs belongs to. It reports
// false for a row that does not belong to one record.
func RecordOfRow(table, key string) (record string, ok bool) {
	switch table {
	case TableSupplied, TableMembers, TableHidden, TableSecrets, TableOrigins:
		return key, true
	case TableEdits:
		return key[:max(strings.LastIndexByte(key, 0), 0)], true
	}
	return "", false
}

// Prefix returns what the keys of a source's rows begin with. For "" it fits all sources.
func Prefix(source string) string {
	if source == "" {
		return ""
	}
	return Key(source, "")
}

// Damaged returns the error for a row that cannot be read.
func Damaged(what, key string) error {
	name := strings.ReplaceAll(key, "\x00", "/")
	return fmt.Errorf("%w: the %s of %q cannot be read", rdfstore.ErrDamaged, what, name)
}
