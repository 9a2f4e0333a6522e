package web_test

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

const shelf = `id,title,subject,date,type,language,rights,file_name,Note,Closed
b10,Box 10,Dams; Rivers,1950,Image,eng,http://rightsstatements.org/vocab/NoC-US/1.0/,a.jpg,,
b9,box 9,Dams,ca. 1905,Text,fre,Ask us,b.jpg,Donor is ill,
e1,Écluse <b>,,someday,Image,eng,,,,yes
z1,Zoo,Rivers; Rivers,,,,,,,
`

func newShelf(t *testing.T) *site {
	s := newSite(t)
	job := s.Job("shelf", shelf)
	job.Crosswalk = catalogtest.Crosswalk(t, "columns: {Note: [description, private], Closed: unpublished}")
	s.Run(job)
	s.Ingest("other", "id,title,subject\no1,Other,Dams\n")
	return s
}

var rowOfGrid = regexp.MustCompile(`<th scope="row"><a href="/item/shelf/(\w+)"`)

func (v view) ids() (ids []string) {
	for _, match := range rowOfGrid.FindAllStringSubmatch(v.body, -1) {
		ids = append(ids, match[1])
	}
	return ids
}

func TestGridSorts(t *testing.T) {
	s := newShelf(t)
	for order, want := range map[string]string{
		"": "b10 b9 e1 z1", "title": "b9 b10 e1 z1", "-title": "z1 e1 b10 b9", "id": "b9 b10 e1 z1",
		"date": "b9 b10 e1 z1", "-date": "e1 b10 b9 z1", "unknown": "b10 b9 e1 z1",
	} {
		if got := strings.Join(s.visit("/source/shelf/records?sort="+order).ids(), " "); got != want {
			t.Errorf("by %q: %s, want %s", order, got, want)
		}
	}
	s.visit("/source/shelf/records").is(200, "Écluse &lt;b&gt;", `data-field="date" class="warning"`, "Private</span> Donor is ill")
	s.visit("/source/shelf/records?facet=subject").reads("(blank) 1", "Dams 2", "Rivers 2")
	s.visit("/source/shelf/records?facet=date&is.type=Image").reads("2 of 4", "(blank) 0", "Has a finding 1")
	s.visit("/headings").reads("Dams 3 records")
}

// The grid, its query and its fix must agree on which records a filter means.
func TestAFilterMeansTheSameEverywhere(t *testing.T) {
	for filter, want := range map[string]string{
		"is.subject=Dams": "b10 b9", "is.subject=Dams&is.subject=Rivers": "b10", "is.subject=": "e1", "is.type=Image": "b10 e1",
		"is.language=French": "b9", "is.date=ca.+1905": "b9", "is.description=Donor+is+ill": "b9", "is.rights=": "e1 z1",
		"is.rights=Ask+us": "b9", "is.rights=http://rightsstatements.org/vocab/NoC-US/1.0/": "b10", "is.file=a.jpg": "b10",
		"is.title=%C3%89cluse+%3Cb%3E": "e1", "contains.title=BOX": "b10 b9", "contains.=river": "b10 z1", "contains.=Z1": "z1",
		"finding.date=date-unreadable": "e1", "state.=hidden": "e1", "contains.title=%22)+%7D": "",
	} {
		t.Run(filter, func(t *testing.T) {
			t.Parallel()
			s := newShelf(t)
			grid := s.visit("/source/shelf/records?" + filter)
			check := func(what string, got []string) {
				t.Helper()
				if slices.Sort(got); strings.Join(got, " ") != want {
					t.Errorf("%s has %v, want %s", what, got, want)
				}
			}
			check("the grid", grid.ids())
			var answered []string
			for _, match := range regexp.MustCompile(`>item/shelf/(\w+)<`).FindAllStringSubmatch(grid.follow("Show as SPARQL").is(200).body, -1) {
				answered = append(answered, match[1])
			}
			check("the query", answered)
			if want != "" {
				grid.press(">Preview<", "field=extent", "action=set", "new=1 box").confirm()
				check("the fix", s.visit("/source/shelf/records?is.extent="+url.QueryEscape("1 box")).ids())
				s.get("/item/other/o1").lacks("1 box")
			}
		})
	}
}

