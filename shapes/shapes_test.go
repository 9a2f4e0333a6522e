package shapes_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

func parse(text string) iter.Seq2[rdf.Quad, error] {
	const prefixes = "PREFIX : <x:> PREFIX sh: <" + sh + "> PREFIX xsd: <" + rdf.XSD + "> PREFIX rdfs: <" + rdf.RDFS + "> "
	return turtle.ReadTriG(strings.NewReader(prefixes+text), "")
}

func compile(tb testing.TB, text string) *shapes.Set {
	tb.Helper()
	set, err := shapes.Compile(parse(text))
	if err != nil {
		tb.Fatal(err)
	}
	return set
}

func view(tb testing.TB, data string, read func(*rdfstore.Snapshot) error) {
	tb.Helper()
	if err := load(tb, parse(data)).View(read); err != nil {
		tb.Fatal(err)
	}
}

func validate(t *testing.T, shapesText, data string) (report *shapes.Report) {
	t.Helper()
	view(t, data, func(snapshot *rdfstore.Snapshot) (err error) {
		report, err = compile(t, shapesText).Validate(t.Context(), snapshot, shapes.Options{})
		return err
	})
	return report
}

func lines(results []shapes.Result) []string {
	var lines []string
	for _, result := range results {
		lines = append(lines, result.Focus.Value()+": "+result.Describe())
	}
	return lines
}

func TestIllFormedShapesAreAllReported(t *testing.T) {
	_, err := shapes.Compile(parse(`:S sh:targetClass "Photo" ; sh:minCount 1 ; sh:closed "yes" ; sh:property
		[ sh:path :a ; sh:maxCount "1" ], [ sh:path :b ; sh:pattern "(" ], [ sh:path :c ; sh:in :x, :y ],
		[ sh:path :d ; sh:nodeKind sh:URI ], [ sh:class :C ], [ sh:path _:ring ] . _:ring sh:inversePath _:ring .
		:Unused a sh:NodeShape ; sh:severity "grave" .`))
	for _, want := range []string{
		`shape <x:S>: sh:targetClass must be an IRI, not "Photo"`,
		`shape <x:S>: sh:minCount needs an sh:path`,
		`sh:closed must be true or false, not "yes"`,
		`the shape for <x:a> in <x:S>: sh:maxCount must be a whole number`,
		`sh:pattern "(" cannot be used`,
		`sh:in has 2 values`,
		`sh:in must be a list`,
		`sh:nodeKind must be one of the six`,
		`a shape without a name in <x:S>: a property shape needs an sh:path`,
		`a well-formed path of at most 1000 parts`,
		`shape <x:Unused>: sh:severity must be an IRI`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q in %v", want, err)
		}
	}
}

func TestConformingIsNeverBare(t *testing.T) {
	report := validate(t, `:S sh:targetClass :Foto ; sh:node :Lost ; sh:property [ sh:path :title ; sh:minlength 3 ] ; sh:rule [] .
		:T sh:targetClass :Foto . :U a sh:NodeShape .`, `:p a :Photo .`)
	want := []string{
		"sh:minlength is not a SHACL term, and is ignored; did you mean sh:minLength?",
		"sh:rule is ignored: it belongs to an extension of SHACL that is not supported",
		"shape <x:S> refers to <x:Lost>, which the file does not define, so every value passes it",
		"shape <x:U> has no target, and no shape with a target uses it",
		"shape <x:S> and 1 more matched no node (sh:targetClass <x:Foto>)",
	}
	if diff := cmp.Diff(want, report.Warnings); diff != "" || report.Checked != 0 || !slices.Equal(report.Skipped, want[:3]) {
		t.Errorf("%+v\n%s", report, diff)
	}
	if warnings := compile(t, `:p a :Photo .`).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "nothing is checked") {
		t.Errorf("got %q", warnings)
	}
}

func TestInnermostCauses(t *testing.T) {
	report := validate(t, `:S sh:targetNode :p ; sh:property [ sh:path :creator ; sh:node :Agent ] .
		:Agent sh:and ( [ sh:property [ sh:path :born ; sh:node :Span ] ] [ sh:nodeKind sh:IRI ] ) .
		:Span sh:property [ sh:path :begin ; sh:datatype xsd:date ] .`, `:p :creator :hale . :hale :born :when . :when :begin "soon" .`)
	if len(report.Results) != 1 || !slices.Equal(lines(report.Results[0].Causes), []string{"x:when: <x:begin> must be a valid xsd:date."}) {
		t.Errorf("got %+v", report.Results)
	}
}

func TestWordBoundariesKnowEveryScript(t *testing.T) {
	report := validate(t, `:S sh:targetObjectsOf :p ; sh:pattern "\\b(café|река|ve)\\b" .`, `:a :p "un café", "Москва река", "I ve", "naïve" .`)
	if len(report.Results) != 1 || report.Results[0].Focus.Value() != "naïve" {
		t.Errorf("got %q, want only naïve", lines(report.Results))
	}
}

