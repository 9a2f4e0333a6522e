package harvest

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/bifolium/bifolium/internal/osfile"
)

// place is how far a harvest has come.
type place struct {
	Job job
	// Prefixes are the formats still to be tried, the one in use first.
	Prefixes []string
	Began    string
	// Set is an index of the job's sets, and Token the place in that set's list.
	Set            int
	Token          string
	Pages, Records int
	// RichPages is how many pages came before the lists were begun again in oai_dc, or 0.
	RichPages int
	// Listed counts the records of the current list, and Announced is the size that the feed gave it.
	Listed, Announced int
	// Doubts says why the lists so far may not be all that the feed has.
	Doubts []string
	// Empty counts the pages since the last that had a record.
	Empty int
	// Seen has a signature for each page of the list, to show if it goes round.
	Seen []uint64 `json:"-"`
}

// spool is a folder of pages, and the place after the last of them.
type spool struct {
	folder string
	place
}

func (s *spool) pagesFolder() string { return filepath.Join(s.folder, "pages") }
func (s *spool) placeFile() string   { return filepath.Join(s.folder, "place.json") }

func (s *spool) pageFile(number int) string {
	return filepath.Join(s.pagesFolder(), fmt.Sprintf("%07d.xml", number))
}

// resume reports whether the folder holds an unfinished harvest for the same job.
// A finished one is not used again, since the feed may have changed meanwhile.
func (s *spool) resume(j job) bool {
	data, err := os.ReadFile(s.placeFile())
	var saved place
	if err != nil || json.Unmarshal(data, &saved) != nil || !reflect.DeepEqual(saved.Job, j) ||
		len(saved.Prefixes) == 0 || saved.Set < 0 || saved.Set >= j.lists() {
		return false
	}
	if pages, err := os.ReadDir(s.pagesFolder()); err != nil || len(pages) < saved.Pages {
		return false
	}
	s.place = saved
	return true
}

func (s *spool) reset(start place) error {
	s.place = start
	for _, path := range []string{s.placeFile(), s.pagesFolder()} {
		if err := osfile.RemoveAll(path); err != nil {
			return err
		}
	}
	return os.MkdirAll(s.pagesFolder(), 0o700)
}

// add writes the page before the place. After a crash between the two, the page is
// fetched and written again.
func (s *spool) add(p page) error {
	if err := os.WriteFile(s.pageFile(s.Pages+1), p, 0o600); err != nil {
		return err
	}
	s.Pages++
	data, err := json.Marshal(s.place)
	if err != nil {
		return err
	}
	return os.WriteFile(s.placeFile(), data, 0o600)
}

// discard removes the folder of a harvest that cannot be resumed.
func (s *spool) discard() error {
	if err := errors.Join(osfile.RemoveAll(s.placeFile()), osfile.RemoveAll(s.pagesFolder())); err != nil {
		return err
	}
	return os.Remove(s.folder)
}
