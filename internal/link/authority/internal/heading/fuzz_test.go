package heading

import (
	"reflect"
	"testing"
)

func FuzzDecode(f *testing.F) {
	h := Heading{URI: "http://id.loc.gov/authorities/subjects/sh1", Label: "Cats", Variants: []string{"Felis"}}
	f.Add(h.Append(nil))
	h.Broader, h.Latitude, h.Translations = []string{"urn:pets"}, "1.5", []Translation{{"fr", "Chats"}}
	f.Add(h.Append(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		URIOf(data)
		label := LabelOf(data)
		h, err := Decode(data)
		if err != nil {
			return
		}
		if again, err := Decode(h.Append(nil)); err != nil || !reflect.DeepEqual(again, h) || string(label) != h.Label {
			t.Errorf("%+v came back as %+v, %v", h, again, err)
		}
	})
}
