package normalise

import (
	"flag"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/bifolium/bifolium/ontologies"
)

var update = flag.Bool("update", false, "write data/languagenames.tsv again")

func TestLanguageNamesAreThoseOfCLDR(t *testing.T) {
	want := "# A language's code, its own name, and its Spanish, French and German names, from the Unicode CLDR.\n"
	namers := []display.Namer{display.Self}
	for _, in := range []language.Tag{language.Spanish, language.French, language.German} {
		namers = append(namers, display.Languages(in))
	}
	for _, l := range ontologies.Languages() {
		if l.TwoLetter == "" || l.MARC == "" {
			continue
		}
		if commonLanguages()[l.Code] != l {
			t.Errorf("the code %s does not lead to %s", l.Code, l.Label)
		}
		cells := []string{l.Code}
		for _, namer := range namers {
			cells = append(cells, namer.Name(language.Make(l.TwoLetter)))
		}
		want += strings.TrimSpace(strings.Join(cells, "\t")) + "\n"
	}
	if *update {
		if err := os.WriteFile("data/languagenames.tsv", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if languageNames != want {
		t.Error("data/languagenames.tsv is out of date: run this test with -update")
	}
}