func TestPatternsThatBacktrack(t *testing.T) {
	const doubled = `:S sh:targetObjectsOf :p ; sh:pattern "^(a+)+\\1$" .`
	if report := validate(t, doubled, `:s :p "aa", "a" .`); len(report.Results) != 1 || report.Results[0].Value.Value() != "a" {
		t.Errorf("got %+v", report.Results)
	}
	view(t, `:s :p "`+strings.Repeat("a", 60)+`b" .`, func(data *rdfstore.Snapshot) error {
		if _, err := compile(t, doubled).Validate(t.Context(), data, shapes.Options{}); err == nil || !strings.Contains(err.Error(), "took more than") {
			t.Errorf("got %v", err)
		}
		return nil
	})
}

func TestQueries(t *testing.T) {
	report := validate(t, `:S sh:targetNode :p ; sh:property [ sh:path ( :part :pages ) ; :multipleOf 2, 3 ] ;
			sh:not [ sh:sparql [ sh:select "SELECT $this { $this dcterms:title [] }" ] ] ;
			sh:sparql [ sh:message "{$this} has {?n} parts"@en ; sh:select "SELECT $this (COUNT(*) AS ?n) { $this <x:part> [] } GROUP BY $this" ] .
		:Multiple a sh:ConstraintComponent ; sh:parameter [ sh:path :multipleOf ] ; sh:message "{?value} is not a multiple of {$multipleOf}" ;
			sh:propertyValidator [ sh:select "SELECT ?value { $this $PATH ?value FILTER (FLOOR(?value / $multipleOf) * $multipleOf != ?value) }" ] .`,
		`:g { :p :part [ :pages 4 ], [ :pages 6 ] ; <http://purl.org/dc/terms/title> "Diary" }`)
	var got []rdf.Term
	for _, result := range report.Results {
		got = append(got, result.Messages...)
	}
	if want := []rdf.Term{rdf.String("4 is not a multiple of 3"), rdf.LangString("<x:p> has 2 parts", "en")}; !slices.Equal(got, want) || len(report.Results) != 2 {
		t.Errorf("got %v", got)
	}
	_, err := shapes.Compile(parse(`:S sh:targetNode :p ; sh:sparql [ sh:select "SELECT $this { $this ex:p }" ], [ sh:select "ASK {}" ], [] .`))
	for _, want := range []string{"line 1, column 22", "not of the form SELECT", "it is missing"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q in %v", want, err)
		}
	}
}

func TestRecursiveShapes(t *testing.T) {
	const person = `:S sh:targetSubjectsOf :knows ; sh:property [ sh:path :knows ; sh:node :S ], [ sh:path :name ; sh:minCount 1 ] .`
	// Everyone knows everyone: without care this takes factorial time.
	var crowd strings.Builder
	for i := range 40 * 40 {
		fmt.Fprintf(&crowd, ":n%d :name 1 ; :knows :n%d .\n", i/40, i%40)
	}
	if report := validate(t, person, crowd.String()); !report.Conforms() || report.Checked != 40 {
		t.Errorf("got %+v", report)
	}
	// :b conforms only on the assumption that :a does, which then proves false.
	report := validate(t, person, `:start :name 1 ; :knows :a . :a :knows :b . :b :name 1 ; :knows :a .`)
	if got := lines(report.Results); len(got) != 4 || !slices.Contains(got, "x:b: <x:knows> must conform to shape <x:S>.") {
		t.Errorf("got %q", got)
	}
	report = validate(t, `:P sh:targetNode :a ; sh:path :knows ; sh:property :P ; sh:class :C .`, `:a :knows :b . :b a :C ; :knows :a .`)
	if got := lines(report.Results); !slices.Equal(got, []string{"x:b: <x:knows> must be of class <x:C>."}) {
		t.Errorf("got %q", got)
	}
}

func TestEndlessChainIsRefused(t *testing.T) {
	var chain strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&chain, ":n%d :next :n%d .\n", i, i+1)
	}
	err := load(t, parse(chain.String())).View(func(data *rdfstore.Snapshot) error {
		_, err := compile(t, `:S sh:targetNode :n0 ; sh:property [ sh:path :next ; sh:node :S ] .`).Validate(t.Context(), data, shapes.Options{})
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "nested nodes") {
		t.Errorf("got %v", err)
	}
}

func TestVisibleGraphsAreOneGraph(t *testing.T) {
	set := compile(t, `:S sh:targetClass :Photo ; sh:property [ sh:path :title ; sh:maxCount 1 ] .`)
	view(t, `:g { :p a :Photo ; :title 1 } :h { :p a :Photo ; :title 1 } :hidden { :p :title 2 }`, func(data *rdfstore.Snapshot) error {
		all, errAll := set.Validate(t.Context(), data, shapes.Options{})
		some, errSome := set.Validate(t.Context(), data.Restrict(func(g rdf.Term) bool { return g.Value() != "x:hidden" }), shapes.Options{})
		if len(all.Results) != 1 || !some.Conforms() || some.Checked != 1 {
			t.Errorf("got %+v and %+v", all, some)
		}
		return errors.Join(errAll, errSome)
	})
}

