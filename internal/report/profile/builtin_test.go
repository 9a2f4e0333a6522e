package profile_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

func builtIn(t *testing.T, name string, fields int) *profile.Profile {
	t.Helper()
	p := must(profile.Load(t.Context(), name))
	if got := len(p.Fields()); got != fields || len(p.Shapes.Warnings()) > 0 {
		t.Errorf("%s has %d fields, want %d; warnings: %q", name, got, fields, p.Shapes.Warnings())
	}
	return p
}

func TestSourceResource(t *testing.T) {
	p := builtIn(t, "source-resource", 22)
	var good record
	cases := []breach{
		breaks("V:title-required", "Title="),
		breaks("W:type-recommended", "Type="),
		breaks("W:language-of-text", "Language="),
		passes("Language=", "Type=Sound"),
		passes("Title=One", "Title=Two", "Subject=http://id.loc.gov/authorities/subjects/sh85021262", "Language=Elvish", "Date=long ago"),
		passes("<> dcterms:language <http://id.loc.gov/vocabulary/iso639-2/fre> ."),
	}
	for _, field := range p.Fields() {
		good = append(good, field.Label+"=1921")
		wrong := `"words"`
		if !strings.Contains(field.Rules[len(field.Rules)-1].Advice+field.Rules[0].Advice, "class") {
			wrong = "[]"
		}
		cases = append(cases, breaks("V:"+strings.ReplaceAll(field.Name, "_", "-")+"-range", "<> "+field.Property+" "+wrong+" ."))
	}
	exercise(t, p, good.with("Type=Text", "Language=English"), cases...)
}

var forDPLA = record{
	"Title=Golden Jubilee Program", "Data Provider=History Colorado", "Is Shown At=https://example.org/1",
	"Rights=http://rightsstatements.org/page/InC/1.0/", "Preview=https://example.org/1.jpg", "Date Created=1730-1750",
	"Description=A printed program.", "Place=Laramie (Wyo.)", "Subject=Women; Coal Miners", "Type=Image",
	"Creator=Lee, Herschel", "Identifier=P441110B", "Language=eng", "Format=Broadside", "Publisher=Rand McNally and Company",
	"IIIF Manifest=https://example.org/1/manifest.json",
}

const orphan = `<#twin> a dpla:SourceResource ; dcterms:title "A twin" ; dc:date <#date-1> ; dcterms:description "A" ; dcterms:spatial [] ;
	dcterms:subject [] ; dcterms:type dcmitype:Sound ; dcterms:creator [] ; dcterms:identifier "B" ; dcterms:language [] ; dc:format "C" ; dcterms:publisher [] .`

