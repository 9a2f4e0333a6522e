package dates

import (
	"errors"
	"strings"
	"testing"
)

func TestEDTF(t *testing.T) {
	for text, want := range map[string]string{
		"1985-04-12":                "1985-04-12 1985-04-12",
		"1985-04-12T23:20:30+04:30": "1985-04-12 1985-04-12",
		"2004-02":                   "2004-02-01 2004-02-29",
		"2004-02-01/2005":           "2004-02-01 2005-12-31",
		"Y-170000002":               "-170000002-01-01 -170000002-12-31",
		"-1985":                     "-1985-01-01 -1985-12-31",
		"0016":                      "0016-01-01 0016-12-31",
		"2001-21":                   "2001-03-01 2001-05-31",
		"2001-34":                   "2001-04-01 2001-06-30",
		"2004-06-11%":               "2004-06-11 2004-06-11",
		"194X":                      "1940-01-01 1949-12-31",
		"193X/196X":                 "1930-01-01 1969-12-31",
		"195X-01~":                  "1950-01-01 1959-01-31",
		"1985-XX-XX":                "1985-01-01 1985-12-31",
		"1984-1X":                   "1984-10-01 1984-12-31",
		"19XX-02-29":                "1904-02-29 1996-02-29",
		"1941/..":                   "1941-01-01 ",
		"/1985-04":                  " 1985-04-30",
		"Y-17E7":                    "-170000000-01-01 -170000000-12-31",
		"1950S2":                    "1900-01-01 1999-12-31",
		"[1667,1668,1670..1672]":    "1667-01-01 1672-12-31",
		"[..1760-12-03]":            " 1760-12-03",
		"[1760-01,1760-12..]":       "1760-01-01 ",
		"{1960,1961-12}":            "1960-01-01 1961-12-31",
		"?2004-06-~11":              "2004-06-11 2004-06-11",
		"2004-06-~01/2004-06-~20":   "2004-06-01 2004-06-20",
	} {
		if span, err := Read(text, Options{}); err != nil || span.EDTF != text || span.Begin+" "+span.End != want {
			t.Errorf("%s gave %+v, %v; want %s", text, span, err, want)
		}
	}
}

