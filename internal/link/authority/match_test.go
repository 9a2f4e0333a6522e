package authority

import (
	"io"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

const (
	sh = "http://id.loc.gov/authorities/subjects/"
	n  = "http://id.loc.gov/authorities/names/"
)

func textFile(name, text string) File {
	return File{Name: name, Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
}

// table makes a file of rows such as "sh1|Cats|pref".
func table(name, namespace string, rows ...string) File {
	return textFile(name, "uri\tlabel\tkind\n"+namespace+strings.ReplaceAll(strings.Join(rows, "\n"+namespace), "|", "\t"))
}

func mustLoad(tb testing.TB, folder, name string, files ...File) Loaded {
	tb.Helper()
	loaded, err := Load(tb.Context(), folder, name, files, LoadOptions{})
	catalogtest.Must(tb, err)
	return loaded
}

func mustOpen(tb testing.TB, folder string) *Set {
	tb.Helper()
	set, err := Open(folder)
	catalogtest.Must(tb, err)
	tb.Cleanup(func() { catalogtest.Must(tb, set.Close()) })
	return set
}

func sampleSet(tb testing.TB) *Set {
	folder := tb.TempDir()
	mustLoad(tb, folder, "lcsh", table("subjects.tsv", sh,
		"sh1|Cats", "sh1|Felis catus|alt", "sh2|Railroads--Tennessee", "sh3|Bridges", "sh4|Bridge (Game)", "sh5|Horses", "sh6|Glass",
		"sh7|Automobiles", "sh7|Cars|alt", "sh8|Cooking, French", "sh9|Photography", "sh85000010|Maps", "sh99000011|Maps",
		"sh12|Stoves", "sh12|Ranges|alt", "sh13|Esthonian . . .",
	), textFile("more.ttl", `@prefix m: <http://www.loc.gov/mads/rdf/v1#> . @prefix : <`+sh+`> .
		:sh20 m:authoritativeLabel "History" ; a m:Topic ; m:isMemberOfMADSCollection :collection_Subdivisions .
		:sh21 m:authoritativeLabel "History" ; a m:Topic ; m:hasEarlierEstablishedForm [ m:variantLabel "Annals" ] .
		:sh22 a m:DeprecatedAuthority ; m:variantLabel "Motorcars" ; m:useInstead :sh7 .
		:sh23 a m:DeprecatedAuthority ; m:variantLabel "Beasts" ; m:useInstead :sh1, :sh5 .`))
	mustLoad(tb, folder, "lcnaf", table("names.tsv", n,
		"n1|Twain, Mark, 1835-1910", "n2|Smith, John", "n3|Smith, John, 1580-1631", "n4|Hale, Ada", "n5|Hale, Ada. Poems", "n6|Dvořák, Antonín, 1841-1904",
		"n7|Roe, Ann, 1920-", "n8|Poe, Tom, 1900-1980", "n9|Knoxville (Tenn.)", "n10|Ohio. Department of Health", "n11|Henry, James", "n12|Lee, Al, -1900",
		"n13|Cars", "n14|Clinton (Ga.)", "n15|Chad", "n16|Chad, Saint, -672"))
	return mustOpen(tb, folder)
}

func TestStages(t *testing.T) {
	set := sampleSet(t)
	for _, c := range []struct {
		term        string
		status      Status
		uri, reason string
	}{
		{"Cats", Matched, "sh1", "exact"},
		{" cats.\x00", Matched, "sh1", "normalised"},
		{"DVORAK, ANTONIN, 1841-1904", Matched, "n6", "normalised"},
		{"Felis catus", Matched, "sh1", "variant"},
		{"Annals", Matched, "sh21", "variant: formerly"},
		{"Motorcars", Matched, "sh7", "deprecated"},
		{"Beasts", Review, "sh1", "deprecated"},
		{"History", Matched, "sh21", "exact"},
		{"Maps", Review, "sh85000010", "exact: another"},
		{"Railroads — Tennessee", Matched, "sh2", "habit: punctuation"},
		{"Horse", Matched, "sh5", "habit: plural"},
		{"Bridge", Review, "sh3", "habit: plural"},
		{"Glasses", Review, "sh6", "habit: plural"},
		{"Ranges", Matched, "sh12", "variant"},
		{"range", Review, "sh12", "habit: plural"},
		{"Esthonian", Review, "sh13", "normalised: the record only refers"},
		{"French cooking", Matched, "sh8", "habit: inverted"},
		{"Mark Twain (1835-1910)", Matched, "n1", "habit: inverted"},
		{"Twain, Mark, 1835-1910, author.", Matched, "n1", "habit: relator"},
		{"Twain, Mark", Review, "n1", "near"},
		{"Smith, John", Review, "n2", "exact: a name without dates"},
		{"Hale, Ada", Matched, "n4", "exact"},
		{"Henry James", Review, "n11", "habit"},
		{"Roe, Ann, 1920-2001", Matched, "n7", "habit: closed date"},
		{"Poe, Tom, b. 1900", Matched, "n8", "habit: dates, open date"},
		{"Poe, Tom, 1900-1955", Review, "n8", "near"},
		{"Lee, Al, 1900-", Review, "n12", "near: its dates differ"},
		{"Knoxville, TN", Matched, "n9", "habit: place"},
		{"Clinton, Georgia", Review, "n14", "habit: place"},
		{"Ohio. Dept. of Health", Matched, "n10", "habit: abbreviation"},
		{"Cars", Review, "n13", "exact: one word"},
		{"Fotography", Review, "sh9", "near"},
		{"https://id.loc.gov/authorities/subjects/sh1.html", Matched, "sh1", "exact"},
	} {
		result, err := set.Match(t.Context(), Query{Term: c.term})
		if err != nil || result.Status != c.status || len(result.Candidates) == 0 ||
			!strings.HasSuffix(result.Candidates[0].URI, "/"+c.uri) || !strings.HasPrefix(result.Candidates[0].Reason, c.reason) {
			t.Errorf("%q gives %+v, %v; want %s %s by %s", c.term, result, err, c.status, c.uri, c.reason)
		}
	}
}

func TestCoordinatedHeadingIsLinkedInParts(t *testing.T) {
	result, err := sampleSet(t).Match(t.Context(), Query{Term: "Cats -- Tennessee -- Knoxville -- History -- Maps -- Nonesuch"})
	catalogtest.Must(t, err)
	var got []string
	for _, part := range result.Parts {
		got = append(got, part.URI)
	}
	if want := sh + "sh1 " + n + "n9 " + sh + "sh20 " + sh + "sh99000011 "; result.Status != Review || strings.Join(got, " ") != want {
		t.Errorf("got %+v", result)
	}
}

func FuzzMatch(f *testing.F) {
	set := sampleSet(f)
	for _, seed := range []string{"", "--", "Roe, Ann (1920 - 2001)", "a, b. 1900--c", "Mt. U.S. & Co., ed.", "\xff,(", "van der X"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, term string) {
		for _, wanted := range []Type{"", Geographic} {
			result, err := set.Match(t.Context(), Query{Term: term, Type: wanted})
			if err != nil || len(result.Candidates) > defaultLimit || result.Status == Matched && len(result.Candidates) == 0 {
				t.Fatalf("%+v, %v", result, err)
			}
		}
	})
}
