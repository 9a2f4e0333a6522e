package shapes_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

const (
	owl    = "PREFIX owl: <http://www.w3.org/2002/07/owl#> "
	titled = ` ; sh:property [ sh:path :title ; sh:minCount 1 ] . `
)

// faulty returns the focus nodes of a report's results.
func faulty(report *shapes.Report) string {
	var nodes []string
	for _, result := range report.Results {
		nodes = append(nodes, strings.TrimPrefix(result.Focus.Value(), "x:"))
	}
	slices.Sort(nodes)
	return strings.Join(nodes, " ")
}

func validateWith(t *testing.T, set *shapes.Set, data string, options shapes.Options) (report *shapes.Report) {
	t.Helper()
	view(t, data, func(snapshot *rdfstore.Snapshot) (err error) {
		report, err = set.Validate(t.Context(), snapshot, options)
		return err
	})
	return report
}

func TestQueriesAsTargets(t *testing.T) {
	const data = `:a a :Letter ; :from :ohio . :b a :Letter ; :title "B" ; :from :ohio . :c a :Letter ; :from :utah .`
	for text, want := range map[string]string{
		`:S sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this a <x:Letter> }" ]` + titled: "a c",
		`:S sh:target [ sh:select "SELECT ?this { VALUES ?this { <x:b> <x:unheard> } }" ]` + titled:     "unheard",
		`:From a sh:SPARQLTargetType ; sh:parameter [ sh:path :place ] ; sh:select "SELECT ?this { ?this <x:from> $place }" .
			:S sh:target [ a :From ; :place :utah ]` + titled: "c",
	} {
		if report := validate(t, text, data); faulty(report) != want || report.Warnings != nil {
			t.Errorf("%s: got %q and %q, want %q", text, faulty(report), report.Warnings, want)
		}
	}
	view(t, data, func(snapshot *rdfstore.Snapshot) error {
		c, _ := snapshot.Lookup(rdf.IRI("x:c"))
		set := compile(t, `:S sh:target [ sh:select "SELECT ?this { ?this a <x:Letter> }" ]`+titled)
		report, err := set.Validate(t.Context(), snapshot, shapes.Options{Nodes: []rdfstore.ID{c}})
		if err == nil && faulty(report) != "c" {
			t.Errorf("among given nodes, got %q", faulty(report))
		}
		return err
	})
	if _, err := shapes.Compile(parse(`:S sh:target [ sh:select "SELECT ?that {}" ] .`)); err == nil || !strings.Contains(err.Error(), "?this") {
		t.Errorf("got %v", err)
	}
}

func TestARunThatSkipsNeverConforms(t *testing.T) {
	for extra, want := range map[string]string{
		`:T sh:target [ a :JavaScriptTarget ] .`:  "without an sh:select",
		`[] owl:imports <x:more> .`:               "not among the files given",
		`:S sh:minCont 1 .`:                       "did you mean sh:minCount",
		`:S sh:js [] .`:                           "not supported",
		`:S sh:node :Lost .`:                      "does not define",
		`:Map a sh:NodeShape, owl:Class` + titled: "only with RDFS inference",
		// These leave nothing unchecked.
		`:S sh:descripton "A letter" .`:                                       "",
		`[] owl:imports sh:, <http://www.w3.org/2004/02/skos/core> .`:         "",
		`:T sh:targetClass :Absent` + titled:                                  "",
		`:Letter a sh:NodeShape, owl:Class ; sh:targetClass :Letter` + titled: "",
	} {
		report := validate(t, owl+`:S sh:targetClass :Letter`+titled+extra, `:a a :Letter ; :title "A" .`)
		if report.Conforms() != (want == "") || !strings.Contains(strings.Join(report.Skipped, ""), want) {
			t.Errorf("%s: conforms is %v, having skipped %q", extra, report.Conforms(), report.Skipped)
		}
	}
}

func file(name, text string) shapes.File {
	line := new(int)
	text = "PREFIX : <x:> PREFIX sh: <" + sh + "> " + owl + text
	return shapes.File{Name: name, Line: line, Quads: syntax.Read(strings.NewReader(text), syntax.Options{File: name, Line: line})}
}

