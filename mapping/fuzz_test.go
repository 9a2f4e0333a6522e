package mapping_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

func fuzzReader(f *testing.F, format string, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkAccepted(t, format, data) })
}

var defaultMapper = sync.OnceValues(func() (*mapping.Mapper, error) {
	return mapping.NewMapper(mapping.Config{Base: base, Source: "s"})
})

// checkAccepted checks that whatever a reader accepts maps to a well-formed item.
func checkAccepted(t *testing.T, format string, data []byte) {
	t.Helper()
	mapper, err := defaultMapper()
	if err != nil {
		t.Fatal(err)
	}
	in, err := mapping.NewInput(mapping.Options{Format: format}, "fuzz", bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	for entry, err := range in.Records(t.Context()) {
		if err == nil && entry.Record != nil {
			checkShape(t, mapper.Map(entry))
		}
	}
}

func FuzzSheet(f *testing.F) {
	fuzzReader(f, "csv", cleanSheet, "sep=;\r\nsubject;subject uri;place;latitude;rights\r\n\"a|b\";http://x/|;c;1.5, 2;CC BY 4.0")
}

func FuzzArchive(f *testing.F) {
	fuzzReader(f, "", gzipped(f, cleanSheet), zipped(f, "a", cleanSheet), workbook(f), untidyExcel(f), tarred(f, "a", cleanSheet))
}

func FuzzXML(f *testing.F) {
	fuzzReader(f, "xml", `<a><mods><titleInfo lang="en"><title>A</title></titleInfo><subject><topic>B</topic></subject></mods></a>`,
		`<record><header><identifier>a</identifier></header><dc><dc:date>1921</dc:date></dc></record>`,
		`<record><datafield tag="650"><subfield code="a">A.</subfield><subfield code="x">B</subfield></datafield></record>`,
		`<RDF><ProvidedCHO><subject resource="a"/></ProvidedCHO><Concept about="a"><prefLabel>A</prefLabel></Concept></RDF>`)
}

func FuzzStructuredXML(f *testing.F) { fuzzReader(f, "xml", findingAid, book, lido) }

// FuzzRepositoryXML has a seed for the XML of each repository system.
func FuzzRepositoryXML(f *testing.F) {
	fuzzReader(f, "xml", `<dublin_core><dcvalue element="title" qualifier="none">A</dcvalue></dublin_core>`,
		`<dim><field mdschema="dc" element="date" qualifier="issued" lang="en">1921</field></dim>`,
		`<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="title"><element name="none">`+
			`<field name="value">A</field></element></element></element></metadata>`,
		`<item itemId="1"><elementSetContainer><elementSet><name>Dublin Core</name><elementContainer><element>`+
			`<name>Title</name><elementTextContainer><elementText><text>A</text></elementText></elementTextContainer>`+
			`</element></elementContainer></elementSet></elementSetContainer></item>`,
		`<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI">10.1/a</identifier>`+
			`<titles><title>A</title></titles><creators><creator><creatorName>B</creatorName></creator></creators></resource>`,
		`<metadata><identifier>a</identifier><mediatype>texts</mediatype><title>A</title></metadata>`)
}

func FuzzLinkedData(f *testing.F) { fuzzReader(f, "rdf", bibframe, hyrax, schemaOrg) }

// FuzzOpenDocument packs each input itself, or nearly all would be damaged zip files.
func FuzzOpenDocument(f *testing.F) {
	f.Add(untidyContent)
	f.Fuzz(func(t *testing.T, content string) {
		checkAccepted(t, "", []byte(openDocument(t, content)))
	})
}

// FuzzWorkbookPart replaces one part of an Excel workbook. In a zip file, a checksum would stop most changes.
func FuzzWorkbookPart(f *testing.F) {
	file := untidyExcel(f)
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		f.Fatal(err)
	}
	var members []string
	for i, member := range archive.File {
		content, err := fs.ReadFile(archive, member.Name)
		if err != nil {
			f.Fatal(err)
		}
		members = append(members, member.Name, string(content))
		if strings.HasPrefix(member.Name, "xl/") && !strings.Contains(member.Name, "theme") {
			f.Add(uint8(i), string(content))
		}
	}
	f.Fuzz(func(t *testing.T, part uint8, content string) {
		changed := slices.Clone(members)
		changed[int(part)%len(archive.File)*2+1] = content
		checkAccepted(t, "", []byte(zipped(t, changed...)))
	})
}

func FuzzMARC(f *testing.F) {
	fuzzReader(f, "marc", binaryMARC(' ', "008 010626s2000    bl            000 0 por d", "245 10$a\xE2a\x1B$1!0!$h[x] :$bB"), "=LDR  x\n=650  \\0$aA$xB\n")
}

func FuzzJSON(f *testing.F) {
	fuzzReader(f, "json", `{"docs":[{"@id":"a","sourceResource":{"spatial":[{"name":"A","coordinates":"1, 2"}]}}]}`, "{}\n{\"sourceResource\":1}",
		omekaS, manifest, dataCiteJSON, `{"metadata":{"identifier":"a","mediatype":"texts"}}`)
}

func FuzzKeptRecord(f *testing.F) {
	f.Add([]byte("\x01\x00\x00\x00\x00\x00\x01\x02id\x01a\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var record mapping.Record
		if record.UnmarshalBinary(data) != nil {
			return
		}
		if again, err := record.MarshalBinary(); err != nil || record.UnmarshalBinary(again) != nil {
			t.Error("a record that was read cannot be kept")
		}
	})
}

func FuzzCrosswalk(f *testing.F) {
	f.Add("fields:\n  title: {column: title, parts: [., '{date}'], when: {select: id, is: a}}\n  date: {value: x, uri: ., end: id}")
	f.Add("fields: {subject: [{path: \"*[1 or not(@b='c')]/..\"}, {marc: 6XX ?0 $a}]}")
	entry := mapText(f, setup{}, cleanSheet).entries[0]
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "extends") { // It would open files.
			return
		}
		crosswalk, err := mapping.ParseCrosswalk("fuzz", []byte(text))
		if err != nil {
			return
		}
		mapper, err := mapping.NewMapper(mapping.Config{Crosswalk: crosswalk, Base: base, Source: "s"})
		if err != nil {
			t.Fatal(err)
		}
		checkShape(t, mapper.Map(entry))
	})
}
