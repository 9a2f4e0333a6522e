package mapping_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

const benchmarkRows = 5000

func benchmarkSheet(b *testing.B) string {
	b.Helper()
	var sheet strings.Builder
	sheet.WriteString("identifier,title,creator,date,description,subject,place,type,format,language,rights,collection,data_provider,is_shown_at,preview\n")
	for i := range benchmarkRows {
		fmt.Fprintf(&sheet, `r%[1]d,"Letter, no. %[1]d","Dvořák, Mei (%[2]d);Okafor, Samuel",19%02[2]d-01-09,%[3]s,Women;Railroads;Rivers--Biography,`+
			`"Georgetown (Utah), Ward %[2]d",Text,application/pdf,spa,http://rightsstatements.org/vocab/NoC-US/1.0/,"Smith Papers, Series %[2]d",`+
			"Franklin Library,https://example.com/items/%[1]d,https://example.com/thumbs/%[1]d.jpg\n", i, i%100, strings.Repeat("A view of the café. ", 10))
	}
	return write(b, b.TempDir(), "records.csv", sheet.String())
}

func perRecord(b *testing.B) {
	b.Helper()
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*benchmarkRows), "µs/record")
}

func BenchmarkReadAndSurvey(b *testing.B) {
	in, err := mapping.Open(mapping.Options{}, benchmarkSheet(b))
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, _, err := mapping.Survey(b.Context(), in.Records(b.Context()), mapping.Config{}, true); err != nil {
			b.Fatal(err)
		}
	}
	perRecord(b)
}

func BenchmarkMap(b *testing.B) {
	r := mapFiles(b, setup{}, benchmarkSheet(b))
	r.items = nil
	b.ReportAllocs()
	for b.Loop() {
		for _, entry := range r.entries {
			r.mapper.Map(entry)
		}
	}
	perRecord(b)
}
