package mapping_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

func TestBuiltInCrosswalksLoad(t *testing.T) {
	for _, name := range append(mapping.Crosswalks(), "", "default") {
		c, err := mapping.LoadCrosswalk(name)
		if err == nil {
			_, err = mapping.ParseCrosswalk("kept", c.Text())
		}
		if err != nil {
			t.Error(err)
		}
	}
}

func TestCrosswalkLanguage(t *testing.T) {
	const sheet = "id,A,B,C\nx,one/two,1921,\n"
	for rules, want := range map[string]string{
		`title: a`:                                                         "title one/two",
		`title: {column: A, split: /}`:                                     "title one\ntitle two",
		`title: {column: [B, A], join: " "}`:                               "title 1921 one/two",
		`title: {column: A, parts: [., C, " ({B})"], join: ""}`:            "title one/two (1921)",
		`title: {column: A, replace: {find: '(\w+)/(\w+)', with: $2 $1}}`:  "title two one",
		`title: {column: A, split: /, lookup: {ONE: un, two: ""}}`:         "title un",
		`title: {column: A, split: /, take: last, language: fre}`:          "title two@fr",
		`title: {column: A, split: /, template: "{.} of {B} {{{id}}}"}`:    "title one of 1921 {x}\ntitle two of 1921 {x}",
		`title: [{template: "{A} {C}"}, {value: Fixed}]`:                   "title Fixed",
		`title: {column: C, default: None given}`:                          "title None given",
		`title: [{column: B, fallback: true}, A]`:                          "title one/two",
		`title: [C, {column: B, fallback: true}]`:                          "title 1921",
		`title: {column: A, when: {select: B, is: [1920, 1921]}}`:          "title one/two",
		`title: {column: A, when: [B, C]}`:                                 "",
		`title: {column: A, split: /, unless: [C, {matches: ^t}]}`:         "title one",
		`title: {column: A, replace: {find: (one)/.*, with: "${1}s $$5"}}`: "title ones $5",
		`place: {value: POINT(-120 45)}`:                                   "spatial {45 | -120}",
		`title: {like: "*"}`:                                               "title x\ntitle one/two\ntitle 1921",
		`date: {column: A, bounds: B}`:                                     "date {one/two | 1921 | 1921-01-01 | 1921-12-31}",
		`date: {value: 1920, end: B}`:                                      "date {1920/1921 | 1920/1921 | 1920-01-01 | 1921-12-31}",
		`dcterms:creator: B`:                                               "creator {1921}",
		`relators:dnr: {column: B, kind: agent}`:                           "dnr {1921}",
		`"http://x.org/year": {column: B, datatype: xsd:gYear, on: file}`:  "hasFile {1921}",
		"place: B\n  skos:note: {column: A, on: place}":                    "spatial {1921 | one/two}",
		"collection: B\n  collection_url: {template: 'https://x.org/{B}'}": "isPartOf {1921 | <https://x.org/1921>}\nmemberOf {1921 | <https://x.org/1921>}",
	} {
		item := mapText(t, setup{crosswalk: "fields:\n  id: id\n  " + rules}, sheet).items[0]
		if got := strings.Join(outline(item), "\n"); got != want {
			t.Errorf("%s gave %q, want %q", rules, got, want)
		}
	}
}

func TestConditionPassesOverAFinalStop(t *testing.T) {
	r := mapText(t, setup{crosswalk: "fields:\n  id: {marc: 001}\n  creator: {marc: 700 $a, unless: {select: $e, is: donor}}"},
		"=LDR  00000nam a2200000 a 4500\n=001  r1\n=700  1\\$aRoe, Jo,$eauthor.\n=700  1\\$aDoe, Al,$edonor.\n")
	same(t, outline(r.items[0]), "creator {Roe, Jo}")
}

