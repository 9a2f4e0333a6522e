package describe

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

const testBase = "https://example.org/"

func testItem(n int) string { return fmt.Sprint(testBase, "item/a/", n) }

// addRecords gives each record three of many subjects. Some have a label in French, and some a link.
func addRecords(tx *rdfstore.Tx, scope Scope, records int) {
	random := rand.New(rand.NewPCG(1, 2))
	add := func(subject rdf.Term, property string, object, graph rdf.Term) {
		tx.Add(rdf.Quad{Subject: subject, Predicate: rdf.IRI(property), Object: object, Graph: graph})
	}
	for n := range records {
		item := rdf.IRI(testItem(n))
		add(item, ontologies.DCTermsTitle, rdf.String(fmt.Sprint("Title ", n)), scope.Public)
		add(rdf.IRI(testItem(n)+mapping.AggregationSuffix), ontologies.EDMAggregatedCHO, item, scope.Public)
		for range 3 {
			number := random.IntN(2 * mostDescribed)
			subject, authority := rdf.IRI(fmt.Sprint(testBase, "concept/", number)), rdf.IRI(fmt.Sprint("urn:a:", number%7))
			add(item, ontologies.DCTerms+"subject", subject, scope.Public)
			add(subject, ontologies.SKOSPrefLabel, rdf.String(fmt.Sprint("Subject ", number)), scope.Public)
			switch number % 4 {
			case 0:
				add(subject, ontologies.SKOSPrefLabel, rdf.LangString("Sujet", "fr"), scope.Public)
			case 1:
				add(subject, ontologies.SKOS+"exactMatch", authority, scope.Links)
				add(authority, ontologies.SKOSPrefLabel, rdf.String(""), scope.Links)
			}
		}
	}
}

func textOf(record *Record) string {
	var text strings.Builder
	for _, node := range record.Nodes {
		fmt.Fprintln(&text, node.Term, node.ID, node.Own, node.borrowed)
		for _, property := range node.Properties {
			for _, value := range property.Values {
				fmt.Fprintln(&text, " ", property.IRI, value.Term, value.Node != nil, value.Private, value.Link)
			}
		}
	}
	return text.String()
}

func TestARecordIsTheSameWhateverWasReadBeforeIt(t *testing.T) {
	const records = 2 * mostDescribed
	scope := Scope{Base: testBase, Public: rdf.IRI("urn:public"), Links: rdf.IRI("urn:links")}
	store, err := rdfstore.Open(filepath.Join(t.TempDir(), "a.db"), rdfstore.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	err = store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		addRecords(tx, scope, records)
		if err := tx.Flush(); err != nil {
			return err
		}
		reader := NewReader(tx.Snapshot, scope)
		for turn := range 2 * records {
			item := testItem(turn % records)
			if turn > records {
				item = testItem(turn * 7919 % records)
			}
			got, want := textOf(reader.Record(item, Layout{})), textOf(NewReader(tx.Snapshot, scope).Record(item, Layout{}))
			if got != want || !strings.Contains(got, "Subject ") {
				t.Fatalf("after %d others, the record is\n%s\nand alone it is\n%s", turn, got, want)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
