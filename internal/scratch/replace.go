package scratch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/bifolium/bifolium/internal/osfile"
)

// Replace makes a draft the store, although both may be open. The draft must have been synced.
// Once the old file has been closed, the caller calls remove.
func (f Folder) Replace(draft string) (remove func(), err error) {
	remove = func() {}
	if runtime.GOOS == "windows" {
		remove, err = f.replaceInSteps(draft)
	} else {
		err = osfile.Rename(draft, f.store)
	}
	if err != nil {
		return nil, err
	}
	// This makes the rename outlast a power cut, on the systems that allow it.
	if folder, err := os.Open(filepath.Dir(f.store)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return remove, nil
}

// replaceInSteps is for Windows, which can move an open file but cannot rename another over it.
// For a moment there is no store. Whoever finds it so takes the last step, by [Folder.Recover].
func (f Folder) replaceInSteps(draft string) (remove func(), _ error) {
	next, retired := f.path(nextName), f.newPath(retiredPrefix)
	if err := osfile.Rename(draft, next); err != nil {
		return nil, err
	}
	if err := osfile.Rename(f.store, retired); err != nil {
		return nil, errors.Join(err, osfile.Rename(next, draft))
	}
	if err := f.Recover(); err != nil {
		return nil, errors.Join(err, osfile.Rename(next, draft), osfile.Rename(retired, f.store))
	}
	return func() { _ = os.Remove(retired) }, nil
}

// Recover finishes a [Folder.Replace] that has moved the old file away and not yet put the new one
// in its place. Call it before taking a store to be missing.
func (f Folder) Recover() error {
	if _, err := os.Lstat(f.store); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err := osfile.Rename(f.path(nextName), f.store); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
