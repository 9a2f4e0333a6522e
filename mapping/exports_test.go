package mapping_test

import (
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

// outlines maps each text, which holds one record, and compares it with the lines wanted.
func outlines(t *testing.T, cases map[string][2]string) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			r := mapText(t, setup{}, c[0])
			if len(r.items) != 1 {
				t.Fatalf("%d records, want 1", len(r.items))
			}
			same(t, outline(r.items[0]), strings.Split(c[1], "\n")...)
		})
	}
}

func year(label, edtf, first, last string) string {
	return "{" + label + " | " + edtf + " | " + first + "-01-01 | " + last + "-12-31}"
}

func TestWhatSheetsHoldBesidesValues(t *testing.T) {
	outlines(t, map[string][2]string{
		"columns about a column": {
			"Title,Subject Topical,Subject Notes,Subject Source,Identifier Type\nBarn,Farms,ask the donor,lcsh,local", "title Barn\nsubject {Farms}",
		},
		"words after a URL": {
			"Title,Subject\nBarn,http://example.org/1;Dogs;http://example.org/2;seq=3;http://example.org/3;2-X",
			"title Barn\nsubject <http://example.org/1>\nsubject {Dogs}\nsubject <http://example.org/2;seq=3>\nsubject <http://example.org/3;2-X>",
		},
		"a shelf":           {"Title,Location\nBarn,\"Box 3, Folder 2\"", "title Barn"},
		"places like boxes": {"Title,Location\nBarn,Box Elder; Casey", "title Barn\nspatial {Box Elder}\nspatial {Casey}"},
		"a place in parts":  {"Title,City,State,Lat/Long\nBarn,Alder,Ohio,\"41.5, -81.5\"", "title Barn\nspatial {Alder, Ohio | 41.5 | -81.5}"},
		"coverage": {
			"Title,Coverage\nBarn,1600 Main Street|Century City|1906 flood",
			"title Barn\nspatial {1600 Main Street}\nspatial {Century City}\ntemporal {1906 flood}",
		},
		"DSpace": {
			"collection,dc.title,dc.contributor.author,dc.identifier.citation\n12345/6,Frogs,\"Lee, Ann::a1::600||Wu, Bo\",Ponds; 3",
			"title Frogs\ncreator {Lee, Ann}\ncreator {Wu, Bo}\nidentifier Ponds; 3",
		},
		"Islandora": {
			"title,field_genre,field_subject,field_geographic_subject\nBarn,genre:diaries,55|Farms: history,geo_location:Ohio",
			"title Barn\nhasType {diaries}\nsubject {Farms: history}\nspatial {Ohio}",
		},
		"ArchivesSpace": {
			"Title,Date(1) Begin,Date(1) end,Date(1) Certainty,Agent(1) header string,Agent(1) Role,Subject (1) Term,Subject (1) Record ID\n" +
				"Letters,1920,1925,approximate,Lee,Creator,Farms,44",
			"title Letters\ncreator {Lee}\nsubject {Farms}\ndate " + year("1920/1925", "1920~/1925~", "1920", "1925"),
		},
		"PastPerfect":     {"TITLE,DATE,EARLYDATE,LATEDATE\nBarn,  /  /  ,1900,0", "title Barn\ndate " + year("1900", "1900", "1900", "1900")},
		"Digital Commons": {"title,author1_institution,author1_is_corporate\nFrogs,Pond Society,TRUE", "title Frogs\ncreator {Pond Society}"},
		"Omeka":           {"Dublin Core:Title,Dublin Core:Description\nBarn^^Shed,Red^^Old", "title Barn\ntitle Shed\ndescription Red\ndescription Old"},
	})
}

