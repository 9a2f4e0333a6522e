package mapping_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bifolium/bifolium/mapping"
)

const cleanSheet = "id,title,creator,date\na,Café at dusk,\"Müller, Jo\",1921\nb,\"The \"\"Depot\"\"\",Peña,1922\n"

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func gzipped(tb testing.TB, text string) string {
	tb.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		tb.Fatal(err)
	}
	return packed.String()
}

// zipped takes each member's name, then its content.
func zipped(tb testing.TB, members ...string) string {
	tb.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(members); i += 2 {
		member, err := w.Create(members[i])
		if err == nil {
			_, err = member.Write([]byte(members[i+1]))
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return packed.String()
}

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	divided := func(by string) string {
		return strings.ReplaceAll(strings.ReplaceAll(cleanSheet, ",", by), by+" ", ", ")
	}
	want := mapText(t, setup{}, cleanSheet).triples()
	for name, text := range map[string]string{
		"byte-order mark":     "\uFEFF" + cleanSheet,
		"UTF-16":              encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cleanSheet),
		"UTF-16 without mark": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanSheet),
		"Windows-1252":        encode(t, charmap.Windows1252, cleanSheet),
		"Mac Roman":           encode(t, charmap.Macintosh, cleanSheet),
		"CR":                  strings.ReplaceAll(cleanSheet, "\n", "\r"),
		"CRLF":                strings.ReplaceAll(cleanSheet, "\n", "\r\n"),
		"a stray zero byte":   strings.Replace(cleanSheet, "dusk", "du\x00sk", 1),
		"no last line end":    strings.TrimSpace(cleanSheet),
		"semicolons":          divided(";"),
		"tabs":                divided("\t"),
		"spaces after commas": divided(", "),
		"sep=":                "sep=^\n" + divided("^"),
		"title row":           "Photographs, 1920s\n\n" + cleanSheet,
		"wide title row":      "Alder Creek,Photographs,Box 1,2024\n" + cleanSheet,
		"empty rows":          strings.ReplaceAll(cleanSheet, "\n", "\n,,,\n\n"),
		"other headers":       strings.Replace(cleanSheet, "id,title,creator,date", "ID, TITLE ,dc:Creator,Date", 1),
		"gzip":                gzipped(t, cleanSheet),
		"zip":                 zipped(t, "__MACOSX/._a.csv", "\x00", "a.csv.gz", gzipped(t, cleanSheet), "README", "Hello, all.\nEnjoy.\n"),
		"zip in gzip":         gzipped(t, zipped(t, "a.csv", cleanSheet)),
	} {
		t.Run(name, func(t *testing.T) { same(t, mapText(t, setup{}, text).triples(), want...) })
	}
}

func TestSaysWhatWasAssumed(t *testing.T) {
	r := mapText(t, setup{}, encode(t, charmap.Windows1252, "Maps\n\nid;title\n1;Café\n"))
	if f := r.files[0]; f.Format != "csv" || f.Encoding != "Windows-1252" || f.Separator != ";" || f.HeaderRow != 3 || r.entries[0].Row != 4 {
		t.Errorf("%+v, row %d", f, r.entries[0].Row)
	}
	same(t, r.warnings(), "encoding-assumed")

	russian := encode(t, charmap.Windows1251, "id,title\n1,Старый вокзал\n")
	wantError(t, setup{}, russian, mapping.ErrEncoding.Error())
	same(t, outline(mapText(t, setup{options: mapping.Options{Encoding: "cp1251"}}, russian).items[0]), "title Старый вокзал")
}

func TestBadRowsAreRefusedByNumber(t *testing.T) {
	r := mapText(t, setup{}, strings.Join([]string{
		"id,title,date",
		"a,\"Two\nlines\",1921",
		"b,Too,many,cells",
		`c,"Never closed,1922`,
		`d,"Old Main" at dusk,1923`,
		",No id,1924",
		"e,Short",
		`f,"Last, and whole",1925`,
	}, "\n"))
	same(t, r.warnings(), "row-too-long@3", "row-unclosed-quote@4", "id-missing@6", "row-short@7")
	same(t, r.ids(), "a", "", "", "d", "", "e", "f")
	if got := outline(r.items[3])[0]; got != `title "Old Main" at dusk` {
		t.Errorf("got %s", got)
	}
}

func TestEmptyLinesCountAsRows(t *testing.T) {
	for _, end := range []string{"\n", "\r", "\r\n"} {
		r := mapText(t, setup{}, "id,title"+end+"a,Barn"+strings.Repeat(end, 100_000)+"b,Depot"+end+end)
		if len(r.entries) != 2 || r.entries[0].Row != 2 || r.entries[1].Row != 100_002 {
			t.Errorf("with %q the entries are %+v, want rows 2 and 100,002", end, r.entries)
		}
	}
}

func TestUnquotedTabs(t *testing.T) {
	r := mapText(t, setup{}, "Title\tDescription\tCONTENTdm number\n\"Ike\"\tA 4\" print\t1\n\"Open\tNone closed\t2\n")
	same(t, outline(r.items[0]), `title "Ike"`, `description A 4" print`)
	same(t, r.ids(), "1", "2")
}

