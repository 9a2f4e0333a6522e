package remote_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/deliver/remote"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

func sheet(records int, changed string) string {
	text := "id,title,subject,vault,shelf\n"
	for n := range records {
		text += fmt.Sprintf("p%d,View %d,Topic %d,SECRET,SECRET\n", n, n, n%3)
	}
	return strings.Replace(text, "View 1,", changed+",", 1)
}

func synced(store *catalogtest.Store, source, text string) {
	job := store.Job(source, text)
	job.Sync = true
	store.Run(job)
}

func newLocal(t *testing.T) *catalogtest.Store {
	t.Helper()
	store := catalogtest.New(t)
	job := store.Job("photos", sheet(20, "Depot"))
	job.Crosswalk = catalogtest.Crosswalk(t, "extends: default\nfields:\n  description:\n    column: vault\n    private: true\n")
	store.Run(job)
	return store
}

var small = remote.PushOptions{Chunk: 3000}

func push(t *testing.T, store *catalogtest.Store, engine *remote.Engine) remote.Pushed {
	t.Helper()
	pushed, err := remote.Push(t.Context(), store.Store, engine, small)
	catalogtest.Must(t, err)
	return pushed
}

func TestPushSendsOnlyPublicChanges(t *testing.T) {
	local, far := newLocal(t), newFake(t)
	step := func(want remote.Pushed) {
		t.Helper()
		want.Triples = len(local.Quads("/source/"))
		if got := push(t, local, far.engine()); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		catalogtest.SameQuads(t, far.Quads(""), local.Quads("/source/"))
	}
	step(remote.Pushed{Whole: 1, Sent: 146})
	step(remote.Pushed{Unchanged: 1})
	synced(local, "photos", sheet(18, "Mill"))
	step(remote.Pushed{Patched: 1, Sent: 5})

	far.Edit(`DELETE WHERE { ?s dcterms:title "Mill" }`)
	step(remote.Pushed{Whole: 1, Sent: 132})
	local.RemoveSource("photos")
	step(remote.Pushed{Dropped: 1})
	if strings.Contains(far.received.String(), "SECRET") || far.largest > small.Chunk {
		t.Errorf("a private value was sent, or a request of %d bytes", far.largest)
	}
}

func TestSeveralStoresShareAnEngine(t *testing.T) {
	far, want := newFake(t), 0
	for _, source := range []string{"photos", "maps"} {
		local := catalogtest.New(t)
		local.Ingest(source, sheet(4, "Depot"))
		local.Edit(`INSERT DATA { _:a <urn:p> _:b . _:b <urn:p> "` + source + `" .
			GRAPH <authority/links> { <urn:` + source + `> skos:exactMatch <urn:x> }
			GRAPH <private/notes> { <urn:a> <urn:p> "SECRET" } }`)
		want += push(t, local, far.engine()).Triples
	}
	if got := len(far.Quads("")); got != want || strings.Contains(far.received.String(), "SECRET") {
		t.Errorf("the engine has %d quads, want %d, and none secret", got, want)
	}
}

// Each request of a first and a later push fails in turn: for good, which the next
// push must correct, or just once and after it has taken effect, which a retry must.
func TestPushSurvivesAFailureAtEveryRequest(t *testing.T) {
	for _, lasting := range []bool{true, false} {
		for failAt, reached := 1, true; reached; failAt++ {
			reached = false
			local, far := newLocal(t), newFake(t)
			for _, text := range []string{sheet(20, "Depot"), sheet(18, "Mill")} {
				synced(local, "photos", text)
				n, before := 0, far.Quads("/source/")
				far.intercept = func(w http.ResponseWriter, _ *http.Request, serve func(http.ResponseWriter)) {
					if n++; n < failAt || n > failAt && !lasting {
						serve(w)
						return
					}
					if n == failAt {
						serve(httptest.NewRecorder())
					}
					w.WriteHeader(http.StatusServiceUnavailable)
				}
				_, err := remote.Push(t.Context(), local.Store, far.engine(), small)
				if far.intercept = nil; err == nil && n >= failAt && lasting || err != nil && !lasting {
					t.Fatalf("failing at request %d, lasting %v: %v", failAt, lasting, err)
				}
				if after := far.Quads("/source/"); len(before) == 0 && len(after) > 0 && !maps.Equal(after, local.Quads("/source/")) {
					t.Fatal("half a graph was to be seen")
				}
				if lasting {
					push(t, local, far.engine())
				}
				reached = reached || n >= failAt
				catalogtest.SameQuads(t, far.Quads(""), local.Quads("/source/"))
			}
		}
	}
}

func TestLostTriplesAreNoticed(t *testing.T) {
	local, far := newLocal(t), newFake(t)
	far.intercept = func(w http.ResponseWriter, r *http.Request, serve func(http.ResponseWriter)) {
		if r.Method != http.MethodPut {
			serve(w)
		}
	}
	if _, err := remote.Push(t.Context(), local.Store, far.engine(), small); err == nil || len(far.Quads("")) > 0 {
		t.Errorf("error %v, and the engine has %d quads", err, len(far.Quads("")))
	}
}

func TestGraphsAreReadBackWhereUpdateTakesNoQueries(t *testing.T) {
	local, far := newLocal(t), newFake(t)
	far.intercept = func(w http.ResponseWriter, r *http.Request, serve func(http.ResponseWriter)) {
		if r.URL.Path != "/store" && r.FormValue("query") != "" {
			w.WriteHeader(http.StatusBadRequest)
		} else {
			serve(w)
		}
	}
	engine := far.engine()
	engine.GraphStore += "?graph="
	push(t, local, engine)
	catalogtest.SameQuads(t, far.Quads(""), local.Quads("/source/"))
}

func TestLoginsWorkAndLeaveNoTrace(t *testing.T) {
	const secret = "tr0ub4dor"
	for authorization, login := range map[string]remote.Login{
		"Basic YW5uOnRyMHViNGRvcg==": {User: "ann", Password: secret},
		"Bearer " + secret:           {Token: secret},
	} {
		local, far := newLocal(t), newFake(t)
		far.intercept = func(w http.ResponseWriter, r *http.Request, serve func(http.ResponseWriter)) {
			if r.Header.Get("Authorization") == authorization {
				serve(w)
				return
			}
			w.Header().Set("WWW-Authenticate", `Negotiate, Basic realm="a, b"`)
			w.WriteHeader(http.StatusUnauthorized)
		}
		engine := far.engine()
		if _, err := remote.Push(t.Context(), local.Store, engine, small); !errors.Is(err, remote.ErrLogin) {
			t.Errorf("without a login: %v", err)
		}
		engine.Login = login
		push(t, local, engine)

		far.intercept = func(w http.ResponseWriter, r *http.Request, _ func(http.ResponseWriter)) {
			http.Error(w, "cannot use "+r.Header.Get("Authorization"), http.StatusInternalServerError)
		}
		_, err := remote.Push(t.Context(), local.Store, engine, small)
		file, _ := os.ReadFile(local.Path())
		if _, credential, _ := strings.Cut(authorization, " "); err == nil || strings.Contains(err.Error(), credential) || strings.Contains(string(file), secret) {
			t.Errorf("the secret is in the store or in %q", err)
		}
	}
	if _, err := remote.ParseAddress("https://ann:" + secret + "@example.org/"); err == nil || strings.Contains(err.Error(), secret) {
		t.Errorf("a password in an address: %v", err)
	}
}