func TestMisspeltColumnIsWarnedOf(t *testing.T) {
	for rules, warned := range map[string]bool{
		"ignore: Creatro": true,
		"fields: {title: {column: Title, unless: Embargoo}}": true,
		`fields: {title: {template: "{Titel} {id}"}}`:        true,
		"fields: {title: [Title, Titel, Caption]}":           false,
		"ignore: Greator": false,
		"name: plain":     false,
	} {
		r := mapText(t, setup{crosswalk: "extends: default\n" + rules}, "id,Title,Creator,Embargo\nx,T,C,no\n")
		if got := r.warnings(); (strings.Join(got, " ") == "column-misspelt") != warned {
			t.Errorf("%s gave %q", rules, got)
		}
	}
}

func TestExtending(t *testing.T) {
	const sheet = "id,title,source,creator,date,subject\nx,T,S,C,7/1/51,blank\n"
	r := mapText(t, setup{crosswalk: `
extends: default
ignore: source
without: creator
placeholders: Blank
dates: {century: 1930, order: day-first}
fields: {alternative: title}`}, sheet)
	same(t, outline(r.items[0]), "alternative T", "date {7/1/51 | 1951-01-07 | 1951-01-07 | 1951-01-07}")
	same(t, r.items[0].Unmapped, "creator")

	folder := t.TempDir()
	write(t, folder, "shared.yaml", "---\nextends: default\nfields: {extent: {column: source, vocabulary: local, searchable: no}}\n")
	c, err := mapping.LoadCrosswalk(write(t, folder, "mine.yaml", "extends: shared.yaml\nfields: {description: title}"))
	if err != nil {
		t.Fatal(err)
	}
	if rules := c.Rules(); len(rules) != 2 || !rules[0].Searchable || rules[1].Searchable || rules[1].Vocabularies[0] != "local" {
		t.Errorf("the rules are %+v", rules)
	}
	same(t, outline(mapText(t, setup{crosswalk: string(c.Text())}, "id,title,source,format\nx,T,S,F").items[0]), "description T", "extent S", "format F")

	if _, err := mapping.LoadCrosswalk(write(t, folder, "loop.yaml", "extends: loop.yaml")); err == nil || !strings.Contains(err.Error(), "circle") {
		t.Errorf("a circle gave %v", err)
	}
}

func TestSettingsFillEmptyFields(t *testing.T) {
	const statement = "http://rightsstatements.org/vocab/InC/1.0/"
	r := mapText(t, setup{set: map[string]string{"creator": "Studio", "is_shown_at": "https://x.org/{Box}/{id}", "rights": statement}},
		"objectid,creator,rights,box\na,Hale,Ask us,1\nb,unknown,No Known Copyright,\n")
	same(t, outline(r.items[0]), "creator {Hale}", "isShownAt <https://x.org/1/a>", "rights Ask us", "rights <"+statement+">")
	same(t, outline(r.items[1]), "creator {Studio}", "rights <http://rightsstatements.org/vocab/NKC/1.0/>")
	same(t, r.warnings(), "set-unfilled@3")
	wantError(t, setup{set: map[string]string{"right": "x"}}, cleanSheet, `did you mean "rights"`)
}

