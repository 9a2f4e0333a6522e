package catalog_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdfstore"
)

// withoutIDs has no column that could give ids.
const withoutIDs = "title,description,rights\n" +
	"Depot in snow,Seen from the north,Ask the library\n" +
	"Interview with Ann Lee,About her illness,Ask the library\n" +
	"Mill race,Seen from the bridge,Ask the library\n"

// named returns the name of the record that has a title.
func (l library) named(title string) (name string) {
	l.t.Helper()
	catalogtest.Must(l.t, l.View(func(snapshot *rdfstore.Snapshot) error {
		reader := records.NewReader(snapshot)
		for entry, err := range reader.Entries("", "") {
			catalogtest.Must(l.t, err)
			if entry.Exists() && reader.DescribeWhole(entry).Item.Text(ontologies.DCTermsTitle) == title {
				name = entry.Name()
			}
		}
		return nil
	}))
	return name
}

func (l library) hide(name string) {
	l.t.Helper()
	l.must(l.Hide(l.t.Context(), catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{name}}}))
}

func (l library) update(text string) {
	l.t.Helper()
	l.must(l.Update(l.t.Context(), catalog.UpdateRequest{Text: text}))
}

// add ingests a sheet, by default into "gifts", and returns the rules of its warnings.
func (l library) add(sheet string, request catalog.IngestRequest) (result catalog.IngestResult, rules []string) {
	l.t.Helper()
	if request.Source == "" {
		request.Source = "gifts"
	}
	request.Inputs = []catalog.Input{{Path: catalogtest.File(l.t, "gifts.csv", sheet)}}
	request.Found = func(finding mapping.Finding) {
		if finding.Severity == mapping.Warning && !strings.HasSuffix(finding.Rule, "-recommended") {
			rules = append(rules, finding.Rule)
		}
	}
	result, err := l.Ingest(l.t.Context(), request)
	catalogtest.Must(l.t, err)
	return result, rules
}

func TestAHiddenRecordWithoutAnIDStaysHiddenWhenItsTextChanges(t *testing.T) {
	const ferry = "Ferry landing,Taken in flood,Ask the library\n"
	retitled := strings.Replace(withoutIDs, "Interview with Ann Lee", "Ann Lee talks", 1) + ferry
	numbered := "id," + strings.NewReplacer("\nD", "\n1,D", "\nI", "\n2,I", "\nM", "\n3,M", "\nF", "\n4,F").Replace(retitled)
	for name, test := range map[string]struct {
		sheet   string
		request catalog.IngestRequest
		between func(library)
	}{
		"a new title":    {sheet: retitled},
		"in a sync":      {sheet: retitled, request: catalog.IngestRequest{Sync: true}},
		"alone":          {sheet: "title,description\nInterview with Ann Lee,A long talk of many things\nFerry landing,\n"},
		"a new column":   {sheet: strings.ReplaceAll(withoutIDs+ferry, "\n", ",format\n")},
		"ids at last":    {sheet: numbered, request: catalog.IngestRequest{Mapping: catalog.Mapping{Set: map[string]string{"id": "n{id}"}}}},
		"source removed": {sheet: retitled, between: func(l library) { l.remove(catalog.Selection{Source: "gifts"}) }},
		"a month missed": {sheet: retitled, between: func(l library) {
			l.add(strings.Replace(withoutIDs, "Interview with Ann Lee,About her illness,Ask the library\n", "", 1),
				catalog.IngestRequest{Sync: true})
		}},
		"undone": {sheet: retitled, between: func(l library) {
			l.ingest(retitled, "")
			l.must(l.Undo(l.t.Context(), catalog.UndoRequest{}))
		}},
	} {
		l := newLibrary(t)
		l.ingest(withoutIDs, "")
		l.hide(l.named("Interview with Ann Lee"))
		if test.between != nil {
			test.between(l)
		}
		result, rules := l.add(test.sheet, test.request)
		if l.exports("Ann Lee", false) || !l.exports("Ferry", false) || !l.exports("Mill race", false) {
			t.Errorf("%s: the wrong records are public", name)
		}
		if result.Total().Hidden != 1 || !slices.Contains(rules, "successor-hidden") {
			t.Errorf("%s: got %+v and the warnings %q", name, result.Total(), rules)
		}
	}
}