func TestHTMLInValues(t *testing.T) {
	for supplied, want := range map[string]string{
		"<p>A <em>red</em> barn &amp; silo.</p> <p>Two<br/>lines</p>": "A red barn & silo.\nTwo\nlines",
		`See <a href="https://x.org/?a=1&amp;b=2">this</a>.`:          "See this (https://x.org/?a=1&b=2).",
		"Signed <illegible> if a <b and c> d</b>, &notes; &copy=1":    "Signed <illegible> if a <b and c> d, &notes; &copy=1",
		"&lt;b&gt;bold&lt;/b&gt;":                                     "<b>bold</b>",
	} {
		r := mapText(t, setup{}, "title,description\n<i>Rana</i> &#38; Bufo,"+quote(supplied))
		same(t, outline(r.items[0]), "title <i>Rana</i> & Bufo", "description "+want)
	}
}

func TestHiddenRecordsAreReported(t *testing.T) {
	same(t, mapText(t, setup{}, "id,title,public\na,Barn,1\nb,Silo,0\nc,Shed,").warnings(), "record-unpublished@3")
	same(t, mapText(t, setup{}, "=LDR  00000dam a2200000 a 4500\n=001  a").warnings(), "record-unpublished@1")
	same(t, mapText(t, setup{crosswalk: "extends: default\nwithout: unpublished"}, "id,title,public\nb,Silo,0").warnings())
}

func TestMODSOfOtherHubs(t *testing.T) {
	origin := func(dates string) string { return "<mods><originInfo>" + dates + "</originInfo></mods>" }
	outlines(t, map[string][2]string{
		"qualifier": {origin(`<dateCreated qualifier="questionable">1920</dateCreated>`), "date " + year("1920", "1920?", "1920", "1920")},
		"one date twice": {
			origin(`<dateIssued encoding="marc">1920</dateIssued><dateIssued>[ca. 1920]</dateIssued>`), "date " + year("[ca. 1920]", "1920~", "1920", "1920"),
		},
		"two dates": {
			origin(`<dateIssued>1920</dateIssued><dateIssued>1921</dateIssued>`),
			"date " + year("1920", "1920", "1920", "1920") + "\ndate " + year("1921", "1921", "1921", "1921"),
		},
		"only an end": {origin(`<dateCreated point="end">1920</dateCreated>`), "date {not after 1920 | [..1920] | 1920-12-31}"},
		"from 2 BC": {
			origin(`<dateCreated point="start">-0001</dateCreated><dateCreated point="end">0011</dateCreated>`),
			"date " + year("-0001/0011", "-0001/0011", "-0001", "0011"),
		},
		"the original's date": {
			`<mods><relatedItem type="original"><originInfo><dateCreated>1919</dateCreated></originInfo></relatedItem></mods>`,
			"date " + year("1919", "1919", "1919", "1919"),
		},
		"names": {
			`<mods><name><namePart>United States.</namePart><namePart>Forest Service</namePart></name>
			<name><namePart>Alder Library</namePart><role><roleTerm>Repository</roleTerm></role></name>
			<subject><name><namePart type="given">Bo</namePart><namePart type="family">Wu</namePart></name></subject></mods>`,
			"creator {United States. Forest Service}\ndataProvider {Alder Library}\nsubject {Wu, Bo}",
		},
		"attributes": {
			`<mods><titleInfo><title>Barn</title></titleInfo><titleInfo otherType="alternative"><title>Shed</title></titleInfo>
			<abstract shareable="no">For staff</abstract><physicalDescription><extent unit="pages">24</extent></physicalDescription></mods>`,
			"title Barn\nalternative Shed\nextent 24 pages",
		},
	})
}

func TestMARCOfOtherCatalogues(t *testing.T) {
	const leader = "=LDR  00000n   a2200000 c 4500\n"
	outlines(t, map[string][2]string{
		"no punctuation":      {leader + "=245  10$a<<The>> barn$ba history", "title The barn : a history"},
		"a lesser author":     {leader + "=700  1 $aLee$eauthor of introduction.\n=700  1 $aWu$eauthor,$eeditor.", "contributor {Lee}\ncreator {Wu}"},
		"a private copyright": {leader + "=542  0 $dLee\n=542  1 $dWu", "rightsHolder {Wu}"},
		"not a cover":         {leader + "=856  40$uhttps://x.org/1$zDiscover it online", "isShownAt <https://x.org/1>"},
		"MARC-in-JSON": {
			`[{"fields":[{"001":"a"},{"245":{"ind1":"1","ind2":"0","subfields":[{"a":"River towns /"},{"c":"Hale."}]}},
			{"264":{"ind1":" ","ind2":"1","subfields":[{"b":"Alder Press,"}]}}],"leader":"00000nam a2200000 i 4500"}]`,
			"title River towns\npublisher {Alder Press}\ntype <dcmitype:Text>",
		},
	})
}

