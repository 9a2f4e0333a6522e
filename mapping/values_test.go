package mapping_test

import (
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

func TestValues(t *testing.T) {
	const (
		german = "language {German}"
		inC    = "rights <http://rightsstatements.org/vocab/InC/1.0/>"
		still  = "type <dcmitype:StillImage>"
	)
	for _, test := range []struct{ field, value, want, finding string }{
		{"date", "1730-1750", "date {1730-1750 | 1730/1750 | 1730-01-01 | 1750-12-31}", "date-interpreted"},
		{"date", "1911-04", "date {1911-04 | 1911-04 | 1911-04-01 | 1911-04-30}", ""},
		{"date", "1941/..", "date {1941/.. | 1941/.. | 1941-01-01}", ""},
		{"date", "2020-13-34", "date {2020-13-34}", "date-impossible"},
		{"date", "1950/1905", "date {1950/1905}", "date-impossible"},
		{"date", "7/1/51", "date {7/1/51}", "date-two-digit-year"},
		{"date", "12/10/2021", "date {12/10/2021}", "date-ambiguous"},
		{"date", "Mission period", "date {Mission period}", "date-unreadable"},
		{"temporal", "Reconstruction", "temporal {Reconstruction}", ""},
		{"date", "n.d.", "", "placeholder"},
		{"date", "undated", "", "placeholder"},
		{"date", "-0001", "", "placeholder"},
		{"place", "N.D.", "spatial {N.D.}", ""},
		{"identifier", "0000", "identifier 0000", ""},
		{"collection_url", "our site", "isShownAt our site", "url-invalid"},
		{"creator", "Unknown", "", "placeholder"},
		{"creator", "N/A", "", "placeholder"},
		{"publisher", "[s.n.]", "", "placeholder"},
		{"title", "Unknown", "title Unknown", ""},

		{"rights", "https://www.rightsstatements.org/page/InC/1.0/?language=en", inC, "rights-respelled"},
		{"rights", "https://creativecommons.org/licenses/by-nd/2.0/deed.en", "rights <http://creativecommons.org/licenses/by-nd/2.0/>", "rights-respelled"},
		{"rights", "No Known Copyright", "rights <http://rightsstatements.org/vocab/NKC/1.0/>", ""},
		{"rights", "Public Domain Mark 1.0", "rights <http://creativecommons.org/publicdomain/mark/1.0/>", ""},
		{"rights", "Ask us; see http://rightsstatements.org/vocab/InC/1.0/.", inC + "\nrights Ask us; see http://rightsstatements.org/vocab/InC/1.0/.", ""},
		{"rights", "public domain", "rights public domain", "rights-not-standard"},
		{"rights", "copyrighted", "rights copyrighted", "rights-not-standard"},

		{"language", "German", german, ""},
		{"language", "de; deu; ger; http://www.lexvo.org/page/iso639-3/deu", german, ""},
		{"language", "English; Yiddish;", "language {English}\nlanguage {Yiddish}", ""},
		{"language", "en_US", "language {English}", ""},
		{"language", "Elvish", "language {Elvish}", "language-unknown"},
		{"language", "und", "", "placeholder"},

		{"type", "Image;StillImage", still, ""},
		{"type", "still image; photograph", still, ""},
		{"type", "three dimensional object", "type <dcmitype:PhysicalObject>", ""},
		{"type", "sound recording-nonmusical", "type <dcmitype:Sound>", ""},
		{"type", "Postcards", still + "\nhasType {Postcards}", ""},
		{"type", "Whatnot", "hasType {Whatnot}", "type-unknown"},

		{"title", "Maps: Ohio; Indiana", "title Maps: Ohio; Indiana", ""},
		{"title", "Maps | Ohio;", "title Maps | Ohio", ""},
		{"description", "One; two.\r\nThree.", "description One; two.\nThree.", ""},
		{"title@fr", "Le pont", "title Le pont@fr", ""},
		{"dc.title[en_US]", "Bridge", "title Bridge@en-US", ""},
		{"subject", "Cats;", "subject {Cats}", ""},
		{"subject", "", "", ""},
		{"subject", "Mu\u0308ller; Müller", "subject {Müller}", ""},
		{"subject", "Fort Hall (Idaho; Fort); R &amp; B", "subject {Fort Hall (Idaho; Fort)}\nsubject {R & B}", ""},
		{"subject", "https://id.loc.gov/authorities/subjects/sh85021262.html", "subject <http://id.loc.gov/authorities/subjects/sh85021262>", ""},
		{"subject", "Cats <https://id.loc.gov/authorities/subjects/sh85021262>", "subject {Cats | <http://id.loc.gov/authorities/subjects/sh85021262>}", ""},
		{"collection", `<a href="https://dp.la/c?a=1&amp;b=2">Trains</a>`, "isPartOf {Trains | <https://dp.la/c?a=1&b=2>}\nmemberOf {Trains | <https://dp.la/c?a=1&b=2>}", ""},
		{"place", "35.15N, 84.5W", "spatial {35.15 | -84.5}", ""},
		{"latitude", "46.7", "", "coordinates-unpaired"},
		{"format", "image/JPG", "format image/jpeg", ""},
		{"relation", "https://example.com/a; Our other book", "relation <https://example.com/a>\nrelation Our other book", ""},
		{"is_shown_at", "https://example.com/a b;c=d", "isShownAt <https://example.com/a%20b;c=d>", ""},
		{"is_shown_at", "javascript:alert(1)", "isShownAt javascript:alert(1)", "url-invalid"},
		{"file_size", "1,024 bytes", "hasFile {1024}", ""},
		{"file_size", "2 MB", "hasFile {2 MB}", "datatype-invalid"},
	} {
		t.Run(test.field+" "+test.value, func(t *testing.T) {
			item := mapText(t, setup{}, "id,"+test.field+"\nx,"+quote(test.value)+"\n").items[0]
			checkShape(t, item)
			if got := strings.Join(outline(item), "\n"); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
			var rules []string
			for _, f := range item.Findings {
				if rules = append(rules, f.Rule); f.Row != 2 || f.Column != test.field || f.Value != test.value || f.Advice == "" {
					t.Errorf("the finding does not say where, what and what to do: %+v", f)
				}
			}
			same(t, rules, strings.Fields(test.finding)...)
		})
	}
}

func TestDateOrderIsProvedByItsColumn(t *testing.T) {
	const october, december = "2021-10-12", "2021-12-10"
	for other, want := range map[string]string{"25/12/2020": october, "12/25/2020": december} {
		r := mapText(t, setup{}, "id,date\na,12/10/2021\nb,"+other+"\n")
		same(t, outline(r.items[0]), "date {12/10/2021 | "+want+" | "+want+" | "+want+"}")
		later := mapText(t, setup{plan: r.plan}, "id,date\na,12/10/2021\n")
		same(t, outline(later.items[0]), outline(r.items[0])...)
	}
	mixed := mapText(t, setup{}, "id,date\na,12/10/2021\nb,25/12/2020\nc,12/25/2020\n")
	same(t, mixed.warnings(), "date-ambiguous@2")
}

func TestAnUnknownTypeBesideAKnownOneIsOnlyANote(t *testing.T) {
	r := mapText(t, setup{}, "id,type\nx,Whatnot; Text\n")
	same(t, append(r.warnings(), outline(r.items[0])...), "hasType {Whatnot}", "type <dcmitype:Text>")
	if len(r.findings) != 1 || r.findings[0].Value != "Whatnot" {
		t.Errorf("the findings are %+v", r.findings)
	}
}

func TestHeadingsAreShared(t *testing.T) {
	r := mapText(t, setup{}, "id,creator\na,\"Mu\u0308ller,  Jo\"\nb,\"Müller, Jo\"\n")
	if a, b := r.items[0].Shared[0], r.items[1].Shared[0]; a != b || !strings.HasPrefix(a.Subject.Value(), base+"agent/") {
		t.Errorf("one name gave %s and %s", a, b)
	}
}

func TestSeparators(t *testing.T) {
	for sheet, want := range map[string]string{
		"subject\nA|B; C":                                          "subject {A}\nsubject {B; C}",
		"subject\nA|~|B|C":                                         "subject {A}\nsubject {B|C}",
		"subject,collection\nA | B,C | D":                          "subject {A}\nsubject {B}\nisPartOf {C}\nmemberOf {C}\nisPartOf {D}\nmemberOf {D}",
		"subject,publisher\nA; B,C | D":                            "publisher {C | D}\nsubject {A}\nsubject {B}",
		"subject,Subject\nA,B":                                     "subject {A}\nsubject {B}",
		"subject 1,subject_2\nA,B":                                 "subject {A}\nsubject {B}",
		"creator,creator uri\nA|B,|http://x/b":                     "creator {A}\ncreator {B | <http://x/b>}",
		"creator,creator uri,creator,creator uri\nA,,B,http://x/b": "creator {A}\ncreator {B | <http://x/b>}",
		"place,latitude,longitude\nA|B,|1.5,|2.5":                  "spatial {A}\nspatial {B | 1.5 | 2.5}",
		"place,latitude,longitude\nA;B,1.5,2.5":                    "spatial {A}\nspatial {B}\nspatial {1.5 | 2.5}",
		"date,date edtf\nThe flood|1922,1921-23|":                  "date {The flood | 1921-23 | 1921-09-01 | 1921-11-30}\ndate {1922 | 1922 | 1922-01-01 | 1922-12-31}",
	} {
		if got := strings.Join(outline(mapText(t, setup{}, sheet).items[0]), "\n"); got != want {
			t.Errorf("%q gave %q, want %q", sheet, got, want)
		}
	}
}

func TestCellsComeBackUnchanged(t *testing.T) {
	values := []string{"=SUM(A1)", "a|b", "c; d", `e\`, `f\;g`, "h | i", "'-j", "k|~|l", "(m", "n)", "ends;"}
	for _, field := range []string{"title", "description", "identifier", "format", "rights"} {
		for _, values := range [][]string{values, values[:1], values[2:3], values[3:4], values[5:6], values[6:7], values[10:]} {
			var want []string
			for _, value := range values {
				want = append(want, field+" "+value)
			}
			same(t, outline(mapText(t, setup{}, "id,"+field+"\nx,"+quote(mapping.Cell(field, values...))).items[0]), want...)
		}
	}
	same(t, mapText(t, setup{}, "id,title\n"+mapping.Cell("id", "-a|b;")+",x").ids(), "-a|b;")
}

func TestTally(t *testing.T) {
	var tally mapping.Tally
	for _, item := range mapText(t, setup{}, "ID,Author,Shelf,Empty\na,X; Y,1,\nb,unknown,2,\n").items {
		tally.Add(item)
	}
	mapped, unmapped := tally.Mapped(), tally.Unmapped()
	if len(mapped) != 2 || mapped[1].Column != "Author" || mapped[1].Field != "creator" || mapped[1].Count != 3 ||
		len(unmapped) != 1 || unmapped[0].Column != "Shelf" || unmapped[0].Count != 2 || tally.Placeholders != 1 {
		t.Errorf("mapped %v, unmapped %v, %d placeholders", mapped, unmapped, tally.Placeholders)
	}
}

func TestItemIRIs(t *testing.T) {
	for _, id := range []string{"p17", "oai:x.org:maps/1", "a b#c?d%2F", "..", "移民", "<\"|>"} {
		iri := mapping.ItemIRI(base, "my photos", id)
		if source, got, ok := mapping.ParseItemIRI(base, iri+"#date-1"); !ok || source != "my photos" || got != id {
			t.Errorf("%q became %s, which gives %q and %q", id, iri, source, got)
		}
	}
	if _, _, ok := mapping.ParseItemIRI(base, base+"agent/1/2"); ok {
		t.Error("an agent was taken for an item")
	}
}
