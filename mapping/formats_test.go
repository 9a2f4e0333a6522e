package mapping_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

// binaryMARC makes a record of fields written like "245 10$aTitle". Its leader
// declares UTF-8 for the scheme 'a', and MARC-8 for a space.
func binaryMARC(scheme byte, fields ...string) string {
	directory, body := "", ""
	for _, field := range fields {
		data := strings.NewReplacer("\x1B$", "\x1B$", "$", "\x1F").Replace(field[4:]) + "\x1E"
		directory, body = directory+fmt.Sprintf("%s%04d%05d", field[:3], len(data), len(body)), body+data
	}
	start := 24 + len(directory) + 1
	return fmt.Sprintf("%05dnam %c22%05d   4500", start+len(body)+1, scheme, start) + directory + "\x1E" + body + "\x1D"
}

const marcText = "type <dcmitype:Text>"

func TestMARCFields(t *testing.T) {
	const cats = "<http://id.loc.gov/authorities/subjects/sh85021262>"
	for field, want := range map[string]string{
		"245 10$aRiver towns /$cMark Hale.":            "title River towns",
		"245 10$aMaps$h[microform] :$ba guide.":        "title Maps : a guide",
		"246 3 $aTowns, etc.":                          "alternative Towns, etc.",
		"880 10$6245-01$a河の町 /":                        "alternative 河の町",
		"100 1 $aHale, Mark D.":                        "creator {Hale, Mark D.}",
		"100 1 $aHale, Mark,$d1901-1980,$eauthor.":     "creator {Hale, Mark, 1901-1980}",
		"700 1 $aRoe, Jo,$4aut$0(DLC)n  79021164":      "creator {Roe, Jo | <http://id.loc.gov/authorities/names/n79021164>}",
		"710 2 $aUnited States.$bArmy,$eillustrator.":  "contributor {United States. Army}",
		"264  1$aBoise :$bCaxton,$c[1899]":             "publisher {Caxton}\ndate {[1899] | 1899 | 1899-01-01 | 1899-12-31}",
		"260   $a[S.l. :$bs.n.],$cc1899.":              "date {c1899 | 1899 | 1899-01-01 | 1899-12-31}",
		"008 010626q19uu1950xx            000 0 por d": "language {Portuguese}\ndate {19XX/1950 | 19XX/1950 | 1900-01-01 | 1950-12-31}",
		"041 0 $aengfre":                               "language {English}\nlanguage {French}",
		"650  0$aCats$zOhio$vPictorial works.":         "subject {Cats--Ohio--Pictorial works}\nspatial {Ohio}",
		"650  0$aCats$zOhio$zAkron.":                   "subject {Cats--Ohio--Akron}\nspatial {Ohio--Akron}",
		"650  0$aCats.$0(DE-101)1$0https://id.loc.gov/authorities/subjects/sh85021262.html": "subject {Cats | " + cats + "}",
		"651  0$aOhio$xHistory.$0http://x.org/h":                                            "subject {Ohio--History | <http://x.org/h>}\nspatial {Ohio}",
		"655  7$aMaps.$2lcgft":                                                              "hasType {Maps}",
		"520   $aA tale; a sad one.":                                                        "description A tale; a sad one.",
		"300   $a9 p. :$bill. ;$c26 cm.":                                                    "extent 9 p. : ill. ; 26 cm.",
		"830  0$aRiver series ;$v3.":                                                        "isPartOf {River series}\nmemberOf {River series}",
		"856 40$uhttps://x.org/a":                                                           "isShownAt <https://x.org/a>",
		"856 42$uhttps://x.org/aid":                                                         "relation <https://x.org/aid>",
		"540   $aIn Copyright":                                                              "rights <http://rightsstatements.org/vocab/InC/1.0/>",
	} {
		r := mapText(t, setup{}, binaryMARC('a', "001 x", field))
		same(t, append(r.warnings(), outline(r.items[0])...), append(strings.Split(want, "\n"), marcText)...)
	}
	r := mapText(t, setup{}, binaryMARC('a', "001 x", "650  0$aHarbors.$0sh sh85058663"))
	same(t, append(r.warnings(), outline(r.items[0])...), "link-dropped@1", "subject {Harbors}", marcText)
}

