package symbols_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/bifolium/bifolium/rdfstore/internal/symbols"
)

func FuzzTextComesBack(f *testing.F) {
	f.Add([]byte("the mill\nthe mill race\nthe mill pond"), []byte("the millstone\xff"))
	f.Add([]byte("a\x00\x00\x00\na\x00\x00\x00"), []byte("a\x00"))
	f.Add([]byte{}, []byte("\xff\xff"))
	f.Fuzz(func(t *testing.T, sample, text []byte) {
		encoder := symbols.Train(bytes.Split(sample, []byte("\n")))
		table, err := symbols.Parse(encoder.Table.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		codes := encoder.Append(nil, text)
		if got := table.Expand([]byte("x"), codes); string(got) != "x"+string(text) {
			t.Errorf("%q came back as %q", text, got)
		}
		if len(text) > 0 && table.First(codes) != text[0] {
			t.Errorf("%q begins with %q", text, table.First(codes))
		}
		// Codes that no encoder wrote, and bytes that are no table, must not cause a panic.
		table.Expand(nil, text)
		_, _ = symbols.Parse(text)
	})
}

func TestNamespaceTakesFewCodes(t *testing.T) {
	var texts [][]byte
	for n := range 256 {
		texts = append(texts, fmt.Appendf(nil, "https://data.example.org/item/photographs/%d", n*37))
	}
	if codes := symbols.Train(texts).Append(nil, texts[100]); len(codes) > 6 {
		t.Errorf("%s takes %d bytes", texts[100], len(codes))
	}
}
