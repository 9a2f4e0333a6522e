//go:build unix

package main

import (
	"compress/gzip"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

var codeBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")

// reader follows a page of the manual in an empty folder. It runs each sh block,
// looks for the lines of a text block in the output of the block before, saves a yaml block as
// photos.yaml, and runs a go block.
type reader struct {
	workshop
	// address stands in for the server's default one, which may be in use.
	address string
	output  string
}

func follow(t *testing.T, page string) {
	t.Helper()
	followWith(t, page, projectSample(t))
}

func projectSample(t *testing.T) string {
	return filepath.Join(suite.Root(t), "testdata", "photos.csv")
}

// followWith follows a page with the sample file at a path.
func followWith(t *testing.T, page, samplePath string) {
	t.Helper()
	r := &reader{workshop: workshop{t, t.TempDir()}, address: suite.LoopbackAddress(t)}
	sample, err := os.ReadFile(samplePath)
	catalogtest.Must(t, err)
	catalogtest.Must(t, os.Mkdir(filepath.Join(r.folder, "testdata"), 0o700))
	r.save("photos.csv", string(sample))
	r.save("testdata/photos.csv", string(sample))
	text, err := os.ReadFile(filepath.Join(suite.Root(t), page))
	catalogtest.Must(t, err)
	for _, block := range codeBlock.FindAllStringSubmatch(string(text), -1) {
		if block[1] == "yaml" {
			r.save("photos.yaml", block[2])
			continue
		}
		if block[1] == "go" {
			r.runProgram(block[2])
			continue
		}
		if block[1] == "sh" {
			r.output = ""
		}
		for line := range strings.Lines(block[2]) {
			if line = strings.TrimSpace(line); block[1] == "sh" {
				r.run(line)
			} else if line != "..." && !strings.Contains(r.output, line) {
				t.Errorf("%s shows %q, but the output is\n%s", page, line, r.output)
			}
		}
	}
}

func (r *reader) run(line string) {
	r.t.Helper()
	// The test's own binary is the program, already built.
	line = strings.NewReplacer("go run ./cmd/bifolium", "bifolium", "127.0.0.1:8080", r.address).Replace(line)
	switch {
	case strings.HasPrefix(line, "go "):
	case strings.HasPrefix(line, "bifolium serve"):
		r.start(line + " --addr " + r.address)
	case line == "bifolium open":
		r.start(line + " --no-browser --addr " + r.address)
	default:
		command, want := r.child("sh", "-c", line), exitDone
		if strings.HasSuffix(line, "# exits with 1") {
			want = exitFlawed
		}
		output, _ := command.CombinedOutput()
		if r.output += string(output); command.ProcessState.ExitCode() != want {
			r.t.Fatalf("%s: %v\n%s", line, command.ProcessState, output)
		}
	}
}

// runProgram builds a Go program against this module, and runs it in an empty store.
func (r *reader) runProgram(source string) {
	r.t.Helper()
	r.save("main.go", source)
	build := exec.CommandContext(r.t.Context(), "go", "build", "-o", filepath.Join(r.folder, "program"), filepath.Join(r.folder, "main.go"))
	if output, err := build.CombinedOutput(); err != nil {
		r.t.Fatalf("%v\n%s", err, output)
	}
	program := r.child(filepath.Join(r.folder, "program"))
	program.Dir = r.t.TempDir()
	catalogtest.Must(r.t, os.Symlink(filepath.Join(r.folder, "testdata"), filepath.Join(program.Dir, "testdata")))
	output, err := program.CombinedOutput()
	if err != nil || !strings.Contains(string(output), `"@graph"`) {
		r.t.Errorf("%v\n%.500s", err, output)
	}
}

func (r *reader) start(line string) {
	r.t.Helper()
	server := r.child("sh", "-c", "exec "+line)
	catalogtest.Must(r.t, server.Start())
	r.t.Cleanup(func() { _ = server.Wait() })
	for range 1200 {
		if connection, err := net.Dial("tcp", r.address); err == nil {
			catalogtest.Must(r.t, connection.Close())
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	r.t.Fatalf("%s did not start", line)
}

func TestREADME(t *testing.T) { follow(t, "README.md") }

func TestGuides(t *testing.T) {
	follow(t, "docs/correcting.md")
	follow(t, "docs/privacy.md")
	follow(t, "docs/how-to.md")
}

var queryAndAnswer = regexp.MustCompile("(?s)```sparql\n(.*?)```\n\n```text\n(.*?)```")

func TestTenQuestionsGetTheAnswersShown(t *testing.T) {
	w := workshop{t, t.TempDir()}
	w.do("ingest", projectSample(t))
	page, err := os.ReadFile(filepath.Join(suite.Root(t), "docs", "questions.md"))
	catalogtest.Must(t, err)
	questions := queryAndAnswer.FindAllStringSubmatch(string(page), -1)
	if len(questions) != 10 {
		t.Errorf("the page has %d queries with answers, want 10", len(questions))
	}
	for _, question := range questions {
		query, want := question[1], question[2]
		if got := w.do("query", "--format", "table", query); got != want {
			t.Errorf("%sgives\n%sbut the page shows\n%s", query, got, want)
		}
	}
}

// imitateLC stands in for the Library of Congress, with a thesaurus of three invented records.
func imitateLC(t *testing.T) {
	t.Helper()
	library := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		file := gzip.NewWriter(w)
		for n, label := range []string{"Railroads", "Sawmills", "Ferry boats"} {
			fmt.Fprintf(file, "<http://id.loc.gov/vocabulary/graphicMaterials/tgm99999%d> <http://www.loc.gov/mads/rdf/v1#authoritativeLabel> %q .\n", n, label)
		}
		_ = file.Close()
	}))
	t.Cleanup(library.Close)
	t.Setenv("BIFOLIUM_LOC_URL", library.URL)
}

func TestTerminalTutorial(t *testing.T) {
	imitateLC(t)
	follow(t, "docs/terminal-tutorial.md")
}
