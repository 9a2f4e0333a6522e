//go:build linux

package main

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

var (
	largeLimits   = flag.Bool("large-limits", false, "also try the limits that need large inputs or some seconds")
	waitingLimits = flag.Bool("waiting-limits", false, "also try the limits of time, which takes half an hour")
)

// limitCase is some input that is past a limit. Its texts are patterns, as [expand] reads them.
type limitCase struct {
	// files are saved first. One whose name ends in .gz is packed, and "a.zip/b" is a member of a zip file.
	files files
	// setup and command are for the shell, in a folder whose store has five photos. There, b is the program.
	setup, command string
	// peer, if set, is a server whose address is $PEER.
	peer http.HandlerFunc
	// request, if set, is made to the server that command starts. It has the form of one in HTTP.
	request string
	// visit, if set, takes the place of a single request.
	visit func(served) (status int, said string)
	// status is the command's exit status, or the HTTP status of the answer.
	status int
	// want is a regular expression for the output, in which numbers have lost their commas.
	want            string
	isLarge, isWait bool
}

type files map[string]string

var tableRow = regexp.MustCompile(`(?m)^\| (.*?) \|`)

func TestEveryLimitHasACaseOrAReason(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(suite.Root(t), "docs", "limits.md"))
	catalogtest.Must(t, err)
	rows := map[string]bool{}
	for _, match := range tableRow.FindAllStringSubmatch(string(page), -1) {
		if row := match[1]; row != "what" && row != "---" {
			rows[row] = true
		}
	}
	cases := limitCases()
	for row := range rows {
		if len(cases[row]) == 0 && untestedLimits[row] == "" {
			t.Errorf("%q needs a case in limitCases, or a reason in untestedLimits", row)
		}
	}
	for _, row := range slices.AppendSeq(slices.Collect(maps.Keys(cases)), maps.Keys(untestedLimits)) {
		if !rows[row] {
			t.Errorf("docs/limits.md has no row %q", row)
		}
	}
}

func TestInputPastALimitUnderAMemoryCap(t *testing.T) {
	usual := workshop{t, t.TempDir()}
	usual.save("photos.csv", sheetOf(0, 5, "Depot"))
	usual.do("ingest", "photos.csv")
	usual.save("lcsh.tsv", "uri\tlabel\nurn:floods\tFloods\n")
	usual.do("authority", "load", "lcsh", "lcsh.tsv")
	for row, cases := range limitCases() {
		for i, c := range cases {
			t.Run(fmt.Sprintf("%.50s %d", row, i+1), func(t *testing.T) {
				if c.isLarge && !*largeLimits {
					t.Skip("skipped: it needs -large-limits")
				}
				if c.isWait && !*waitingLimits {
					t.Skip("skipped: it needs -waiting-limits")
				}
				t.Parallel()
				c.try(workshop{t, usual.folder}.copy())
			})
		}
	}
}

var (
	commaInNumber = regexp.MustCompile(`(\d),(\d\d\d)`)
	// Go's own failures have exit status 2, as a refusal does.
	crash = regexp.MustCompile(`fatal error|panic:|goroutine \d+`)
)

func (c limitCase) try(w workshop) {
	w.generate(c.files)
	peer := httptest.NewServer(c.peer)
	defer peer.Close()
	capped := func(script string) *exec.Cmd {
		var expanded strings.Builder
		catalogtest.Must(w.t, expand(&expanded, script))
		child := w.child("sh", "-c", `ulimit -d 2000000; b() { bifolium "$@"; }; `+expanded.String())
		child.Env = append(os.Environ(), "PEER="+peer.URL, "TMPDIR="+w.t.TempDir(), tokenVariable+"="+limitsToken)
		return child
	}
	if said, err := capped(c.setup).CombinedOutput(); err != nil {
		w.t.Fatalf("%s: %v\n%.1000s", c.setup, err, said)
	}
	before := w.read(defaultStore)
	status, said := 0, ""
	if c.request != "" {
		c.visit = func(s served) (int, string) { return s.ask(c.request) }
	}
	if c.visit == nil {
		child := capped(c.command)
		output, _ := child.CombinedOutput()
		status, said = child.ProcessState.ExitCode(), string(output)
	} else {
		status, said = w.visit(capped("exec bifolium serve --addr 127.0.0.1:0 --log none "+c.command), c.visit)
	}
	for range 2 { // The matches in a million overlap.
		said = commaInNumber.ReplaceAllString(said, "$1$2")
	}
	if status != c.status || !regexp.MustCompile(c.want).MatchString(said) || crash.MatchString(said) {
		if len(said) > 900 {
			said = said[:500] + " ... " + said[len(said)-400:]
		}
		w.t.Errorf("%.200s%.60q: status %d, want %d and %q in\n%s", c.command, c.request, status, c.status, c.want, said)
	}
	if status >= exitNotDone && status != http.StatusOK && w.read(defaultStore) != before {
		w.t.Error("the input was refused, but the store has changed")
	}
}

const limitsToken = "open-sesame"

