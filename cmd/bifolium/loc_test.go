package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// scriptedLOC imitates id.loc.gov with the files in a script's folder "loc", and logs
// the requests. A file is named after the last part of the path, or after the search.
func scriptedLOC(folder string) http.HandlerFunc {
	var mu sync.Mutex
	var log strings.Builder
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		fmt.Fprintln(&log, r.Method, r.URL, r.UserAgent(), r.Header.Get("If-None-Match"))
		if err := os.WriteFile(filepath.Join(folder, "requests"), []byte(log.String()), 0o600); err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		name, zipped := strings.CutSuffix(path.Base(r.URL.Path), ".gz")
		isSearch := name == "suggest2"
		if isSearch {
			name = r.URL.Query().Get("q") + ".json"
		}
		body, err := os.ReadFile(filepath.Join(folder, "loc", filepath.Base(name)))
		switch {
		case err != nil && isSearch:
			body = []byte(`{"hits":[]}`)
		case err != nil:
			http.NotFound(w, r)
			return
		case strings.Contains(r.URL.Path, "/label/"):
			w.Header().Set("X-Uri", strings.TrimSpace(string(body)))
			http.Redirect(w, r, "/elsewhere", http.StatusFound)
			return
		case zipped:
			var packed bytes.Buffer
			packer := gzip.NewWriter(&packed)
			_, _ = packer.Write(body)
			_ = packer.Close()
			body = packed.Bytes()
		}
		w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(body)))
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
	}
}

func TestFetchAndOnline(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "loc"),
		Setup: func(env *testscript.Env) error {
			server := httptest.NewServer(scriptedLOC(env.WorkDir))
			env.Defer(server.Close)
			env.Setenv(locVariable, server.URL)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": runWithStatus},
	})
}