func TestDublinCoreOfRepositories(t *testing.T) {
	element := func(name, inner string) string { return `<element name="` + name + `">` + inner + `</element>` }
	value := func(text string) string {
		return `<field name="value">` + text + `</field><field name="authority">a1</field>`
	}
	outlines(t, map[string][2]string{
		"xoai": {
			"<metadata>" + element("dc", element("title", element("en", value("Frogs")))+
				element("contributor", element("author", element("none", value("Lee")))+element("email", element("none", value("lee@example.org"))))) + "</metadata>",
			"title Frogs@en\ncreator {Lee}",
		},
		"OpenAIRE": {
			`<dc><date>info:eu-repo/date/embargoEnd/2020-01-01</date><type>info:eu-repo/semantics/masterThesis</type>
			<type>info:eu-repo/semantics/publishedVersion</type></dc>`,
			"type <dcmitype:Text>\nhasType {masters thesis}",
		},
		"a thumbnail": {`<dc><description>https://x.org/thumbnail.jpg</description></dc>`, "preview <https://x.org/thumbnail.jpg>"},
		"DCMI Point and Period": {
			`<dc><coverage>east=-81.5; north=41.5</coverage><coverage>start=1920; end=1930</coverage></dc>`,
			"spatial {41.5 | -81.5}\ntemporal " + year("start=1920; end=1930", "1920/1930", "1920", "1930"),
		},
	})
}

func TestJSONRows(t *testing.T) {
	const first, second = `{"id":1,"title":"Barn","subject":["Farms","Hay"],"creator":{"name":"Lee"},"items":[{"id":3,"title":"Door"}]}`, `{"id":2}`
	for _, text := range []string{"[" + first + "," + second + "]", first + "\n" + second, `{"total":2,"items":[` + first + "," + second + "]}"} {
		r := mapText(t, setup{}, text)
		same(t, r.ids(), "1", "2")
		same(t, outline(r.items[0]), "title Barn", "subject {Farms}", "subject {Hay}", "creator {Lee}")
	}
	wantError(t, setup{}, `[{"@id":"https://x.org/1","title":"Barn","creator":"Lee"}]`, mapping.ErrPlainRDF.Error())
	wantError(t, setup{}, `{"name":"a package","description":"of programs"}`, "list of objects")
}

func TestUnlikeNeedsLike(t *testing.T) {
	wantError(t, setup{crosswalk: "fields:\n  title: {column: a, unlike: b}"}, "a\nb", `exceptions to "like"`)
}

func TestDraftNamesAColumnOnce(t *testing.T) {
	draft, err := mapping.Draft("sheet", []string{"Title"}, mapping.Plan{})
	if err != nil || strings.Count(string(draft), "Title") != 1 {
		t.Errorf("got %v and\n%s", err, draft)
	}
}

func TestTypesAndLanguagesThatLookLikeOthers(t *testing.T) {
	outlines(t, map[string][2]string{
		"not a media type": {"title,type\nBarn,Audio/Visual", "title Barn\ntype <dcmitype:MovingImage>"},
		"two that differ":  {"title,type\nBarn,Text/Image", "title Barn\nhasType {Text/Image}"},
		"two that agree":   {"title,type\nBarn,Image - Photograph", "title Barn\ntype <dcmitype:StillImage>\nhasType {Image - Photograph}"},
		"not Nauruan":      {"title,language\nBarn,NA", "title Barn"},
	})
}
