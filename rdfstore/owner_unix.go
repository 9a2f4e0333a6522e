//go:build unix

package rdfstore

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives a draft the owner and group of the store, as far as the user may. Otherwise a
// write by an administrator would lock the store's owner out.
func keepOwner(draft *os.File, store fs.FileInfo) {
	if stat, ok := store.Sys().(*syscall.Stat_t); ok {
		_ = draft.Chown(-1, int(stat.Gid))
		_ = draft.Chown(int(stat.Uid), -1)
	}
}