func TestMARCEncodings(t *testing.T) {
	for _, test := range []struct {
		scheme         byte
		text, want     string
		wantMisstating bool
	}{
		{' ', "CO\x1Bb2\x1Bs", "CO₂", false},
		{' ', "M\xE8uller \xA1\xE2od\xE2z", "Müller Łódź", false},
		{' ', "\x1B(NmIR\x1B(B and \x1B(SAB\x1B(B", "Мир and ΑΒ", false},
		{' ', "\x1B)2\xE0\xE1 \x1B$1!0!\x1B(B", "אב 一", false},
		{' ', "Snow &#x2603; man", "Snow ☃ man", false},
		{' ', "Müller", "Müller", true},
		{'a', "M\xE8uller", "Müller", true},
		{' ', "Caf\xE9 f\xFCr", "Café für", true},
	} {
		r := mapText(t, setup{}, binaryMARC(test.scheme, "001 x", "245 10$a"+test.text))
		same(t, outline(r.items[0]), "title "+test.want, marcText)
		if got := r.warnings(); slices.Equal(got, []string{"marc-encoding@1"}) != test.wantMisstating {
			t.Errorf("%q gave %v", test.text, got)
		}
	}
}

func TestOneDamagedMARCRecord(t *testing.T) {
	good := func(id string) string { return binaryMARC('a', "001 "+id, "245 10$aRiver towns") }
	whole := good("b")
	for name, damaged := range map[string]string{
		"leader":        "xxxxx" + whole[5:],
		"directory":     whole[:27] + "9999" + whole[31:],
		"cut short":     whole[:len(whole)-9],
		"no terminator": whole[:len(whole)-1],
		"bytes lost":    whole[:55] + whole[60:],
	} {
		r := mapText(t, setup{}, good("a")+damaged+good("c")+"\r\n")
		if !slices.Equal(r.ids(), []string{"a", "", "c"}) || !slices.Equal(r.warnings(), []string{"marc-damaged@2"}) ||
			r.findings[0].Value != fmt.Sprint("byte offset ", len(whole)) {
			t.Errorf("%s: read %q with %+v", name, r.ids(), r.findings)
		}
		same(t, mapText(t, setup{}, damaged+good("c")).ids(), "", "c")
	}
}

func TestMARCInItsThreeForms(t *testing.T) {
	want := mapText(t, setup{}, binaryMARC('a', "001 x", "264  1$bCaxton")).triples()
	same(t, mapText(t, setup{}, "=LDR  00000nam\\a2200000\\\\\\4500\r\n=001  x\r\n=264  \\1$bCaxton\r\n\r\n").triples(), want...)
	same(t, mapText(t, setup{}, `<m:record><m:leader>     nam</m:leader><m:controlfield tag="001">x</m:controlfield>
		<m:datafield tag="264" ind1="" ind2="1"><m:subfield code="b">Caxton</m:subfield></m:datafield></m:record>`).triples(), want...)
}

