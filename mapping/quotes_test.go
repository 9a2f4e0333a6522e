package mapping_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
)

func TestNoRuleQuotesPrivateText(t *testing.T) {
	const (
		sheet = "id,Title,Donor,Box\n1,Barn," + secret + ",3\n"
		mods  = `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Barn</title></titleInfo>` +
			`<extension><gift><donor>` + secret + `</donor></gift></extension></mods>`
		marc    = "=LDR  00000nam a2200000 a 4500\n=001  1\n=245  00$aBarn\n=590  \\\\$a" + secret + "$bgift\n"
		private = "extends: default\nfields:\n  dcterms:provenance: {private: true, "
	)
	for _, c := range []struct{ input, private, public string }{
		{sheet, "column: Donor", `description: {template: "Gift of {Donor}"}`},
		{sheet, "column: Donor", `description: {column: Box, parts: [., Donor]}`},
		{sheet, "column: Donor", `description: {column: Donor, template: "Gift of {.}"}`},
		{sheet, "column: Donor", `description: {column: Donor, split: "7"}`},
		{sheet, "column: Donor", `description: Donor`},
		{sheet, `template: "From {Donor}"`, `description: {template: "Gift of {Donor}"}`},
		{mods, "path: extension/gift/donor", `description: {path: extension}`},
		{mods, "path: extension/gift", `description: {path: titleInfo, template: "{/extension/gift/donor}"}`},
		{marc, `marc: "590 $a"`, `description: {marc: "590 $a$b"}`},
	} {
		t.Run(c.public, func(t *testing.T) {
			r := mapText(t, setup{crosswalk: private + c.private + "}\n  " + c.public}, c.input)
			checkSecret(t, r)
			if isPublic(r, "description") || !strings.Contains(strings.Join(r.triples(), "\n"), "/description>") {
				t.Errorf("the description is not private: %q", outline(r.items[0]))
			}
		})
	}
}

func isPublic(r *result, property string) bool {
	return slices.ContainsFunc(r.items[0].Public, func(q rdf.Quad) bool {
		return strings.HasSuffix(q.Predicate.Value(), "/"+property)
	})
}

func TestTextThatIsNotPrivateMayBeQuoted(t *testing.T) {
	const sheet = "id,Title,Donor,Topics\n1,Barn,Hale,Cats; Illness\n"
	for _, rules := range []string{
		`dcterms:provenance: {column: Donor, private: true}
  description: {template: "Gift of {Donor}", private: false}`,
		`dcterms:provenance: {column: Donor, template: "{Title} from {.}", private: true}
  description: {template: "About {Title}"}`,
		`dcterms:provenance: {column: id, private: true}
  description: {template: "Item {id}"}`,
		`subject: {column: Topics, split: ";", when: {is: Illness}, private: true}
  description: {column: Topics, split: ";", unless: {is: Illness}}`,
	} {
		r := mapText(t, setup{crosswalk: "extends: default\nfields:\n  id: id\n  " + rules}, sheet)
		if !isPublic(r, "description") {
			t.Errorf("%s\ngave %q", rules, outline(r.items[0]))
		}
	}
}

func TestAnIDMadeOfPrivateTextIsWarnedOf(t *testing.T) {
	r := mapText(t, setup{crosswalk: "columns:\n  Donor: [contributor, private]", set: map[string]string{"id": "{Donor}-1"}},
		"Title,Donor\nBarn,Hale\n")
	same(t, r.warnings(), "private-in-id@2")
}
