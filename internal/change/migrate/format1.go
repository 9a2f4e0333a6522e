package migrate

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"unique"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/ntriples"
)

// conversion writes the rows of format 2 to a draft that has the quads of a store in format 1. The
// rows are written as derived ones: no history holds them, and no record is built again for them.
type conversion struct {
	*change.Writer
	old    *records.Reader
	report *Report
	// claimed holds the claims that the records of the source at hand make.
	claimed map[uint64]bool
}

func (c *conversion) run() error {
	if err := c.convertDecisions(); err != nil {
		return err
	}
	if err := c.convertLinks(); err != nil {
		return err
	}
	if err := c.convertEntries(); err != nil {
		return err
	}
	sources, err := c.old.Sources()
	if err != nil {
		return err
	}
	for _, source := range sources {
		if err := c.convertSource(source.Name); err != nil {
			return err
		}
	}
	c.Change.Summary = "Upgraded the store to format 2, which found " + report.Plural(c.report.Edits, "edited field")
	return nil
}

// convertDecisions keys the decisions without the base.
func (c *conversion) convertDecisions() error {
	for _, table := range []string{records.TableDecisions, records.TableQueue, records.TableChosen} {
		for iri, row := range c.old.Rows.Range(table, "", "") {
			c.Derive(table, c.NodeKey(iri), row)
		}
	}
	return c.old.Snapshot.Err()
}

// convertLinks makes rows of the graph of links, and of the links that were shelved.
func (c *conversion) convertLinks() error {
	rows := map[rdf.Term][]rdf.Quad{}
	for quad := range c.old.Snapshot.Quads(rdf.Quad{Graph: c.Base.LinksGraph()}) {
		quad.Graph = rdf.Term{}
		rows[quad.Subject] = append(rows[quad.Subject], quad)
	}
	for iri, lines := range c.old.Rows.Range(records.Format1Shelved, "", "") {
		shelved := map[rdf.Term][]rdf.Quad{}
		for quad, err := range ntriples.Read(bytes.NewReader(lines)) {
			if err != nil {
				return records.Damaged("shelved links", iri)
			}
			shelved[quad.Subject] = append(shelved[quad.Subject], quad)
		}
		// What the graph says of an authority may be newer.
		for subject, quads := range shelved {
			if rows[subject] == nil {
				rows[subject] = quads
			}
		}
	}
	for subject, triples := range rows {
		c.Derive(records.TableLinks, c.NodeKey(subject.Value()), c.Base.LinksRow(triples))
	}
	return nil
}

// convertEntries writes every entry, with the DPLA ids that an export of the whole store gave:
// the first record with an id kept it, and a deleted one kept it from no other.
func (c *conversion) convertEntries() error {
	taken := map[string]bool{}
	for entry, err := range c.old.Entries("", "") {
		if err != nil {
			return err
		}
		isPart, err := c.old.IsPart(entry)
		if err != nil {
			return err
		}
		if !isPart || entry.StoodAlone {
			entry.OwnsID, entry.YieldsID = !taken[entry.ID], taken[entry.ID]
			taken[entry.ID] = taken[entry.ID] || entry.Exists()
		}
		if entry.Exists() {
			entry.Order = describe.OrderOf(string(c.Base), ownTriples(c.old.Describe(entry)))
		}
		if err := c.putEntry(entry); err != nil {
			return err
		}
	}
	return c.Flush()
}

func (c *conversion) putEntry(entry *records.Entry) error {
	c.Derive(records.TableEntries, entry.Key(), entry.Encode())
	return c.Tx.FlushIfLarge()
}

// eachEntry calls visit with the entries of some of a source's records, and keeps what it changes.
func (c *conversion) eachEntry(source string, ids []string, visit func(*records.Entry) error) error {
	for _, id := range ids {
		entry, err := c.Entry(source, id)
		if err == nil {
			err = visit(entry)
		}
		if err == nil {
			err = c.putEntry(entry)
		}
		if err = cmp.Or(err, c.Ctx.Err()); err != nil {
			return err
		}
	}
	return c.Flush()
}

