// Package handover lets a command run inside the server that holds its store.
//
// bbolt locks other processes out, readers too. So a server listens on a socket
// beside the store, which only its owner can use, and a command that finds the
// socket sends its arguments there and relays its standard streams. On Windows, and
// on a disk that can hold no socket, a loopback port with a password takes its place.
package handover

import (
	"io"
	"path/filepath"
)

// Command is a command line and what it may know of its process.
type Command struct {
	Args []string
	// Folder is the working folder.
	Folder    string
	Variables map[string]string
	// OutWidth and ErrWidth are the columns of the terminals, or 0.
	OutWidth, ErrWidth int
	// Interactive means that someone is at a terminal to answer a question.
	Interactive bool
	// Probe asks a server for its protocol as the status, in place of running the command.
	Probe bool
}

// protocol is that of this release. The first release knew no probe, and answers 0.
const protocol = 2

// Streams are a command's standard streams.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// message is what passes, as a gob, once the command has been sent.
type message struct {
	Kind   kind
	Data   []byte
	Status int
}

type kind int

const (
	// From the server.
	output kind = iota + 1
	errorOutput
	// inputWanted keeps the client from taking input that the command will not read.
	inputWanted
	finished

	// From the client.
	input
	inputEnded
	inputFailed
	interrupted
)

// socketPath gives one socket to all the names that lead to a store.
func socketPath(store string) string {
	if path, err := filepath.EvalSymlinks(store); err == nil {
		store = path
	}
	return store + ".sock"
}
