package mapping_test

import (
	"strings"
	"testing"
)

func TestAValueLeftOutShowsAsUnmapped(t *testing.T) {
	for name, c := range map[string]struct{ text, unmapped string }{
		"a term's number among terms":   {"title,field_subject\nBarn,55|Farms", "field_subject"},
		"an agent's number":             {"title,field_linked_agent\nBarn,relators:pht:45|relators:edt:person:Lee", "field_linked_agent"},
		"a type's number":               {"title,field_resource_type\nBarn,24", "field_resource_type"},
		"a shelf beside a place":        {"Title,Location\nBarn,Box 3; Akron", "Location"},
		"a collection's handle":         {"Title,collection\nBarn,12345/6", "collection"},
		"a column about another":        {"Title,Subject Source\nBarn,lcsh", "Subject Source"},
		"the second of two pages":       {"Title,Permalink,URL\nBarn,https://x.org/1,https://x.org/2", "URL"},
		"the same page twice":           {"Title,Permalink,URL\nBarn,https://x.org/1,https://x.org/1", ""},
		"values that two rules share":   {"Title,Coverage,field_linked_agent\nBarn,1906|Ohio,relators:pht:person:Wu|relators:edt:person:Lee", ""},
		"a date that is only a link":    {edm(`<date resource="http://x.org/time/1"/>`), "ProvidedCHO/date"},
		"a link that no rule takes":     {edm(`<isNextInSequence resource="http://x.org/2"/>`), "ProvidedCHO/isNextInSequence"},
		"an empty element, and no link": {edm(`<subject/><isNextInSequence/>`), ""},
	} {
		t.Run(name, func(t *testing.T) {
			if got := strings.Join(mapText(t, setup{}, c.text).items[0].Unmapped, ", "); got != c.unmapped {
				t.Errorf("unmapped: %q, want %q", got, c.unmapped)
			}
		})
	}
}

func edm(properties string) string {
	return `<RDF><ProvidedCHO about="a"><title>Barn</title>` + properties + `</ProvidedCHO></RDF>`
}

func TestDSpaceAuthorityKeysAreLinkedOrReported(t *testing.T) {
	r := mapText(t, setup{}, "id,dc.creator,dc.subject\na,Lee::https://x.org/lee::600||Wu::k7::-1,Science::Biology::k8::500||Science::Optics::535")
	same(t, outline(r.items[0]),
		"creator {Lee | <https://x.org/lee>}", "creator {Wu}", "subject {Science::Biology}", "subject {Science::Optics::535}")
	same(t, r.warnings(), "link-dropped@2", "link-dropped@2")
}

func TestHTMLLosesOnlyItsMarkup(t *testing.T) {
	cases := map[string][2]string{}
	for supplied, want := range map[string]string{
		"<p>if a < b and c > d, <1920> or <illegible></p>":           "if a < b and c > d, <1920> or <illegible>",
		"10<sup>3</sup> kg of H<sub>2</sub>O on the 4<sup>th</sup>":  "10³ kg of H₂O on the 4th",
		`<a href="mailto:desk@example.org">Write</a>`:                "Write (desk@example.org)",
		`<a href="https://x.org/1"><img src="b.png" alt="Barn"></a>`: "Barn (https://x.org/1)",
		`<a href="https://x.org/1"><img src="b.png"></a>`:            "https://x.org/1",
	} {
		cases[want] = [2]string{"description,id\n" + quote(supplied) + ",a", "description " + want}
	}
	outlines(t, cases)
}

func TestMARCThatDescribesNoItem(t *testing.T) {
	marcXML := func(typeOfRecord, tag string) string {
		return `<record><leader>00000n` + typeOfRecord + `  a2200000   4500</leader><controlfield tag="001">7</controlfield>` +
			`<datafield tag="` + tag + `"><subfield code="a">Barn</subfield></datafield></record>`
	}
	r := mapText(t, setup{}, "<collection>"+marcXML("x", "852")+marcXML("z", "150")+marcXML("z", "245")+"</collection>")
	same(t, r.ids(), "", "", "7")
	same(t, r.warnings(), "marc-not-bibliographic@1", "marc-not-bibliographic@2")
	if got := r.items[0].Findings[0].Value; got != "holdings record 7" {
		t.Errorf("the finding is about %q", got)
	}
}

func TestPreservicaSecurityTags(t *testing.T) {
	same(t, mapText(t, setup{}, "id,Title,Security Tag\na,Barn,open\nb,Shed,closed").warnings(), "record-unpublished@3")
}
