package web_test

import (
	"compress/gzip"
	"context"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/web"
)

// endless would count for hours on the sample.
const endless = `SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER (?c = ?f || ?i = ?l) }`

func TestAnswersAreNegotiated(t *testing.T) {
	s := newSite(t).withPhotos()
	const rows, triples = `SELECT ?t { ?s dcterms:title ?t }`, `CONSTRUCT WHERE { ?s dcterms:title ?t }`
	for _, c := range []struct{ query, accept, want string }{
		{rows, "*/*", "application/sparql-results+json"},
		{rows, "text/csv;q=0.5, application/sparql-results+xml;q=0.9", "application/sparql-results+xml"},
		{rows, "*/*, TEXT/CSV", "text/csv; charset=utf-8"},
		{rows, "application/sparql-results+json;q=0, */*;q=0.1", "application/sparql-results+xml"},
		{rows, "application/json", "application/json"},
		{triples, "*/*", "text/turtle"},
		{triples, "application/n-triples", "application/n-triples"},
		{triples, "application/ld+json;profile=x", "application/ld+json"},
	} {
		s.query(c.query, "Accept: "+c.accept).is(200, "Sawmill and log pond").says("Content-Type", c.want).says("Access-Control-Allow-Origin", "*")
	}
	s.query(rows, "Accept: image/png").is(406, "text/csv")
	s.get("/sparql?format=tsv&query="+url.QueryEscape(`SELECT ?t { ?s dcterms:title ?t }`)+"&$s="+url.QueryEscape("<"+base+"item/photos/p2>")).
		is(200, "Sawmill").lacks("Main Street")
	s.get("/sparql", asPage).is(303).says("Location", "/query")
	s.query("SELECT ?x {\n ?x ?y }").is(400, "^")

	zipped := s.query(`SELECT * { ?s ?p ?o }`, asTSV, "Accept-Encoding: gzip").says("Content-Encoding", "gzip")
	unzip, err := gzip.NewReader(strings.NewReader(zipped.body))
	must(t, err)
	text, err := io.ReadAll(unzip)
	must(t, err)
	if plain := s.query(`SELECT * { ?s ?p ?o }`, asTSV, "Accept-Encoding: identity"); plain.body != string(text) {
		t.Error("the zipped answer differs from the plain one")
	}
}

func TestWritesKeepTheCatalogInStep(t *testing.T) {
	s := newSite(t).withPhotos()
	s.get("/search?q=zeppelin").is(200, "No records match")
	s.update(`INSERT DATA { <`+base+`item/photos/p2> dcterms:alternative "Zeppelin overhead" }`, asStaff).is(200, `"records":1`)
	s.get("/search?q=zeppelin").is(200, "Sawmill and log pond")
	must(t, s.Compact(t.Context()))
	s.get("/search?q=zeppelin").is(200, "Sawmill and log pond")
	s.update(`DROP GRAPH <urn:absent>`, asStaff).is(400)

	graph := "/store?graph=" + url.QueryEscape(base+"source/photos")
	s.send("PUT "+graph, "<a> <b> <c> . oops", asStaff, "Content-Type: text/turtle").is(400)
	s.send("PUT "+graph, "a,b", asStaff, "Content-Type: text/csv").is(415)
	s.send("PUT "+graph, "<urn:a> <urn:b> <urn:c> <urn:other> .", asStaff, "Content-Type: application/n-quads").is(400, "another graph")
	s.get("/item/photos/p2").is(200, "Zeppelin overhead")
	s.send("DELETE "+graph, "", asStaff).is(204)
	s.get("/item/photos/p2").is(410)
	s.Verify()
}

func TestLimitsGiveClearReplies(t *testing.T) {
	s := newSite(t, func(c *web.Config) { c.Timeout = 300 * time.Millisecond }).withPhotos()
	s.query(endless).is(503, "--timeout")
	s.get("/query?query="+url.QueryEscape(endless)).is(503, "time limit").lacks("--timeout")
	s.query(strings.Repeat(" ", 4<<20)+"ASK {}").is(413, "4 MiB")
	s.send("PUT /store?default", strings.Repeat(" ", 1<<20+1), asStaff).is(413, "1 MiB")

	s.url = serve(t, s.Store.Store, func(c *web.Config) { c.Memory = 1 << 20 })
	s.query(`SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f`).is(422, "--memory")
}

func TestAnswerThatFailsMidwayIsBrokenOff(t *testing.T) {
	s := newSite(t, func(c *web.Config) { c.Memory = 8 << 20 }).withPhotos()
	for _, encoding := range []string{"Accept-Encoding: identity", "X-Left-To: the client"} {
		got := s.query(`SELECT DISTINCT * { ?a ?b ?c . ?d ?e ?f }`, asTSV, encoding)
		if got.status != 200 || got.err == nil || !strings.Contains(got.body, "this answer is incomplete") {
			t.Errorf("status %d and error %v after %d bytes; want a broken answer that says so", got.status, got.err, len(got.body))
		}
	}
}

func TestClientThatLeavesGivesUpItsTurn(t *testing.T) {
	s := newSite(t, func(c *web.Config) { c.Queries = 1 }).withPhotos()
	ctx, leave := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer leave()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url+"/sparql", strings.NewReader(endless))
	must(t, err)
	request.Header.Set("Content-Type", "application/sparql-query")
	if response, err := http.DefaultClient.Do(request); err == nil {
		t.Fatal("the query ended:", response.Status, response.Body.Close())
	}
	s.query("ASK {}").is(200)
}

func TestRemotesMustBeAllowed(t *testing.T) {
	other := newSite(t).withPhotos()
	federated := func(path string) string {
		return `SELECT * { SERVICE <` + other.url + path + `> { ?s dcterms:title ?t } }`
	}
	newSite(t).query(federated("/sparql")).is(403, "--allow-remote")

	allowed, err := url.Parse(other.url + "/sparql")
	must(t, err)
	s := newSite(t, func(c *web.Config) { c.Remotes = []*url.URL{allowed} })
	s.query(federated("/sparql")).is(200, "Sawmill")
	s.query(federated("/sparqlish")).is(403)
	s.query(federated("/sparql/%2e%2e/store")).is(403)
	s.update(`LOAD <`+other.url+`/item/photos/p2>`, asStaff).is(403)
}

func TestStoppingLetsARequestFinish(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	handler, stopped := web.New(newSite(t).Store.Store, configOf()), make(chan error, 1)
	inner := handler.Handler
	handler.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		stop()
		time.Sleep(50 * time.Millisecond)
		inner.ServeHTTP(w, r)
	})
	go func() { stopped <- handler.Run(ctx, listener) }()
	(&site{tb: t, url: "http://" + listener.Addr().String()}).update(`INSERT DATA { <urn:a> <urn:b> 1 }`, asStaff).is(200, `"added":1`)
	must(t, <-stopped)
}
