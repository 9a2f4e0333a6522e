package termblock_test

import (
	"bytes"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/symbols"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

// FuzzOpen reads any bytes as a block, and as a compressed one. A plain block has no checksum in the way.
func FuzzOpen(f *testing.F) {
	var builder termblock.Builder
	for _, term := range []rdf.Term{
		rdf.IRI("http://example.org/mill"), rdf.IRI("http://example.org/mill-race"), rdf.Typed("1", rdf.XSD+"integer"),
		rdf.Typed("a", "urn:type"), rdf.Typed("The mill", rdf.XSD+"string"),
	} {
		builder.Add(termblock.AppendTerm(nil, term))
	}
	encoder := symbols.Train(builder.Split())
	table, err := symbols.Parse(encoder.Table.Bytes())
	if err != nil {
		f.Fatal(err)
	}
	f.Add(builder.Plain())
	f.Add(builder.Checked())
	f.Add(builder.Compressed(encoder, 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		block, err := termblock.Open(data)
		if err != nil {
			return
		}
		for i := range termblock.Len(data) + 1 {
			block.Form(i, table)
			block.Expand(nil, i, table)
			stored, _ := block.At(i)
			term, ok := termblock.Term(stored)
			if !ok {
				continue
			}
			termblock.Value(stored)
			termblock.Tag(stored)
			if again, _ := termblock.Term(termblock.AppendTerm(nil, term)); again != term {
				t.Errorf("%v came back as %v", term, again)
			}
		}
	})
}

func FuzzCompressedTermsComeBack(f *testing.F) {
	f.Add([]byte("\x01http://example.org/mill\n\x01http://example.org/mill-race\n\x03The mill\n\x03The mill"))
	f.Fuzz(func(t *testing.T, lines []byte) {
		terms := bytes.FieldsFunc(lines, func(r rune) bool { return r == '\n' })
		terms = terms[:min(len(terms), termblock.Size)]
		if len(terms) == 0 {
			return
		}
		var builder termblock.Builder
		for _, term := range terms {
			builder.Add(term)
		}
		encoder := symbols.Train(builder.Split())
		table, err := symbols.Parse(encoder.Table.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		block, err := termblock.Open(builder.Compressed(encoder, 1))
		if err != nil {
			t.Fatal(err)
		}
		for i, term := range terms {
			got, _ := block.At(i)
			if block.Table != 0 {
				got, _ = block.Expand(nil, i, table)
			}
			if !bytes.Equal(got, term) {
				t.Errorf("%q came back as %q", term, got)
			}
		}
	})
}