func TestCataloguersDates(t *testing.T) {
	for want, texts := range map[string]string{
		"1730/1750":             "1730-1750|1730 – 1750|1730 to 1750|from 1730 to 1750|[between 1730 and 1750]|1730-50|1730-[17]50|1730 - [1750]",
		"1961/1962":             "1961-62|1961/62",
		"1921/1922":             "1921-22",
		"1999/2000":             "1999-00",
		"1905~":                 "ca. 1905|[circa 1905]|approximately 1905|c. 1905|1905 ca.|circa=1905",
		"1905%":                 "[ca. 1905?]",
		"1899":                  "c1899.|[1899]|©1899|p1899, c1898|1899, c1898.|1899 [c1898]|1899, undated|1899-00-00|Meiji 32 [1899]|1899 1899|１８９９",
		"1808?":                 "1804 [i.e. 1808?]|[1808?]|probably 1808",
		"194X":                  "1940s|194-|[194-]|194?|194u|1940's|early 1940s",
		"192X?":                 "[192-?]",
		"18XX":                  "19th c.|19th century|18--|1800s|nineteenth century|Late 19th cent.|mid-19th century",
		"06XX/07XX":             "7th-8th century",
		"1650/1699":             "2nd half of the 17th cent.",
		"1906-03-06/1906-03-08": "1906 March 6-8|March 6-8, 1906|6-8 March 1906",
		"1906-04-30/1906-05-05": "1906 April 30 - May 5|April 30-May 5, 1906",
		"1915-05/1915-06":       "May - June 1915",
		"1962-23":               "Fall 1962|1962 autumn",
		"1967-02-22":            "February 22, 1967|22nd Feb. 1967|22-Feb-1967|2/22/1967|22.2.1967|1967/2/22|19670222|1967-02-22 10:30:00|2/22/1967 0:00|22 de febrero de 1967",
		"1975-02":               "Feb. 1975|1975 February|2/1975|1975/02",
		"1941/..":               "1941-|1941-present|[1941- ]",
		"[1650..]":              "after 1650|not before 1650",
		"[..1900]":              "before 1900",
		"[1994,1995]":           "1373 [1994 or 1995]",
		"{1939..1940,1950}":     "1939-1940, 1950",
		"1870~/1900~":           "ca. 1870-ca. 1900",
		"-0043":                 "44 B.C.",
		"-0026/0014":            "27 BC - AD 14",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if span, err := Read(text, Options{}); err != nil || span.EDTF != want {
				t.Errorf("%q gave %q, %v; want %s", text, span.EDTF, err, want)
			}
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for want, texts := range map[error]string{
		ErrImpossible:   "2020-13-34|1950/1905|1900-02-29|June 31, 1915|13/13/1950",
		ErrTwoDigitYear: "7/1/51|03-Sept-02|Apr-11",
		ErrAmbiguous:    "12/10/2021|1.2.1950",
		ErrUnreadable:   "|Vol. 1-10|XXXX|../..|727|5760|44197|March 6|Box 1921|1921 copies|187-188-|" + strings.Repeat("1900-", 1000),
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if span, err := Read(text, Options{}); !errors.Is(err, want) {
				t.Errorf("%.30q gave %+v, %v; want %v", text, span, err, want)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"[1667,1670..1672]", "ca. 1906 March 6-8", "2nd half of the 5th c. B.C.", "1/2/03", "Y17E7S2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		span, err := Read(text, Options{Order: DayFirst, Century: 1930})
		if err != nil {
			return
		}
		if again, err := ReadEDTF(span.EDTF); err != nil || again != span {
			t.Errorf("%q gave %+v, whose notation gives %+v, %v", text, span, again, err)
		}
	})
}

func TestRemarksAndStandInsNeverGiveAWrongDate(t *testing.T) {
	for text, want := range map[string]string{
		"1920 (circa)": "1920~", "1920 (approx.)": "1920~", "1920 (probably)": "1920?", "1920 (or earlier)": "[..1920]",
		"1920 (postmark)": "1920", "1920 (before)": "", "1340 (Hijri)": "", "500 (B.C.)": "-0499",
		"1920/9999": "1920/..", "1920-9999": "1920/..", "1920-5680": "", "0001-01-01": "", "0001-01-01T00:00:00Z": "",
		"1920--1925": "1920/1925", "192--1935": "192X/1935", "1920年3月5日": "1920-03-05", "3 de março de 1920": "1920-03-03",
		"Fri, 05 Mar 1920": "1920-03-05",
	} {
		span, err := Read(text, Options{})
		if (err != nil) != (want == "") || (err == nil && span.EDTF != want) {
			t.Errorf("%s gave %q, %v; want %q", text, span.EDTF, err, want)
		}
	}
}

func TestShortAndSuppliedForms(t *testing.T) {
	for text, want := range map[string]string{
		"<1920": "[..1920]", "> 1920": "[1920..]", "<1920>": "1920", "1920 onwards": "1920/..", "1920-uuuu": "1920/..",
		"ca. 1901-05": "1901~/1905", "c. 1900-10": "1900~/1910", "ca. 1911-04": "1911-04~", "1711/12": "1711/1712", "1905/11": "1905-11",
		"1920s-30s": "192X/193X", "1920-30s": "192X/193X", "1990s-10s": "", "Winter 1920/1921": "1920-24", "Winter 1999-00": "1999-24",
		"n.d. [ca. 1920]": "1920~", "no date (1920s?)": "192X?", "undated, circa 1920": "1920~", "undated, 1920": "",
		"1920.0": "1920", "??/??/1920": "1920", "1920_04_05": "1920-04-05", "1920..1930": "1920/1930", "1920 printing": "1920",
		"start=1920; end=1930-05;": "1920/1930-05", "possibly 1920": "1920?", "siglo XIX": "18XX", "XVIIIe siècle": "17XX",
		"M.DCC.LX.": "1760", "MCMXLIV": "1944", "MDCXXIIII": "1624", "MM": "", "M.D.": "", "mix": "",
	} {
		span, err := Read(text, Options{})
		if (err != nil) != (want == "") || (err == nil && span.EDTF != want) {
			t.Errorf("%s gave %q, %v; want %q", text, span.EDTF, err, want)
		}
	}
}

func TestQualified(t *testing.T) {
	for _, c := range []struct{ text, word, want string }{
		{"1920", "approximate", "1920~"},
		{"1920/1930", "Questionable", "1920?/1930?"},
		{"1920/..", "approximate", "1920~/.."},
		{"1920?", "approximate", "1920?"},
		{"1920", "inferred", "1920"},
		{"1920-04-05T10:00:00", "approximate", "1920-04-05T10:00:00"},
	} {
		if span, err := Read(c.text, Options{}); err != nil || span.Qualified(c.word).EDTF != c.want {
			t.Errorf("%s, %s, gave %q, %v; want %s", c.text, c.word, span.Qualified(c.word).EDTF, err, c.want)
		}
	}
}
