package catalog_test

import (
	"slices"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/rdfstore"
)

// requireDescription gives the source a profile whose one rule has a message.
func (l library) requireDescription(message string) {
	l.t.Helper()
	shapes := catalogtest.File(l.t, "own.ttl", `@prefix sh: <http://www.w3.org/ns/shacl#> .
		<urn:item> a sh:NodeShape ; sh:targetSubjectsOf <http://purl.org/dc/terms/title> ; sh:property <urn:description> .
		<urn:description> sh:path <http://purl.org/dc/terms/description> ; sh:minCount 1 ; sh:message "`+message+`" .`)
	l.must(l.Remap(l.t.Context(), catalog.RemapRequest{Mapping: catalog.Mapping{Profile: shapes}}))
}

// messages returns those of the source's rules that have findings, and then those of the findings.
func (l library) messages() (messages []string) {
	l.t.Helper()
	catalogtest.Must(l.t, l.View(func(snapshot *rdfstore.Snapshot) error {
		reader := records.NewReader(snapshot)
		source, err := reader.Source("gifts")
		catalogtest.Must(l.t, err)
		for _, rule := range source.Rules {
			if rule.Count > 0 {
				messages = append(messages, rule.Message)
			}
		}
		for finding, err := range reader.SourceFindings(source, "", func(*records.Rule) bool { return true }) {
			catalogtest.Must(l.t, err)
			messages = append(messages, finding.Message)
		}
		_, err = reader.Verify(l.t.Context())
		return err
	}))
	return messages
}

func TestARuleTakesTheNewWordingOfItsFindings(t *testing.T) {
	const lacking, whole = "id,title,description\ng1,Depot,\ng2,Bridge,\n", "id,title,description\ng1,Depot,A\ng2,Bridge,B\n"
	l := newLibrary(t)
	expect := func(message string) {
		t.Helper()
		if got := l.messages(); !slices.Equal(got, []string{message, message, message}) {
			t.Errorf("got %q, want %q for the rule and its two findings", got, message)
		}
	}
	l.ingest(lacking, "")
	l.requireDescription("First.")
	expect("First.")
	l.requireDescription("Second.")
	expect("Second.")

	// The wording changes while the rule has no findings.
	l.ingest(whole, "")
	l.requireDescription("Third.")
	l.ingest(lacking, "")
	expect("Third.")
}