func TestPPC(t *testing.T) {
	p := builtIn(t, "ppc", 23)
	good := forDPLA.with("Alternate Title=Undergraduate course catalog, 1961-62", "Collection Title=Colorado Italian Americans Collection",
		"Collection URL=https://example.org/c", "Contributor=United States. Army Map Service", "Extent=4 7/8 x 8 3/16 inches",
		"Intermediate Provider (Supporting Institution)=Marmot Library Network", "Relation=Book - Vintage Vail Quilt")
	exercise(t, p, good,
		breaks("V:title-required", "Title="),
		breaks("V:title-repeated", "Title=One", "Title=Two"),
		breaks("W:title-placeholder", "Title=Unknown"),
		breaks("W:title-placeholder W:title-brackets", "Title=[Untitled]"),
		breaks("W:title-is-id W:title-like-id", "Title=P441110B"),
		breaks("W:title-like-id", "Title=1999-002_006"),
		breaks("W:title-like-id", "Title=depot.tif"),
		breaks("W:title-quotes", "Title=“Golden Jubilee”"),
		breaks("W:title-final-stop", "Title=Golden Jubilee Program."),
		passes("Title=General View of Mesa at Tsankawi Ruin, Bandelier National Monument, N. M."),
		passes("Title=Main Street, Ouray, Colo."), passes("Title=1984"), passes(`Title="Doc" Smith and "Red"`), passes("Title=Maps: Ohio; Indiana"),
		breaks("V:data-provider-required", "Data Provider="),
		breaks("V:data-provider-repeated", "Data Provider=Colorado College; History Colorado"),
		breaks("V:is-shown-at-required", "Is Shown At="),
		breaks("V:is-shown-at-repeated", "Is Shown At=https://example.org/1; https://example.org/2"),
		breaks("V:is-shown-at-url", "Is Shown At=on the shelf"),
		breaks("V:rights-required", "Rights=Copyright the library"),
		breaks("V:rights-repeated", "Rights=In Copyright", "Rights=No Known Copyright"),
		breaks("V:rights-repeated V:rights-standard", "<#aggregation> edm:rights <http://example.org/ours> ."),
		passes("Rights=https://creativecommons.org/licenses/by-nd/2.0/", "Rights=Ask before you print."),
		breaks("V:preview-repeated", "Preview=https://example.org/1.jpg|https://example.org/2.jpg"),
		breaks("V:preview-url", "Preview=1.jpg"),
		breaks("V:preview-is-page", "Preview=https://example.org/1"),
		breaks("W:preview-of-image", "Preview="),
		passes("Preview=", "Type=Sound; Moving Image; Physical Object"),
		breaks("V:intermediate-provider-repeated", "Intermediate Provider=Another"),
		breaks("V:intermediate-provider-distinct", "Data Provider=Marmot Library Network"),
		breaks("W:date-recommended", "Date Created=n.d."),
		breaks("V:date-repeated", "Date Created=1901; 1905"),
		breaks("W:date-not-edtf", "Date Created=ca. 1905"),
		breaks("W:date-not-edtf", "Date Created=2020-13-34"),
		passes("Date Created=1973-05-22"), passes("Date Created=193X/196X"), passes("Date Created=1941/.."), passes("Date Created=195X-01~"),
		breaks("W:description-recommended", "Description="),
		breaks("V:description-repeated", "Description=One", "Description=Two"),
		breaks("W:description-transcript", "Description=Transcript: Dear Mother"),
		breaks("W:description-transcript", "Description="+strings.Repeat("Dear Mother ", 500)),
		breaks("W:place-recommended", "Place="),
		breaks("W:subject-recommended", "Subject="),
		breaks("W:subject-coordinated", "Subject=Civil rights movements -- Mississippi -- Jackson"),
		breaks("W:type-recommended", "Type="),
		breaks("I:type-not-dcmi", "<> dcterms:type <http://example.org/Doily> ."),
		breaks("I:creator-recommended", "Creator=Unknown"),
		breaks("W:creator-placeholder", `<> dcterms:creator [ skos:prefLabel "unknown" ] .`),
		breaks("W:contributor-placeholder", `<> dcterms:contributor [ skos:prefLabel "N/A" ] .`),
		breaks("W:publisher-placeholder", `<> dcterms:publisher [ skos:prefLabel "[s.n.]" ] .`),
		breaks("I:identifier-recommended", "Identifier="),
		breaks("I:language-recommended", "Language="),
		breaks("I:language-recommended W:language-of-text", "Language=", "Type=Text"),
		breaks("W:alternative-same-as-title", "Alternate Title=Golden Jubilee Program"),
		breaks("W:alternative-brackets", "Alternate Title=Program [translated]"),
		breaks("V:collection-repeated", "Collection Title=Maps; Plans", "Collection URL="),
		breaks("W:collection-acronym", "Collection Title=CIAC"),
		breaks("V:collection-repeated V:collection-url-repeated", "Collection Title=Maps; Plans", "Collection URL=https://example.org/m; https://example.org/p"),
		breaks("V:collection-url-url", "Collection URL=see our site"),
		breaks("V:iiif-manifest-repeated", "IIIF Manifest=https://example.org/1.json|https://example.org/2.json"),
		breaks("V:iiif-manifest-url", "IIIF Manifest=manifest.json"),
		breaks("V:aggregation-required", orphan),
		breaks("W:not-accepted-finding-aid", "Title=Guide to the Beam family papers"),
		breaks("W:not-accepted-finding-aid", "Format=Finding aids"),
		passes("Title=Interview, part two (not in finding aid)"),
		breaks("W:not-accepted-page", "Title=Diary, page 12"),
		passes("<#book> a pcdm:Object ; pcdm:hasMember <> ."),
		breaks("W:not-accepted-dataset", "Type=Dataset"),
		breaks("W:not-accepted-course-material", "Format=Lecture notes"),
		breaks("I:thesis", "Format=Masters theses"),
	)

	item := good.with("Creator=Beam, George L. (George Lytle), 1868-1935", "Contributor=Unknown", "Extent=00:14:21",
		"Language=German; fre; http://www.lexvo.org/page/iso639-3/dan", "Type=Physical Object").mapped(t, p)
	expect(t, all(item), `<> dcterms:creator [ skos:prefLabel "Beam, George L. (George Lytle), 1868-1935" ] ; dcterms:extent "00:14:21" ;
		dc:date [ edm:begin "1730-01-01"^^xsd:date ; edm:end "1750-12-31"^^xsd:date ] ; dcterms:type dcmitype:PhysicalObject ;
		dcterms:language [ skos:prefLabel "German" ], [ skos:prefLabel "French" ], [ skos:prefLabel "Danish" ] ;
		dcterms:isPartOf [ edm:isShownAt <https://example.org/c> ] .
		<#aggregation> edm:rights <http://rightsstatements.org/vocab/InC/1.0/> .`)
	if !slices.ContainsFunc(item.Findings, func(f mapping.Finding) bool { return f.Value == "Unknown" && p.Grade(f).Severity == mapping.Warning }) {
		t.Errorf("no warning of the placeholder in %+v", item.Findings)
	}
}

