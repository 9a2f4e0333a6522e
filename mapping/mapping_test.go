package mapping_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

const base = "http://example.org/"

type setup struct {
	options   mapping.Options
	crosswalk string
	set       map[string]string
	plan      mapping.Plan
}

// result is all that came of an input. Entries and items leave out deletions.
type result struct {
	mapper   *mapping.Mapper
	plan     mapping.Plan
	files    []mapping.File
	entries  []mapping.Entry
	items    []*mapping.Item
	deleted  []string
	findings []mapping.Finding
}

func tryFiles(tb testing.TB, s setup, paths ...string) (r *result, err error) {
	tb.Helper()
	config := mapping.Config{Base: base, Source: "s", Set: s.set, Plan: s.plan}
	if s.crosswalk != "" {
		if config.Crosswalk, err = mapping.ParseCrosswalk("test.yaml", []byte(s.crosswalk)); err != nil {
			return nil, err
		}
	}
	s.options.Crosswalk = config.Crosswalk
	in, err := mapping.Open(s.options, paths...)
	if err != nil {
		return nil, err
	}
	r = &result{}
	if r.plan, r.findings, err = mapping.Survey(tb.Context(), in.Records(tb.Context()), config, false); err != nil {
		return nil, err
	}
	config.Plan = r.plan
	if r.mapper, err = mapping.NewMapper(config); err != nil {
		return nil, err
	}
	for entry, err := range in.Records(tb.Context()) {
		if err != nil {
			return nil, err
		}
		if entry.Deleted != "" {
			r.deleted = append(r.deleted, entry.Deleted)
			continue
		}
		item := r.mapper.Map(entry)
		r.entries, r.items, r.findings = append(r.entries, entry), append(r.items, item), append(r.findings, item.Findings...)
	}
	r.files = in.Files()
	for _, file := range r.files {
		r.findings = append(r.findings, file.Findings...)
	}
	return r, nil
}

func mapFiles(tb testing.TB, s setup, paths ...string) *result {
	tb.Helper()
	r, err := tryFiles(tb, s, paths...)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func write(tb testing.TB, folder, name, content string) string {
	tb.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func mapText(tb testing.TB, s setup, content string) *result {
	tb.Helper()
	return mapFiles(tb, s, write(tb, tb.TempDir(), "records", content))
}

func wantError(t *testing.T, s setup, content, want string) {
	t.Helper()
	if _, err := tryFiles(t, s, write(t, t.TempDir(), "records", content)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.40q gave the error %v, want one with %q", content, err, want)
	}
}

func quote(cell string) string { return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"` }

func (r *result) triples() (lines []string) {
	for _, item := range r.items {
		for _, triple := range slices.Concat(item.Public, item.Private, item.Shared) {
			lines = append(lines, triple.String())
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// warnings lists the findings above Info, as "rule" or "rule@row".
func (r *result) warnings() (rules []string) {
	for _, f := range r.findings {
		if f.Severity != mapping.Info {
			rules = append(rules, strings.TrimSuffix(f.Rule+"@"+strconv.Itoa(f.Row), "@0"))
		}
	}
	return rules
}

func (r *result) ids() (ids []string) {
	for _, item := range r.items {
		ids = append(ids, item.ID)
	}
	return ids
}

// outline writes what an item's public triples say, a line for each value, with
// each node as the values of its own triples in braces.
func outline(item *mapping.Item) []string { return outlineOf(item, item.Public) }

func outlineOf(item *mapping.Item, triples []rdf.Quad) (lines []string) {
	all := slices.Concat(triples, item.Shared)
	for _, t := range triples {
		property := t.Predicate.Value()
		if subject := t.Subject.Value(); (subject != item.IRI && subject != item.IRI+mapping.AggregationSuffix) ||
			property == rdf.RDFType || property == ontologies.EDMAggregatedCHO {
			continue
		}
		var parts []string
		for _, inner := range all {
			if inner.Subject == t.Object && inner.Predicate.Value() != rdf.RDFType {
				parts = append(parts, short(inner.Object))
			}
		}
		object := short(t.Object)
		if parts != nil {
			object = "{" + strings.Join(parts, " | ") + "}"
		}
		lines = append(lines, property[strings.LastIndexAny(property, "/#")+1:]+" "+object)
	}
	return lines
}

func short(term rdf.Term) string {
	if term.Language() != "" {
		return term.Value() + "@" + term.Language()
	}
	if term.IsIRI() {
		return "<" + strings.TrimPrefix(ontologies.Abbreviate(term.Value()), base+"item/s/") + ">"
	}
	return term.Value()
}

// same compares lists in any order.
func same(t *testing.T, got []string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.SortSlices(strings.Compare), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// checkShape checks what the catalog relies on: an item speaks only of its own
// nodes, each of which can be reached from it, and all its IRIs can be written.
func checkShape(t *testing.T, item *mapping.Item) {
	t.Helper()
	own := slices.Concat(item.Public, item.Private)
	reached := map[string]bool{item.IRI: true, item.IRI + mapping.AggregationSuffix: true}
	for _, triple := range own {
		reached[triple.Object.Value()] = true
	}
	for _, triple := range own {
		if subject := triple.Subject.Value(); !reached[subject] || (subject != item.IRI && !strings.HasPrefix(subject, item.IRI+"#")) {
			t.Fatalf("%s is not about the item, or cannot be reached from it", triple)
		}
	}
	for _, triple := range slices.Concat(own, item.Shared) {
		object := triple.Object
		if !rdf.ValidIRI(triple.Subject.Value()) || object.Value() == "" || (object.IsIRI() && !rdf.ValidIRI(object.Value())) ||
			strings.ToValidUTF8(object.Value(), "") != object.Value() {
			t.Fatalf("%s has an empty or ill-formed term", triple)
		}
	}
}