func ownTriples(record *describe.Record) (triples []rdf.Quad) {
	for _, node := range record.Nodes {
		if node.Own {
			triples = slices.AppendSeq(triples, node.Triples())
		}
	}
	return triples
}

var (
	extendsAnother = lazyregexp.New(`(?m)(^|[{,])\s*["']?extends["']?\s*:`)
	inBraces       = lazyregexp.New(`^((?:\s*#.*\n)*\s*\{)`)
)

// keepStandalone returns a stored crosswalk that says so if it extends nothing. In format 1 such a
// crosswalk mapped only what it named, and it must not begin to publish other columns.
func keepStandalone(text string) string {
	start := 0
	if divider := strings.LastIndex(text, "\n---\n"); divider >= 0 {
		start = divider + len("\n---\n")
	}
	switch last := text[start:]; {
	case last == "" || extendsAnother.MatchString(last):
		return text
	case inBraces.MatchString(last):
		return text[:start] + inBraces.ReplaceAllString(last, "${1}extends: none, ")
	}
	return text + "extends: none\n"
}

func (c *conversion) convertSource(name string) error {
	settings, err := c.old.Settings(name)
	if err != nil {
		return err
	}
	plan := settings.Plan
	settings.Plan.Members, settings.Plan.Collections = nil, nil
	settings.Crosswalk = keepStandalone(settings.Crosswalk)
	rows, err := settings.Rows(name)
	if err != nil {
		return err
	}
	for key, row := range rows {
		c.Derive(records.TableSettings, key, row)
	}
	for _, parents := range []iter.Seq[string]{maps.Keys(plan.Members), maps.Keys(plan.Collections)} {
		for parent := range parents {
			compound := records.Compound{Members: plan.Members[parent]}
			compound.Title, compound.IsCollection = plan.Collections[parent]
			c.Derive(records.TableMembers, records.Key(name, parent), compound.Encode())
			for _, member := range compound.Members {
				c.SetParent(records.Key(name, member), parent, true)
			}
		}
	}
	reading, err := c.PutReading(plan)
	if err != nil {
		return err
	}
	ids, err := c.inOrderOfFiles(name)
	if err != nil {
		return err
	}
	c.claimed = map[uint64]bool{}
	err = c.eachEntry(name, ids, func(entry *records.Entry) error { return c.convertOriginal(entry, reading) })
	if err != nil {
		return err
	}
	if err := c.findNotes(name, ids); err != nil {
		return err
	}
	return c.compareRecords(name, ids)
}

// inOrderOfFiles returns the ids of a source's records, in the order in which to pack their originals.
func (c *conversion) inOrderOfFiles(name string) (ids []string, _ error) {
	type place struct {
		id   string
		file unique.Handle[string]
		row  int
	}
	var places []place
	for entry, err := range c.Entries(name, "") {
		if err != nil {
			return nil, err
		}
		if entry.Exists() {
			places = append(places, place{entry.ID, unique.Make(entry.File), entry.Row})
		}
	}
	slices.SortStableFunc(places, func(a, b place) int {
		return cmp.Or(cmp.Compare(a.file.Value(), b.file.Value()), cmp.Compare(a.row, b.row))
	})
	for _, p := range places {
		ids = append(ids, p.id)
	}
	return ids, nil
}

// convertOriginal packs a record's original, and gives its entry its claims.
func (c *conversion) convertOriginal(entry *records.Entry, reading string) error {
	original, claims, err := c.old.Format1Original(entry)
	if err != nil {
		return err
	}
	supplied := records.Supplied{
		Serial: c.PutOriginal(original), Hash: xxhash.Sum64(original.Record), Reading: reading, Added: entry.Hash == 0,
	}
	c.Derive(records.TableSupplied, entry.Key(), supplied.Encode())
	if len(claims) == 0 {
		return nil
	}
	for claim, err := range ntriples.Read(strings.NewReader(strings.Join(claims, "\n") + "\n")) {
		if err != nil {
			return fmt.Errorf("%w: %w", records.Damaged("claims", entry.Key()), err)
		}
		hash := build.ClaimHash(c.Base, claim, false)
		entry.Claims, c.claimed[hash] = append(entry.Claims, hash), true
	}
	return nil
}
