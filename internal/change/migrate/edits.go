package migrate

import (
	"slices"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/capture"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

// In format 1 an edit was only a flag, and changed triples. Here the triples of each flagged record
// are compared with those that its original gives, and the differences become edits.

// findNotes sorts out what updates have said about shared nodes. On a heading that is a note. On any
// other node it is a claim of each record that uses the node.
func (c *conversion) findNotes(source string, ids []string) error {
	builder, err := build.New(c.Ctx, c.Reader, source)
	if err != nil {
		return err
	}
	noted := map[rdf.Term]bool{}
	return c.eachEntry(source, ids, func(entry *records.Entry) error {
		for _, node := range c.DescribeWhole(entry).Nodes {
			if node.Own || noted[node.Term] {
				continue
			}
			if c.Base.HeadingKind(node.Term) != "" {
				noted[node.Term] = true
				c.Derive(records.TableNotes, records.Key(source, c.NodeKey(node.Term.Value())), c.Base.StatementsRow(c.notesOn(builder, node)))
				continue
			}
			for _, s := range c.unclaimed(node) {
				if !s.Implied {
					entry.Claims = append(entry.Claims, build.ClaimHash(c.Base, s.Quad, s.Private))
				}
			}
		}
		return nil
	})
}

// unclaimed returns what the source's graphs say of a shared node that no original says.
func (c *conversion) unclaimed(node *describe.Node) (statements []records.Statement) {
	for _, property := range node.Properties {
		for _, value := range property.Values {
			triple := rdf.Quad{Subject: node.Term, Predicate: rdf.IRI(property.IRI), Object: value.Term}
			if !value.Link && !c.claimed[build.ClaimHash(c.Base, triple, false)] {
				statements = append(statements, records.Statement{Quad: triple, Private: value.Private, Implied: edit.IsImplied(c.Base, triple)})
			}
		}
	}
	return statements
}

// notesOn returns the notes on a heading, with the descriptions of the nodes that they lead to. Of
// several labels, one is the heading's own and the others are notes.
func (c *conversion) notesOn(builder *build.Builder, heading *describe.Node) (notes []records.Statement) {
	for _, s := range c.unclaimed(heading) {
		if s.Implied && len(heading.Values(s.Predicate.Value())) > 1 && c.isOtherLabel(builder, heading, s) {
			s.Implied = false
		}
		if !s.Implied {
			notes = append(notes, s)
		}
	}
	nodes, visited := []*describe.Node{heading}, map[*describe.Node]bool{heading: true}
	for ; len(nodes) > 0; nodes = nodes[1:] {
		for _, property := range nodes[0].Properties {
			for _, value := range property.Values {
				if value.Node != nil && !value.Link && !visited[value.Node] {
					nodes, visited[value.Node] = append(nodes, value.Node), true
					notes = append(notes, c.unclaimed(value.Node)...)
				}
			}
		}
	}
	return notes
}

// isOtherLabel reports whether a heading's IRI was made from another of its labels than this one.
func (c *conversion) isOtherLabel(builder *build.Builder, heading *describe.Node, s records.Statement) bool {
	names := func(label rdf.Term) bool {
		text := mapping.Value{Field: capture.FieldOfKind(c.Base.HeadingKind(heading.Term)), Text: label.Value(), Language: label.Language()}
		return slices.ContainsFunc(builder.Normalise("any", text), func(v edit.Value) bool { return v.Term() == heading.Term })
	}
	return s.Object.IsLiteral() && !names(s.Object) &&
		slices.ContainsFunc(heading.Values(s.Predicate.Value()), func(label describe.Value) bool { return names(label.Term) })
}

// compareRecords builds each record without storing it. That finds its edits, whether it must be
// hidden, and whether the stored triples are the ones that its inputs give.
func (c *conversion) compareRecords(name string, ids []string) error {
	source, err := c.Touch(name)
	if err != nil {
		return err
	}
	editor := c.NewEditor()
	var hidden []string
	err = c.eachEntry(name, ids, func(entry *records.Entry) error {
		editing, err := editor.Open(name, entry.ID)
		if err != nil {
			return err
		}
		if entry.Edited {
			if editing, err = c.keepEdits(editor, entry, editing); err != nil {
				return err
			}
		}
		built, stored := editing.Built, capture.Stored(c.Reader, entry, editing)
		entry.Hash, entry.Edited = 0, len(built.Inputs.Edits) > 0 || built.Inputs.Added
		if sameStatements(stored, editing.Edited) {
			entry.Hash, entry.Claims = built.Hash, nil
		}
		unhidden := *built
		unhidden.Hidden = ""
		entry.Claims = slices.Compact(slices.Sorted(slices.Values(append(entry.Claims, unhidden.ClaimHashes()...))))
		if built.Hidden != "" || showsPrivate(stored, editing.Edited) {
			hidden = append(hidden, entry.Key())
		}
		source.Tally.Add(built.Item)
		return c.reword(source, entry, built.Findings...)
	})
	if err != nil {
		return err
	}
	if err := c.rewordRules(source); err != nil {
		return err
	}
	for _, key := range hidden {
		if err := c.Queue(key); err != nil {
			return err
		}
	}
	source.RememberColumns()
	return c.rebuildQueued(source)
}

// keepEdits stores the differences of an edited record, and opens it again with them.
func (c *conversion) keepEdits(editor *change.Editor, entry *records.Entry, editing *change.Editing) (*change.Editing, error) {
	if err := capture.KeepDifferences(c.Reader, entry, editing); err != nil {
		return nil, err
	}
	inputs := editing.Built.Inputs
	for _, field := range editing.Changed {
		e, err := edit.Decode(c.Base, field, c.Tx.Get(records.TableEdits, records.EditKey(entry.Key(), field)))
		if err != nil {
			return nil, err
		}
		inputs.Edits = append(inputs.Edits, e)
		c.report.Edits++
	}
	return editor.OpenInputs(editing.Builder, inputs)
}

func sameStatements(a, b edit.Record) bool {
	sorted := func(record edit.Record) []records.Statement {
		return slices.SortedFunc(slices.Values(record.Statements()), func(x, y records.Statement) int { return rdf.CompareQuads(x.Quad, y.Quad) })
	}
	return slices.Equal(sorted(a), sorted(b))
}

// showsPrivate reports whether a stored record has in public a value that its inputs keep private.
func showsPrivate(stored, built edit.Record) bool {
	isPublicIn := func(record edit.Record, label string) bool {
		return slices.ContainsFunc(record.Values, func(v edit.Value) bool { return !v.IsPrivate() && v.Label() == label })
	}
	return slices.ContainsFunc(built.Values, func(v edit.Value) bool {
		return v.IsPrivate() && isPublicIn(stored, v.Label()) && !isPublicIn(built, v.Label())
	})
}

// rebuildQueued stores the records that must now be hidden or more private, and counts the hidden ones.
func (c *conversion) rebuildQueued(source *change.Source) error {
	if err := c.Rebuild(); err != nil {
		return err
	}
	for _, status := range source.Statuses() {
		if status.Last.Remains && status.Last.Hidden {
			c.report.Hidden++
		}
	}
	return nil
}
