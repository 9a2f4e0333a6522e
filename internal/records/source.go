package records

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/bifolium/bifolium/mapping"
)

// Source sums up a named set of records.
type Source struct {
	Name string `json:"name"`
	// Profile is the name of the source's profile.
	Profile string `json:"profile"`
	// Records counts those that exist, and Invalid those of them that break the profile.
	Records int `json:"records"`
	Invalid int `json:"invalid"`
	// Hidden counts the records that only staff may see, and HiddenInvalid those of them
	// that break the profile.
	Hidden        int `json:"hidden,omitempty"`
	HiddenInvalid int `json:"hidden_invalid,omitempty"`
	// Modified is the time of the latest change to any of its records.
	Modified time.Time `json:"modified"`
	// Rules are those that its records have ever had findings under. Stored findings
	// refer to them by position, so none is ever taken out.
	Rules []Rule `json:"rules,omitempty"`
	// Notes are the first findings of the last ingest that belong to no stored record:
	// those about whole files and refused rows.
	Notes []mapping.Finding `json:"notes,omitempty"`
	// Columns gives, for each field, the user's columns that have fed it.
	Columns map[string][]string `json:"columns,omitempty"`
	// Files are the absolute paths of the files and folders that its records came from,
	// the latest last.
	Files []string `json:"files,omitempty"`
	// Headers are the columns of the last sheet that was ingested.
	Headers []string `json:"headers,omitempty"`
	// PrivateColumns are the user's columns that have given only private values.
	PrivateColumns []string `json:"private_columns,omitempty"`
}

// Count adds a record to the source's counts, or with -1 takes it away.
func (s *Source) Count(entry *Entry, by int) {
	if !entry.Exists() {
		return
	}
	s.Records += by
	if entry.Invalid {
		s.Invalid += by
	}
	if entry.Hidden != "" {
		s.Hidden += by
	}
	if entry.Hidden != "" && entry.Invalid {
		s.HiddenInvalid += by
	}
}

// ErrNoSource is the failure to find a source.
var ErrNoSource = errors.New("there is no source")

// Source returns the source with a name. If there is none, the error lists those
// that there are.
func (c *Reader) Source(name string) (*Source, error) {
	source, err := c.SourceOrNil(name)
	if source != nil || err != nil {
		return source, err
	}
	sources, err := c.Sources()
	if err != nil {
		return nil, err
	}
	const maxListed = 12
	var names []string
	for _, known := range sources[:min(len(sources), maxListed)] {
		names = append(names, known.Name)
	}
	if len(sources) > maxListed {
		names = append(names, "and more")
	}
	return nil, fmt.Errorf("%w %q: the store has %s", ErrNoSource, name, cmp.Or(strings.Join(names, ", "), "none"))
}

// SourceOrNil returns the source with a name, or nil.
func (c *Reader) SourceOrNil(name string) (*Source, error) {
	if data := c.Snapshot.Get(TableSources, name); data != nil {
		return c.decodeSource(name, data)
	}
	return nil, c.Snapshot.Err()
}

// Sources returns all the sources, in order of name.
func (c *Reader) Sources() ([]*Source, error) {
	var sources []*Source
	for name, data := range c.Snapshot.Range(TableSources, "", "") {
		source, err := c.decodeSource(name, data)
		if err != nil {
			return nil, err
		}
		if source != nil {
			sources = append(sources, source)
		}
	}
	return sources, c.Snapshot.Err()
}

// Select returns the source with a name, or all of them if the name is "".
func (c *Reader) Select(name string) ([]*Source, error) {
	if name == "" {
		return c.Sources()
	}
	source, err := c.Source(name)
	if err != nil {
		return nil, err
	}
	return []*Source{source}, nil
}

func (c *Reader) decodeSource(name string, data []byte) (*Source, error) {
	source := new(Source)
	if json.Unmarshal(data, source) != nil {
		return nil, Damaged("summary", name)
	}
	for i := range source.Rules {
		source.Rules[i].isUnused = source.Rules[i].Count == 0
	}
	return c.visibleSource(source), nil
}