func TestImportsFromGivenFiles(t *testing.T) {
	set, err := shapes.CompileFiles(
		file("main.ttl", `[] owl:imports :titles, <http://example.org/dates.ttl> . :S sh:targetNode :a ; sh:node :Titled, :Dated .`),
		file("one.ttl", `:titles a owl:Ontology . :Titled a sh:NodeShape`+titled),
		file("folder/dates.ttl", `:Dated sh:property [ sh:path :date ; sh:minCount 1 ] .`))
	if err != nil {
		t.Fatal(err)
	}
	if report := validateWith(t, set, `:a :other 1 .`, shapes.Options{}); faulty(report) != "a a" || report.Warnings != nil {
		t.Errorf("got %+v", report)
	}
}

func TestFaultsGiveFileLineAndNamedShape(t *testing.T) {
	_, err := shapes.CompileFiles(file("a.ttl", ""), file("b.ttl", `:Published sh:targetClass :Book ;
		sh:or ( [ sh:path :issued ]
			[ sh:not [ sh:path :publisher ;
				sh:minCount "one" ] ] ) .`))
	const want = `b.ttl:4: the shape for <x:publisher> in <x:Published>: sh:minCount must be a whole number`
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestRepeatedNoticesAreSummedUp(t *testing.T) {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintf(&text, ":S%d sh:targetClass :C%[1]d . ", i)
	}
	warnings := validate(t, text.String(), `:a :p 1 .`).Warnings
	if len(warnings) != 3 || !strings.HasSuffix(warnings[2], "; and 37 more like this") {
		t.Errorf("got %q", warnings)
	}
}

func TestInference(t *testing.T) {
	const data = `:a a :Tintype ; :caption "A" ; :by :hale . :b a :Tintype . :hale a :Person .
		:caption rdfs:subPropertyOf :title . :c a <http://purl.org/dc/dcmitype/StillImage> .`
	const hierarchy = owl + `:Tintype rdfs:subClassOf :Photo . :Person rdfs:subClassOf :Agent . `
	for text, want := range map[string][2]string{
		`:S sh:targetClass :Photo` + titled:                                                                       {"", "b"},
		`:Tintype a sh:NodeShape, owl:Class` + titled:                                                             {"", "b"},
		`:S sh:targetClass <http://purl.org/dc/dcmitype/Image>` + titled:                                          {"", "c"},
		`:S sh:targetSubjectsOf :title ; sh:class :Map .`:                                                         {"", "a"},
		`:S sh:targetNode :a ; sh:property [ sh:path :by ; sh:class :Agent ] .`:                                   {"a", ""},
		`:S sh:targetNode :b ; sh:path <` + rdf.RDFType + `> ; sh:hasValue :Photo .`:                              {"b", ""},
		`:S sh:targetNode :hale ; sh:closed true ; sh:ignoredProperties (<` + rdf.RDFType + `>) .`:                {"", ""},
		`:S sh:targetNode :a, :b ; sh:sparql [ sh:select "SELECT $this { $this a <x:Photo> ; <x:title> ?t }" ] .`: {"", "a"},
	} {
		set := compile(t, hierarchy+text)
		plain, inferred := validateWith(t, set, data, shapes.Options{}), validateWith(t, set, data, shapes.Options{Infer: true})
		if got := [2]string{faulty(plain), faulty(inferred)}; got != want || inferred.Warnings != nil {
			t.Errorf("%s: got %q and %q, want %q", text, got, inferred.Warnings, want)
		}
	}
}

func TestConstraintsGivenThroughOWLRestrictions(t *testing.T) {
	report := validate(t, owl+`:Required rdfs:subClassOf [ owl:onProperty sh:minCount ; owl:hasValue 1 ] .
		:Core rdfs:subClassOf :Required . :S sh:targetNode :a ; sh:property [ a :Core ; sh:path ( :title ) ] .`, `:a :p 1 .`)
	if got := lines(report.Results); !slices.Equal(got, []string{"x:a: <x:title> must have at least 1 value."}) {
		t.Errorf("got %q", got)
	}
}