func TestDPLA(t *testing.T) {
	cases := []breach{
		breaks("V:title-required", "Title="),
		breaks("V:data-provider-required", "Data Provider="),
		breaks("V:is-shown-at-required", "Is Shown At="),
		breaks("V:is-shown-at-url", "Is Shown At=on the shelf"),
		breaks("V:is-shown-at-ip-address", "Is Shown At=http://192.0.2.7:8080/item/1"),
		breaks("V:rights-required", "Rights="),
		passes("Rights=Ask before you print."),
		breaks("V:rights-repeated", "Rights=In Copyright", "Rights=No Known Copyright"),
		breaks("V:rights-repeated W:rights-standard V:rights-none-accepted", "<#aggregation> edm:rights <http://www.rightsstatements.org/vocab/InC/1.0/> ."),
		breaks("V:rights-repeated W:rights-standard V:rights-none-accepted",
			"<#aggregation> edm:rights <http://creativecommons.org/licenses/by/4.0/us/> ."),
		breaks("V:rights-repeated W:rights-standard V:rights-none-accepted",
			"<#aggregation> edm:rights <http://creativecommons.org/licenses/by-sa-nd/3.0/> ."),
		breaks("V:rights-repeated",
			"<#aggregation> edm:rights <http://creativecommons.org/licenses/by-nc-nd/2.5/scotland/> ."),
		breaks("V:rights-repeated",
			"<#aggregation> edm:rights <http://creativecommons.org/licenses/nd-nc/1.0/> ."),
		breaks("V:iiif-manifest-repeated", "IIIF Manifest=https://example.org/1.json|https://example.org/2.json"),
		breaks("V:rights-repeated", "<#aggregation> edm:rights <http://creativecommons.org/licenses/sampling+/1.0/> ."),
		breaks("W:type-dropped", "Type=Software"),
		breaks("W:date-recommended", "Date Created="),
		passes("Date Created=1973-05-22"),
		breaks("V:aggregation-required", orphan),
		breaks("V:aggregation-required V:id-required", strings.Replace(orphan, "<#twin>", "[]", 1)),
	}
	for _, label := range []string{"Type", "Creator", "Description", "Format", "Language", "Place", "Publisher", "Subject"} {
		cases = append(cases, breaks("W:"+strings.ToLower(label)+"-recommended", label+"="))
	}
	exercise(t, builtIn(t, "dpla", 15), forDPLA, cases...)
}

