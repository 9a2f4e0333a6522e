package authority

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"go.etcd.io/bbolt"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/dump"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/authority/internal/index"
	"github.com/bifolium/bifolium/internal/link/authority/internal/spill"
	"github.com/bifolium/bifolium/internal/osfile"
)

const sortRoom = 128 << 20

var validName = lazyregexp.New(`^[a-z0-9][a-z0-9_-]{0,39}$`)

// CheckName refuses what cannot be the name of a vocabulary.
func CheckName(name string) error {
	if !validName.MatchString(name) {
		return fmt.Errorf("%q cannot be the name of a vocabulary: use lcsh, lcnaf, tgm, lcgft, "+
			"or up to 40 small letters, digits and hyphens", name)
	}
	return nil
}

// ErrNoURI marks a heading that has only a local id, in a load without [LoadOptions.Prefix].
var ErrNoURI = dump.ErrNoURI

// File is a file of headings.
type File struct {
	// Name is for messages, and its extension may tell the syntax.
	Name string
	Open func() (io.ReadCloser, error)
	// Size is in bytes, and zero if it is unknown. It serves only to report progress.
	Size int64
}

// FileAt returns the file at a path, under the name by which a person knows it.
func FileAt(path, name string) (File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return File{}, err
	}
	return File{Name: name, Size: info.Size(), Open: func() (io.ReadCloser, error) { return os.Open(path) }}, nil
}

// LoadOptions says how to load.
type LoadOptions struct {
	// Replace says that the files are the whole vocabulary. Headings that were loaded
	// before and are not in them count as cancelled.
	Replace bool
	// Fields are those that the vocabulary serves. If it is nil, they stay as they were.
	Fields []string
	// Prefix makes a URI of the id of a heading that has none.
	Prefix string
	// Progress may be nil.
	Progress Progress
}

// Loaded says what a load did.
type Loaded struct {
	// Vocabulary is the state after the load.
	Vocabulary
	// Added, Relabelled and Dropped count the headings that are new, that have a new
	// label, and that a new edition no longer has.
	Added      int `json:"added"`
	Relabelled int `json:"relabelled"`
	Dropped    int `json:"dropped"`
	// Waiting counts the URIs that have variants but, so far, no authorised label.
	Waiting int `json:"waiting"`
}

// Load adds the headings in some files to a vocabulary. If it fails, or the program
// is killed, the vocabulary stays as it was.
func Load(ctx context.Context, folder, name string, files []File, options LoadOptions) (loaded Loaded, err error) {
	if err := CheckName(name); err != nil {
		return loaded, err
	}
	if err := checkFields(options.Fields); err != nil {
		return loaded, err
	}
	scratch, release, err := claim(folder, name)
	if err != nil {
		return loaded, err
	}
	defer func() { err = errors.Join(err, release()) }()
	path, built := filepath.Join(folder, name+extension), filepath.Join(scratch, "new")
	e := &edition{pieces: spill.New(scratch, sortRoom), replace: options.Replace, fields: options.Fields}
	defer e.pieces.Close()
	switch e.old, err = index.Open(path, name); {
	case err == nil:
		e.files = slices.Clone(e.old.Files)
		if e.fields == nil {
			e.fields = e.old.Fields
		}
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, ErrDamaged) && options.Replace:
	default:
		return loaded, err
	}
	err = e.read(ctx, files, scratch, options)
	if err == nil {
		options.Progress.tell(Indexing, 0, 0)
		err = e.write(ctx, built, name)
	}
	if e.old != nil {
		err = errors.Join(err, e.old.Close())
	}
	if err != nil {
		return loaded, err
	}
	return e.loaded, osfile.Rename(built, path)
}

// Remove deletes a vocabulary, if it is loaded. The links that were made to its headings are the store's, and stay.
func Remove(folder, name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	_, release, err := claim(folder, name)
	if err != nil {
		return err
	}
	return errors.Join(os.RemoveAll(filepath.Join(folder, name+extension)), release())
}

// claim keeps other loads of a vocabulary out, and returns an empty folder to work
// in. The lock is a bbolt file, which the system unlocks however its holder ends.
func claim(folder, name string) (scratch string, release func() error, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", nil, err
	}
	lock, err := bbolt.Open(filepath.Join(folder, name+".lock"), 0o666, &bbolt.Options{Timeout: time.Second})
	if err != nil {
		return "", nil, fmt.Errorf("%s cannot be locked, perhaps because another command is loading it: %w", name, err)
	}
	scratch = filepath.Join(folder, name+".loading")
	release = func() error { return errors.Join(osfile.RemoveAll(scratch), lock.Close()) }
	if err := errors.Join(osfile.RemoveAll(scratch), os.Mkdir(scratch, 0o777)); err != nil {
		return "", nil, errors.Join(err, release())
	}
	return scratch, release, nil
}

func (e *edition) read(ctx context.Context, files []File, scratch string, options LoadOptions) error {
	var key, value []byte
	read := newMeter(files, options.Progress)
	for _, file := range files {
		content, err := file.Open()
		if err != nil {
			return err
		}
		number := len(e.files)
		e.files = append(e.files, filepath.Base(file.Name))
		metered := io.TeeReader(content, read)
		source := dump.File{Name: file.Name, Content: metered, Scratch: scratch, Prefix: options.Prefix}
		err = dump.Read(ctx, source, func(h *Heading) error {
			h.File = number
			key, value = heading.AppendURI(key[:0], h.URI), h.Append(value[:0])
			return e.pieces.Add(key, value)
		})
		if err := errors.Join(err, content.Close()); err != nil {
			return err
		}
	}
	return nil
}

// Terms calls visit with each line of a list of terms, blank ones included. The text
// may be gzipped, and UTF-8 or UTF-16.
func Terms(content io.Reader, visit func(term string) error) error {
	text, err := dump.Text(content)
	if err != nil {
		return err
	}
	return dump.Lines(text, visit)
}
