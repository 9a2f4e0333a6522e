//go:build !windows

package scratch

import "os"

// OpenFile is os.OpenFile for a file that may be renamed while it is open.
func OpenFile(name string, flag int, mode os.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, mode)
}
