package profile_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
)

const plainShapes = `PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX dcterms: <http://purl.org/dc/terms/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
	<#Item> sh:targetSubjectsOf dcterms:creator ; sh:property
		[ sh:path dcterms:title ; sh:name "Name <b>|" ; sh:maxCount 1 ; sh:severity sh:Warning ; sh:message "Un seul."@fr, "Just one."@en ],
		[ sh:path dcterms:creator ; sh:minCount 1 ; sh:node [ sh:property [ sh:path skos:prefLabel ; sh:minLength 3 ] ] ] .`

func TestFindingsOfPlainShapes(t *testing.T) {
	p := must(profile.Load(t.Context(), save(t, "ours.ttl", []byte(plainShapes))))
	got := newChecker(t).findings(p, triples(`<> dcterms:title "A", "B" ; dcterms:creator [ skos:prefLabel "X" ] .`))
	const item = "http://example.org/item/test/r1"
	want := []mapping.Finding{
		{Severity: mapping.Warning, Rule: "title-max-count", Message: "Just one.", Advice: "Remove the extra values.", Record: item, Field: "title", Value: "A | B"},
		{Severity: mapping.Violation, Rule: "creator-node", Advice: "Lengthen the value.", Record: item, Field: "creator", Value: "X",
			Message: "dcterms:creator must conform to a shape without a name: skos:prefLabel must have at least 3 characters."},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestDictionary(t *testing.T) {
	for name, wants := range map[string][]string{
		"ppc": {"| Rights | Required | no | edm:rights |", "| Preview | Required when applicable |", "| Place | Strongly recommended | yes |", "- Vocabulary: lcsh, tgm, lcnaf",
			"| preview-of-image | warning | An image needs a preview. |", "## The record as a whole"},
		"byu-photographs":                        {"only a title is required", "| Refresh (private) |", "- Left out of the keyword search."},
		save(t, "ours.ttl", []byte(plainShapes)): {`| Name &lt;b>\| | Optional | no | dcterms:title |`, "Must have at least 1 value."},
	} {
		var markdown, page strings.Builder
		p := must(profile.Load(t.Context(), name))
		if err := errors.Join(p.WriteMarkdown(&markdown), p.WriteHTML(&page)); err != nil {
			t.Fatal(err)
		}
		for _, want := range wants {
			if !strings.Contains(markdown.String(), want) {
				t.Errorf("want %q in\n%s", want, &markdown)
			}
		}
		if text := page.String(); strings.Contains(text, "Name <b>") || strings.Count(text, "<section id") != len(p.Fields()) {
			t.Errorf("got\n%s", text)
		}
	}
}

func TestSourceRemembersItsProfile(t *testing.T) {
	shapes := save(t, "ours.ttl", []byte(plainShapes))
	if err := os.WriteFile(strings.TrimSuffix(shapes, "ttl")+"yaml", []byte("fields: {title: Caption}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"", "PPC", "testdata/postcards.csv", shapes, save(t, "empty.ttl", nil)} {
		p := must(profile.Load(t.Context(), name))
		again := must(profile.Unmarshal(must(p.MarshalBinary())))
		if diff := cmp.Diff(p.Fields(), again.Fields()); diff != "" || again.Name != p.Name || !bytes.Equal(again.Crosswalk().Text(), p.Crosswalk().Text()) {
			t.Errorf("%s came back as %s\n%s", name, again.Name, diff)
		}
	}
	if _, err := profile.Load(t.Context(), "pcc"); !errors.Is(err, profile.ErrUnknown) || !strings.Contains(err.Error(), "ppc") {
		t.Errorf("got %v", err)
	}
}