func TestEuropeana(t *testing.T) {
	exercise(t, builtIn(t, "europeana", 10), forDPLA.with("Provider=CulturaItalia"),
		passes("Title="),
		breaks("V:title-or-description-required", "Title=", "Description="),
		breaks("V:type-required", "Type="),
		breaks("V:type-exactly-one", "Type=Image; Text"),
		breaks("V:type-exactly-one", "Type=Dataset"),
		passes("<> dcterms:type dcmitype:StillImage ."),
		breaks("V:type-required V:subject-or-other-required", "Type=", "Subject=", "Place="),
		breaks("V:language-of-text", "Type=Text", "Language="),
		breaks("V:is-shown-required", "Is Shown At="),
		passes("Is Shown At=", "Preview=", "Object=https://example.org/1.tif"),
		breaks("V:file-url", "Is Shown At=", "Object=1.tif"),
		breaks("V:media-of-image", "Preview="),
		breaks("V:media-of-image", "Preview=", "Type=Physical Object"),
		passes("Preview=", "Type=Sound"), passes("Type=Image; Physical Object"),
		passes("Rights=http://creativecommons.org/licenses/by-nc-sa/3.0/de/"),
		breaks("V:rights-standard", "Rights=http://creativecommons.org/licenses/by/3.0/fi/"),
		breaks("V:rights-repeated V:rights-standard", "<#aggregation> edm:rights <http://creativecommons.org/licenses/nc-sa/1.0/> ."),
		breaks("V:is-shown-url", "Is Shown At=on the shelf"),
		breaks("V:data-provider-required", "Data Provider="),
		breaks("V:data-provider-repeated", "Data Provider=One; Two"),
		breaks("V:provider-required", "Provider="),
		breaks("V:provider-repeated", "Provider=One; Two"),
		breaks("V:rights-required", "Rights=Ask before you print."),
		breaks("V:rights-repeated", "Rights=In Copyright", "Rights=CC0 1.0"),
		breaks("V:rights-standard", "Rights=No Copyright - United States"),
		breaks("V:rights-standard", "Rights=No Known Copyright"),
		breaks("V:aggregation-required", orphan),
	)
}

func TestPhotoCollection(t *testing.T) {
	p := builtIn(t, "photo-collection", 4)
	good := record{"creator=Lange, Dorothea", "date=1936", "description=Mrs. Thompson and her children sit by St. Mary's Rd. in a tent. It is raining.",
		`dpla_collection=<a href="https://dp.la/search?collection=a&amp;b">Farm Security</a>; [Migrants](https://dp.la/migrants)`}
	exercise(t, p, good,
		breaks("V:creator-required", "creator="),
		breaks("V:creator-repeated", "creator=Lange, Dorothea; Evans, Walker"),
		breaks("V:date-required", "date="),
		breaks("V:date-repeated", "date=1936; 1937"),
		breaks("V:date-year", "date=March 1936"),
		breaks("V:description-required", "description="),
		breaks("V:description-repeated", "description=One.", "description=Two."),
		breaks("W:description-long", "description=A barn in Ohio. The roof is gone! Cows graze nearby."),
		breaks("V:collection-required", "dpla_collection="),
		breaks("I:collection-link", "dpla_collection=Farm Security; Migrants"),
	)
	expect(t, all(good.mapped(t, p)), `<> dcterms:isPartOf [ dcterms:title "Farm Security" ; edm:isShownAt <https://dp.la/search?collection=a&b> ],
		[ dcterms:title "Migrants" ; edm:isShownAt <https://dp.la/migrants> ] .`)
}

func TestDickinsonScholar(t *testing.T) {
	p := builtIn(t, "dickinson-scholar", 10)
	good := record{"Title=Carnegie Hall exterior, 1900", "Creator=New York Philharmonic; Frank Sinatra (1915-1998)", "Keyword=chemistry; American history",
		"Rights Statement=Unknown", "Resource Type=Part of Book", "License=Creative Commons BY Attribution 4.0 International; Public Domain Mark 1.0",
		"Date Created=2021", "Description=An article.", "Administrative Notes=AAM per publisher; see file", "Language=English; French"}
	exercise(t, p, good,
		breaks("V:title-required", "Title="),
		breaks("V:title-repeated", "Title=One", "Title=Two"),
		breaks("V:creator-required", "Creator="),
		breaks("V:keyword-required", "Keyword="),
		breaks("V:rights-required", "Rights Statement="),
		breaks("V:rights-required", "Rights Statement=copyrighted"),
		breaks("V:rights-repeated", "Rights Statement=In Copyright; No Known Copyright"),
		breaks("V:resource-type-required", "Resource Type="),
		breaks("V:resource-type-repeated", "Resource Type=Article; Part of Book"),
		breaks("V:license-listed", "License=Free to use"),
		passes("License=", "Language=", "Administrative Notes="),
		breaks("W:date-if-applicable", "Date Created="),
		breaks("V:date-repeated", "Date Created=2020; 2021"),
		breaks("V:date-year", "Date Created=2021-03-04"),
		breaks("W:description-if-applicable", "Description="),
		breaks("V:administrative-notes-repeated", "Administrative Notes=One", "Administrative Notes=Two"),
	)
	item := good.mapped(t, p)
	expect(t, append(item.Public, item.Shared...), `<> dcterms:type dcmitype:Text ; edm:hasType [ skos:prefLabel "Part of Book" ] ;
		dcterms:creator [ skos:prefLabel "Frank Sinatra (1915-1998)" ] ; dcterms:subject [ skos:prefLabel "American history" ] ;
		dcterms:license <http://creativecommons.org/licenses/by/4.0/>, <http://creativecommons.org/publicdomain/mark/1.0/> .
		<#aggregation> edm:rights <http://rightsstatements.org/vocab/InC/1.0/> .`)
	expect(t, item.Private, `<> skos:editorialNote "AAM per publisher; see file" .`)
}