func TestPrivateValuesStayPrivate(t *testing.T) {
	const marker = "77.125"
	for _, test := range [][2]string{
		{"id,creator\nx," + marker, "creator: {column: creator, private: true}"},
		{"id,subject\nx,http://x.org/" + marker, "subject: {column: subject, private: true}"},
		{"id,type\nx," + marker, "type: {column: type, private: true}"},
		{"id,date\nx," + marker, "date: {column: date, private: true}"},
		{"id,rights\nx," + marker, "rights: {column: rights, private: true}"},
		{"id,collection,link\nx,Maps,http://x.org/" + marker, "collection_url: {column: link, private: true}"},
		{"id,place,lat,long\nx,Mound," + marker + ",1", "latitude: {column: lat, private: true}"},
		{"id,file name,checksum\nx,a.tif," + marker, "file_checksum: {column: checksum, private: true}"},
		{"id,subject,subject uri\nx,Cats,http://x.org/" + marker, "skos:note: {column: subject uri, private: true}"},
		{"identifier,title\n" + marker + ",A", "identifier: {column: identifier, private: true, fallback: true}"},
		{"<mods><identifier>" + marker + "</identifier></mods>", "skos:note: {path: identifier, private: true}"},
		{"<mods><name><namePart>A</namePart><namePart type='date'>" + marker + "</namePart></name></mods>", "skos:note: {path: \"name/namePart[@type]\", private: true}"},
		{"<dc><title>A</title><description>" + marker + "</description></dc>", "skos:note: {path: description, private: true}"},
		{"=LDR  x\n=520  \\\\$aOpen.$b" + marker, "skos:note: {marc: 520 $b, private: true}"},
	} {
		item := mapText(t, setup{crosswalk: "extends: default\nfields:\n  " + test[1]}, test[0]).items[0]
		checkShape(t, item)
		has := func(q rdf.Quad) bool { return strings.Contains(q.String(), marker) }
		if slices.ContainsFunc(slices.Concat(item.Public, item.Shared), has) || !slices.ContainsFunc(item.Private, has) {
			t.Errorf("%s: public %v, shared %v, private %v", test[1], item.Public, item.Shared, item.Private)
		}
	}
}

func TestMistakesInACrosswalk(t *testing.T) {
	for text, want := range map[string]string{
		"":                                                     "test.yaml:1:1: the crosswalk is empty",
		"field:\n  title: A":                                   `test.yaml:1:1: there is no key "field"; did you mean "fields"?`,
		"fields:\n  title:\n    colum: A":                      `test.yaml:3:5: there is no key "colum"`,
		"fields:\n  title: {split: x}":                         "test.yaml:2:11: the rule needs one of",
		"fields:\n  title:":                                    "name a column",
		"fields:\n  title: [A":                                 "test.yaml:2:10:",
		"fields:\n  title: A\n  title: B":                      "test.yaml:3:3:",
		"fields:\n  date: A\n  date: B":                        "give it once, with a list",
		"fields: {dc:title: A}":                                "test.yaml:1:10: a colon inside braces",
		"ignore: {value: A, template: B}":                      `only one of "template" and "value"`,
		"ignore: {replace: {find: (a), with: $1st}}":           "no group $1st",
		"ignore: {replace: {find: a, with: $5}}":               "$$ for a dollar sign",
		`ignore: {replace: {find: (a), with: \1}}`:             "write ${1}",
		"fields:\n  title: *A":                                 "must be in quotes",
		"fields:\n  x:y: A":                                    `test.yaml:2:3: the prefix "x" is not declared`,
		"extends: mod":                                         `test.yaml:1:10: "mod": there is no such file or built-in crosswalk; did you mean "mods"?`,
		"dates: {century: 19}":                                 `test.yaml:1:18: "century" must be`,
		"fields: {title: {marc: 24 a}}":                        "test.yaml:1:24:",
		"fields: {title: {path: 'a[b'}}":                       `needs "]"`,
		"fields: {title: {template: '{a'}}":                    "test.yaml:1:28:",
		"fields: {title: {column: A, path: B}}":                "only one of",
		"fields: {title: {column: A, lookup: t}}":              `no table "t"`,
		"fields: {title: {column: A, kind: date}}":             "only for other properties",
		"fields: {title: {column: A, private: maybe}}":         "use one of",
		"fields: {id: {column: A, private: true}}":             "cannot be private",
		"fields: {title: {column: A, when: {matches: '('}}}":   "test.yaml:1:45: error parsing regexp",
		strings.Repeat("[", 200_000):                           "nested more than",
		strings.Repeat("- ", 200_000):                          "nested more than",
		strings.Repeat("#", 2<<20):                             "at most 1 MB",
		"ignore: {path: '" + strings.Repeat("a[", 1000) + "'}": "fewer brackets",
	} {
		if _, err := mapping.ParseCrosswalk("test.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gave %.200v, want %q", text, err, want)
		}
	}
}
