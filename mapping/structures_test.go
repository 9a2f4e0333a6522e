package mapping_test

import (
	"archive/tar"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

const findingAid = `<ead><eadheader audience="internal"><eadid url="https://x.org/vale">vale</eadid></eadheader><archdesc level="fonds">
<did><unittitle>Vale <emph>papers</emph></unittitle><unitdate normal="1901/1950">1901-1950</unitdate>
<repository><corpname>Tarn Archives</corpname></repository>
<origination><persname><part>Vale</part><part>Orrin</part></persname></origination></did>
<userestrict><head>Use</head><p>Ask first.</p><p audience="internal">Fee ` + secret + `</p></userestrict>
<scopecontent><p>Mills.</p><p>Of <persname audience="internal">` + secret + `</persname>.</p></scopecontent>
<dsc><c01 id="s1" level="series"><did><unittitle>Photographs,</unittitle></did>
<c02><did><unittitle>Flood</unittitle><unitdate>1905</unitdate><dao href="https://x.org/1"/><dao href="https://x.org/t" role="thumbnail"/></did>
<controlaccess><subject><part>Mills</part><part>Ohio</part></subject></controlaccess></c02></c01>
<c01 id="s2" audience="internal"><did><unittitle>Case ` + secret + `</unittitle></did><c02 id="i2"><did><unittitle>Letter</unittitle></did></c02></c01>
</dsc></archdesc></ead>`

func TestEAD(t *testing.T) {
	r := mapText(t, setup{}, findingAid)
	same(t, outline(r.items[0]), "title Vale papers", "creator {Vale, Orrin}", "date "+year("1901-1950", "1901/1950", "1901", "1950"),
		"description Mills.", "rights Ask first.", "type <dcmitype:Collection>", "dataProvider {Tarn Archives}", "isShownAt <https://x.org/vale>")
	same(t, outline(r.items[2]), "title Flood", "creator {Vale, Orrin}", "date "+year("1905", "1905", "1905", "1905"), "subject {Mills--Ohio}",
		"isPartOf {Vale papers | <https://x.org/vale>}", "memberOf {Vale papers | <https://x.org/vale>}", "relation Vale papers > Photographs",
		"rights Ask first.", "dataProvider {Tarn Archives}", "isShownAt <https://x.org/1>", "preview <https://x.org/t>")
	same(t, r.warnings(), "record-unpublished@4", "record-unpublished@5")
	checkSecret(t, r)

	// A component without an id keeps the one that it was given when another is put before it.
	longer := mapText(t, setup{}, strings.Replace(findingAid, "<c02>", "<c02><did><unittitle>New</unittitle></did></c02><c02>", 1))
	same(t, slices.Delete(longer.ids(), 2, 3), "vale", "vale_s1", r.items[2].ID, "vale_s2", "vale_i2")

	harvested := mapText(t, setup{}, "<record><header><identifier>oai:x:1</identifier></header><metadata>"+findingAid+"</metadata></record>")
	if last := harvested.items[4]; harvested.items[0].ID != "oai:x:1" || last.ID != "oai:x:1_i2" || last.OAI != "oai:x:1" {
		t.Errorf("in a feed the ids are %q, and the last would go with %q", harvested.ids(), last.OAI)
	}
}

func dmdSec(id, description string) string {
	return `<dmdSec ID="` + id + `"><mdWrap><xmlData>` + description + `</xmlData></mdWrap></dmdSec>`
}

var book = `<mets OBJID="b1">` + dmdSec("C", `<mods><titleInfo><title>Preface</title></titleInfo></mods>`) +
	dmdSec("D", `<dc><title>Walks, in brief</title></dc>`) + dmdSec("B", `<mods><titleInfo><title>Walks</title></titleInfo></mods>`) +
	dmdSec("P", `<mods><location><shelfLocator>G 4</shelfLocator></location></mods>`) + `<fileSec>
<fileGrp USE="LICENSE"><file ID="l"><FLocat href="https://x.org/deed.pdf"/></file></fileGrp>
<fileGrp USE="THUMBS"><file ID="t1"><FLocat href="https://x.org/t1"/></file></fileGrp>
<fileGrp USE="DEFAULT"><file ID="f2" MIMETYPE="image/png"><FLocat href="C:\scans\2.png"/></file>
<file ID="f1" MIMETYPE="image/jpeg"><FLocat href="https://x.org/1.jpg"/></file></fileGrp></fileSec>
<structMap TYPE="PHYSICAL"><div DMDID="P"><fptr FILEID="l"/><div><fptr FILEID="t1"/><fptr FILEID="f1"/></div><div><fptr FILEID="f2"/></div></div></structMap>
<structMap TYPE="LOGICAL"><div DMDID="D B"><div ID="L1" DMDID="C"/></div></structMap></mets>`

func TestMETS(t *testing.T) {
	r := mapText(t, setup{}, book)
	same(t, r.ids(), "b1", "b1_L1")
	same(t, outline(r.items[0]), "title Walks", "identifier G 4", "preview <https://x.org/t1>", "object <https://x.org/1.jpg>",
		"hasFile {https://x.org/1.jpg | image/jpeg}", "hasFile {2.png | image/png}", "hasMember <b1_L1>", "first {<b1_L1> | <b1>}", "last {<b1_L1> | <b1>}")
	same(t, outline(r.items[1]), "title Preface", "memberOf <b1>")
}

func TestSourceKeepsItsIDsWhenItsReaderImproves(t *testing.T) {
	const walks = `<mods><identifier>w</identifier><titleInfo><title>Walks</title></titleInfo></mods>`
	const preface = `<mods><titleInfo><title>Preface</title></titleInfo></mods>`
	// The two were once read as records side by side, with ids made from their content.
	before := mapText(t, setup{}, "<all>"+walks+preface+"</all>")
	after := mapText(t, setup{plan: before.plan},
		"<mets>"+dmdSec("B", walks)+dmdSec("C", preface)+`<structMap><div LABEL="Walks" DMDID="B"><div DMDID="C"/></div></structMap></mets>`)
	if !slices.Equal(after.ids(), before.ids()) || after.items[1].Parent != before.items[0].ID {
		t.Errorf("the ids %q became %q", before.ids(), after.ids())
	}
	const wrapped = `<record id="urn:1"><metadata><dc><identifier>own</identifier></dc></metadata></record>`
	same(t, mapText(t, setup{plan: mapping.Plan{IDs: map[string]string{"dc": "identifier"}}}, wrapped).ids(), "own")
	mixed := mapText(t, setup{}, "<all>"+wrapped+"<dc><identifier>bare</identifier></dc></all>")
	same(t, append(mixed.ids(), mapText(t, setup{plan: mixed.plan}, wrapped).ids()...), "urn:1", "bare", "urn:1")
}

func TestHarvestersWrapper(t *testing.T) {
	r := mapText(t, setup{}, `<exportedRecords><record id="urn:1" deleted="true"><metadata/></record>
		<record id="urn:2"><metadata><dc><title>Pond</title></dc></metadata></record></exportedRecords>`)
	same(t, append(r.deleted, r.items[0].ID, r.items[0].OAI), "urn:1", "urn:2", "urn:2")
}

func TestFormatsThatAreRefusedByName(t *testing.T) {
	wantError(t, setup{}, `<TEI><teiHeader><list><item><title>A</title><date>1</date></item></list></teiHeader></TEI>`, "the file is TEI")
	wantError(t, setup{}, `{"@context":"https://linked.art/ns/v1/linked-art.json","id":"https://x.org/1"}`, "not downloaded")
	wantError(t, setup{}, `<https://x.org/a> <https://x.org/b> "c" .`, mapping.ErrPlainRDF.Error())
}

const bibframe = `@prefix : <http://id.loc.gov/ontologies/bibframe/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix mads: <http://www.loc.gov/mads/rdf/v1#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
<https://x.org/1#Work> a :Work, :Text ;
  :title [ a :Title ; <http://id.loc.gov/ontologies/bflc/nonSortNum> "4" ; :mainTitle "The salt road :" ; :subtitle "a history /" ] ;
  :contribution [ a :PrimaryContribution ; :agent <http://id.loc.gov/rwo/agents/n1> ], [ :agent <https://x.org/1#Agent700> ] ;
  :subject [ rdfs:label "Salt Ohio." ; mads:componentList ( [ rdfs:label "Salt" ] [ a mads:Geographic ; rdfs:label "Ohio." ] ) ],
    [ a :Topic ; :code "x1" ] ;
  :note [ a <http://id.loc.gov/vocabulary/mnotetype/internal> ; rdfs:label "For staff" ] ;
  :relation [ :associatedResource [ a :Work ; :title [ :mainTitle "Salz" ] ; :hasInstance [ a :Instance ] ] ] .
<http://id.loc.gov/rwo/agents/n1> rdfs:label "Hale, Mark," . <https://x.org/1#Agent700> rdfs:label "Roe, Jo" .
<https://x.org/1#Instance> :instanceOf <https://x.org/1#Work> ; :identifiedBy [ a :Isbn ; rdf:value "123" ] ;
  :provisionActivity [ a :Publication ; :date "1921" ; :agent [ rdfs:label "Mill Press," ] ], [ a :Manufacture ; :date "1999" ] .`

func TestBIBFRAME(t *testing.T) {
	r := mapText(t, setup{}, bibframe)
	same(t, r.ids(), "https://x.org/1#Work")
	same(t, outline(r.items[0]), "title The salt road: a history", "creator {Hale, Mark | <http://id.loc.gov/rwo/agents/n1>}",
		"contributor {Roe, Jo}", "subject {Salt--Ohio}", "spatial {Ohio}", "relation Salz", "identifier 123", "publisher {Mill Press}",
		"date "+year("1921", "1921", "1921", "1921"), "type <dcmitype:Text>", "seeAlso <https://x.org/1#Work>")
	outlines(t, map[string][2]string{"in a feed": {
		`<record xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><header><identifier>o</identifier></header><metadata>
		<rdf:RDF xmlns="http://id.loc.gov/ontologies/bibframe/"><Work><title><Title><mainTitle>Salt &amp; sea</mainTitle></Title></title></Work>
		</rdf:RDF></metadata></record>`, "title Salt & sea",
	}})
}

const hyrax = `@prefix : <http://purl.org/dc/terms/> . @prefix pcdm: <http://pcdm.org/models#> . @prefix x: <https://x.org/> .
@prefix acl: <http://www.w3.org/ns/auth/acl#> . @prefix iana: <http://www.iana.org/assignments/relation/> .
@prefix ore: <http://www.openarchives.org/ore/terms/> .
x:p1 a pcdm:Object ; :title "Front" ; pcdm:memberOf x:w . x:p2 a pcdm:Object ; :title "Back" .
x:w a pcdm:Object ; :title "Card" ; :references x:s ; :subject <http://id.worldcat.org/fast/1> ; pcdm:memberOf x:c, x:elsewhere ;
  <http://fedora.info/definitions/v4/repository#created> "2018-05-24" ; pcdm:hasMember x:p1, x:p2 ; iana:first x:x2 .
x:x2 ore:proxyFor x:p2 ; iana:next x:x1 . x:x1 ore:proxyFor x:p1 .
<http://id.worldcat.org/fast/1> <http://www.w3.org/2004/02/skos/core#prefLabel> "Mills" .
x:c a pcdm:Collection ; :title "Cards" .
x:s a pcdm:Object ; :title "Sealed" . [] acl:accessTo x:s ; acl:agent <http://projecthydra.org/ns/auth/group#registered> .
[] acl:accessTo x:w ; acl:agent <http://projecthydra.org/ns/auth/group#public> .`

func TestPCDM(t *testing.T) {
	r := mapText(t, setup{}, hyrax)
	same(t, r.plan.Members["https://x.org/w"][:1], "https://x.org/p2")
	isMember := func(line string) bool { return strings.Contains(line, "%2F") }
	same(t, slices.DeleteFunc(outline(r.items[2]), isMember), "title Card", "relation <https://x.org/s>",
		"subject {Mills | <http://id.worldcat.org/fast/1>}", "isPartOf {Cards}", "memberOf {Cards}")
	same(t, r.warnings(), "record-unpublished@5")
}

const schemaOrg = `{"@context":"https://schema.org","@graph":[{"@type":"Photograph","@id":"https://x.org/1","name":"Barn",
"creator":{"@type":"Person","name":"Lee","sameAs":"http://viaf.org/viaf/1"},"keywords":"farms, hay","url":"https://x.org/barn",
"isPartOf":{"@type":"Collection","name":"Farms"},"license":"https://creativecommons.org/licenses/by/4.0/"},
{"@type":"Organization","name":"Alder Library"}]}`

func TestSchemaOrg(t *testing.T) {
	outlines(t, map[string][2]string{"JSON-LD": {
		schemaOrg, "title Barn\ncreator {Lee | <http://viaf.org/viaf/1>}\nsubject {farms}\nsubject {hay}\nisShownAt <https://x.org/barn>\n" +
			"isPartOf {Farms}\nmemberOf {Farms}\nrights <http://creativecommons.org/licenses/by/4.0/>\ntype <dcmitype:StillImage>",
	}})
}

const omekaS = `[{"@context":"https://x.org/api-context","@type":["o:Item","dctype:Sound"],"o:id":1,"o:is_public":true,
"o:item_set":[{"o:id":3},{"o:id":99}],"dcterms:title":[{"type":"literal","@value":"Song","@language":"en"}],
"dcterms:subject":[{"type":"uri","@id":"http://x.org/s","o:label":"Work; song"},{"type":"literal","is_public":false,"@value":"` + secret + `"}]},
{"@type":"o:Item","o:id":2,"o:is_public":false,"o:title":"Draft"},{"@type":"o:ItemSet","o:id":3,"o:title":"Songs"},
{"@type":"o:Item","o:id":4,"o:title":"` + secret + `","dcterms:title":[{"type":"literal","is_public":false,"@value":"` + secret + `"}]}]`

func TestOmeka(t *testing.T) {
	r := mapText(t, setup{}, omekaS)
	same(t, outline(r.items[0]), "title Song@en", "subject {Work; song | <http://x.org/s>}", "type <dcmitype:Sound>", "isPartOf {Songs}", "memberOf {Songs}")
	same(t, r.warnings(), "record-unpublished@2")
	checkSecret(t, r)

	const title = `"element_texts":[{"text":"<p>Barn</p>","element_set":{"name":"Dublin Core"},"element":{"name":"Title"}}]`
	r = mapText(t, setup{}, `[{"id":1,"url":"https://x.org/api/items/1","public":false,"collection":{"id":1},`+title+`},
		{"id":1,"url":"https://x.org/api/collections/1","public":true,`+title+`}]`)
	same(t, append(r.ids(), r.warnings()...), "1", "collection-1", "record-unpublished@1")
	same(t, outline(r.items[0]), "title Barn", "isShownAt <https://x.org/items/show/1>", "isPartOf {Barn}", "memberOf {Barn}")
}

const manifest = `{"id":"https://x.org/m","items":[{"id":"https://x.org/c2","type":"Canvas","label":{"none":["Front"]},"items":[{"items":[
{"body":{"id":"https://x.org/2.jpg","service":[{"id":"https://x.org/2","type":"ImageService3"}]}}]}]},{"id":"https://x.org/c1","type":"Canvas"}],
"label":{"en":["Card"],"fr":["Carte"]},"metadata":[{"label":{"de":["Urheber"],"en":["Creator"]},"value":{"none":["<span>Lee</span>"]}}],"type":"Manifest"}`

func TestIIIF(t *testing.T) {
	r := mapText(t, setup{}, manifest)
	same(t, outline(r.items[0])[:6], "title Card@en", "title Carte@fr", "creator {Lee}", "isReferencedBy <https://x.org/m>",
		"object <https://x.org/2.jpg>", "preview <https://x.org/2/full/300,/0/default.jpg>")
	if !slices.Equal(r.plan.Members["https://x.org/m"], r.ids()[1:]) || outline(r.items[1])[0] != "title Front" || outline(r.items[2])[0] != "title 2" {
		t.Errorf("the pages are %q of %q", r.plan.Members, r.ids())
	}
}

const dataCiteJSON = `{"doi":"10.1/a","titles":[{"title":"Tides"},{"title":"a survey","titleType":"Subtitle"}],"publicationYear":2020,
"creators":[{"name":"Lee, Ann","nameIdentifiers":[{"nameIdentifier":"0000-1","nameIdentifierScheme":"ORCID"}]}],"types":{"resourceTypeGeneral":"Dataset"}}`

const lido = `<lido><lidoRecID>a</lidoRecID><descriptiveMetadata><objectIdentificationWrap><titleWrap><titleSet><appellationValue>Chest
</appellationValue></titleSet></titleWrap></objectIdentificationWrap><eventWrap>
<eventSet><event><eventType><term>Production</term></eventType><eventActor><actorInRole><actor><actorID>7</actorID><actorID>http://x.org/lee</actorID>
<nameActorSet><appellationValue>Lee</appellationValue></nameActorSet></actor></actorInRole></eventActor></event></eventSet>
<eventSet><event><eventType><term>Acquisition</term></eventType><eventActor><displayActorInRole>Wu</displayActorInRole></eventActor>
<eventDate><displayDate>1977</displayDate></eventDate></event></eventSet></eventWrap></descriptiveMetadata><administrativeMetadata><recordWrap>
<recordRights><rightsType><conceptID>http://creativecommons.org/publicdomain/zero/1.0/</conceptID></rightsType></recordRights></recordWrap>
</administrativeMetadata></lido>`

func TestDataCiteLIDOAndTheInternetArchive(t *testing.T) {
	tides := "title Tides: a survey\ncreator {Lee, Ann | <https://orcid.org/0000-1>}\nidentifier 10.1/a\nisShownAt <https://doi.org/10.1/a>\n" +
		"type <dcmitype:Dataset>\ndate " + year("2020", "2020", "2020", "2020")
	film := "title Reel\nidentifier r1\ntype <dcmitype:MovingImage>\nisShownAt <https://archive.org/details/r1>\n" +
		"preview <https://archive.org/services/img/r1>\ndate " + year("1930", "1930", "1930", "1930")
	const item = `{"identifier":"r1","mediatype":"movies","title":"Reel","date":"1930-01-01T00:00:00Z","collection":["fav-lee"]}`
	outlines(t, map[string][2]string{
		"DataCite's JSON": {dataCiteJSON, tides},
		"DataCite's XML": {`<resource><identifier>10.1/a</identifier><creators><creator><creatorName>Lee, Ann</creatorName>
			<nameIdentifier nameIdentifierScheme="ORCID">0000-1</nameIdentifier></creator></creators><titles><title>Tides</title>
			<title titleType="Subtitle">a survey</title></titles><publicationYear>2020</publicationYear><resourceType resourceTypeGeneral="Dataset"/></resource>`, tides},
		"LIDO":             {lido, "title Chest\ncreator {Lee | <http://x.org/lee>}"},
		"a search":         {`{"response":{"docs":[` + item + `]}}`, film},
		"the metadata API": {`{"files":[{"name":"a","title":"b"}],"metadata":` + item + `}`, film},
		"one object":       {`{"id":"a","title":"Barn"}`, "title Barn"},
	})
	same(t, mapText(t, setup{}, strings.Replace(dataCiteJSON, "{", `{"state":"draft",`, 1)).warnings(), "record-unpublished@1")
	same(t, mapText(t, setup{}, `{"is_dark":true,"metadata":`+item+`}`).warnings(), "record-unpublished@1")
}

func TestArchivesSpaceTemplate(t *testing.T) {
	r := mapText(t, setup{}, "ArchivesSpace field code,ref_id,title,hierarchy,publish,n_langmaterial,p_langmaterial\n"+
		"Field name,Ref ID,Title,Hierarchical Relationship,Publish?,Language Note,Publish?\n"+
		",a,Letters,1,TRUE,Greek,FALSE\n,b,Case "+secret+",2,FALSE,,\n,c,Note,3,TRUE,,\n,d,Card,2,TRUE,,")
	same(t, r.warnings(), "record-unpublished@4", "record-unpublished@5")
	same(t, outline(r.items[3]), "title Card", "isPartOf {Letters}", "memberOf {Letters}")
	checkSecret(t, r)
}

func tarred(tb testing.TB, namesAndTexts ...string) string {
	tb.Helper()
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for pair := range slices.Chunk(namesAndTexts, 2) {
		if err := w.WriteHeader(&tar.Header{Name: pair[0], Size: int64(len(pair[1]))}); err != nil {
			tb.Fatal(err)
		}
		if _, err := w.Write([]byte(pair[1])); err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return archive.String()
}

func TestTarArchives(t *testing.T) {
	archive := gzipped(t, tarred(t, "./a.csv", "id,title\na,Barn", "._a.csv", "id,title\nx,Junk", "notes", "Dear all", "b.xml", lido))
	r := mapText(t, setup{}, archive)
	same(t, append(r.ids(), r.warnings()...), "a", "a", "file-passed-over")
	wantError(t, setup{}, archive[:len(archive)/2], "cut short")
}

// Each of these is a kind of fault that some other system's public export has shown.
func TestHabitsOfFurtherSystems(t *testing.T) {
	outlines(t, map[string][2]string{
		"FileMaker": {`<FMPDSORESULT><ERRORCODE>0</ERRORCODE><ROW><Title>Barn</Title></ROW></FMPDSORESULT>`, "title Barn"},
		"METS 2": {
			`<mets><mdSec><md USE="DESCRIPTIVE" ID="a"><mdWrap><xmlData><dc><title>Barn</title></dc></xmlData></mdWrap></md></mdSec>
			<fileSec><file ID="f"><FLocat LOCREF="a.pdf"/></file></fileSec>
			<structSec><structMap><div MDID="a"><fptr FILEID="f"/></div></structMap></structSec></mets>`, "title Barn\nhasFile {a.pdf}",
		},
		"Invenio": {
			`{"hits":{"hits":[{"id":1,"created":"2019-01-08T18:13:07.906896+00:00","metadata":{"title":"Tides","creators":[{"name":"Lee"}]}}]}}`,
			"title Tides\ncreator {Lee}",
		},
		"OpenAIRE": {
			`<resource><titles><title>Tides</title></titles><dc:description>Of bays</dc:description>
			<resourceType resourceTypeGeneral="literature"/></resource>`, "title Tides\ndescription Of bays\ntype <dcmitype:Text>",
		},
		"the day that Islandora made a page": {
			`{"@id":"https://x.org/1","http://purl.org/dc/terms/title":"Barn","http://schema.org/dateCreated":"2017-01-30T04:36:07+00:00"}`, "title Barn",
		},
		"the details of nested objects": {
			`{"id":1,"title":"Barn","subjects":[{"ref":"/subjects/1","_resolved":{"title":"Farms","created_by":"admin"}},
			{"publish":false,"_resolved":{"title":"Feuds"}}]}`, "title Barn\nsubject {Farms}",
		},
	})
	wantError(t, setup{}, `<mets><dmdSec><mdRef href="mods.xml"/></dmdSec></mets>`, "points to metadata in another file")
	r := mapText(t, setup{}, "id,title,visibility_after_lease,delete\na,Barn,restricted,\nb,Silo,,true\nc,Shed,open,false")
	if !r.items[0].Unpublished || !r.items[1].Deleted || r.items[2].Unpublished {
		t.Errorf("the findings are %+v", r.findings)
	}
}

func TestLargeContainerIsNotCopiedIntoItsRecords(t *testing.T) {
	text := "@prefix x: <https://x.org/> . @prefix : <http://purl.org/dc/terms/> .\n"
	for i := range 600 {
		text += fmt.Sprintf("x:%d :title 'Card' ; :source x:box . x:box x:holds 'Card %d' .\n", i, i)
	}
	r := mapText(t, setup{}, text)
	kept, err := r.entries[599].Record.MarshalBinary()
	if err != nil || len(kept) > 300 {
		t.Errorf("the record is kept in %d bytes, with the error %v", len(kept), err)
	}
	same(t, outline(r.items[599]), "title Card", "relation <https://x.org/box>")
}