const photoShapes = `:S sh:targetClass :Item ; sh:property [ sh:path :title ; sh:minCount 1 ; sh:datatype xsd:string ],
		[ sh:path :subject ; sh:class :Concept ], [ sh:path ( :subject :label ) ; sh:pattern "^Topic" ] .
	:T sh:targetObjectsOf :subject ; sh:targetNode :absent ; sh:nodeKind sh:IRI .`

// photos has a photograph without a title in every seven.
func photos(n int) string {
	var text strings.Builder
	text.WriteString(":Photo rdfs:subClassOf :Item .\n")
	for i := range n {
		fmt.Fprintf(&text, ":p%d a :Photo ; :subject :c%d . :c%[2]d a :Concept ; :label 'Topic %[2]d' .\n", i, i*31%500)
		if i%7 != 0 {
			fmt.Fprintf(&text, ":p%d :title 'View %[1]d' .\n", i)
		}
	}
	return text.String()
}

func TestManyNodes(t *testing.T) {
	set := compile(t, photoShapes)
	view(t, photos(7000), func(data *rdfstore.Snapshot) error {
		run := func(ctx context.Context, options shapes.Options) (*shapes.Report, error) {
			return set.Validate(ctx, data, options)
		}
		whole, err := run(t.Context(), shapes.Options{})
		if err != nil || len(whole.Results) != 1000 || whole.Checked != 7000+500+1 {
			t.Fatalf("got %d results of %d nodes, %v", len(whole.Results), whole.Checked, err)
		}
		for i, result := range whole.Results {
			if result.Focus.Value() != fmt.Sprint("x:p", 7*i) {
				t.Fatalf("result %d is for %s", i, result.Focus)
			}
		}

		var chosen []rdfstore.ID
		for _, name := range []string{"x:p14", "x:p1", "x:p14", "x:c0", "x:title"} {
			id, _ := data.Lookup(rdf.IRI(name))
			chosen = append(chosen, id)
		}
		if some, err := run(t.Context(), shapes.Options{Nodes: chosen}); err != nil || some.Checked != 3 || len(some.Results) != 1 {
			t.Errorf("got %+v, %v", some, err)
		}
		var most []rdfstore.ID
		for i := range 4900 {
			id, _ := data.Lookup(rdf.IRI(fmt.Sprint("x:p", 1400+i)))
			most = append(most, id)
		}
		if many, err := run(t.Context(), shapes.Options{Nodes: most}); err != nil || many.Checked != 4900 || len(many.Results) != 700 {
			t.Errorf("got %d results of %d nodes, %v", len(many.Results), many.Checked, err)
		}
		if none, err := run(t.Context(), shapes.Options{Nodes: chosen[:0]}); err != nil || none.Checked != 0 || len(none.Warnings) != 0 {
			t.Errorf("got %+v, %v", none, err)
		}

		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		found := 0
		streamed, err := run(ctx, shapes.Options{Found: func(shapes.Result) error { found++; return nil }})
		if err != nil || found != 1000 || streamed.Conforms() || streamed.Results != nil {
			t.Errorf("got %d, %+v, %v", found, streamed, err)
		}
		if _, err := run(ctx, shapes.Options{Found: func(shapes.Result) error { cancel(); return nil }}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		return nil
	})
}

func FuzzCompile(f *testing.F) {
	f.Add(photoShapes)
	f.Add(`:S sh:targetSubjectsOf :title ; sh:closed true ; sh:xone ( :S [ sh:not :S ] ) ; sh:property [ sh:path [ sh:oneOrMorePath [ sh:inversePath :subject ] ] ;
		sh:qualifiedValueShape :S ; sh:qualifiedMinCount 1 ; sh:lessThan :title ; sh:languageIn ( "en" ) ; sh:minInclusive 2 ] .`)
	store := load(f, parse(photos(10)))
	f.Fuzz(func(t *testing.T, text string) {
		set, err := shapes.Compile(parse(text))
		if err != nil {
			return
		}
		_ = store.View(func(data *rdfstore.Snapshot) error {
			report, err := set.Validate(t.Context(), data, shapes.Options{})
			if err == nil && report.Conforms() != (len(report.Quads()) == 2) {
				t.Errorf("got %+v", report)
			}
			return err
		})
	})
}

func BenchmarkValidate(b *testing.B) {
	set := compile(b, photoShapes)
	view(b, photos(50_000), func(data *rdfstore.Snapshot) error {
		one, _ := data.Lookup(rdf.IRI("x:p25000"))
		for name, options := range map[string]shapes.Options{"all": {}, "one": {Nodes: []rdfstore.ID{one}}} {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					if _, err := set.Validate(b.Context(), data, options); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		return nil
	})
}
