package normalise

import (
	"strings"
	"testing"
)

// check takes, for each result, the texts that should give it, divided by "¦".
func check(t *testing.T, read func(string) string, cases map[string]string) {
	t.Helper()
	for want, texts := range cases {
		for text := range strings.SplitSeq(texts, "¦") {
			if got := read(text); got != want {
				t.Errorf("%q gave %q, want %q", text, got, want)
			}
		}
	}
}

func TestRights(t *testing.T) {
	const cc, rs = "http://creativecommons.org/", "http://rightsstatements.org/vocab/"
	check(t, func(text string) string {
		rights := ReadRights(text)
		if rights.Wording {
			rights.IRIs = append(rights.IRIs, "wording")
		}
		return strings.Join(rights.IRIs, " ")
	}, map[string]string{
		rs + "InC-EDU/1.0/": "InC-EDU¦In Copyright – Educational Use Permitted¦rightsstatements.org/vocab/inc-edu/1.0¦" +
			"In Copyright - Educational Use Permitted (http://rightsstatements.org/page/InC-EDU/1.0/)",
		cc + "licenses/by/4.0/":         "CC BY 4.0¦cc-by-4.0¦Creative Commons BY Attribution 4.0 International¦https://creativecommons.org/licenses/by/4.0/legalcode.de",
		cc + "licenses/by-nc-nd/3.0/":   "Attribution-NonCommercial-NoDerivs 3.0 Unported (CC BY-NC-ND 3.0)",
		cc + "licenses/by-sa/3.0/us/":   "https://creativecommons.org/licenses/by-sa/3.0/us/deed.en_US",
		cc + "publicdomain/zero/1.0/":   "CC0¦CC0 1.0 Universal",
		cc + "licenses/by/2.0/ wording": `<a href="http://creativecommons.org/licenses/by/2.0/">Some rights</a> reserved`,
		"wording":                       "CC BY¦Not in copyright¦public domain¦http://rightsstatements.org/vocab/InC/2.0/¦http://creativecommons.org/licenses/by/9.0/¦CC BY 3.0 Germany",
	})
}

func TestLanguages(t *testing.T) {
	check(t, func(text string) string {
		var codes []string
		for _, language := range Languages(text) {
			codes = append(codes, language.IRI[strings.LastIndexByte(language.IRI, '/')+1:])
		}
		return strings.Join(codes, " ")
	}, map[string]string{
		"ger":     "de¦DE¦deu¦ger¦German¦Deutsch¦alemán¦de-AT¦http://id.loc.gov/vocabulary/iso639-2/ger",
		"eng fre": "engfre¦English and French¦English, French¦en/fr",
		"fro":     "French, Old (ca. 842-1300)¦Old French",
		"cmn":     "cmn¦Mandarin Chinese",
		"":        "Elvish¦English and Elvish¦12",
	})
	check(t, Tag, map[string]string{"en": "en¦eng¦English", "zh-Hant": "zh_Hant", "": "und¦x y"})
}

func TestPoints(t *testing.T) {
	check(t, func(text string) string {
		if latitude, longitude, ok := Point(text); ok {
			return latitude + " " + longitude
		}
		return ""
	}, map[string]string{
		"46.5 -117.25": `46.50, -117.250¦(46.5,-117.25)¦46.5 -117.25¦46.5N, 117.25W¦N 46.5, W 117.25¦117.25W 46.5N¦46°30'N 117°15'00"W¦north=46.5; east=-117.25¦POINT(-117.25 46.5)`,
		"":             "91.0, 10.0¦10.0, 181.0¦46.5¦St. 5, 6¦46°61'N 1°W",
	})
}

func TestTrimISBD(t *testing.T) {
	check(t, TrimISBD, map[string]string{
		"River towns": "River towns /¦River towns.¦River towns :¦[River towns,", "Hale, Mark D.": "Hale, Mark D.,",
		"Smith & Co.": "Smith & Co.,", "And so...": "And so...", "Hale, 1901-": "Hale, 1901-", "4 x 5 in.": "4 x 5 in.",
		"U.S.": "U.S.", "Ohio (U.S.)": "Ohio (U.S.).",
	})
}

func TestAuthority(t *testing.T) {
	check(t, func(text string) string { iri, _ := Authority(text); return iri }, map[string]string{
		"http://id.loc.gov/authorities/subjects/sh85021262": "https://id.loc.gov/authorities/subjects/sh85021262.html¦(DLC)sh 85021262¦" +
			"(uri) http://id.loc.gov/authorities/sh85021262#concept",
		"http://id.worldcat.org/fast/849374": "(OCoLC)fst00849374",
		"":                                   "sh sh85058663¦(DE-101)040118827¦1000062",
	})
}

func TestDashBeforeAnAddressIsNotPartOfTheLabel(t *testing.T) {
	for text, want := range map[string]string{
		"Town Views - https://example.org/views":       "Town Views",
		"Town Views — https://example.org/views":       "Town Views",
		"Hale, Mark, 1950- https://example.org/people": "Hale, Mark, 1950-",
	} {
		if label, address := Hyperlink(text); label != want || address == "" {
			t.Errorf("%s: got %q and %q", text, label, address)
		}
	}
}
