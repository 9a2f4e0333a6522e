//go:build linux

package main

import (
	"maps"
	"net/http"
	"strings"
)

// untestedLimits says why a row of docs/limits.md has no case under the memory cap.
var untestedLimits = map[string]string{
	"Outlines for checking coordinates":        "It says what the built-in data covers, and bounds no input.",
	"A vocabulary loaded by the first release": "It says what an old file lacks, and bounds no input.",
	"New terms in one write":                   "Four billion terms would take days. A test in rdfstore starts its count just short of that.",
}

// limitCases has the cases for each row of docs/limits.md, by the row's first cell.
func limitCases() map[string][]limitCase {
	all := recordLimits()
	for _, more := range []map[string][]limitCase{
		harvestLimits(), rdfLimits(), shapeLimits(), sparqlLimits(), reconcilingLimits(), serverLimits(), storeLimits(),
		waitLimits(), visitLimits(),
	} {
		for row, cases := range more {
			all[row] = append(all[row], cases...)
		}
	}
	return all
}

// given returns the case in which a command is given one file, which is its last word.
func given(command, content string, status int, want string) limitCase {
	name := command[strings.LastIndexAny(command, " =")+1:]
	return limitCase{files: files{name: content}, command: "b " + command, status: status, want: want}
}

// refused returns the case in which a command refuses its file.
func refused(command, content, want string) limitCase {
	return given(command, content, exitNotDone, want)
}

func large(c limitCase) limitCase {
	c.isLarge = true
	return c
}

func (c limitCase) after(setup string) limitCase {
	c.setup = setup
	return c
}

func (c limitCase) with(name, content string) limitCase {
	c.files = maps.Collect(maps.All(c.files))
	c.files[name] = content
	return c
}

// then makes the case's command its setup, and checks another command.
func (c limitCase) then(command string, status int, want string) limitCase {
	c.setup, c.command, c.status, c.want = c.command+" || [ $? = 1 ]", command, status, want
	return c
}

func nested(open, middle, end string) string {
	return "«200000×" + open + "»" + middle + "«200000×" + end + "»"
}

const (
	ead       = `<ead xmlns="urn:isbn:1-931666-22-9">`
	schemaOrg = "@prefix : <http://schema.org/> . "
)

func openDocument(rows string) limitCase {
	return limitCase{command: "b ingest a.ods", status: exitNotDone, want: "1048576", files: files{
		"a.ods/mimetype":    "application/vnd.oasis.opendocument.spreadsheet",
		"a.ods/content.xml": `<document-content><table name="a">` + rows + "</table></document-content>",
	}}
}

