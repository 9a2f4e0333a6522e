package authority

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/gazetteer"
)

// typed makes a MADS file of rows such as "Topic|Cats|Kitties": a type, a label and variants.
func typed(namespace string, rows ...string) File {
	text := "@prefix m: <http://www.loc.gov/mads/rdf/v1#> .\n"
	for i, row := range rows {
		cells := strings.Split(row, "|")
		text += fmt.Sprintf("<%sx%d> a m:%s ; m:authoritativeLabel %q", namespace, i, cells[0], cells[1])
		for _, variant := range cells[2:] {
			text += fmt.Sprintf(" ; m:hasVariant [ m:variantLabel %q ]", variant)
		}
		text += " .\n"
	}
	return textFile("typed.ttl", text)
}

func typedSet(t *testing.T) *Set {
	folder := t.TempDir()
	mustLoad(t, folder, "lcsh", typed(sh,
		"Topic|Italians", "Topic|Asians", "Topic|Musicians", "Topic|Barns", "Topic|Lighthouses", "Topic|River boats", "Topic|Eagle",
		"Topic|Small business", "Topic|Civil rights demonstrations", "Topic|Resorts", "Topic|Maps", "GenreForm|Maps",
		"Geographic|Ohio River", "Geographic|Harpeth River (Tenn.)", "Geographic|Thebes (Egypt : Extinct city)",
		"ComplexSubject|United States--History--Civil War, 1861-1865",
	), textFile("more.ttl", `@prefix m: <http://www.loc.gov/mads/rdf/v1#> . @prefix : <`+sh+`> .
		:sh1 m:authoritativeLabel "Bands" ; m:isMemberOfMADSCollection :collection_Subdivisions .
		:sh2 m:authoritativeLabel "Bread"@en, "Pain"@fr .`))
	crowd := []string{"PersonalName|Smith, Don"}
	for i := range 30 {
		crowd = append(crowd, fmt.Sprintf("PersonalName|Smith, Al, %d-", 1900+i), fmt.Sprintf("PersonalName|Roe, Don, %d-", 1900+i))
	}
	mustLoad(t, folder, "lcnaf", typed(n, append(crowd,
		"PersonalName|Hall, Morris", "PersonalName|Vaden, Tommy", "PersonalName|Pellow, Owen James, 1961-|Pellow, O. J.",
		"PersonalName|Trask, Ida, 1750-1820|Trask, I. M.", "PersonalName|García Márquez, Gabriel, 1927-2014",
		"CorporateName|Council of Area Mothers|CAMPUS", "CorporateName|Harwick Canning Company", "CorporateName|Duquesne University",
		"Title|Main street", "Title|Barn", "Geographic|China", "Geographic|Lebanon", "Geographic|Lebanon (Tenn.)", "Geographic|Ohio",
		"Geographic|Xenia (Ohio)", "Geographic|Paris (France)", "Geographic|Paris (Tenn.)", "Geographic|Lincoln Park (Ill.)",
		"Geographic|Union (Knox County, Ohio)", "Geographic|Union (Ross County, Ohio)",
	)...))
	topics := []string{"Topic|Dogs|Beagles", "Topic|Segregation|Desegregation", "Topic|Drugstores|Drug stores"}
	for i := range fewestForWords {
		topics = append(topics, fmt.Sprintf("Topic|Type %d", i))
	}
	mustLoad(t, folder, "tgm", typed("http://id.loc.gov/vocabulary/graphicMaterials/", topics...))
	return mustOpen(t, folder)
}

