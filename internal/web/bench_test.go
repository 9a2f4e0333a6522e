package web_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"testing"

	"github.com/bifolium/bifolium/internal/web"
	"github.com/bifolium/bifolium/rdfstore"
)

// BenchmarkPages times every page on the store that BIFOLIUM_BENCH_STORE names: "again"
// as it is usually met, and "first" with nothing kept, as after a start or a write.
func BenchmarkPages(b *testing.B) {
	path := os.Getenv("BIFOLIUM_BENCH_STORE")
	if path == "" {
		b.Skip("set BIFOLIUM_BENCH_STORE to a store of ingested records")
	}
	store, err := rdfstore.Open(path, rdfstore.Options{ReadOnly: true})
	must(b, err)
	defer func() { must(b, store.Close()) }()
	warm := web.New(store, configOf())
	get := func(b *testing.B, handler http.Handler, path string) string {
		request, got := httptest.NewRequest(http.MethodGet, "http://localhost"+path, nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer "+token)
		if handler.ServeHTTP(got, request); got.Code != http.StatusOK {
			b.Fatalf("%s: status %d: %s", path, got.Code, got.Body)
		}
		return got.Body.String()
	}
	follow := func(path, start string) string {
		return regexp.MustCompile(`href="(` + regexp.QuoteMeta(start) + `[^"]+)"`).FindStringSubmatch(get(b, warm, path))[1]
	}
	record := follow("/search", "/item/")
	for _, page := range [][2]string{
		{"overview", "/"}, {"browse", "/search?sort=newest&page=2000"}, {"facet", "/search" + follow("/search", "?subject=")},
		{"words", "/search?q=the+school"}, {"record", record}, {"heading", follow(record, "/collection/")},
		{"query", "/query?saved=top-subjects"}, {"findings", "/findings"}, {"rows", follow("/findings", "/findings/")},
		{"review", "/review"}, {"grid", follow("/", "/source/") + "/records?facet=title&sort=date"}, {"add", "/add"}, {"feed", "/oai?verb=ListRecords&metadataPrefix=oai_dc"},
	} {
		b.Run(page[0]+"/again", func(b *testing.B) {
			get(b, warm, page[1])
			for b.Loop() {
				get(b, warm, page[1])
			}
		})
		b.Run(page[0]+"/first", func(b *testing.B) {
			for b.Loop() {
				get(b, web.New(store, configOf()), page[1])
			}
		})
	}
}
