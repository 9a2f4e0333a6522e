package scratch

import (
	"fmt"
	"path/filepath"
	"syscall"
)

// CheckRoom fails if the store's disk is known to have fewer bytes free than a write needs. The
// error is syscall.ENOSPC.
func (f Folder) CheckRoom(needed int64) error {
	if free, known := freeBytes(filepath.Dir(f.store)); known && free < needed {
		return roomError{needed, free}
	}
	return nil
}

type roomError struct{ needed, free int64 }

func (e roomError) Error() string {
	const megabyte = 1_000_000
	return fmt.Sprintf("this change needs at least %d MB free on the store's disk, which has %d MB",
		(e.needed+megabyte-1)/megabyte, e.free/megabyte)
}

func (roomError) Unwrap() error { return syscall.ENOSPC }
