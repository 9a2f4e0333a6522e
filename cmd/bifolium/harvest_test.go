package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// scriptedFeed answers each OAI-PMH request with a file of the script, and logs it.
// The file is named after the verb, the resumption token, or "since" if there is a from.
func scriptedFeed(folder string) http.HandlerFunc {
	var mu sync.Mutex
	var log strings.Builder
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		query := r.URL.Query()
		asked, _ := url.QueryUnescape(query.Encode())
		fmt.Fprintln(&log, asked)
		name := query.Get("verb")
		if query.Has("resumptionToken") {
			name = query.Get("resumptionToken")
		} else if query.Has("from") {
			name = "since"
		}
		body, err := os.ReadFile(filepath.Join(folder, "feed", filepath.Base(name)))
		if err != nil || os.WriteFile(filepath.Join(folder, "requests"), []byte(log.String()), 0o600) != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "text/xml")
		fmt.Fprintf(w, "<OAI-PMH><responseDate>2024-05-06T07:08:09Z</responseDate>%s</OAI-PMH>", body)
	}
}

func TestIngestOfAFeed(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "harvest"),
		Setup: func(env *testscript.Env) error {
			server := httptest.NewServer(scriptedFeed(env.WorkDir))
			env.Defer(server.Close)
			env.Setenv("FEED", server.URL+"/oai")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": runWithStatus},
	})
}
