package mapping_test

import (
	"strings"
	"testing"
)

func TestTitlesUnderOtherHeaders(t *testing.T) {
	for _, header := range []string{
		"Title (required)", "Title (English)", "Title/Name", "Title [245]", "Title of Photograph", "Book Title", "title_tesim",
		"sourceResource.title", "/mods/titleInfo/title", "mods_titleInfo_title_ms", "245$a", "unittitle", "OBJNAME", "Название",
	} {
		t.Run(header, func(t *testing.T) {
			same(t, outline(mapText(t, setup{}, "id,"+header+"\na,Barn\n").items[0]), "title Barn")
		})
	}
}

func TestHeadersThatOnlyLookFamiliar(t *testing.T) {
	const sheet = "id,Title Note,Journal Title,Date (digital),Description (internal),Data\na,Supplied,Nature,2020,Ask the donor,see disk\n"
	same(t, outline(mapText(t, setup{}, sheet).items[0]))
}

func TestExportsOfOtherSystems(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"Digital Commons sheet": {
			"title,keywords,author1_fname,author1_mname,author1_lname,author1_email,author2_lname,calc_url\n" +
				`Frogs,"ponds, mud",Ann,B.,Lee,ann@example.org,Wu,https://x.org/1`,
			"title Frogs\nsubject {ponds}\nsubject {mud}\ncreator {Lee, Ann B.}\ncreator {Wu}\nisShownAt <https://x.org/1>",
		},
		"Digital Commons XML": {
			`<documents><document><title>Frogs</title><keywords><keyword>ponds</keyword><keyword>mud</keyword></keywords><authors>
			<author><email>ann@example.org</email><lname>Lee</lname><fname>Ann</fname></author></authors></document></documents>`,
			"title Frogs\nsubject {ponds}\nsubject {mud}\ncreator {Lee, Ann}",
		},
		"a name among keywords": {"title,keywords\nFrogs,\"Lee, Ann\"", "title Frogs\nsubject {Lee, Ann}"},
		"Omeka sheet": {
			"Item URI,Dublin Core:Title,Dublin Core:Subject,Item Type Metadata:Original Format,tags\nhttps://x.org/1,Barn,Barns^^Farms,print,\"red,old\"",
			"title Barn\nsubject {Barns}\nsubject {Farms}\nsubject {red}\nsubject {old}\nformat print\nisShownAt <https://x.org/1>",
		},
		"Omeka XML": {
			`<itemContainer><item itemId="1"><collection>` + omekaElement("Title", "Farms") + `</collection>` + omekaElement("Title", "Barn") +
				`<tagContainer><tag><name>red</name></tag></tagContainer></item></itemContainer>`,
			"title Barn\nsubject {red}\nisPartOf {Farms}\nmemberOf {Farms}",
		},
		"PastPerfect": {
			"OBJECTID,TITLE,EARLYDATE,LATEDATE,SUBJECTS\n1,Barn,1910,1920,\"Barns\r\nFarms\"",
			"title Barn\ndate {1910/1920 | 1910/1920 | 1910-01-01 | 1920-12-31}\nsubject {Barns}\nsubject {Farms}",
		},
		"DSpace": {"id,dc.title[spa],dc.relation.ispartofseries\n1,Ranas,Reports;4", "title Ranas@es\nisPartOf {Reports}\nmemberOf {Reports}"},
		"headers of a hub's guidelines": {
			"Title,Date Created (Original),Data Provider (Contributing Institution),IIIF Manifest (for images)\nBarn,n.d.,Alder Creek,https://x.org/m",
			"title Barn\ndataProvider {Alder Creek}\nisReferencedBy <https://x.org/m>",
		},
		"two authors in a cell": {"Title,Author Name\nBarn,Lee; Wu", "title Barn\ncreator {Lee}\ncreator {Wu}"},
		"German":                {"Titel;Urheber;Schlagwörter\nScheune;Lee;Hof", "title Scheune\ncreator {Lee}\nsubject {Hof}"},
		"database":              {`<photos><photo><title>Barn</title><creator>Lee</creator></photo></photos>`, "title Barn\ncreator {Lee}"},
		"ETD-MS": {
			`<record><header><identifier>o</identifier></header><metadata><thesis><title>Frogs</title></thesis></metadata></record>`, "title Frogs",
		},
		"MODS without a title element": {`<mods><titleInfo>Barn</titleInfo></mods>`, "title Barn"},
		"MODS made from MARC": {
			`<mods><name><namePart>Lee</namePart><role><roleTerm>author.</roleTerm></role></name></mods>`, "creator {Lee}",
		},
		"UNIMARC": {
			`<record><datafield tag="100"><subfield code="a">19950101d1994    m  y0frey50      ba</subfield></datafield>
			<datafield tag="200"><subfield code="a">Grange</subfield></datafield></record>`, "title Grange",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := mapText(t, setup{}, c.text)
			if len(r.items) != 1 {
				t.Fatalf("%d records, want 1", len(r.items))
			}
			same(t, outline(r.items[0]), strings.Split(c.want, "\n")...)
		})
	}
}

func omekaElement(name, text string) string {
	return `<elementSetContainer><elementSet><name>Dublin Core</name><elementContainer><element><name>` + name +
		`</name><elementTextContainer><elementText><text>` + text +
		`</text></elementText></elementTextContainer></element></elementContainer></elementSet></elementSetContainer>`
}