func TestUnreadableFiles(t *testing.T) {
	for content, want := range map[string]string{
		"":                          "is empty",
		"\x00\x01\x02\x03":          "not text",
		"%PDF-1.7":                  "is a PDF",
		"\xD0\xCF\x11\xE0":          "save it as .xlsx",
		"Dear all,\nsee below.\n":   "not a table",
		"@prefix a: <http://x/> .":  mapping.ErrPlainRDF.Error(),
		"<html><p>Hello<br></html>": "holds no Dublin Core",
		"<mods><titleInfo>":         "cut short",
		`{"a": [1, 2]}`:             "list of objects",
		`{"docs": [{"sourceRes`:     "cut short",
		"PK\x03\x04 and no more":    "damaged",
		gzipped(t, cleanSheet)[:50]: "cut short",
		`<OAI-PMH><error code="badVerb">No</error></OAI-PMH>`: "badVerb",
	} {
		wantError(t, setup{}, content, want)
	}
}

func TestLimits(t *testing.T) {
	endless := strings.Repeat("x", 65<<20)
	nested := cleanSheet
	for range 5 {
		nested = gzipped(t, nested)
	}
	for _, test := range [][2]string{
		{"id,title\n1," + endless, "larger than 64 MB"},
		{"<mods><note>" + endless, "larger than 64 MB"},
		{`{"a":"` + endless, "larger than 64 MB"},
		{"<mods>" + strings.Repeat("<a/>", 1_000_001), "1,000,000 parts"},
		{strings.Repeat("<a>", 200_000), "1,000 deep"},
		{strings.Repeat("[", 200_000), "1,000 deep"},
		{gzipped(t, "id,title\n"+strings.Repeat("\n", 40<<20)), "500 times"},
		{zipped(t, "a.csv", endless), "500 times"},
		{nested, "more than 4 deep"},
	} {
		wantError(t, setup{}, test[0], test[1])
	}
}

func TestRecordsThatWouldTakeForEverAreRefused(t *testing.T) {
	for _, text := range []string{
		"id,subject\nx," + strings.Repeat("a;", 100_001),
		"<mods><identifier>x</identifier><originInfo>" + strings.Repeat("<dateCreated>1</dateCreated>", 50_000) + "</originInfo></mods>",
	} {
		if r := mapText(t, setup{}, text); !r.items[0].Refused() || r.findings[0].Rule != "record-too-complex" {
			t.Errorf("%.40s gave %.200v", text, r.findings[:1])
		}
	}
}

func TestFoldersAndStreams(t *testing.T) {
	folder := t.TempDir()
	if err := os.Mkdir(filepath.Join(folder, "more"), 0o700); err != nil {
		t.Fatal(err)
	}
	write(t, folder, "a.xml", cleanSheet)
	write(t, folder, "photo.jpg", "\xFF\xD8\xFF\xE0")
	write(t, folder, ".hidden", cleanSheet)
	write(t, folder, "more/c.csv", "<mods><identifier>c</identifier></mods>")
	r := mapFiles(t, setup{}, folder)
	same(t, r.ids(), "a", "b", "c")
	same(t, r.warnings(), "file-passed-over")

	in, err := mapping.NewInput(mapping.Options{}, "a stream", iotest.OneByteReader(strings.NewReader(cleanSheet)))
	if err != nil {
		t.Fatal(err)
	}
	rows := 0
	for entry, err := range in.Records(t.Context()) {
		if rows++; err != nil || entry.Refused() {
			t.Fatal(err, entry)
		}
	}
	if rows != 2 || in.BytesRead() != int64(len(cleanSheet)) {
		t.Errorf("read %d rows and %d bytes", rows, in.BytesRead())
	}
}

func workbook(t testing.TB) string {
	t.Helper()
	f := excelize.NewFile()
	_, err := f.NewSheet("Records")
	_, otherErr := f.NewSheet("More")
	errs := []error{
		err, otherErr, f.SetCellValue("Sheet1", "A1", "Fill in the next sheet."),
		f.SetSheetRow("Records", "A2", &[]string{"id", "title", "description", "date", "temporal", "extent", "collection"}),
		f.SetSheetRow("Records", "A3", &[]any{42, 1921, 0.40694444444, time.Date(1921, 3, 4, 0, 0, 0, 0, time.UTC), 1921, 7734, "Trains"}),
		f.SetCellHyperLink("Records", "G3", "https://dp.la/trains", "External"),
		f.SetSheetRow("More", "A1", &[]string{"id", "title"}), f.SetSheetRow("More", "A2", &[]string{"m", "More"}),
	}
	for cell, format := range map[string]string{"A3": "0000", "C3": "h:mm AM/PM", "D3": "m/d/yy", "F3": "yyyy"} {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		errs = append(errs, err, f.SetCellStyle("Records", cell, cell, style))
	}
	content, err := f.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestWorkbookCellsAreWhatTheyShow(t *testing.T) {
	content := workbook(t)
	r := mapText(t, setup{}, content)
	same(t, r.ids(), "0042")
	same(t, outline(r.items[0]), "title 1921", "description 9:46 AM", "extent 1921",
		"date {1921-03-04 | 1921-03-04 | 1921-03-04 | 1921-03-04}", "temporal {1921 | 1921 | 1921-01-01 | 1921-12-31}",
		"isPartOf {Trains | <https://dp.la/trains>}", "memberOf {Trains | <https://dp.la/trains>}")
	same(t, r.warnings(), "sheets-not-read")
	if r.files[0].Sheet != "Records" || r.entries[0].Row != 3 {
		t.Errorf("%+v, row %d", r.files[0], r.entries[0].Row)
	}
	same(t, mapText(t, setup{options: mapping.Options{Sheet: "3"}}, content).ids(), "m")
	wantError(t, setup{options: mapping.Options{Sheet: "Less"}}, content, "Sheet1, Records, More")
}
