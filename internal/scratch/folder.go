// Package scratch keeps the files that a large write needs while it runs: a draft of the
// store, and logs of what would not fit in memory.
//
// They are in one folder beside the store, since a draft can be renamed only within a disk, and
// a system's temporary folder may be memory. They hold private fields, so only their owner can
// read them.
package scratch

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/osfile"
)

// How the names of the files in a folder begin.
const (
	draftPrefix   = "draft-"
	logPrefix     = "log-"
	retiredPrefix = "retired-"
	// nextName is a whole draft that is about to take the store's place.
	nextName = "next"
)

// Folder is the folder of one store. It exists only while it is needed.
type Folder struct{ store string }

// Beside returns the folder of the store at a path. It follows links, so that a draft replaces
// the store's file and not a link to it.
func Beside(store string) Folder {
	if target, err := filepath.EvalSymlinks(store); err == nil {
		store = target
	}
	if absolute, err := filepath.Abs(store); err == nil {
		store = absolute
	}
	return Folder{store}
}

func (f Folder) path(name string) string { return filepath.Join(f.store+".drafts", name) }

func (f Folder) newPath(prefix string) string { return f.path(prefix + rand.Text()[:10]) }

func (f Folder) create(prefix string) (*os.File, error) {
	if err := os.MkdirAll(f.path(""), 0o700); err != nil {
		return nil, err
	}
	return OpenFile(f.newPath(prefix), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
}

// CreateDraft creates an empty file, which is to be removed or given to [Folder.Replace].
func (f Folder) CreateDraft() (*os.File, error) { return f.create(draftPrefix) }

// Tidy removes the folder if it is empty.
func (f Folder) Tidy() {
	if info, err := os.Lstat(f.path("")); err == nil && info.IsDir() {
		_ = os.Remove(f.path("")) // It fails if the folder is still in use.
	}
}

// Clear removes what a write that was killed has left. The caller must hold the store's lock.
func (f Folder) Clear() {
	files, _ := os.ReadDir(f.path("")) // Usually there is no folder.
	for _, file := range files {
		begins := func(prefix string) bool { return strings.HasPrefix(file.Name(), prefix) }
		if slices.ContainsFunc([]string{draftPrefix, logPrefix, retiredPrefix, nextName}, begins) {
			_ = osfile.RemoveAll(f.path(file.Name())) // What stays is tried again next time.
		}
	}
	f.Tidy()
	_ = os.Remove(f.store + ".compacting") // The first release had its draft there.
}

// MemoryVariable names the environment variable that sets [Memory], in bytes.
const MemoryVariable = "BIFOLIUM_WRITE_MEMORY"

// Memory returns about how many bytes of changes a write holds before it puts them on disk.
func Memory() int {
	const usual = 32 << 20
	if bytes, err := strconv.Atoi(os.Getenv(MemoryVariable)); err == nil && bytes > 0 {
		return bytes
	}
	return usual
}