// served is a server that a test has started.
type served struct {
	t    *testing.T
	host string
	// stop tells the server to stop, the first time that it is called.
	stop func() error
}

// visit starts a server for a visitor. The server must then stop in good order.
func (w workshop) visit(server *exec.Cmd, visitor func(served) (int, string)) (status int, body string) {
	out, err := server.StdoutPipe()
	catalogtest.Must(w.t, errors.Join(err, server.Start()))
	stop := sync.OnceValue(func() error { return server.Process.Signal(syscall.SIGTERM) })
	defer func() { catalogtest.Must(w.t, errors.Join(stop(), server.Wait())) }()
	greeting, err := bufio.NewReader(out).ReadString('\n')
	catalogtest.Must(w.t, err)
	_, host, _ := strings.Cut(greeting, "http://")
	return visitor(served{w.t, strings.TrimRight(host, "/\n"), stop})
}

// ask makes a request, which has the form of one in HTTP.
func (s served) ask(request string) (status int, body string) {
	status, body, _ = s.follow(request)
	return status, body
}

// follow is ask, and also returns the path at which any redirects ended.
func (s served) follow(request string) (status int, body, lastPath string) {
	head, content, _ := strings.Cut(request, "\n\n")
	var expanded strings.Builder
	catalogtest.Must(s.t, expand(&expanded, head))
	headers := strings.Split(expanded.String(), "\n")
	method, path, _ := strings.Cut(headers[0], " ")
	stream, writer := io.Pipe()
	go func() { _ = writer.CloseWithError(expand(writer, content)) }()
	sent, err := http.NewRequestWithContext(s.t.Context(), method, "http://"+s.host+path, stream)
	catalogtest.Must(s.t, err)
	for _, header := range headers[1:] {
		name, value, _ := strings.Cut(header, ": ")
		sent.Header.Set(name, value)
	}
	client := http.Client{Transport: new(http.Transport)}
	defer client.CloseIdleConnections()
	response, err := client.Do(sent)
	catalogtest.Must(s.t, err)
	text, err := io.ReadAll(response.Body)
	catalogtest.Must(s.t, errors.Join(err, response.Body.Close()))
	return response.StatusCode, string(text), response.Request.URL.Path
}

var repetition = regexp.MustCompile(`(?s)«(\d+)(M?)×(.*?)»`)

// expand writes a pattern. In it, «3×ab» stands for ababab, «3×a№» for a0a1a2, and «2M×a» for 2 MiB of a.
func expand(to io.Writer, pattern string) error {
	w := bufio.NewWriterSize(to, 64<<10) // It keeps its first error, and then writes nothing.
	for {
		at := repetition.FindStringSubmatchIndex(pattern)
		if at == nil {
			_, _ = w.WriteString(pattern)
			return w.Flush()
		}
		_, err := w.WriteString(pattern[:at[0]])
		count, _ := strconv.Atoi(pattern[at[2]:at[3]])
		text := pattern[at[6]:at[7]]
		if at[4] < at[5] {
			count, text = count<<10, strings.Repeat(text, 1<<10)
		}
		isNumbered := strings.Contains(text, "№")
		for n := 0; n < count && err == nil; n++ {
			if isNumbered {
				_, err = w.WriteString(strings.ReplaceAll(text, "№", strconv.Itoa(n)))
			} else {
				_, err = w.WriteString(text)
			}
		}
		pattern = pattern[at[1]:]
	}
}

func (w workshop) generate(files files) {
	create := func(name string) *os.File {
		file, err := os.Create(filepath.Join(w.folder, name))
		catalogtest.Must(w.t, err)
		w.t.Cleanup(func() { _ = file.Close() })
		return file
	}
	archives := map[string]*zip.Writer{}
	for name, pattern := range files {
		switch archive, member, isMember := strings.Cut(name, "/"); {
		case isMember:
			if archives[archive] == nil {
				archives[archive] = zip.NewWriter(create(archive))
			}
			content, err := archives[archive].Create(member)
			catalogtest.Must(w.t, err)
			catalogtest.Must(w.t, expand(content, pattern))
		case strings.HasSuffix(name, ".gz"):
			content := gzip.NewWriter(create(name))
			catalogtest.Must(w.t, errors.Join(expand(content, pattern), content.Close()))
		default:
			catalogtest.Must(w.t, expand(create(name), pattern))
		}
	}
	for _, archive := range archives {
		catalogtest.Must(w.t, archive.Close())
	}
}

// answering returns a server that gives a status, a body and some headers. In the body, § counts the requests.
func answering(status int, body string, headers ...string) http.HandlerFunc {
	var requests atomic.Int64
	return func(w http.ResponseWriter, _ *http.Request) {
		for _, header := range headers {
			name, value, _ := strings.Cut(header, ": ")
			w.Header().Set(name, value)
		}
		w.WriteHeader(status)
		_ = expand(w, strings.ReplaceAll(body, "§", fmt.Sprint(requests.Add(1)))) // The program may hang up.
	}
}
