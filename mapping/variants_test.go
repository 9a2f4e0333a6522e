package mapping_test

import "testing"

func TestMODSRolesAndEvents(t *testing.T) {
	const relators = "http://id.loc.gov/vocabulary/relators/"
	name := func(label, roleTerm string) string {
		return `<name><namePart>` + label + `</namePart><role>` + roleTerm + `</role></name>`
	}
	linked := func(code string) string { return `<roleTerm valueURI="` + relators + code + `"/>` }
	const printed = `<originInfo><publisher>Mill Press</publisher></originInfo>`
	outlines(t, map[string][2]string{
		"roles as links": {
			"<mods>" + name("Lee", linked("pht")) + name("Wu", linked("edt")) + name("Mill Press", linked("pbl")) +
				name("Hale", linked("cph")) + name("Alder Creek", linked("rps")) + "</mods>",
			"creator {Lee}\ncontributor {Wu}\npublisher {Mill Press}\nrightsHolder {Hale}\ndataProvider {Alder Creek}",
		},
		"a role whose text is a URI": {"<mods>" + name("Lee", "<roleTerm>"+relators+"aut</roleTerm>") + "</mods>", "creator {Lee}"},
		"a role that begins alike":   {"<mods>" + name("Lee", "<roleTerm>author of afterword</roleTerm>") + "</mods>", "contributor {Lee}"},
		"a scan by its event": {
			`<mods>` + printed + `<originInfo eventType="digitization"><publisher>Library</publisher><dateIssued>2015</dateIssued></originInfo></mods>`,
			"publisher {Mill Press}",
		},
		"a scan by its date": {
			`<mods>` + printed + `<originInfo><publisher>Library</publisher><dateCaptured>2015</dateCaptured></originInfo></mods>`,
			"publisher {Mill Press}",
		},
		"one originInfo for both": {
			`<mods><originInfo><publisher>Mill Press</publisher><dateCaptured>2015</dateCaptured></originInfo></mods>`, "publisher {Mill Press}",
		},
		"an ARK": {
			`<mods><identifier type="ark">https://x.org/ark:/1/a</identifier></mods>`,
			"identifier https://x.org/ark:/1/a\nisShownAt <https://x.org/ark:/1/a>",
		},
	})
}

func TestEDMAsHubsWriteIt(t *testing.T) {
	const aggregation = `<ore:Aggregation rdf:about="a"><edm:aggregatedCHO><dpla:SourceResource rdf:about="b"><dc:title>Barn</dc:title>
		</dpla:SourceResource></edm:aggregatedCHO><edm:preview><edm:WebResource rdf:about="https://x.org/t"><dc:format>image/png</dc:format>
		</edm:WebResource></edm:preview></ore:Aggregation>`
	outlines(t, map[string][2]string{
		"DPLA's class":    {"<rdf:RDF>" + aggregation + "</rdf:RDF>", "title Barn\npreview <https://x.org/t>"},
		"no rdf:RDF root": {aggregation, "title Barn\npreview <https://x.org/t>"},
		"a time span without a label": {
			edm(`<date><TimeSpan><begin>1903</begin><end>1906</end></TimeSpan></date>`),
			"title Barn\ndate " + year("1903/1906", "1903/1906", "1903", "1906"),
		},
		"a street address": {edm(`<coverage>1600 Main Street</coverage>`), "title Barn\nspatial {1600 Main Street}"},
	})
}

func TestDPLAJSONAsHubsWriteIt(t *testing.T) {
	outlines(t, map[string][2]string{
		"rights as an object": {
			`{"sourceResource":{"rights":[{"@id":"http://rightsstatements.org/vocab/InC/1.0/"},{"text":"Ask first."}]}}`,
			"rights <http://rightsstatements.org/vocab/InC/1.0/>\nrights Ask first.",
		},
		"a place with a name and parts": {
			`{"sourceResource":{"spatial":[{"name":"Alder","county":"Elm County","state":"Ohio"},{"name":"Birch","country":"Canada"}]}}`,
			"spatial {Alder | Elm County | Ohio}\nspatial {Birch | Canada}",
		},
	})
}

func TestSheetsAsArchivesWriteThem(t *testing.T) {
	outlines(t, map[string][2]string{
		"a date only in EDTF": {"Title,Date-EDTF\nMill,1890~", "title Mill\ndate " + year("1890~", "1890~", "1890", "1890")},
		"lists of beginnings and ends": {
			"title,eventStartDates,eventEndDates\nMill,1900|1950,1910|1960",
			"title Mill\ndate " + year("1900/1910", "1900/1910", "1900", "1910") + "\ndate " + year("1950/1960", "1950/1960", "1950", "1960"),
		},
		"CONTENTdm's nicknames": {"dmrecord,title,subjec,creato\n9,Mill,Dams,Lee", "title Mill\nsubject {Dams}\ncreator {Lee}"},
		"references": {
			"title,subject,dimensions\nMill,Dams &amp weirs; Ponds,2&quot; x 3&quot;", "title Mill\nsubject {Dams & weirs}\nsubject {Ponds}\nextent 2\" x 3\"",
		},
		"a language and its code": {"title,language\nMill,English[eng]", "title Mill\nlanguage {English}"},
	})
}
