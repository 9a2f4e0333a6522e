package change

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// queueForRule queues the records that a new last fix may change. Such a fix sees the values that
// are stored, so if it looks for certain texts the store's indexes can find them.
func (w *Writer) queueForRule(source string, rule *fix.Rule) error {
	property, texts := searchFor(rule)
	if property == "" {
		return w.QueueSource(source)
	}
	view := w.GraphsOf(source)
	for _, name := range []string{property, ontologies.SKOSExactMatch} {
		predicate, known := view.Lookup(rdf.IRI(name))
		if !known {
			continue
		}
		var object rdfstore.ID
		matches := false
		cursor := view.Cursor(rdfstore.POSG)
		cursor.Seek(rdfstore.Key{predicate}, 1)
		for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
			for _, key := range keys {
				if key[1] != object {
					object, matches = key[1], texts(view.Term(key[1]).Value())
				}
				if !matches {
					continue
				}
				if err := w.queueUsers(view, key[2]); err != nil {
					return err
				}
			}
		}
	}
	return w.queueUnindexed(source)
}

// queueUsers queues the records that lead to a node.
func (w *Writer) queueUsers(view *rdfstore.Snapshot, node rdfstore.ID) error {
	for key := range w.Users(view, node) {
		if err := w.Queue(key); err != nil {
			return err
		}
	}
	return nil
}

// searchFor returns the property whose stored texts show which records a rule may change, and a test
// of those texts. The property is "" if any record may change.
func searchFor(rule *fix.Rule) (property string, matches func(string) bool) {
	if rule.Action == fix.Private {
		return "", nil // It also sees values as they were before other fixes.
	}
	isPlainText := func(text string) bool {
		return !strings.Contains(text, "://") && strings.ContainsFunc(text, unicode.IsLetter)
	}
	if len(rule.Old) > 0 && !rule.Pattern && !slices.ContainsFunc(rule.Old, func(old string) bool { return !isPlainText(old) }) {
		return labelProperty(rule.Target), rule.Matches
	}
	// A pattern sees a heading's text before its link is cut off, but other texts as they are stored.
	if rule.Pattern && rule.Target.Kind == ontologies.KindText {
		return labelProperty(rule.Target), rule.Matches
	}
	for field, value := range rule.Conditions() {
		if property := labelProperty(field); property != "" && isPlainText(value) {
			return property, func(text string) bool { return mapping.Value{Text: text}.Is(value) }
		}
	}
	return "", nil
}

// labelProperty returns the property that holds a field's values as they were typed, if one does.
func labelProperty(field ontologies.Field) string {
	switch field.Kind {
	case ontologies.KindText:
		return field.Property
	case ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace:
		return ontologies.SKOSPrefLabel
	case ontologies.KindCollection:
		return ontologies.DCTermsTitle
	}
	return ""
}

// placeholderRule is that of the finding on a value that only says that there is none.
const placeholderRule = "placeholder"

// queueUnindexed queues the records whose values are not all in their triples: the edited ones, and
// those with a placeholder.
func (w *Writer) queueUnindexed(name string) error {
	for key := range w.Tx.Range(records.TableEdits, records.Prefix(name), "") {
		record, _ := records.RecordOfRow(records.TableEdits, key)
		if err := w.Queue(record); err != nil {
			return err
		}
	}
	source, err := w.Source(name)
	if err != nil {
		return err
	}
	isPlaceholder := func(rule *records.Rule) bool { return rule.Name == placeholderRule && rule.Count > 0 }
	if !slices.ContainsFunc(source.Rules, func(rule records.Rule) bool { return isPlaceholder(&rule) }) {
		return nil
	}
	for finding, err := range w.SourceFindings(source, "", isPlaceholder) {
		if err == nil {
			err = w.Queue(records.Key(name, finding.Record))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
