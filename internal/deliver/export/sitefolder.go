package export

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/report"
)

const (
	// siteManifest lists the files of a site, so that the next export can tell them from the user's own.
	siteManifest = ".bifolium-site"
	// deletionsSuffix, after a site's name, names the list of files to delete from the host. The list is
	// beside the site, since it may name records that are no longer public.
	deletionsSuffix = "-deleted.txt"
)

// unfitName matches what file systems or web hosts do not take as a folder's name.
var unfitName = lazyregexp.New(`(?i)[\x00-\x1f<>"/\\|?*]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)

// siteAddress returns the address of the page for a relative IRI, and the folder that a web host serves
// there. If no folder can have the IRI's name, both are a name under pages/.
func siteAddress(relative string) (address, folder string) {
	const longestName = 255
	var names []string
	for segment := range strings.SplitSeq(relative, "/") {
		name, err := url.PathUnescape(segment)
		isUnfit := err != nil || len(name) > longestName || unfitName.MatchString(name)
		if isUnfit || runtime.GOOS == "windows" && strings.Contains(name, ":") {
			digest := sha256.Sum256([]byte(relative))
			folder = fmt.Sprintf("pages/%x", digest[:10])
			return folder, folder
		}
		names = append(names, name)
	}
	return relative, strings.Join(names, "/")
}

// siteFolder is the draft of a site.
type siteFolder struct {
	path string
	// files has the names of those saved, with slashes.
	files map[string]bool
}

func (f *siteFolder) save(name string, data []byte) error {
	path := filepath.Join(f.path, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("two records would both be %s, since this disk does not tell capital letters from small ones; change one id", name)
	}
	if err != nil {
		return err
	}
	f.files[name] = true
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}

// publishSite writes a site as a draft, lists the files that have gone, and puts the draft in the folder's place.
func (e *exporter) publishSite(draft, folder string) error {
	if e.Hidden || !e.Since.IsZero() {
		return errors.New("a site has all the public records, " +
			"so it cannot include hidden records or be limited to recent changes")
	}
	earlier, err := filesOfSite(folder)
	if err != nil {
		return err
	}
	site := &siteFolder{path: draft, files: map[string]bool{}}
	if err := e.writeSite(site); err != nil {
		return err
	}
	if err := site.save(siteManifest, joinLines(site.files)); err != nil {
		return err
	}
	if err := e.listDeletions(folder+deletionsSuffix, earlier, site.files); err != nil {
		return err
	}
	return replaceFolder(draft, folder)
}

// listDeletions adds to the list the files that the site no longer has. An entry stays until the user
// deletes the list, since the host may not have been brought up to date after each export.
func (e *exporter) listDeletions(list string, earlier, present map[string]bool) error {
	gone, err := readLines(list)
	if err != nil {
		return err
	}
	wasListed := len(gone) > 0
	maps.Copy(gone, earlier)
	maps.DeleteFunc(gone, func(name string, _ bool) bool { return present[name] })
	if len(gone) == 0 && wasListed {
		return os.Remove(list)
	}
	if len(gone) == 0 {
		return nil
	}
	e.summary.Warnings = append(e.summary.Warnings, fmt.Sprintf(
		"%s lists %s to delete from your web host. Delete the list too when you have done so.", list, report.Plural(len(gone), "file")))
	return atomicfile.Write(list, func(w io.Writer) error {
		_, err := w.Write(joinLines(gone))
		return err
	})
}

// filesOfSite returns the files of the site in a folder, which may be missing or empty. It fails if the
// folder holds anything else.
func filesOfSite(folder string) (map[string]bool, error) {
	files, err := readLines(filepath.Join(folder, siteManifest))
	if err != nil {
		return nil, err
	}
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		// A file manager leaves its own notes in any folder that it shows.
		if err != nil || entry.IsDir() || files[name] || name == siteManifest || entry.Name() == ".DS_Store" {
			return err
		}
		return fmt.Errorf("%s contains %s, which is not from an export; name a new or empty folder", folder, name)
	})
	if errors.Is(err, fs.ErrNotExist) {
		return files, nil
	}
	return files, err
}

// readLines returns the lines of a file, or none if it is missing.
func readLines(path string) (map[string]bool, error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	lines := map[string]bool{}
	for line := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == '\n' || r == '\r' }) {
		lines[line] = true
	}
	return lines, nil
}

func joinLines(lines map[string]bool) []byte {
	return []byte(strings.Join(slices.Sorted(maps.Keys(lines)), "\n") + "\n")
}
