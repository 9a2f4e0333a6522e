package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"time"
)

var anonymousMemory = regexp.MustCompile(`RssAnon:\s*(\d+) kB`)

// watchMemory samples a process's anonymous memory until peak is called, which returns the most that
// it had, in MB. That leaves out the store's mapped pages, which the system can take back at any time.
// It is 0 except on Linux.
func watchMemory(pid int) (peak func() float64) {
	stop, most := make(chan struct{}), make(chan float64)
	go func() {
		ticker, kilobytes := time.NewTicker(20*time.Millisecond), 0
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				kilobytes = max(kilobytes, anonymousKilobytes(pid))
			case <-stop:
				most <- float64(kilobytes) * 1024 / 1e6
				return
			}
		}
	}()
	return func() float64 {
		close(stop)
		return <-most
	}
}

func anonymousKilobytes(pid int) int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)) // The process may have ended.
	match := anonymousMemory.FindSubmatch(status)
	if match == nil {
		return 0
	}
	kilobytes, _ := strconv.Atoi(string(match[1]))
	return kilobytes
}