func TestBYUPhotographs(t *testing.T) {
	p := builtIn(t, "byu-photographs", 47)
	var good record
	for _, field := range p.Fields() {
		good = append(good, field.Label+"=About "+field.Label)
	}
	good = good.with("Date Original=ca. 1905", "Date Search=1904; 1905; 1906", "Date Digital=2004-06-21", "Place=Provo (Utah)", "Coverage=40.2338, -111.6585",
		"Genre=Photographs; Portraits;", "Link to Finding Aid=https://example.org/aid", "Type=image", "Format=image/jpg", "Media type=image/tiff",
		"Metadata Entry Date=2004-06", "Refresh=2009-06-21", "File size=1024", "Height=600", "Width=800", "File name=17.tif")
	exercise(t, p, good,
		breaks("V:title-required", "Title="),
		breaks("V:date-search-syntax", "Date Search=ca. 1905"),
		breaks("V:date-digital-syntax", "Date Digital=6/21/2004"),
		breaks("W:subject-recommended", "Subject=", "Personal Names=", "Topics=", "Geographic Place Names=", "Keywords=", "Genre="),
		breaks("V:finding-aid-url", "Link to Finding Aid=at the desk"),
		breaks("V:type-dcmi", "<> dcterms:type <http://example.org/Photograph> ."),
		breaks("V:format-media-type", "Format=glass negative"),
		breaks("V:metadata-entry-date-syntax", "Metadata Entry Date=June 2004"),
		breaks("V:refresh-syntax", "Refresh=2009-13-01"),
		breaks("V:file-size-number", "File size=large"),
		breaks("V:height-number", "Height=tall"),
		breaks("V:width-number", "Width=wide"),
		breaks("V:coverage-degrees", "Coverage=140.2, 11"),
	)
	item := good.mapped(t, p)
	public := slices.Concat(item.Public, item.Shared)
	expect(t, public, `PREFIX byu: <urn:bifolium:byu-photographs#>
		<> dc:date [ skos:prefLabel "ca. 1905" ; edm:begin "1904-01-01"^^xsd:date ; edm:end "1906-12-31"^^xsd:date ] ;
		dcterms:spatial [ skos:prefLabel "Provo (Utah)" ; geo:lat 40.2338 ; geo:long -111.6585 ; byu:accuracy "About Accuracy" ] ;
		dcterms:creator [ skos:prefLabel "About Photographer" ] ; dcterms:description "About Medium" ; dc:source "About Holding Institution" ;
		dcterms:subject [ skos:prefLabel "Portraits" ] ; dc:format "image/jpeg" ; dcterms:type dcmitype:Image ; dcterms:identifier "17.tif" ;
		pcdm:hasFile [ a pcdm:File ; ebucore:filename "17.tif" ; ebucore:width 800 ; byu:colorSpace "About Color space" ] .`)
	var private []string
	for _, field := range p.Fields() {
		if field.Private {
			private = append(private, field.Label)
		}
		if field.Private && slices.ContainsFunc(public, func(q rdf.Quad) bool { return strings.Contains(q.Object.Value(), field.Label) }) {
			t.Errorf("%s is public", field.Label)
		}
	}
	if want := []string{"Access Level", "Contributor Metadata Entry", "Metadata Entry Date", "Metadata Entry Tool", "Refresh", "User name"}; !slices.Equal(private, want) || len(item.Private) != len(want) {
		t.Errorf("the private fields are %q, and gave %v", private, item.Private)
	}
	expect(t, all(good.with("Date Original=", "Date Search=1905").mapped(t, p)), `<> dc:date [ skos:prefLabel "1905" ] .`)
}
