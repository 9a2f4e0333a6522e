package records_test

import (
	"testing"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdf"
)

func TestHeadingKind(t *testing.T) {
	const hash = "0123456789abcdef0123"
	for path, want := range map[string]string{
		"concept/" + hash: "concept", "place/" + hash: "place", "place/" + hash + "-us-oh": "place", "place/" + hash + "-fr": "place",
		"agent/" + hash + "-us": "", "place/" + hash + "-": "", "place/" + hash + "-us#note": "", "place/ohio": "", "item/" + hash: "",
	} {
		if got := records.DefaultBase.HeadingKind(rdf.IRI(string(records.DefaultBase) + path)); got != want {
			t.Errorf("%s is a heading of the kind %q, want %q", path, got, want)
		}
	}
}
