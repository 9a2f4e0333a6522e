//go:build linux && (amd64 || arm64)

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// trace runs a program as a debugger would, and returns its exit status, which is -1 if a signal ended it.
// It calls beforeStep while the program is stopped at the start of each system call that changes a file, and
// at the call by which it exits. The program changes files in no other way, so these steps are all the moments
// at which a kill can make a difference.
func trace(command *exec.Cmd, started, beforeStep func(*os.Process)) (status int, _ error) {
	runtime.LockOSThread() // The tracer is a thread, not a process.
	defer runtime.UnlockOSThread()
	command.SysProcAttr = &syscall.SysProcAttr{Ptrace: true, Setpgid: true}
	if err := command.Start(); err != nil {
		return 0, err
	}
	defer func() { _ = command.Wait() }() // It fails, as the loop has collected the process, but frees the command.
	started(command.Process)
	pid := command.Process.Pid
	for isFirst := true; ; isFirst = false {
		var state unix.WaitStatus
		thread, err := unix.Wait4(-pid, &state, unix.WALL, nil)
		switch {
		case errors.Is(err, unix.EINTR):
			continue
		case err != nil:
			return 0, err
		case !state.Stopped() && thread == pid:
			return state.ExitStatus(), nil
		case !state.Stopped():
			continue
		case isFirst:
			const options = unix.PTRACE_O_TRACECLONE | unix.PTRACE_O_TRACESYSGOOD | unix.PTRACE_O_EXITKILL
			if err := unix.PtraceSetOptions(thread, options); err != nil {
				return 0, err
			}
		}
		const atSystemCall = unix.SIGTRAP | 0x80
		signal := state.StopSignal()
		if signal == atSystemCall && isStep(thread) {
			beforeStep(command.Process)
		}
		if signal == atSystemCall || signal == unix.SIGTRAP || signal == unix.SIGSTOP {
			signal = 0 // These come from the tracing, and are not for the program.
		}
		_ = unix.PtraceSyscall(thread, int(signal)) // It fails if the thread has been killed.
	}
}

// isStep reports whether a stopped thread is about to change a file, or to exit.
func isStep(thread int) bool {
	var call struct { // the start of Linux's struct ptrace_syscall_info
		stage     uint8
		_         [23]byte
		number    uint64
		arguments [6]uint64
	}
	_, _, failure := unix.Syscall6(unix.SYS_PTRACE, unix.PTRACE_GET_SYSCALL_INFO, uintptr(thread),
		unsafe.Sizeof(call), uintptr(unsafe.Pointer(&call)), 0, 0)
	if failure != 0 || call.stage != unix.PTRACE_SYSCALL_INFO_ENTRY {
		return false
	}
	switch call.number {
	case unix.SYS_PWRITE64, unix.SYS_FTRUNCATE, unix.SYS_FSYNC, unix.SYS_FDATASYNC, unix.SYS_COPY_FILE_RANGE,
		unix.SYS_RENAMEAT, unix.SYS_RENAMEAT2, unix.SYS_LINKAT, unix.SYS_UNLINKAT, unix.SYS_MKDIRAT, unix.SYS_EXIT_GROUP:
		return true
	case unix.SYS_OPENAT:
		return call.arguments[2]&unix.O_CREAT != 0
	case unix.SYS_WRITE:
		path, _ := os.Readlink(fmt.Sprintf("/proc/%d/fd/%d", thread, call.arguments[0]))
		return strings.HasPrefix(path, "/") && path != os.DevNull
	}
	return false
}
