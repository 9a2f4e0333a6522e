package dump

import (
	"archive/zip"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/rdf"
)

// FuzzRead has a seed for each kind of file that a vocabulary comes in.
func FuzzRead(f *testing.F) {
	const skos = "http://www.w3.org/2004/02/skos/core#"
	for _, seed := range []string{
		"1\tMoscow\tMoscow\tMoskau\t46.7\t-117.0\tP\tPPL\tUS\t\tID\t\t\t\t\t\t\t\t\n",
		"https://sws.geonames.org/1/\n" + `<r:RDF xmlns:r="` + rdf.RDF + `" xmlns="http://www.geonames.org/ontology#">` +
			`<Feature r:about="https://sws.geonames.org/1/"><name>Moscow</name></Feature></r:RDF>` + "\n",
		"=LDR  00000nz  a2200000n  4500\n=001  sh1\n=024  7\\$ahttp://example.org/1$2uri\n=150  \\\\$aCats$xFood\n=450  \\\\$aFelis\n",
		"@prefix : <" + skos + "> . <urn:1> :prefLabel 'Cats'@en, 'Chats'@fr ; :broader <urn:2> ; :altLabel 'Felis' .",
		"@prefix : <" + skos + "> . @prefix x: <http://www.w3.org/2008/05/skos-xl#> .\n" +
			"<urn:1> x:prefLabel _:a . _:a x:literalForm 'Cats' .",
		"Local terms\nuri,label,variants,broader,latitude,longitude\nurn:1,Ithaca,Itaka|Ithaka,urn:2,42.4,-76.5\n",
		`{"@id":"/authorities/subjects/sh1","@graph":[{"@id":"http://id.loc.gov/authorities/subjects/sh1",` +
			`"@type":["madsrdf:Topic"],"madsrdf:authoritativeLabel":"Cats","madsrdf:hasVariant":{"@id":"_:a"}},` +
			`{"@id":"_:a","madsrdf:variantLabel":{"@value":"Felis"}}]}`,
	} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, isZipped bool) {
		if isZipped {
			text = zipped(t, text)
		}
		file := File{Name: "file", Content: strings.NewReader(text), Scratch: t.TempDir()}
		_ = Read(t.Context(), file, func(h *heading.Heading) error {
			if !rdf.ValidIRI(h.URI) || len(h.Label) > MaxLabel {
				t.Errorf("got %+v", h)
			}
			return nil
		})
	})
}

func zipped(t *testing.T, text string) string {
	var data strings.Builder
	archive := zip.NewWriter(&data)
	member, err := archive.Create("US.txt")
	if err == nil {
		_, err = member.Write([]byte(text))
	}
	if err != nil || archive.Close() != nil {
		t.Fatal("the archive could not be made")
	}
	return data.String()
}
