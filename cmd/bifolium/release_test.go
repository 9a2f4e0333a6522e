//go:build unix

package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

var testsRelease = flag.Bool("release", false, "build the latest commit as users get it, and follow the tutorials with it")

// TestReleasedProgramRunsTheTutorials gets the program in the two ways that the README gives. The clone
// that they are built from has no folder of suites beside it, and is deleted before either is run.
func TestReleasedProgramRunsTheTutorials(t *testing.T) {
	if !*testsRelease {
		t.Skip("skipped: it builds the program anew, and needs -release")
	}
	const name = "bifolium-v9.9.9-" + runtime.GOOS + "-" + runtime.GOARCH
	w := workshop{t, t.TempDir()}
	w.shell(`git clone --quiet "$1" clone`, suite.Root(t))
	w.shell(`TARGETS=$1 clone/scripts/release.sh v9.9.9 dist`, runtime.GOOS+"/"+runtime.GOARCH)
	// With the release's settings, the packages need not be compiled a second time.
	w.shell(`GOBIN=$PWD/installed CGO_ENABLED=0 go install -C clone -trimpath ./cmd/bifolium`)
	w.shell(`rm -rf clone && tar -xzf "dist/$1.tar.gz"`, name)

	t.Run("archive", func(t *testing.T) {
		w := workshop{t, w.folder}
		w.expect(w.read("dist/SHA256SUMS"), fmt.Sprintf("%x", sha256.Sum256([]byte(w.read("dist/"+name+".tar.gz")))))
		w.expect(w.read(name+"/docs/tutorial.md"), "(../testdata/photos.csv)")
		useProgramIn(t, filepath.Join(w.folder, name))
		w.expect(w.shell("bifolium version"), "v9.9.9")
		followTutorials(t, filepath.Join(w.folder, name, "testdata", "photos.csv"))
	})
	t.Run("go install", func(t *testing.T) {
		useProgramIn(t, filepath.Join(w.folder, "installed"))
		followTutorials(t, downloadSample(t))
	})
}

// shell runs a script with some arguments, and returns its output.
func (w workshop) shell(script string, args ...string) string {
	w.t.Helper()
	output, err := w.child("sh", append([]string{"-c", script, "sh"}, args...)...).CombinedOutput()
	if err != nil {
		w.t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

// useProgramIn makes the command bifolium mean the one in a folder, and not the test's own.
func useProgramIn(t *testing.T, folder string) {
	t.Setenv("PATH", folder+":"+os.Getenv("PATH"))
	if found := suite.Program(t, "bifolium"); filepath.Dir(found) != folder {
		t.Fatalf("%s has no program; the command is %s", folder, found)
	}
}

func followTutorials(t *testing.T, sample string) {
	t.Run("terminal", func(t *testing.T) {
		imitateLC(t)
		followWith(t, "docs/terminal-tutorial.md", sample)
	})
	t.Run("browser", func(t *testing.T) { followInBrowser(t, sample) })
}

var sampleLink = regexp.MustCompile(`href="([^"]*/photos\.csv)"`)

// downloadSample follows the link in the program's own copy of the tutorial, and returns the file's path.
func downloadSample(t *testing.T) string {
	r := &reader{workshop: workshop{t, t.TempDir()}, address: suite.LoopbackAddress(t)}
	r.run("bifolium open")
	get := func(path string) string {
		response, err := http.Get("http://" + r.address + path)
		catalogtest.Must(t, err)
		defer func() { _ = response.Body.Close() }()
		var body strings.Builder
		if _, err := io.Copy(&body, response.Body); err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: status %d, %v", path, response.StatusCode, err)
		}
		return body.String()
	}
	link := sampleLink.FindStringSubmatch(get("/help/tutorial"))
	if link == nil {
		t.Fatal("the tutorial has no link to the sample file")
	}
	return catalogtest.File(t, "photos.csv", get(link[1]))
}
