package export

import (
	"archive/zip"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

const (
	// deletedList names the withdrawn records' IRIs, one to a line.
	deletedList = "deleted.txt"
	// documentHead opens every document. It is also how a folder is known to be an
	// earlier export.
	documentHead = xml.Header + "<!-- Exported by Bifolium. -->\n"
)

type document struct {
	*Record
	data []byte
	// faults are the reasons for which Europeana's schema refuses it.
	faults []string
}

// writeDocuments calls save with a file for each record.
func (e *exporter) writeDocuments(save func(name string, modified time.Time, data []byte) error) error {
	var withdrawn []byte
	var lastWithdrawal time.Time
	taken := map[string]bool{}
	invalid, faults := 0, map[string]int{}
	for next, err := range each(e, func(record *Record) (document, error) {
		return document{record, append([]byte(documentHead), Europeana(record, e.Hub)...), EuropeanaFaults(record, e.Hub)}, nil
	}) {
		switch {
		case err != nil:
		case next.Notice:
			withdrawn, lastWithdrawal = fmt.Appendln(withdrawn, next.Item.Term.Value()), next.Modified
		default:
			err = save(fileName(next.Entry, taken), next.Modified, next.data)
			invalid += min(len(next.faults), 1)
			for _, fault := range next.faults {
				faults[fault]++
			}
		}
		if err != nil {
			return err
		}
	}
	e.warnOfInvalid(invalid, faults)
	if withdrawn == nil {
		return nil
	}
	return save(deletedList, lastWithdrawal, withdrawn)
}

// warnOfInvalid tells of the documents that no profile held back, though Europeana's schema refuses them.
func (e *exporter) warnOfInvalid(documents int, faults map[string]int) {
	if documents == 0 {
		return
	}
	warning := "Europeana's schema will refuse " + report.Plural(documents, "record") + " in this export:"
	for _, fault := range slices.Sorted(maps.Keys(faults)) {
		warning += fmt.Sprintf("\n%8s  %s", report.Number(faults[fault]), fault)
	}
	e.summary.Warnings = append(e.summary.Warnings, warning)
}

var unsafeInName = lazyregexp.New(`^\.|[^A-Za-z0-9._-]+`)

// fileName returns a name that every system can use, and that differs from those
// taken by more than letter case.
func fileName(entry *records.Entry, taken map[string]bool) string {
	const longest = 120
	wanted := entry.Source + "_" + entry.ID
	name := unsafeInName.ReplaceAllString(wanted, "-")
	if name != wanted || len(name) > longest || taken[strings.ToLower(name)] {
		digest := sha256.Sum256([]byte(entry.Key()))
		name = fmt.Sprintf("%.*s-%x", longest, name, digest[:6])
	}
	taken[strings.ToLower(name)] = true
	return name + ".xml"
}

func (e *exporter) writeZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	err := e.writeDocuments(func(name string, modified time.Time, data []byte) error {
		e.showFirst(data)
		file, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified})
		if err == nil {
			_, err = file.Write(data)
		}
		return err
	})
	if err != nil {
		return err
	}
	return archive.Close()
}

// WriteFolder writes an EDM export or a site as a folder, which appears only when it is
// complete. It replaces a folder that is empty or holds an earlier export.
func WriteFolder(ctx context.Context, c *records.Reader, folder string, options Options) (Summary, error) {
	folder = filepath.Clean(folder)
	draft := filepath.Join(filepath.Dir(folder), ".bifolium-"+rand.Text()[:10])
	if err := os.Mkdir(draft, 0o777); err != nil {
		return Summary{}, &fs.PathError{Op: "write", Path: folder, Err: errors.Unwrap(err)}
	}
	defer func() { _ = osfile.RemoveAll(draft) }()
	return run(ctx, c, options, func(e *exporter) error {
		if options.Format == Site {
			return e.publishSite(draft, folder)
		}
		if err := checkReplaceable(folder); err != nil {
			return err
		}
		err := e.writeDocuments(func(name string, _ time.Time, data []byte) error {
			return os.WriteFile(filepath.Join(draft, name), data, 0o666)
		})
		if err != nil {
			return err
		}
		return replaceFolder(draft, folder)
	})
}

func replaceFolder(draft, folder string) error {
	old := draft + "-old"
	if err := osfile.Rename(folder, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := osfile.Rename(draft, folder); err != nil {
		_ = osfile.Rename(old, folder)
		return err
	}
	return osfile.RemoveAll(old)
}

func checkReplaceable(folder string) error {
	files, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, file := range files {
		if file.Name() == deletedList {
			continue
		}
		if !startsWithHead(filepath.Join(folder, file.Name())) {
			return fmt.Errorf("%s contains %s, which is not from an export; name a new or empty folder",
				folder, file.Name())
		}
	}
	return err
}

func startsWithHead(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head := make([]byte, len(documentHead))
	_, err = io.ReadFull(file, head)
	return err == nil && string(head) == documentHead
}
