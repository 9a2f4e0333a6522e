// Package osfile has the operations on files that need more care on Windows than package os takes.
package osfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// IsDiskFull reports whether an error comes from a full disk, a quota or a limit on a file's size. It
// also goes by the text, which is all that bbolt keeps of some errors.
func IsDiskFull(err error) bool {
	return err != nil && slices.ContainsFunc(diskFull, func(cause syscall.Errno) bool {
		return errors.Is(err, cause) || strings.HasSuffix(err.Error(), ": "+cause.Error())
	})
}

// IsInUse reports whether an error may come from another program's having a file open. Only Windows
// refuses anything for that reason.
func IsInUse(err error) bool {
	_, isRename := errors.AsType[*os.LinkError](err)
	return slices.ContainsFunc(inUse, func(cause syscall.Errno) bool {
		// A rename over an open file is denied, like many things that have nothing to do with other programs.
		return errors.Is(err, cause) && (isRename || !errors.Is(cause, fs.ErrPermission))
	})
}

// Rename is os.Rename, but waits a little for a file that is in use. Virus scanners and search indexers
// open every new file for a moment.
func Rename(from, to string) error {
	const patience, pause = 2 * time.Second, 20 * time.Millisecond
	for start := time.Now(); ; time.Sleep(pause) {
		err := os.Rename(from, to)
		if !IsInUse(err) || time.Since(start) > patience {
			return err
		}
	}
}

// RemoveAll is os.RemoveAll. Where the system lacks the call that it deletes with, as Wine does, the files
// are deleted by their names.
func RemoveAll(path string) error {
	err := os.RemoveAll(path)
	if !slices.ContainsFunc(notImplemented, func(cause syscall.Errno) bool { return errors.Is(err, cause) }) {
		return err
	}
	var paths []string
	err = filepath.WalkDir(path, func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	})
	for _, path := range slices.Backward(paths) {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}
