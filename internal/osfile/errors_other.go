//go:build !windows

package osfile

import "syscall"

var (
	diskFull              = []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}
	inUse, notImplemented []syscall.Errno
)
