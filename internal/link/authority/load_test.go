package authority

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

func diskFile(path string) File {
	return File{Name: path, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

func mustLookup(t *testing.T, set *Set, uri string) *Heading {
	t.Helper()
	h, err := set.Lookup(t.Context(), uri)
	if err != nil || h == nil {
		t.Fatalf("%s: %v, %v", uri, h, err)
	}
	return h
}

func TestLCsOwnFiles(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(suite.Path(t, "authorities", "vocab", "dump-samples"), "*"))
	catalogtest.Must(t, err)
	// The records in each file, where that is not one.
	records := map[string]int{"lcsh-government-policy.rdf.gz": 320, "lcsh.both.sample.ndjson": 3, "loc_subjects_diverse_example.jsonld": 3, "names_example.jsonld": 2, "raw_names.jsonld": 2}
	sets := map[string]*Set{}
	for _, path := range paths {
		folder, name := t.TempDir(), filepath.Base(path)
		if loaded := mustLoad(t, folder, "x", diskFile(path)); loaded.Headings+loaded.Cancelled != max(1, records[name]) {
			t.Errorf("%s gives %+v", name, loaded)
		}
		sets[name] = mustOpen(t, folder)
	}
	for _, name := range []string{"mads_deprecated_concept.json", "loc_subjects_diverse_example.jsonld"} {
		if h := mustLookup(t, sets[name], sh+"sh2001009772"); !h.Cancelled || !slices.Equal(h.Successors, []string{n + "nb2020011266"}) {
			t.Errorf("%s gives %+v", name, h)
		}
	}
	if h := mustLookup(t, sets["genreForms.madsrdf.one-block.nt"], "http://id.loc.gov/authorities/genreForms/gf2011025006"); !h.Cancelled || len(h.Successors) != 2 {
		t.Errorf("got %+v", h)
	}
	if h := mustLookup(t, sets["mads_781_pair.ndjson"], sh+"sh2007009587"); h.Type != Geographic || len(h.Variants) != 1 || len(h.Broader) != 1 {
		t.Errorf("got %+v", h)
	}
}

func TestBlankNodesBelongToTheirRecord(t *testing.T) {
	var text strings.Builder
	for i, label := range []string{"Cats", "Dogs"} {
		fmt.Fprintf(&text, "# BEGIN /authorities/subjects/sh%[1]d\n_:b <%[3]svariantLabel> \"Pet %[4]s\" .\n"+
			"<%[2]ssh%[1]d> <%[3]shasVariant> _:b .\n<%[2]ssh%[1]d> <%[3]sauthoritativeLabel> %[4]q .\n<%[2]ssh9> <%[3]sauthoritativeLabel> \"Neighbour\" .\n",
			i, sh, "http://www.loc.gov/mads/rdf/v1#", label)
	}
	folder := t.TempDir()
	loaded := mustLoad(t, folder, "lcsh", textFile("subjects.nt", text.String()))
	if h := mustLookup(t, mustOpen(t, folder), sh+"sh1"); loaded.Headings != 2 || !slices.Equal(h.Variants, []string{"Pet Dogs"}) {
		t.Errorf("got %+v, %+v", loaded, h)
	}
}

func TestLaterLoads(t *testing.T) {
	folder := t.TempDir()
	mustLoad(t, folder, "lcsh", table("variants.tsv", sh, "sh1|Kitties|alt"))
	mustLoad(t, folder, "lcsh", table("labels.tsv", sh, "sh1|Cats", "sh2|Dogs", "sh3|Mice"))
	mustLoad(t, folder, "lcsh", table("local.tsv", sh, "sh4|Owls"))
	if _, err := Load(t.Context(), folder, "lcsh", []File{table("bad.tsv", sh, "sh5|Bats", "sh6|Rats|nonsense")}, LoadOptions{}); err == nil || !strings.Contains(err.Error(), "bad.tsv:3") {
		t.Errorf("a bad row gives %v", err)
	}
	if l := mustLoad(t, folder, "lcsh", table("labels.tsv", sh, "sh1|Felines", "sh2|Dogs")); l.Headings != 3 || l.Relabelled != 1 || l.Dropped != 1 {
		t.Errorf("a new edition gives %+v", l)
	}
	if h := mustLookup(t, mustOpen(t, folder), sh+"sh1"); h.Label != "Felines" || !slices.Equal(h.Former, []string{"Cats"}) || !slices.Equal(h.Variants, []string{"Kitties"}) {
		t.Errorf("got %+v", h)
	}
}

func TestOpenSetOutlivesALoad(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot replace a file that is open")
	}
	folder := t.TempDir()
	mustLoad(t, folder, "lcsh", table("a.tsv", sh, "sh1|Cats"))
	before := mustOpen(t, folder)
	mustLoad(t, folder, "lcsh", table("a.tsv", sh, "sh1|Felines"))
	if old, now := mustLookup(t, before, sh+"sh1"), mustLookup(t, mustOpen(t, folder), sh+"sh1"); old.Label != "Cats" || now.Label != "Felines" {
		t.Errorf("got %q and %q", old.Label, now.Label)
	}
}

func TestDamagedFileIsNamed(t *testing.T) {
	folder := t.TempDir()
	catalogtest.Must(t, os.WriteFile(filepath.Join(folder, "lcsh.index"), []byte(strings.Repeat("x", 1<<16)), 0o600))
	if _, err := Open(folder); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("uri\tlabel\tkind\r\nx:1\t\"Cats, tame\"\tpref\rx:1\tKitties\talt")
	f.Add(`{"@id":"/authorities/subjects/sh1","@graph":[{"@id":"` + sh + `sh1","skos:prefLabel":[{"@value":"Cats"}],"@type":"skos:Concept"}]}`)
	f.Add("# BEGIN /authorities/subjects/sh1\n<" + sh + "sh1> <http://www.w3.org/2004/02/skos/core#prefLabel> \"Cats\" .\n")
	f.Fuzz(func(t *testing.T, text string) {
		folder := t.TempDir()
		_, err := Load(t.Context(), folder, "x", []File{textFile("file", text)}, LoadOptions{})
		if mustOpen(t, folder).Has("x") != (err == nil) {
			t.Errorf("the load gave %v, which is not what it left", err)
		}
	})
}

func BenchmarkLoadLCSH(b *testing.B) {
	file := diskFile(suite.Path(b, "authorities", "vocab", "lcsh.tsv.gz"))
	for b.Loop() {
		mustLoad(b, b.TempDir(), "lcsh", file)
	}
}

// BenchmarkTenThousandTerms matches headings that have each lost a letter, so that
// nearly all need the search for near matches.
func BenchmarkTenThousandTerms(b *testing.B) {
	folder, file := b.TempDir(), diskFile(suite.Path(b, "authorities", "vocab", "lcsh.tsv.gz"))
	mustLoad(b, folder, "lcsh", file)
	set, random := mustOpen(b, folder), rand.New(rand.NewPCG(1, 1))
	content, err := file.Open()
	catalogtest.Must(b, err)
	var terms []string
	catalogtest.Must(b, errors.Join(Terms(content, func(line string) error {
		label := []rune(strings.Split(line, "\t")[1])
		lost := random.IntN(len(label))
		terms = append(terms, string(slices.Delete(label, lost, lost+1)))
		return nil
	}), content.Close()))
	for b.Loop() {
		for range 10_000 {
			_, err := set.Match(b.Context(), Query{Term: terms[random.IntN(len(terms))]})
			catalogtest.Must(b, err)
		}
	}
}
