package dctap_test

import (
	"bytes"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/shapes"
	"github.com/bifolium/bifolium/shapes/dctap"
)

// Whatever table is accepted must give well-formed shapes. A row is a line, with
// its cells divided by tabs in the order of Headers.
func FuzzParse(f *testing.F) {
	f.Add("Book\tBooks\tdct:title\tTitle\ttrue\tfalse\tliteral\txsd:string\t/^a\\/b/\tpattern\t\tA note\twarning\n" +
		"\t\tdcterms:creator\t\t\t\tIRI\t\thttp://id.loc.gov/\tIRIstem\tAgent\nAgent\t\tfoaf:age\t\t\t\t\tinteger\t18\tminInclusive\tAgent")
	f.Add("\t\tdate\t\t\t\t\t\t1900\tmaxInclusive\n\t\trdf:type\t\t\t\t\t\tpcdm:Object\n\t\ttype\t\t\t\t\t\ta|b\tpicklist")
	f.Fuzz(func(t *testing.T, text string) {
		var rows []dctap.Row
		for i, line := range strings.Split(strings.ToValidUTF8(text, ""), "\n") {
			row := dctap.Row{Number: i + 2, Cells: map[string]string{}}
			for j, cell := range strings.SplitN(line, "\t", len(dctap.Headers())) {
				row.Cells[dctap.Headers()[j]] = cell
			}
			rows = append(rows, row)
		}
		table, err := dctap.Parse("fuzzed", rows)
		if err != nil {
			return
		}
		written := turtle.Format(table.Shapes(nil), table.Prefixes())
		if _, err := shapes.Compile(turtle.Read(bytes.NewReader(written), "")); err != nil {
			t.Errorf("%v in\n%s", err, written)
		}
	})
}

func Example() {
	table, err := dctap.Parse("maps", []dctap.Row{
		{Number: 2, Cells: map[string]string{"propertyID": "local:scale", "propertyLabel": "Scale", "mandatory": "yes"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, field, _ := strings.Cut(string(turtle.Format(table.Shapes(nil), table.Prefixes())), "local:field-")
	fmt.Print(field)
	// Output:
	// scale a sh:NodeShape ;
	//     sh:targetClass dpla:SourceResource ;
	//     rdfs:label "Scale" ;
	//     profile:field "urn:bifolium:maps#scale" ;
	//     sh:property [
	//         profile:rule "scale-required" ;
	//         sh:path local:scale ;
	//         sh:minCount 1 ;
	//         sh:message "Scale is required." ;
	//         profile:advice "Give a value."
	//     ] .
}
