package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/sparql/saved"
)

// awaitOverview waits until the staff's overview has some text.
func awaitOverview(t *testing.T, signIn, want string) {
	t.Helper()
	root, token, _ := strings.Cut(signIn, "signin?token=")
	for range 300 {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, root, nil)
		catalogtest.Must(t, err)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultTransport.RoundTrip(request)
		catalogtest.Must(t, err)
		body, _ := io.ReadAll(response.Body)
		catalogtest.Must(t, response.Body.Close())
		if strings.Contains(string(body), want) {
			return
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.Fatalf("the overview never said %q", want)
}

const fewHeadings = `@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix : <http://id.loc.gov/authorities/subjects/> .
:sh1 skos:prefLabel "Floods" ; skos:broader :sh2 .
:sh2 skos:prefLabel "Natural disasters" .
:sh3 skos:prefLabel "Sawmills" ; skos:broader :sh4 .
:sh4 skos:prefLabel "Mills" .
:sh5 skos:prefLabel "Schools" .
:sh6 skos:prefLabel "Streets" .
`

// An engine has these two graphs under names that tell the stores apart.
var (
	storesOwnGraph = regexp.MustCompile(`stores/\w+/(authority/links>)`)
	unnamedGraph   = regexp.MustCompile(`^<[^>]*stores/\w+/unnamed>`)
)

// rowsOf returns the lines of a table but its header.
func rowsOf(table string) []string { return strings.Split(strings.TrimSuffix(table, "\n"), "\n")[1:] }

// publicQuads returns all that a server shows to an anonymous reader.
func publicQuads(t *testing.T, signIn string) []string {
	t.Helper()
	const query = `SELECT ?g ?s ?p ?o {
		{ GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o FILTER NOT EXISTS { GRAPH ?named { ?s ?p ?o } } } }`
	root, _, _ := strings.Cut(signIn, "signin?token=")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, root+"sparql?query="+url.QueryEscape(query), nil)
	catalogtest.Must(t, err)
	request.Header.Set("Accept", "text/tab-separated-values")
	response, err := http.DefaultTransport.RoundTrip(request)
	catalogtest.Must(t, err)
	body, err := io.ReadAll(response.Body)
	catalogtest.Must(t, errors.Join(err, response.Body.Close()))
	return rowsOf(string(body))
}

func TestTwoServersKeepVirtuosoUpToDate(t *testing.T) {
	t.Parallel()
	engine, err := url.Parse(suite.Virtuoso(t))
	catalogtest.Must(t, err)
	var isDown atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(engine)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isDown.Load() {
			w.Header().Set("Retry-After", "0")
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	defer front.Close()

	first, second := workshop{t, t.TempDir()}, workshop{t, t.TempDir()}
	first.do("ingest", filepath.Join(suite.Root(t), "testdata", "photos.csv"))
	second.save("maps.csv", sheetOf(0, 20, "Map"))
	second.do("ingest", filepath.Join(second.folder, "maps.csv"))
	second.save("plain.nt", "<https://example.org/a> <https://example.org/b> \"Loaded\" .\n")
	second.do("load", filepath.Join(second.folder, "plain.nt"))
	for _, w := range []workshop{first, second} {
		w.save("lcsh.ttl", fewHeadings)
		w.do("authority", "load", "lcsh", filepath.Join(w.folder, "lcsh.ttl"))
		w.do("reconcile")
	}
	const everyQuad = `SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } FILTER (?g NOT IN (%s)) }`
	askEngine := func(query string) []string {
		return rowsOf(first.do("query", "--format", "tsv", "--endpoint", engine.String()+"/sparql", query))
	}
	enginesOwn := strings.Join(askEngine(`SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }`), ",")
	var signIns []string
	for _, w := range []workshop{first, second} {
		_, signIn, stop := w.serve("--push", "--user", "dba",
			"--graph-store", front.URL+"/sparql-graph-crud-auth?graph-uri=", "--update", front.URL+"/sparql-auth")
		defer stop()
		signIns = append(signIns, signIn)
	}
	compare := func(step string) {
		t.Helper()
		var here []string
		for _, signIn := range signIns {
			awaitOverview(t, signIn, "The engine is up to date")
			here = append(here, publicQuads(t, signIn)...)
		}
		there := askEngine(fmt.Sprintf(everyQuad, enginesOwn))
		for i, quad := range there {
			there[i] = storesOwnGraph.ReplaceAllString(unnamedGraph.ReplaceAllString(quad, ""), "$1")
		}
		if links := strings.Count(strings.Join(there, "\n"), "/authority/links>"); links < 10 {
			t.Errorf("after %s, the engine has %d triples of links", step, links)
		}
		slices.Sort(here)
		slices.Sort(there)
		if difference := cmp.Diff(here, there); difference != "" || len(here) < 500 {
			t.Errorf("after %s, the stores have %d public triples and the engine %d\n%.2000s", step, len(here), len(there), difference)
		}
	}
	compare("the start")
	first.do("hide", "photos/p2")
	second.save("maps.csv", sheetOf(0, 25, "Chart"))
	second.do("ingest", filepath.Join(second.folder, "maps.csv"))
	compare("hiding and an ingest")

	isDown.Store(true)
	first.do("undo")
	first.do("update", `INSERT DATA { <http://localhost:8080/item/photos/p1> dcterms:alternative "Edited" }`)
	awaitOverview(t, signIns[0], "The last push failed")
	isDown.Store(false)
	compare("an undo and an edit in an outage")

	for _, w := range []workshop{first, second} {
		w.do("store", "rebase", "https://data.example.org/")
	}
	compare("a rebase")

	for _, query := range saved.Builtin() {
		args := []string{"query", "--format", "csv", "--endpoint", engine.String() + "/sparql", "--saved", query.Name}
		for _, name := range query.Parameters {
			args = append(args, "--bind", name+"=chart 7")
		}
		output, err := first.child("bifolium", args...).CombinedOutput()
		if err != nil || len(query.Parameters) > 0 && strings.Count(string(output), "/item/") != 1 {
			t.Errorf("%s: %v\n%.600s", query.Name, err, output)
		}
	}
}