func TestMODS(t *testing.T) {
	for elements, want := range map[string]string{
		`<titleInfo><nonSort>The </nonSort><title>river</title><subTitle>a life</subTitle></titleInfo><titleInfo><title>Towns</title></titleInfo>`:                           "title The river: a life\ntitle Towns",
		`<titleInfo><title>Report ... for 1889.</title><partName>Maps</partName></titleInfo>`:                                                                                "title Report ... for 1889. Maps",
		`<titleInfo xml:lang="fre"><nonSort>L'</nonSort><title>eau</title></titleInfo><titleInfo type="alternative"><title>Water</title></titleInfo>`:                        "title L'eau@fr\nalternative Water",
		`<relatedItem><titleInfo><title>Other</title></titleInfo></relatedItem>`:                                                                                             "relation Other",
		`<relatedItem type="series"><titleInfo><title>Maps</title></titleInfo></relatedItem>`:                                                                                "isPartOf {Maps}\nmemberOf {Maps}",
		`<name valueURI="http://x.org/h"><namePart type="given">Mark</namePart><namePart type="family">Hale</namePart><role><roleTerm>Photographer</roleTerm></role></name>`: "creator {Hale, Mark | <http://x.org/h>}",
		`<name><namePart>Roe</namePart><role><roleTerm type="code">edt</roleTerm></role></name>`:                                                                             "contributor {Roe}",
		`<originInfo><dateCreated point="start">1850</dateCreated><dateCreated point="end">1865</dateCreated></originInfo>`:                                                  "date {1850/1865 | 1850/1865 | 1850-01-01 | 1865-12-31}",
		`<subject><topic valueURI="http://x.org/c">Cats</topic><geographic>Ohio</geographic></subject>`:                                                                      "subject {Cats--Ohio}\nspatial {Ohio}",
		`<subject><geographic>Ohio</geographic><cartographics><coordinates>40.5N, 82.5W</coordinates></cartographics></subject>`:                                             "spatial {Ohio | 40.5 | -82.5}",
		`<accessCondition xlink:href="http://rightsstatements.org/vocab/InC/1.0/"/>`:                                                                                         "rights <http://rightsstatements.org/vocab/InC/1.0/>",
		`<location><url note="IIIF manifest">https://x.org/m</url><url>https://x.org/p</url></location>`:                                                                     "isReferencedBy <https://x.org/m>\nisShownAt <https://x.org/p>",
		`<abstract><p>One.</p><p><i>Two.</i></p> Three.</abstract>`:                                                                                                          "description One. Two. Three.",
		`<genre type="dct">Text</genre><abstract><i>Two</i> wrapped
			<b>lines</b> &nbsp;&amp; more</abstract>`: "type <dcmitype:Text>\ndescription Two wrapped lines \u00a0& more",
	} {
		same(t, outline(mapText(t, setup{}, "<mods>"+elements+"</mods>").items[0]), strings.Split(want, "\n")...)
	}
}

func TestDublinCoreInAnyWrapper(t *testing.T) {
	const elements = `<dc:title xml:lang="en">Depot</dc:title><dc:identifier>https://x.org/1</dc:identifier>`
	for _, text := range []string{
		`<?xml version="1.1"?><oai_dc:dc>` + elements + `</oai_dc:dc>`,
		`<export><thing>` + elements + `</thing></export>`,
		`<mets><dmdSec><mdWrap><xmlData>` + elements + `</xmlData></mdWrap></dmdSec><fileSec/></mets>`,
		`<rdf:RDF><rdf:Description>` + elements + `</rdf:Description></rdf:RDF>`,
		`<all xmlns:e="http://purl.org/dc/terms/"><record>` + strings.ReplaceAll(elements, "dc:", "e:") + `</record></all>`,
		`<record><header><identifier>o</identifier></header><metadata><dc>` + elements + `</dc></metadata><about><dc><title>No</title></dc></about></record>`,
		`<dublin_core><dcvalue element="title" qualifier="none" language="en">Depot</dcvalue><dcvalue element="identifier" qualifier="uri">https://x.org/1</dcvalue></dublin_core>`,
	} {
		r := mapText(t, setup{}, text)
		if len(r.items) != 1 {
			t.Fatalf("%s gave %d records", text, len(r.items))
		}
		same(t, outline(r.items[0]), "title Depot@en", "identifier https://x.org/1", "isShownAt <https://x.org/1>")
	}
}

func TestDamagedXMLCostsOneRecord(t *testing.T) {
	record := func(id, title string) string {
		return "<record><header><identifier>" + id + "</identifier></header><metadata><dc><title>" + title + "</title></dc></metadata></record>\n"
	}
	r := mapText(t, setup{}, "<OAI-PMH><ListRecords>"+record("a", "R & D\x0B&#x1B;")+record("b", "1 < 2")+record("c", "<i>open")+
		`<record><header status="deleted"><identifier>d</identifier></header></record>`+
		`<record><header><identifier>e</identifier></header><metadata><lido/></metadata></record>`+
		record("f", "Fine")+"<resumptionToken>2</resumptionToken></ListRecords></OAI-PMH>\n<b>Notice")
	same(t, r.ids(), "a", "", "", "", "f")
	same(t, r.deleted, "d")
	same(t, r.warnings(), "xml-damaged@2", "xml-damaged@3", "xml-format-unknown@4", "xml-characters", "oai-page-only")
	same(t, outline(r.items[0]), "title R & D")
}

