//go:build linux || darwin || freebsd

package scratch

import "syscall"

func freeBytes(folder string) (free int64, known bool) {
	var disk syscall.Statfs_t
	// Some network file systems give zero for all their sizes.
	if syscall.Statfs(folder, &disk) != nil || disk.Blocks == 0 {
		return 0, false
	}
	return int64(disk.Bavail) * int64(disk.Bsize), true //nolint:unconvert // The types differ between systems.
}
