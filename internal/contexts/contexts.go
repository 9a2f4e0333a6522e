// Package contexts supplies the JSON-LD contexts that documents name by their
// addresses: from the user's files, from a context of our own for the DPLA export,
// from the copies kept beside a store, or by fetching them.
package contexts

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/sparql"
)

// ErrNoCopy is the failure to supply a context that may not be fetched.
var ErrNoCopy = errors.New("there is no copy of it, and contexts are downloaded only if you ask")

// dplaAddress is the context that DPLA's records, and our export of that shape, name.
const dplaAddress = "http://dp.la/api/items/context"

//go:embed dpla.jsonld
var dplaContext []byte

// Supplier says where contexts may come from. The zero Supplier has only the built-in one.
type Supplier struct {
	// Files gives the paths of contexts, by their addresses.
	Files map[string]string
	// Remote says which addresses may be fetched. By default that is none.
	Remote sparql.Remote
	// Folder is where fetched contexts are kept. If it is empty, none is kept.
	Folder string
}

// FolderFor returns the folder for the contexts of the store at a path.
func FolderFor(store string) string { return store + ".contexts" }

// For returns the function that syntax.Options.Context takes.
func (s Supplier) For(ctx context.Context) func(address string) ([]byte, error) {
	return func(address string) ([]byte, error) { return s.get(ctx, address) }
}

func (s Supplier) get(ctx context.Context, address string) ([]byte, error) {
	if path := s.file(address); path != "" {
		const maxMiB = 64
		return osfile.ReadUpTo(path, maxMiB)
	}
	if key(address) == key(dplaAddress) {
		return dplaContext, nil
	}
	if s.Folder != "" {
		document, err := os.ReadFile(s.copyOf(address))
		if !errors.Is(err, fs.ErrNotExist) {
			return document, err
		}
	}
	if s.Remote.Allow == nil {
		return nil, ErrNoCopy
	}
	document, err := s.Remote.FetchContext(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("it could not be fetched: %w", err)
	}
	return document, s.keep(address, document)
}

func (s Supplier) file(address string) (path string) {
	if path := s.Files[address]; path != "" {
		return path
	}
	for given, candidate := range s.Files {
		if key(given) == key(address) && (path == "" || candidate < path) {
			path = candidate
		}
	}
	return path
}

// key is the same for the spellings of one address: documents name schema.org's
// context with http and with https, and with and without a final slash.
func key(address string) string {
	address = strings.TrimPrefix(strings.TrimPrefix(address, "http://"), "https://")
	return strings.TrimSuffix(address, "/")
}

// copyOf returns the path for the copy of a context. Its name begins with the
// address, so that a person can tell which copy to delete.
func (s Supplier) copyOf(address string) string {
	const longest = 80
	readable := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return '-'
	}, strings.ToLower(key(address)))
	hash := sha256.Sum256([]byte(address))
	return filepath.Join(s.Folder, fmt.Sprintf("%.*s-%x.jsonld", longest, readable, hash[:8]))
}

// keep saves a copy of a document, if it is a context. The copy appears whole or not at all.
func (s Supplier) keep(address string, document []byte) error {
	var parsed struct {
		Context json.RawMessage `json:"@context"`
	}
	isContext := json.Unmarshal(bytes.TrimPrefix(document, []byte("\uFEFF")), &parsed) == nil && parsed.Context != nil
	if s.Folder == "" || !isContext {
		return nil
	}
	if err := os.MkdirAll(s.Folder, 0o777); err != nil {
		return fmt.Errorf("a copy of it cannot be kept: %w", err)
	}
	draft, err := os.CreateTemp(s.Folder, "fetching-*")
	if err != nil {
		return fmt.Errorf("a copy of it cannot be kept: %w", err)
	}
	_, err = draft.Write(document)
	err = errors.Join(err, draft.Close())
	if err == nil {
		err = osfile.Rename(draft.Name(), s.copyOf(address))
	}
	if err != nil {
		return fmt.Errorf("a copy of it cannot be kept: %w", errors.Join(err, os.Remove(draft.Name())))
	}
	return nil
}
