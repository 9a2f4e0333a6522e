package columns

import (
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	f.Add("extends: default\ncolumns:\n  Shelf: [identifier, private]\nignore:\n- column: Box\n" +
		"fields:\n  subject:\n  - {column: Tags, split: ';'}\n" + divider + "fields: {title: {column: Name}}")
	f.Fuzz(func(t *testing.T, text string) {
		for _, first := range []string{overProfile, overOwn} {
			if layers := Read(first + text); layers.Choices == nil || !strings.HasSuffix(first+text, layers.Beneath) {
				t.Errorf("got %+v", layers)
			}
		}
	})
}