func workbook(rows string, status int, want string) limitCase {
	const relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const packaging = "http://schemas.openxmlformats.org/package/2006/"
	link := func(kind, target string) string {
		return `<Relationships xmlns="` + packaging + `relationships"><Relationship Id="r1" Type="` +
			relationships + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	return limitCase{command: "b inspect a.xlsx", status: status, want: want, files: files{
		"a.xlsx/[Content_Types].xml":        `<Types xmlns="` + packaging + `content-types"/>`,
		"a.xlsx/_rels/.rels":                link("officeDocument", "xl/workbook.xml"),
		"a.xlsx/xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
		"a.xlsx/xl/worksheets/sheet1.xml":   "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
		"a.xlsx/xl/workbook.xml": `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="` +
			relationships + `"><sheets><sheet name="a" sheetId="1" r:id="r1"/></sheets></workbook>`,
	}}
}

func recordLimits() map[string][]limitCase {
	const (
		crosswalk = "ingest photos.csv --crosswalk a.yaml"
		bibframe  = "@prefix : <http://id.loc.gov/ontologies/bibframe/> . "
		work      = bibframe + `<x:w> a :Work ; :title [ :mainTitle "A" ] . <x:i> a :Instance ; :instanceOf <x:w> .`
		cell      = `<c t="inlineStr"><is><t>`
	)
	return map[string][]limitCase{
		"A source record (row, XML, JSON or MARC)": {
			refused("ingest a.csv", "id,title\n1,«65M×a»", "64 M"),
			large(refused("ingest a.xml", "<mods><note>«65M×a»", "64 M")),
			large(refused("ingest a.json", `{"title": "«65M×a»`, "64 M")),
			large(refused("ingest a.mrk", "=LDR  00000nam\n=245  10$a«65M×a»", "64 M")),
			refused("ingest a.xml", "<mods>«1000001×<a/>»</mods>", "1000000"),
			large(refused("ingest a.json", `{"title": [«1000001×"a",»"a"]}`, "1000000")),
		},
		"A finding aid, a METS document without its technical sections, a IIIF manifest": {
			large(refused("ingest a.xml", ead+"<archdesc><dsc>«1000001×<c/>»</dsc></archdesc></ead>", "1000000")),
			large(refused("ingest a.xml", "<mets><structMap>«1000001×<div/>»</structMap></mets>", "1000000")),
			large(refused("ingest a.json", `{"@context": "http://iiif.io/api/presentation/3/context.json",
				"type": "Manifest", "items": [«1000001×{"id": "a"},»{}]}`, "1000000")),
		},
		"Linked data that is ingested as records": {
			large(refused("ingest a.ttl", schemaOrg+`«1000001×<x:№> a :Book ; :name "Book №" .`+"\n»", "2000000")),
		},
		"One record of linked data": {
			given("ingest a.ttl", schemaOrg+`<x:a> a :Book ; :name "A" «100001×; :keywords "№"» .`, exitFlawed, "1 refused"),
			given("ingest a.ttl", schemaOrg+`<x:a> a :Book ; :name "A" ; :about «900×[ :about »1«900×]» ;
				:author [ :name "B" «600×; :knows №» ] .`, exitDone, "1 added"),
		},
		"A BIBFRAME work and its instances": {
			given("ingest --source books a.ttl b.ttl", work, exitFlawed, "1 refused").
				with("a.ttl", strings.ReplaceAll(work, "x:i", "x:j")),
		},
		"Nesting of XML or JSON records": {
			refused("ingest a.xml", nested("<a>", "", "</a>"), "1000 deep"),
			refused("ingest a.json", nested("[", "", "]"), "1000 deep"),
		},
		"Columns in a sheet": {refused("ingest a.csv", "id,title«200000×,c№»\n1,A«200000×,a»", "16384")},
		"Rows above a sheet's header": {
			given("inspect --header-row 41 a.csv", "«40×Note,№\n»id,title\n1,A\n", exitDone, `\b1 record`),
			given("inspect a.csv", "«40×Note,№\n»id,title\n1,A\n", exitDone, "row 1\n"),
		},
		"Values in one record; nodes searched for them": {
			given("ingest a.csv", "id,title,subject\n1,A,«100001×s№|»\n2,B,b\n", exitFlawed, "100000"),
			given("ingest --crosswalk a.yaml a.xml", "<mods>«2000×<a/>»</mods>", exitNotDone, "100000").
				with("a.yaml", `fields: {title: {path: "*[../*[../*[b]]]"}}`),
		},
		"A date": {given("ingest a.csv", "id,title,date\n1,A,«100000×1900-»\n", exitDone, `\[date-`)},
		"A .gz, .zip, .tar, .xlsx or .ods of records": {
			refused("ingest a.gz", "«64M×\n»", "500 times"),
			{files: files{"a.zip/a.csv": "«64M×\n»"}, command: "b ingest a.zip", status: exitNotDone, want: "500 times"},
			large(workbook("«600M× »", exitNotDone, "500 times")),
			{command: "gzip <photos.csv | gzip | gzip | gzip | gzip | b ingest -", status: exitNotDone, want: `\b4\b`},
		},
		"A zip file inside another archive or a stream": {large(limitCase{
			files: files{"a.zip": "PK\x03\x04«257M×a»"}, setup: "tar -cf a.tar a.zip",
			command: "b ingest a.tar", status: exitNotDone, want: "256 M",
		})},
		"An .ods sheet": {
			openDocument(`«3×<table-row number-rows-repeated="500000"><table-cell><p>a</p></table-cell></table-row>»`),
			openDocument(`<table-row number-rows-repeated="9000">` +
				`<table-cell number-columns-repeated="9000"><p>a</p></table-cell></table-row>`),
		},
		"An Excel workbook": {large(workbook("<row>"+cell+"title</t></is></c></row>"+
			"«400000×<row>"+cell+"Map №</t></is></c></row>»", exitDone, "400000 records"))},
		"A record's id": {given("ingest --set 'id={id}' a.csv", "id,title\n«2001×a»,A\nb,B\n", exitFlawed, "2000")},
		"Records from a pipe, which are copied to a temporary file": {
			{command: "b ingest - </dev/zero", status: exitNotDone, want: "64 MiB"},
			large(limitCase{command: "yes a,b | b ingest -", status: exitNotDone, want: "4 GiB"}),
		},
		"A crosswalk": {
			refused(crosswalk, "«2M×#»", "1 M"),
			refused(crosswalk, "fields: "+nested("[", "", "]"), "50 deep"),
			refused(crosswalk, `fields: {title: {path: "«21×a[»a«21×]»"}}`, "brackets"),
			refused(crosswalk, "extends: 1.yaml", `\b10\b`).
				after(`for n in $(seq 12); do echo "extends: $((n + 1)).yaml" >$n.yaml; done`),
		},
		"A file of fixes": {
			refused("fix import a.yaml", "«9M×#»", "8 MiB"),
			refused("fix import a.yaml", "- &a [a]\n- [*a, *a]", "alias"),
			refused("fix import a.yaml", "- "+nested("[", "", "]"), "nest"),
			large(refused("fix import a.yaml", "- «3M×[]»", "line 1")),
		},
		"A fix's pattern": {
			{command: "b fix replace title --pattern «1001×a» b", status: exitNotDone, want: "1000"},
			{
				command: `b fix replace title --pattern '(.*)' '«20000×$1»' && b show p1`, want: `Title +Depot 1\n`,
			},
			given("ingest a.csv", "id,title\nlong,«1M×a»\n", 0, "").
				then(`b fix replace title --pattern '(a+)' '«20000×$1»' --source a`, exitDone, "0 records|no record"),
		},
		"A sheet of fixes, or a review sheet of clusters or headings": {
			large(refused("cluster --apply a.csv", "cluster,value\n«1100000×1,№\n»", "1048576")),
			large(refused("reconcile --apply a.csv", "decision,id«99×,c№»\n«110000×a"+strings.Repeat(",a", 100)+"\n»", "10000000")),
			large(refused("cluster --apply a.csv", "cluster,value\n«300000×1,"+strings.Repeat("a", 1000)+"\n»", "256 MiB")),
		},
		"Differences that a dry run lists": {
			given("ingest a.csv", "id,title\n«600×a№,A\n»", 0, "").then("b fix set title B --dry-run", exitDone, "605 records"),
		},
		"`inspect`": {
			given("inspect a.csv", "id,title\n«5000×№,A\n»", exitDone, `1000\+`),
			given("inspect a.csv", "id,title«3000×,c№»\n1,A«3000×,a»\n", exitDone, `c1997\b.*\n.*further`),
		},
	}
}

func feed(body string) http.HandlerFunc {
	return answering(http.StatusOK, "<OAI-PMH><responseDate>2024-05-06T07:08:09Z</responseDate>"+body+"</OAI-PMH>")
}

func harvestLimits() map[string][]limitCase {
	const (
		harvest = "b ingest $PEER --oai-prefix oai_dc --source maps"
		record  = "<record><header><identifier>m§-№</identifier></header><metadata><dc><title>A</title></dc></metadata></record>"
		token   = "<resumptionToken>§</resumptionToken>"
	)
	stopped := func(peer http.HandlerFunc, want string) limitCase {
		return limitCase{peer: peer, command: harvest, status: exitNotDone, want: want}
	}
	endlessSets := func() http.HandlerFunc {
		sets, none := feed("<ListSets>"+token+"</ListSets>"), feed(`<error code="noRecordsMatch"/>`)
		identity := feed("<Identify/>")
		return func(w http.ResponseWriter, r *http.Request) {
			map[string]http.HandlerFunc{"ListSets": sets, "ListRecords": none, "Identify": identity}[r.FormValue("verb")](w, r)
		}
	}
	return map[string][]limitCase{
		"An OAI-PMH response": {large(stopped(feed("«257M× »"), "256 M"))},
		"A feed's list of sets or identifiers": {large(limitCase{
			peer: endlessSets(), command: harvest + " --oai-set maps", want: "whether it exists",
		})},
		"OAI-PMH retries": {
			stopped(answering(http.StatusServiceUnavailable, "", "Retry-After: 7200"), "2h"),
			stopped(answering(http.StatusServiceUnavailable, "", "Retry-After: 0"), "503"),
			large(stopped(answering(http.StatusBadGateway, ""), "502")),
			large(stopped(feed("<ListRecords>"+token+"</ListRecords>"), "resumption tokens")),
		},
		"Removals in a [scheduled harvest](formats.md#refreshing-a-source)": {{
			peer:    feed("<ListRecords>«30×" + record + "»</ListRecords>"),
			setup:   harvest + " --sync --every 24h && b history prune --before 2999-01-01",
			command: "call-catalog RefreshDue && b history", want: "not refresh maps.* 30 ",
		}},
		"Scheduled harvests": {{
			peer:    feed("<ListRecords>«1×" + record + "»</ListRecords>"),
			command: "b ingest http://staff:secret@${PEER#http://} --every 24h", status: exitNotDone, want: "password",
		}},
		"Redirects of a feed": {large(stopped(answering(http.StatusFound, "", "Location: /again"), "redirects"))},
	}
}

func rdfLimits() map[string][]limitCase {
	const rdfXML = `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="x:">`
	entity := func(definition, body string) string {
		return "<!DOCTYPE r [<!ENTITY e " + definition + ">]>" + rdfXML + body + "</r:RDF>"
	}
	return map[string][]limitCase{
		"A line or a string in N-Triples, N-Quads, Turtle or TriG; a tag or a text in RDF/XML": {
			{command: "b load - </dev/zero", status: exitNotDone, want: "64 MiB"},
			large(refused("load a.ttl", "<x:s> <x:p> '''«33M×a\n»", "64 MiB")),
			large(refused("load a.rdf", rdfXML+"<a><b>«65M×a»", "64 MiB")),
		},
		"Nesting in Turtle, TriG and RDF/XML": {
			refused("load a.ttl", "<x:s> <x:p> "+nested("[ <x:p> ", "1", "]")+" .", "1000 deep"),
			refused("load a.rdf", rdfXML+nested("<a><b>", "", "</b></a>")+"</r:RDF>", "1000 deep"),
		},
		"Triple terms inside one another": {
			refused("load a.nt", "<x:s> <x:p> "+nested("<<( <x:s> <x:p> ", "<x:o>", " )>>")+" .", "100 deep"),
		},
		"An entity declared in RDF/XML": {
			refused("load a.rdf", entity(`"«2049×a»"`, "<a><b>&e;</b></a>"), "2048"),
			refused("load a.rdf", entity(`"«2000×a»"`, "<a><b>«500000×&e;»</b></a>"), "entit"),
			refused("load a.rdf", entity(`SYSTEM "photos.csv"`, "<a><b>&e;</b></a>"), "entit"),
		},
		"One JSON-LD document (a line of JSON Lines)": {
			refused("load a.jsonld", nested(`{"x:p":`, "1", "}"), "200 deep"),
			large(refused("load a.jsonld", `{"x:p": "«65M×a»`, "64 MiB")),
			large(refused("load a.jsonld", `{"x:p": [«129M×1,»1]}`, "256 MiB")),
		},
		"JSON-LD contexts named by their addresses": {
			{
				files:   files{"a.jsonld": `{"@context": "http://example.org/c", "x:p": 1}`},
				command: "b load a.jsonld --context http://example.org/c=/dev/zero", status: exitNotDone, want: "64 MiB",
			},
			{
				peer:    answering(http.StatusOK, `{"@context": "/§"}`, "Content-Type: application/ld+json"),
				command: `echo "{\"@context\": \"$PEER\"}" | b load --fetch-contexts -`, status: exitNotDone, want: `\b100\b`,
			},
			large(limitCase{
				peer:    answering(http.StatusOK, "«65M× »", "Content-Type: application/ld+json"),
				command: `echo "{\"@context\": \"$PEER\"}" | b load --fetch-contexts -`, status: exitNotDone, want: "larger than",
			}),
		},
		"Warnings about one JSON-LD file": {
			given("load a.jsonld", `{«500×"key№": 1, »"x:p": 1}`, exitDone, `^(.*key.*\n){49,50}.*more`),
		},
		"A .gz of triples": {refused("load a.nt.gz", "«64M×\n»", "500 times")},
	}
}

func shapeLimits() map[string][]limitCase {
	const (
		validate = "validate --shapes a.ttl"
		prefixes = "@prefix : <http://www.w3.org/ns/shacl#> . "
		shape    = prefixes + "<x:S> :targetNode <x:0> ; "
	)
	// chain has the triples x:0 to x:1 to x:2 and so on, each written by a format of awk.
	chain := func(format, file string) string {
		return `seq 0 11000 | awk '{ printf "` + format + `\n", $1, $1 + 1 }' >>` + file
	}
	return map[string][]limitCase{
		"A shapes file": {
			large(refused(validate, prefixes+"«1000001×<x:№> :minCount 1 .\n»", "1000000")),
			refused(validate, shape+":node <x:0> .", "10000").after(chain("<x:%d> :node <x:%d> .", "a.ttl")),
			refused(validate, shape+":property [ :path («1001×<x:p> ») ; :minCount 1 ] .", "1000"),
		},
		"Warnings of one kind about a shapes file": {
			given(validate, prefixes+"«50×<x:S№> :targetNode <x:0> ; :minCount№ 1 .\n»", exitFlawed, `\b47\b`),
		},
		"A recursive shape followed through the data": {
			refused("validate --data data.nt --shapes a.ttl", shape+":property [ :path <x:p> ; :node <x:S> ] .", "zeroOrMorePath").
				after(chain("<x:%d> <x:p> <x:%d> .", "data.nt")),
		},
		"A DCTAP table": {
			refused("validate --profile a.csv", "propertyID,mandatory\n«10001×dcterms:p№,true\n»", "10000"),
			large(refused("validate --profile a.csv", "propertyID,mandatory\n«8000000×dcterms:p№,true\n»", "10000")),
		},
		"Findings listed for one rule in an HTML report": {
			given("ingest a.csv", "id,title\n«600×a№,A\n»", 0, "").
				then("b validate --profile dpla --source a --format html", exitFlawed, `500\b.*600\b`),
		},
		"One match of an sh:pattern that needs backtracking (back-references, or `\\b` on text beyond ASCII)": {
			large(refused(validate, prefixes+`<x:S> :targetNode "«60×a»!" ; :pattern "^(a+)+\\1$" .`, `\(a\+\)\+`)),
		},
	}
}

func sparqlLimits() map[string][]limitCase {
	const (
		query, update = "query --format csv -f a.rq", "update -f a.ru"
		results       = "Content-Type: application/sparql-results+json"
		service       = `b query "SELECT * { SERVICE <$PEER> { ?a ?b ?c } }"`
		endpoint      = "b query --endpoint $PEER 'SELECT * { ?a ?b ?c }'"
	)
	stopped := func(command string, peer http.HandlerFunc, want string) limitCase {
		return limitCase{peer: peer, command: command, status: exitNotDone, want: want}
	}
	return map[string][]limitCase{
		"SPARQL text": {
			{command: "b query -f - </dev/zero", status: exitNotDone, want: "64 MiB"},
			refused(query, "SELECT * "+nested("{", "", "}"), "200 deep"),
			refused(update, "«100001×CLEAR DEFAULT;»", "100000"),
			large(refused(update, "INSERT { «1000001×?s <x:p> № .» } WHERE {}", "1000000")),
			large(refused(query, "ASK { VALUES ?a { «1000001×№ » } }", "1000000")),
		},
		"One SPARQL query or operation": {
			refused(query, "ASK { «2001×?s ?p № .» }", "2000"),
			refused(query, "SELECT «4001×?v№ » {}", "4000"),
			refused(query, "ASK { FILTER (1 IN («200001×№,»1)) }", "200000"),
		},
		"Memory that a SPARQL query holds": {
			refused("query --memory 16 -f a.rq", "SELECT * { «6×?s№ ?p№ ?o№ .» } ORDER BY ?o5", "memory"),
			large(refused(query, "SELECT * { «6×?s№ ?p№ ?o№ .» } ORDER BY ?o5", "memory")),
			large(refused(query, `SELECT («9×REPLACE(»"a"«9×, "a", "aaaaaaaaaaaaaaaaaaaa")» AS ?a) {}`, "memory")),
		},
		"One SERVICE or LOAD request": {
			large(stopped(service, answering(http.StatusOK, "«65M× »", results), "larger than")),
			stopped(service, answering(http.StatusTemporaryRedirect, "", "Location: /again"), "redirect"),
			large(stopped(service, answering(http.StatusOK,
				`{"head": {"vars": [«5000×"v№",»"a"]}, "results": {"bindings": [«5000×{},»{}]}}`, results), "cells")),
			large(stopped(`b update "LOAD <$PEER>"`, answering(http.StatusOK, "«65M×\n»", "Content-Type: text/turtle"), "larger than")),
		},
		"Warnings that explain an answer": {
			given(query, "SELECT * { «100×?s dcterms:titel№ ?o .» }", exitDone, `^(warning.*\n){5}s,o\s+$`),
		},
		"Languages and datatypes under which `STR(?x) = \"text\"` is looked up": {
			given("load a.nt", "«1100×<x:s> <x:p> \"a\"^^<x:t№> .\n»", 0, "").
				then(`b query 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER (STR(?o) = "a") }'`, exitDone, "1100"),
		},
		"Regular expression": {given(query, `ASK { FILTER REGEX("a", "«70000×a»") }`, exitDone, "64 KiB")},
		"SPARQL regular expression with back-references, look-around, or `\\b` on text beyond ASCII": {
			large(refused(query, `ASK { FILTER REGEX("«60×a»!", "^(a+)+\\1$") }`, `\(a\+\)\+`)),
		},
		"xsd:integer and xsd:decimal; a year": {
			given(query, `SELECT (COALESCE(«10001×9» + 1, YEAR("1«9×0»-01-01T00:00:00"^^xsd:dateTime), "none") AS ?a) {}`,
				exitDone, "none"),
		},
		"A request to another engine (push, --endpoint)": {
			large(stopped(endpoint, answering(http.StatusOK, "«1025M× »", results), "1 GiB")),
			stopped(endpoint, answering(http.StatusServiceUnavailable, "", "Retry-After: 0"), "503"),
			stopped(endpoint, answering(http.StatusServiceUnavailable, "", "Retry-After: 600"), "503"),
		},
	}
}

func reconcilingLimits() map[string][]limitCase {
	const (
		load, terms = "authority load local a.tsv", "reconcile --format jsonl --terms a.txt"
		header      = "uri\tlabel\n"
		lc          = "http://id.loc.gov/authorities/subjects/sh1"
		online      = "b reconcile --online --loc-url $PEER --interval 1ms"
	)
	return map[string][]limitCase{
		"A label or URI in a vocabulary": {
			refused(load, header+"x:1\t«2001×a»\n", "2000"),
			refused(load, header+"x:«2001×a»\tA\n", "URI"),
		},
		"A line of a vocabulary's table or of `--terms`": {
			refused(load, header+"x:1\tA\nx:2\t«1M×a»\n", `a.tsv:3\b`),
			refused(terms, "Floods\n«1M×a»\n", `a.txt:2\b`),
		},
		"One of LC's records": {
			refused("authority load lcsh a.jsonld", `{"@id": "/authorities/subjects/sh1", "a": "«17M×a»"}`, "16 M"),
			large(refused("authority load lcsh a.nt", "# BEGIN /authorities/subjects/sh1\n"+
				"«1048577×<"+lc+"> <http://www.w3.org/2004/02/skos/core#altLabel> \"№\" .\n»", "statements")),
		},
		"A term to match": {given(terms, "«400×Floods »\n", exitDone, `"candidates":\[\]`)},
		"A heading's IRI in your store": {
			given("ingest a.csv", "id,title,subject,subject uri\n1,A,Floods,http://example.org/«40000×a»\n", 0, "").
				then("b reconcile --source a --json", exitDone, `"linked":0`),
		},
		"Parts of a coordinated heading": {given(terms, "«12×Floods--»Floods\n", exitDone, `"status":"(none|review)"`)},
		"Records that are read for evidence about one heading": {
			given("ingest a.csv", "id,title,subject\n«600×a№,A,Floods\n»", 0, "").
				then("b reconcile --source a --json", exitDone, `"linked":1`),
		},
		"Headings that begin with a name, searched for its qualified forms": {
			given(terms, "Springfield\n", exitDone, `"status":"review"`).
				with("a.tsv", header+"«1000×x:№\tSpringfield (Town №)\n»").after("b " + load),
		},
		"A zip file of a vocabulary": {{
			files:   files{"a.zip/b.txt": "PK\x03\x04«100×a»"},
			command: "b authority load local a.zip", status: exitNotDone, want: "zip",
		}},
		"Candidates for a term": {refused("reconcile --limit 101 --terms a.txt", "Floods\n", `\b100\b`)},
		"A request to id.loc.gov": {
			{peer: answering(http.StatusOK, "«17M× »"), command: online, status: exitNotDone, want: "16 M"},
			{
				peer:    answering(http.StatusTooManyRequests, "", "Retry-After: 1000"),
				command: online, status: exitNotDone, want: "wait",
			},
		},
	}
}

// These are pieces of requests.
const (
	asStaff    = "\nAuthorization: Bearer " + limitsToken
	formHead   = "\nContent-Type: application/x-www-form-urlencoded\n\n"
	uploadHead = "POST /add" + asStaff + "\nContent-Type: multipart/form-data; boundary=cut\n\n"
	uploadEnd  = "\r\n--cut--\r\n"
)

func formPart(disposition string) string {
	return "\r\n--cut\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n"
}

func serverLimits() map[string][]limitCase {
	const (
		sparql = "\nContent-Type: application/sparql-query\n\n"
		huge   = "{ «8×?s№ ?p№ ?o№ .» }"
	)
	file := formPart(`name="file"; filename="a.csv"`)
	answered := func(request string, status int, want string) limitCase {
		return limitCase{request: request, status: status, want: want}
	}
	withFlags := func(flags string, c limitCase) limitCase {
		c.command = flags
		return c
	}
	withRecords := func(c limitCase) limitCase {
		return c.with("a.csv", "id,title,date\n«600×a№,A,soon\n»").after("b ingest a.csv")
	}
	return map[string][]limitCase{
		"One query or update": {
			withFlags("--timeout 100ms", answered("POST /sparql"+sparql+"SELECT (SUM(RAND()) AS ?n) "+huge, 503, "")),
			withFlags("--memory 16", answered("POST /sparql"+sparql+"SELECT * "+huge+" ORDER BY ?o7", 422, "memory")),
		},
		"A request to /sparql": {
			answered("POST /sparql"+sparql+"«5M× »", 413, "4 MiB"),
			large(answered("POST /sparql"+asStaff+sparql+"«65M× »", 413, "64 MiB")),
		},
		"An uploaded file or graph": {
			withFlags("--max-upload 1", answered(uploadHead+file+"«2M×a»"+uploadEnd, 413, "1 MiB")),
			withFlags("--max-upload 1", answered("PUT /store?default"+asStaff+"\nContent-Type: text/turtle\n\n«2M×\n»", 413, "")),
			large(answered(uploadHead+file+"«1025M×a»"+uploadEnd, 413, "1024 MiB")),
		},
		"A form's other fields": {answered(uploadHead+formPart(`name="source"`)+"«2M×a»"+uploadEnd, 400, "")},
		"A filter of the grid": {
			answered("GET /source/photos/records?«20×finding.x№=&»is.title=Unwanted"+asStaff, 200, ""),
			withRecords(answered("GET /source/a/query?finding.date="+asStaff, 200, `\b500\b`)),
		},
		"An uploaded crosswalk": {
			answered(uploadHead+formPart(`name="crosswalk"; filename="a.yaml"`)+"«2M×#»"+file+"id\n1"+uploadEnd, 200, "1 M"),
		},
		"Headers, or any other form": {
			answered("GET /\nX-Long: «2M×a»", 431, ""),
			answered("POST /query/saved"+asStaff+formHead+"query=«2M×a»", 413, ""),
			answered("POST /oai"+formHead+"verb=«2M×a»", 200, "badArgument"),
		},
		"Headings in one request for data extension": {
			answered("POST /reconcile"+formHead+`extend={"ids": [«1000×"x:№",»"a"], "properties": []}`, 413, "1000"),
		},
		"A reconciliation batch": {
			answered("POST /reconcile"+formHead+`queries={«100×"q№": {"query": "a"},»"q": {"query": "a"}}`, 413, `\b100\b`),
			answered("POST /reconcile"+formHead+`queries={"q": {"query": "Floods", "limit": 2000000000}}`, 200, "urn:floods"),
		},
		"A search":                  {answered("GET /search?q=«5000×Depot+»«5000×&subject=№»", 200, "")},
		"The name of a saved query": {answered("POST /query/saved"+asStaff+formHead+"query=ASK{}&name=«101×a»", 400, `\b100\b`)},
		"Graphs that the endpoint's description lists": {
			answered("GET /sparql\nAccept: application/n-triples", 200, `(?s)graph199\b`).
				with("a.nq", "«300×<x:s> <x:p> <x:o> <x:g№> .\n»").after("b load a.nq"),
		},
		"Rows shown on the Query page": {
			withRecords(answered("GET /query?query=SELECT+*+{?s+?p+?o}", 200, `\b500\b`)),
		},
	}
}

func storeLimits() map[string][]limitCase {
	many := func(count string) limitCase {
		return large(given("ingest a.csv", "id,title,subject\n«"+count+"×a№,Map №,Floods\n»", 0, ""))
	}
	return map[string][]limitCase{
		"A workbook": {
			given("ingest a.csv", "id,title\n1,«32768×a»\n", 0, "").then("b export --format xlsx -o a.xlsx", exitNotDone, "32767"),
			large(refused("query --format xlsx -o a.xlsx -f a.rq",
				"SELECT * { VALUES ?a { «1025×№ » } VALUES ?b { «1025×№ » } }", "1048576")),
		},
		"A context or frame for JSON-LD": {
			{command: "b export --format jsonld --frame /dev/zero", status: exitNotDone, want: "16 MiB"},
			refused("export --format jsonld --context a.json", nested(`{"a":`, "1", "}"), "depth"),
		},
		"One sitemap": {many("50001").then("b export --format site -o site && cat site/sitemap.xml", exitDone, "<sitemapindex")},
		"An id as a folder's name in a site": {
			given("ingest a.csv", "id,title\n«256×a»,A\n", 0, "").then("b export --format site -o site", exitDone, "pages/"),
		},
		"A source's name": {{command: "b ingest photos.csv --source «201×a»", status: exitNotDone, want: `\b200\b`}},
		"Waiting for a store that another command holds": {
			large(limitCase{command: "flock bifolium.db bifolium hide p1", status: exitNotDone, want: "another"}),
		},
		"Memory for an ingest, load, remap, fix, compaction, rebase or upgrade": {many("50000").then(
			"b remap --set type=Image && b fix fill creator Hale && b store compact && b store rebase https://example.org/",
			exitDone, "50005")},
		"Memory for an undo, a removal, a restore, a SPARQL update or an editing sheet": {many("20000").then(
			"b store backup backup.db && b export --format csv | sed s/Map/Chart/ | b ingest - && b undo && "+
				"b update 'DELETE WHERE { ?item dcterms:subject ?subject }' && b remove --source a && b store restore backup.db",
			exitDone, "20000")},
		"Room on the disk for a [large write](store.md#large-writes)": {{
			files:   files{"a.csv": "id,title\n«2000×a№,Map №\n»"},
			command: "ulimit -f 80; BIFOLIUM_WRITE_MEMORY=20000 b ingest a.csv", status: exitNotDone, want: "room",
		}},
		"Hidden records that a write checks together": {
			many("50001").then("b hide --source a && b remap --profile dpla", exitFlawed, "50001"),
		},
	}
}