func TestEvidence(t *testing.T) {
	set := typedSet(t)
	tennessee := Evidence{Point: &gazetteer.Point{Latitude: 36.208, Longitude: -86.291}}
	among := func(code string) Evidence { return Evidence{Region: gazetteer.Coded(code)} }
	dated := func(year int) Evidence { return Evidence{Earliest: year, NotBefore: year} }
	for _, c := range []struct {
		field, term string
		evidence    Evidence
		// want is the status, the first candidate's label and some of its reason.
		want string
	}{
		{"subject", "campus", Evidence{}, "review|Council of Area Mothers|common word"},
		{"subject", "Campus", Evidence{}, "review|Council of Area Mothers|acronym"},
		{"subject", "china", Evidence{}, "review|China|common word"},
		{"place", "china", Evidence{}, "matched|China|"},
		{"subject", "Main Street", Evidence{}, "review|Main street|title of a work"},
		{"subject", "Barn", Evidence{}, "matched|Barns|plural"},
		{"subject", "Harwick Canning Company", Evidence{}, "matched|Harwick Canning Company|"},
		{"creator", "Barns", Evidence{}, "none||"},
		{"subject", "Morris Hall", Evidence{}, "review|Hall, Morris|may not be a person"},
		{"", "Morris Hall", Evidence{}, "review|Hall, Morris|may not be a person"},
		{"creator", "Tommy Vaden", Evidence{}, "matched|Vaden, Tommy|inverted"},
		{"creator", "Smith, Don", Evidence{}, "review|Smith, Don|common name"},
		{"creator", "Dr. Gabriel Garcia Marquez (1927-2014)", Evidence{}, "matched|García Márquez, Gabriel, 1927-2014|"},
		{"creator", "Pellow, O. J.", dated(1894), "review|Pellow, Owen James, 1961-|born in 1961, and a record dates from 1894"},
		{"creator", "Pellow, O. J.", dated(1994), "matched|Pellow, Owen James, 1961-|"},
		{"creator", "Trask, I. M.", dated(1950), "review|Trask, Ida, 1750-1820|died in 1820"},
		{"subject", "Trask, I. M.", dated(1950), "matched|Trask, Ida, 1750-1820|"},
		{"creator", "University of Idaho", Evidence{}, "none||"},

		{"subject", "Bands", Evidence{}, "review|Bands|only a subdivision"},
		{"subject", "Pain", Evidence{}, "review|Bread|another language (fr)"},
		{"subject", "Italian", Evidence{}, "review|Italians|adjective"},
		{"subject", "Asian", Evidence{}, "review|Asians|adjective"},
		{"subject", "Musician", Evidence{}, "matched|Musicians|"},
		{"subject", "Beagles", Evidence{}, "matched|Dogs|may be broader"},
		{"subject", "Desegregation", Evidence{}, "matched|Segregation|may be broader"},
		{"subject", "Light house", Evidence{}, "matched|Lighthouses|compound"},
		{"subject", "riverboat", Evidence{}, "matched|River boats|compound"},
		{"subject", "Small businesses", Evidence{}, "matched|Small business|plural"},
		{"subject", "Civil rights demostrations", Evidence{}, "matched|Civil rights demonstrations|typing mistake"},
		{"subject", "Reports", Evidence{}, "review|Resorts|near"},
		{"subject", "United States Civil War, 1861-1865", Evidence{}, "matched|United States--History--Civil War, 1861-1865|"},
		{"subject", "Maps", Evidence{}, "matched|Maps|exact"},

		{"place", "Ohio River", Evidence{}, "matched|Ohio River|"},
		{"place", "Harpeth (Tenn.)", Evidence{}, "none||"},
		{"place", "Eagle", Evidence{}, "none||"},
		{"place", "Harpeth River", Evidence{}, "matched|Harpeth River (Tenn.)|qualifier"},
		{"place", "Harpeth River", among("US-ID"), "none||"},
		{"place", "Thebes (Egypt)", Evidence{}, "matched|Thebes (Egypt : Extinct city)|qualifier"},
		{"place", "Xenia, Greene County, Ohio, United States", Evidence{}, "matched|Xenia (Ohio)|"},
		{"place", "United States--Ohio--Greene County--Xenia", Evidence{}, "matched|Xenia (Ohio)|"},
		{"subject", "Xenia (Ohio). Police", Evidence{}, "none||"},
		{"place", "Ohio, USA", Evidence{}, "matched|Ohio|"},
		{"place", "Union, Ross County, OH", Evidence{}, "matched|Union (Ross County, Ohio)|"},
		{"place", "Lincoln Park, Chicago, Illinois", Evidence{}, "review|Lincoln Park (Ill.)|in Chicago"},
		{"place", "Xenia", Evidence{}, "review|Xenia (Ohio)|qualifier"},
		{"place", "Xenia", among("US-OH"), "matched|Xenia (Ohio)|"},
		{"place", "Xenia (Ohio)", tennessee, "review|Xenia (Ohio)|coordinates are not in Ohio"},
		{"place", "Lebanon", Evidence{}, "matched|Lebanon|"},
		{"place", "Lebanon", tennessee, "matched|Lebanon (Tenn.)|"},
		{"place", "Lebanon", among("US-TN"), "review|Lebanon|suggest \"Lebanon (Tenn.)\""},
		{"place", "Paris", among("US-TN"), "review|Paris (Tenn.)|may mean \"Paris (France)\""},
	} {
		result, err := set.Match(t.Context(), Query{Term: c.term, Field: c.field, Evidence: c.evidence, Brief: true})
		want, first := strings.Split(c.want, "|"), Candidate{}
		if result.Status != None {
			first = result.Candidates[0]
		}
		if err != nil || string(result.Status) != want[0] || first.Label != want[1] || !strings.Contains(first.Reason, want[2]) {
			t.Errorf("%s %q gives %+v, %v; want %s", c.field, c.term, result, err, c.want)
		}
	}
}

func TestLabelInTheTermsLanguageIsSafe(t *testing.T) {
	result, err := typedSet(t).Match(t.Context(), Query{Term: "Pain", Language: "fr-CA"})
	if err != nil || result.Status != Matched {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestRewordedVariantIsNotBroader(t *testing.T) {
	result, err := typedSet(t).Match(t.Context(), Query{Term: "Drug stores"})
	if err != nil || result.Status != Matched || result.Candidates[0].Broader {
		t.Errorf("got %+v, %v", result, err)
	}
}