func TestAHiddenRecordThatIsRewrittenIsGuessedAtOnce(t *testing.T) {
	l := newLibrary(t)
	l.ingest(withoutIDs, "")
	l.hide(l.named("Interview with Ann Lee"))
	sheet := strings.Replace(withoutIDs, "Interview with Ann Lee,About her illness", "Oral history 7,Medical matters", 1)
	for n := range 30 {
		sheet += fmt.Sprintf("Postcard %d,,Ask the library\n", n)
	}
	if counts := l.ingest(sheet, "").Total(); counts.Hidden != 10 || l.exports("Medical", false) {
		t.Errorf("got %+v, want the rewritten record among 10 hidden ones", counts)
	}
	l.ingest(sheet+"Ferry landing,Taken in flood,Ask the library\n", "")
	if !l.exports("Ferry", false) {
		t.Error("a later file's new record is hidden too")
	}
}

func TestAValueMadePrivateByHandStaysSoWhenARecordWithoutAnIDChanges(t *testing.T) {
	for name, makePrivate := range map[string]func(library){
		"by a fix": func(l library) {
			l.must(l.Fix(t.Context(), catalog.FixRequest{Import: inputOf(
				"- {fix: private, field: description, where: [{field: title, is: Interview with Ann Lee}]}\n")}))
		},
		"by an update": func(l library) {
			l.update(`DELETE { ?s dcterms:description ?o } INSERT { GRAPH <http://localhost:8080/private/gifts> { ?s dcterms:description ?o } }
				WHERE { ?s dcterms:description ?o FILTER (CONTAINS(?o, "illness")) }`)
		},
	} {
		l := newLibrary(t)
		l.ingest(withoutIDs, "")
		makePrivate(l)
		sheet := withoutIDs
		for _, change := range [][2]string{{"Ann Lee", "Anne Lee"}, {"her illness", "a long illness"}} {
			sheet = strings.Replace(sheet, change[0], change[1], 1)
			l.add(sheet, catalog.IngestRequest{Sync: true})
			if l.exports("illness", true) || !l.exports("Anne Lee", false) {
				t.Errorf("%s: the wrong values are public after the change to %q", name, change[1])
			}
		}
	}
}

func TestAMarkedRecordWithoutAnIDFollowsItsMark(t *testing.T) {
	for sheet, isPublic := range map[string]bool{
		"title,public\nDepot,yes\nAnn Lee,yes\n": true,
		"title\nDepot\nAnn Lee\n":                false,
	} {
		l := newLibrary(t)
		l.ingest("title,public\nDepot,yes\nAnn Lee,no\n", "")
		l.ingest(sheet, "")
		if l.exports("Ann Lee", false) != isPublic {
			t.Errorf("%q: want public to be %t", sheet, isPublic)
		}
	}
}

func TestAHiddenRecordStaysHiddenWhenItsIDIsWrittenOtherwise(t *testing.T) {
	idRule := func(template string) catalog.IngestRequest {
		return catalog.IngestRequest{Mapping: catalog.Mapping{Set: map[string]string{"id": template}}}
	}
	for _, test := range []struct {
		id      string
		request catalog.IngestRequest
	}{{id: "007A"}, {id: "7a"}, {id: "007a", request: idRule("box-{Negative}")}} {
		l := newLibrary(t)
		l.add("Negative,title\n007a,Ann Lee\n008,Depot\n", idRule("{Negative}"))
		l.hide("gifts/007a")
		_, rules := l.add("Negative,title\n"+test.id+",Ann Lee\n008,Depot\n009,Ann Lee again\n", test.request)
		if l.exports(`"Ann Lee"`, false) || !l.exports("Ann Lee again", false) || !slices.Contains(rules, "successor-hidden") {
			t.Errorf("%+v: the wrong records are public; the warnings are %q", test, rules)
		}
	}
}