func TestEditingKeepsOrderLanguageAndPrivacy(t *testing.T) {
	s := newSite(t)
	job := s.Job("a", "id,title,title@fr,description,Note,subject,subject URI,file_name\n"+
		"1,First|Second,Titre,\"Line one\nline two\",Secret,Dams; Locks,http://id.loc.gov/authorities/subjects/sh1;,a.jpg\n")
	job.Crosswalk = catalogtest.Crosswalk(t, "columns: {Note: [description, private]}")
	s.Run(job)
	edit := func(field string, changes ...string) view {
		return s.visit("/item/a/1/edit?field="+field).press(">Save<", changes...)
	}
	s.visit("/item/a/1/edit").press(">Save<").reads("nothing to change")
	edit("title", "new-0=Foremost", "new-2=Le titre")
	edit("subject", "new-1=", "new-2=Weirs")
	edit("file", "new-0=b.jpg")
	form := s.visit("/item/a/1/edit?field=description")
	number := regexp.MustCompile(`old-(\d)" value="Secret"`).FindStringSubmatch(form.body)[1]
	form.press(">Save<", "new-"+number+"=Deep secret")
	s.visit("/item/a/1").reads("Foremost Second Le titre", "Deep secret Private", "Dams LCSH Weirs", "b.jpg", "Edited the title of a/1")
	s.get("/item/a/1?format=turtle").is(200, `"Le titre"@fr`, "line two").lacks("ecret", "Locks")

	// A form from before someone else's edit neither overwrites it nor puts the old value back.
	stale := s.visit("/item/a/1/edit")
	edit("title", "new-0=Theirs")
	stale.press(">Save<", "Title=Mine").reads("Nothing was changed", "Theirs")
	stale.press(">Save<", "Date=1950")
	s.get("/item/a/1").is(200, "Theirs", "1950")
	edit("title", "reset=title").reads("First Second")
}

func TestTextsAreReadAsTheyAreTyped(t *testing.T) {
	s := newShelf(t)
	for question, want := range map[string]string{
		"date&text=1940s": "Read as 1940-01-01 to 1949-12-31.", "date&text=1950-06-02": "Read as 1950-06-02.",
		"date&text=whenever": `class="caution"`, "language&text=ger": "Read as German.", "type&text=photograph": "Read as Still",
	} {
		s.get("/source/shelf/reading?field="+question, asStaff).is(200, want)
	}
}

func TestEveryFindingLeadsToItsFix(t *testing.T) {
	s := newSite(t)
	s.add("a.csv", "id,title,date,type,rights\n1,,someday,Imgae,No known restrictions\n2,Two,6/2/50,Text,\n").store("profile=dpla")
	findings := s.visit("/findings")
	links := regexp.MustCompile(`href="(/source/a/fix\?rule=\d+)"`).FindAllStringSubmatch(findings.body, -1)
	if rules := strings.Count(findings.body, `<span class="tag `); len(links) != rules {
		t.Errorf("%d links for %d rules", len(links), rules)
	}
	fix := func(text string) view {
		for _, link := range links {
			if page := s.visit(link[1]); strings.Contains(page.is(200).body, text) {
				return page
			}
		}
		t.Fatalf("no page offers to fix %q", text)
		return view{}
	}
	fix("A title is required").follow("Show the records").follow("field=title").press(">Save<", "Title=Untitled map")
	fix("A data provider is required").press(">Preview<", "fill=Tallis Library").confirm()
	fix(`value="Imgae"`).reads("Suggested").press(">Preview<").confirm()
	fix(`value="someday"`).press(`class="primary"`, "new-0=1930").confirm()
	fix(`value="No known restrictions"`).press(`class="primary"`, "statement-0=http://rightsstatements.org/vocab/InC/1.0/").confirm()
	s.get("/item/a/1").is(200, "Untitled map", "Tallis Library", ">Image<", "1930", "No known restrictions", "In Copyright")
}

func TestAFixSaysWhenItTakesOtherRecordsThanTheFilter(t *testing.T) {
	s := newShelf(t)
	s.visit("/item/shelf/b9/edit").press(">Save<", "Subject=Weirs")
	fix := func(subject string) view {
		return s.visit("/source/shelf/records?is.subject="+subject).press(">Preview<", "field=extent", "action=set", "new=1 box")
	}
	fix("Dams").reads("2 records", "You chose 1 record. The fix changes others too")
	fix("Weirs").reads("none of the records", "edited by hand")
}
