package sparql_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bifolium/bifolium/sparql"
)

// only allows one of the test's own servers.
func only(server string) sparql.Options {
	return sparql.Options{Remote: sparql.Remote{Allow: func(address *url.URL) bool { return "http://"+address.Host == server }}}
}

func TestServiceSendsKnownValues(t *testing.T) {
	var requests, unnarrowed atomic.Int32
	answerer := endpoint(ring(t, 1000), sparql.Options{})
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/old" {
			http.Redirect(w, r, "/new", http.StatusMovedPermanently)
			return
		}
		if requests.Add(1); !strings.Contains(r.FormValue("query"), "VALUES") {
			unnarrowed.Add(1)
		}
		answerer(w, r)
	}).URL
	expect(t, ring(t, 250), only(server), map[string]string{
		"SELECT (COUNT(*) AS ?n) (MAX(?c) AS ?m) { ?a :next ?b SERVICE <" + server + "/old> { ?b :next ?c # why\n } }": "250 :n99",
	})
	if requests.Load() > 4 || unnarrowed.Load() > 0 {
		t.Errorf("%d requests, %d of them without values", requests.Load(), unnarrowed.Load())
	}
}

func TestRemotePolicy(t *testing.T) {
	other := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("a refused server was reached") }).URL
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/sparql-results+json")
		switch r.URL.Path {
		case "/away":
			http.Redirect(w, r, other, http.StatusTemporaryRedirect)
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusTemporaryRedirect)
		case "/slow":
			_ = r.ParseForm() // Until the body is read, the server cannot see the client go.
			<-r.Context().Done()
		case "/large":
			fmt.Fprint(w, strings.Repeat(" ", 5000))
		case "/garbled":
			fmt.Fprint(w, `{"head":`)
		default:
			http.Error(w, "try later", http.StatusServiceUnavailable)
		}
	}).URL
	store, options := newStore(t), only(server)
	options.Remote.MaxBytes = 4000
	both := func(address string, options sparql.Options) []error {
		_, err := answer(t, store, "ASK { SERVICE <"+address+"> { ?s ?p ?o } }", options)
		expect(t, store, options, map[string]string{"ASK { SERVICE SILENT <" + address + "> { ?s ?p ?o } }": "true"})
		must(t, apply(t, store, "LOAD SILENT <"+address+">", options))
		return []error{err, apply(t, store, "LOAD <"+address+">", options)}
	}
	anywhere := sparql.Options{Remote: sparql.Remote{Allow: func(*url.URL) bool { return true }}}
	for _, errs := range [][]error{both(other, sparql.Options{}), both(other, options), both(server+"/away", options), both("file://"+t.TempDir()+"/a.ttl", anywhere)} {
		if !errors.Is(errs[0], sparql.ErrForbidden) || !errors.Is(errs[1], sparql.ErrForbidden) {
			t.Errorf("got %v", errs)
		}
	}
	for path, want := range map[string]string{
		"/loop": "redirects", "/slow": "no complete reply within", "/large": "larger than the limit", "/garbled": server, "/down": "503",
	} {
		if options.Remote.Timeout = 0; path == "/slow" {
			options.Remote.Timeout = 30 * time.Millisecond
		}
		for _, err := range both(server+path, options) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", path, err, want)
			}
		}
	}
}

func TestLoad(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if fmt.Fprint(w, "[] <x:p> <relative> .\n"); r.URL.Path == "/broken.ttl" {
			fmt.Fprint(w, "<x:half")
		}
	}).URL
	store := newStore(t)
	load := "LOAD <" + server + "/a.ttl> INTO GRAPH :g ; "
	must(t, apply(t, store, load+load+"LOAD SILENT <"+server+"/broken.ttl> INTO GRAPH :g", only(server)))
	expect(t, store, sparql.Options{}, map[string]string{"SELECT (COUNT(*) AS ?n) { GRAPH :g { ?s :p <" + server + "/relative> } }": "2"})
}
