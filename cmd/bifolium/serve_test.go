//go:build unix

package main

import (
	"bufio"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

// serve starts a server in a process of its own. It returns the addresses that it prints,
// and a function that stops it.
func (w workshop) serve(flags ...string) (address, signIn string, stop func()) {
	w.t.Helper()
	server := w.child("bifolium", append([]string{"serve", "--addr", "127.0.0.1:0"}, flags...)...)
	server.Env = append(os.Environ(), tokenVariable+"=", storeVariable+"=", "BIFOLIUM_REMOTE_PASSWORD=dba")
	out, err := server.StdoutPipe()
	catalogtest.Must(w.t, err)
	catalogtest.Must(w.t, server.Start())
	lines := bufio.NewScanner(out)
	lastWord := func() string {
		if !lines.Scan() {
			w.t.Fatal("the server ended:", server.Wait())
		}
		return lines.Text()[strings.LastIndexByte(lines.Text(), ' ')+1:]
	}
	return lastWord(), lastWord(), func() {
		catalogtest.Must(w.t, server.Process.Signal(syscall.SIGTERM))
		catalogtest.Must(w.t, server.Wait())
	}
}

func (w workshop) fetch(address string) (http.Header, string) {
	w.t.Helper()
	request, err := http.NewRequestWithContext(w.t.Context(), http.MethodGet, address, nil)
	catalogtest.Must(w.t, err)
	response, err := http.DefaultTransport.RoundTrip(request)
	catalogtest.Must(w.t, err)
	body, err := io.ReadAll(response.Body)
	catalogtest.Must(w.t, errors.Join(err, response.Body.Close()))
	return response.Header, string(body)
}

func (w workshop) titles() []string {
	w.t.Helper()
	lines := strings.Split(w.do("query", "--format", "csv", "SELECT ?title { ?item a dpla:SourceResource; dcterms:title ?title }"), "\n")
	slices.Sort(lines)
	return lines
}

func TestCommandsWorkWhileServing(t *testing.T) {
	w := workshop{t, t.TempDir()}
	address, signIn, stop := w.serve()
	if header, _ := w.fetch(signIn); header.Get("Set-Cookie") == "" {
		t.Errorf("%s signs no one in", signIn)
	}
	expect := func(got, want string) {
		t.Helper()
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%.2000s", want, got)
		}
	}
	page := func(path string) string {
		_, body := w.fetch(address + path)
		return body
	}
	expect(page("search"), "No records yet")
	expect(w.do("ingest", filepath.Join(suite.Root(t), "testdata", "photos.csv")), "30 added")
	expect(page("search"), ">30 records<")
	expect(w.do("query", "ASK { ?item dcterms:title 'Sawmill and log pond' }"), "true")
	expect(w.do("export", "--format", "csv"), "Sawmill and log pond")
	w.do("store", "backup", filepath.Join(w.folder, "copy.db"))
	w.do("remove", "photos/p2")
	w.do("store", "compact")
	expect(page("search"), ">29 records<")
	expect(page("search?q=schoolhouse"), "Pupils outside the first schoolhouse")
	second, _ := w.child("bifolium", "serve", "--addr", "127.0.0.1:0").CombinedOutput()
	expect(string(second), "a server is already using")

	stop()
	expect(w.do("store", "stats"), "29 records")
	expect(w.do("store", "stats", "--store", "copy.db"), "30 records")
}

func TestOurOwnFeedCanBeIngested(t *testing.T) {
	library := workshop{t, t.TempDir()}
	library.save("many.csv", sheetOf(0, 520, "Title & <more>"))
	library.do("ingest", "many.csv", filepath.Join(suite.Root(t), "testdata", "photos.csv"),
		"--set", "provider=Hub", "--set", "data_provider=Library", "--set", "type=Image", "--set", "rights=In Copyright")
	address, _, stop := library.serve()
	defer stop()
	var hub workshop
	compare := func(format string, records int) {
		t.Helper()
		hub.do("ingest", address+"oai", "--source", "feed", "--oai-prefix", format)
		if got, want := hub.titles(), library.titles(); !slices.Equal(got, want) || len(got) != records+2 {
			t.Errorf("in %s, the hub has %d titles and the library %d, or they differ; want %d", format, len(got)-2, len(want)-2, records)
		}
	}
	for _, format := range []string{"edm", "mods", "oai_qdc", "oai_dc"} {
		hub = workshop{t, t.TempDir()}
		compare(format, 550)
	}
	library.do("remove", "photos/p2")
	compare("oai_dc", 549)
}

func TestPublicServerWarnsOfLocalIdentifiers(t *testing.T) {
	w := workshop{t, t.TempDir()}
	w.save("maps.csv", sheetOf(0, 1, "Map"))
	w.do("ingest", "maps.csv")
	warns := func(flags ...string) bool {
		server := w.child("bifolium", append([]string{"serve", "--addr", "127.0.0.1:0"}, flags...)...)
		server.Env = append(os.Environ(), storeVariable+"=")
		out, err := server.StdoutPipe()
		catalogtest.Must(t, err)
		server.Stderr = server.Stdout
		catalogtest.Must(t, server.Start())
		defer func() { _, _ = server.Process.Kill(), server.Wait() }()
		line, err := bufio.NewReader(out).ReadString('\n')
		catalogtest.Must(t, err)
		return strings.Contains(line, "identifiers begin with http://localhost:8080/")
	}
	if warns() || !warns("--public-url", "https://library.example.edu/") {
		t.Error("only a public server should warn")
	}
	w.do("store", "rebase", "https://library.example.edu/")
	if warns("--public-url", "https://library.example.edu/") {
		t.Error("the warning outlasted the rebase that it asked for")
	}
}