func TestXMLEntitiesAreNeverLoaded(t *testing.T) {
	folder := t.TempDir()
	secret := write(t, folder, "secret", "hidden")
	r := mapText(t, setup{}, `<!DOCTYPE dc [<!ENTITY e SYSTEM "file://`+secret+`">]><dc><identifier>x</identifier><title>A &e; B</title></dc>`)
	same(t, append(r.warnings(), outline(r.items[0])...), "xml-entities", "title A &e; B", "identifier x")
}

func TestEDM(t *testing.T) {
	r := mapText(t, setup{}, `<?xml version="1.0" encoding="ISO-8859-2"?><rdf:RDF>
		<edm:ProvidedCHO rdf:about="a"><dc:title>`+"\xA3\xF3d\xBC"+`</dc:title><dcterms:spatial rdf:resource="#p"/><edm:type>IMAGE</edm:type></edm:ProvidedCHO>
		<edm:ProvidedCHO rdf:about="b"/><ore:Proxy><ore:proxyFor rdf:resource="b"/><dc:type>Etching</dc:type></ore:Proxy>
		<edm:Place rdf:about="#p"><skos:prefLabel xml:lang="pl">Polska</skos:prefLabel><geo:lat>52.0</geo:lat><geo:long>19.5</geo:long></edm:Place>
		<ore:Aggregation><edm:aggregatedCHO rdf:resource="b"/><edm:isShownAt rdf:resource="https://x.org/b"/></ore:Aggregation></rdf:RDF>`)
	same(t, outline(r.items[0]), "title Łódź", "spatial {Polska@pl | 52 | 19.5}", "type <dcmitype:Image>")
	same(t, outline(r.items[1]), "hasType {Etching}", "isShownAt <https://x.org/b>")
}

func TestDPLAJSON(t *testing.T) {
	const record = `{"id":"a","originalRecord":{"sourceResource":{"title":"No"}},"object":"https://x.org/t","dataProvider":{"name":"Lib","exactMatch":["http://x.org/l"]},` +
		`"sourceResource":{"title":"A; B","subject":["Cats",{"name":"Dogs"}],"date":{"displayDate":"ca. 1905","begin":"1905","end":"1905"}}}`
	for _, text := range []string{record, "[" + record + "]", `{"count":1,"docs":[{"_source":` + record + "}]}"} {
		same(t, outline(mapText(t, setup{}, text).items[0]), "title A; B", "subject {Cats}", "subject {Dogs}", "preview <https://x.org/t>",
			"dataProvider {Lib | <http://x.org/l>}", "date {ca. 1905 | 1905~ | 1905-01-01 | 1905-12-31}")
	}
	same(t, outline(mapText(t, setup{}, `{"sourceResource":{"collection":[{"title":"A"},{"title":"B","description":"Of B"}]}}`).items[0]),
		"isPartOf {A}", "memberOf {A}", "isPartOf {B | Of B}", "memberOf {B | Of B}")
	r := mapText(t, setup{}, record+"\n{\"id\":\n\n{}\n"+strings.Replace(record, `"a"`, `"b"`, 1))
	same(t, r.ids(), "a", "", "", "b")
	same(t, r.warnings(), "json-damaged@2", "json-not-a-record@4")
}

func TestKeptRecordsRefuseDamage(t *testing.T) {
	data, err := mapText(t, setup{}, cleanSheet).entries[0].Record.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	for n := range data {
		if new(mapping.Record).UnmarshalBinary(data[:n]) == nil {
			t.Errorf("the first %d of %d bytes were taken for a record", n, len(data))
		}
	}
}
