package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/bifolium/bifolium/rdfstore"
)

// app is all that a command knows of the world. Commands never use the process's
// own streams, folder or variables, because a server runs them for other processes.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	// outWidth and errWidth are the columns of the terminals, or 0 for a stream
	// that is not one.
	outWidth, errWidth int
	getenv             func(name string) string
	// folder is where relative paths start, or "" for the process's own folder.
	folder string

	// storeFlag is the value of --store.
	storeFlag string
	// held is the store of the server that is running the command, if one is.
	held *rdfstore.Store
	// signInLink is set with held. It returns a link that signs a browser in to that server.
	signInLink func() string
	// interactive means that someone is at a terminal to answer a question.
	interactive bool
	// bar shows the progress of the write under way, if there is one.
	bar *progressbar.ProgressBar
}

func newApp() *app {
	return &app{
		stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, getenv: os.Getenv,
		outWidth: terminalWidth(os.Stdout), errWidth: terminalWidth(os.Stderr),
		interactive: term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stderr.Fd())),
	}
}

func terminalWidth(file *os.File) int {
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	return width
}

// path returns the name under which to open a path that the user gave.
func (a *app) path(name string) string {
	if a.folder == "" || filepath.IsAbs(name) {
		return name
	}
	// On Windows, \data is at the top of the folder's drive, and C:data is in that drive's current folder.
	drive, ownDrive := filepath.VolumeName(name), filepath.VolumeName(a.folder)
	switch rest := name[len(drive):]; {
	case drive != "" && !strings.EqualFold(drive, ownDrive):
		return name
	case rest != "" && os.IsPathSeparator(rest[0]):
		return ownDrive + rest
	default:
		return filepath.Join(a.folder, rest)
	}
}

// nameOrPath is path for an argument that may instead name something built in.
func (a *app) nameOrPath(name string) string {
	if info, err := os.Stat(a.path(name)); name != "" && (err == nil && !info.IsDir() || filepath.Ext(name) != "") {
		return a.path(name)
	}
	return name
}

// open opens a file that the user named, or standard input for "-".
func (a *app) open(name string) (io.ReadCloser, error) {
	if name == "-" {
		return io.NopCloser(a.stdin), nil
	}
	return os.Open(a.path(name))
}
