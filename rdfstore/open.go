package rdfstore

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/scratch"
)

// Options says how to open a store.
type Options struct {
	// ReadOnly opens an existing store for reading. Several programs can read a
	// store at once, but one that writes needs it to itself.
	ReadOnly bool
	// LockTimeout is how long to wait for another program to close the store.
	// Zero means five seconds.
	LockTimeout time.Duration

	temporary bool
	// draft means that the file is to replace a store, and is not synced until then.
	draft bool
	// mapped is how much of the file to map where reservedAddresses cannot be.
	mapped int64
	// format is that of the store, if it has to be created. Zero means the latest.
	format int
}

const (
	defaultLockTimeout = 5 * time.Second
	pageSize           = 4096
	growthStep         = 64 << 10

	// reservedAddresses is mapped from the start, because bbolt cannot enlarge its
	// map while anyone reads. A write that needs a larger one then has to go by a draft.
	reservedAddresses = min(64<<30, math.MaxInt/8)
)

// reservesAddresses is false on Windows, where the file would grow to the size of the map. Only
// tests change it.
var reservesAddresses = runtime.GOOS != "windows"

// Open opens the store at path, creating it unless options.ReadOnly is set.
func Open(path string, options Options) (*Store, error) {
	if err := scratch.Beside(path).Recover(); err != nil {
		return nil, err
	}
	db, err := openFile(path, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	store := &Store{
		path: path, folder: scratch.Beside(path), options: options, db: db,
		writer: make(chan struct{}, 1), changes: new(changeLog),
	}
	store.folder.Clear()
	return store, nil
}

// OpenTemp opens an empty store in a temporary file, which Close removes.
func OpenTemp() (*Store, error) {
	folder, err := os.MkdirTemp("", "bifolium-")
	if err != nil {
		return nil, err
	}
	store, err := Open(filepath.Join(folder, "temporary.db"), Options{temporary: true})
	if err != nil {
		return nil, errors.Join(err, osfile.RemoveAll(folder))
	}
	return store, nil
}

// openFile looks at a file through a read-only handle first, since opening for
// writing would follow the page numbers of a truncated file or alter a foreign one.
func openFile(path string, options Options) (*database, error) {
	db, err := openToRead(path, options)
	isNew := errors.Is(err, fs.ErrNotExist)
	switch {
	case options.ReadOnly, err != nil && !isNew:
		return db, err
	case !isNew:
		if err := db.Close(); err != nil {
			return nil, err
		}
	}
	if db, err = openToWrite(path, options); err != nil || !isNew {
		return db, err
	}
	err = db.Update(func(tx *bolt.Tx) error { return initialise(tx, cmp.Or(options.format, formatVersion)) })
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func openToRead(path string, options Options) (*database, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist), err == nil && info.Mode().IsRegular() && info.Size() == 0:
		return nil, fs.ErrNotExist
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, ErrNotAStore
	}
	db, err := openBolt(path, options, bolt.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	if err := inspect(db, options); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func inspect(db *database, options Options) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer recoverDamage(&err)
	info, err := db.handle.Stat()
	if err != nil {
		return err
	}
	return db.View(func(tx *bolt.Tx) error {
		if info.Size() < tx.Size() {
			return fmt.Errorf("%w: the file is cut short, at %d of its %d bytes", ErrDamaged, info.Size(), tx.Size())
		}
		if err := checkFormat(tx); err != nil || options.ReadOnly {
			return err
		}
		if err := db.pages(tx).VerifyFreelist(); err != nil {
			return fmt.Errorf("%w: %w", ErrDamaged, err)
		}
		return nil
	})
}

func openToWrite(path string, options Options) (*database, error) {
	settings := bolt.Options{
		PageSize: pageSize, FreelistType: bolt.FreelistMapType,
		NoSync: options.temporary || options.draft, NoGrowSync: options.temporary || options.draft,
		InitialMmapSize: int(min(options.mapped, math.MaxInt)),
	}
	reserving := settings
	if reservesAddresses {
		reserving.InitialMmapSize = reservedAddresses
	}
	db, err := openBolt(path, options, reserving)
	if errors.Is(err, syscall.ENOMEM) {
		db, err = openBolt(path, options, settings)
	}
	if err != nil {
		return nil, err
	}
	db.AllocSize, db.isDraft = growthStep, options.draft
	return db, nil
}

// openBolt opens and locks the file that is at path once the lock is had: a
// large write may put another there while it waits.
func openBolt(path string, options Options, settings bolt.Options) (_ *database, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer recoverDamage(&err)
	db := &database{reserved: int64(settings.InitialMmapSize)}
	if db.location, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	settings.NoStatistics = true
	settings.Timeout = cmp.Or(options.LockTimeout, defaultLockTimeout)
	settings.OpenFile = func(name string, flag int, mode os.FileMode) (*os.File, error) {
		file, err := scratch.OpenFile(name, flag, mode)
		if db.handle == nil {
			db.handle = file
		}
		return file, err
	}
	if db.DB, err = bolt.Open(path, 0o600, &settings); err != nil {
		return nil, explainOpen(err)
	}
	db.opened, err = db.handle.Stat()
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	if current, err := os.Stat(path); err == nil && os.SameFile(db.opened, current) {
		return db, nil
	}
	if err := db.Close(); err != nil {
		return nil, err
	}
	return openBolt(path, options, settings)
}

func explainOpen(err error) error {
	var pathError *fs.PathError
	var errno syscall.Errno
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return ErrLocked
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrVersionMismatch):
		return ErrNotAStore
	case errors.As(err, &pathError):
		return pathError.Err
	case errors.As(err, &errno), osfile.IsDiskFull(err): // On Windows, opening a file enlarges it.
		return err
	}
	return fmt.Errorf("%w: %w", ErrDamaged, err)
}

// recoverDamage, when deferred, turns the panic with which bbolt meets a damaged
// page into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%w: a page cannot be read (%v)", ErrDamaged, cause)
	}
}
