// Package spool gives readers that go over their input twice a file for every input, pipes included,
// and remembers what the user calls each.
package spool

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/bifolium/bifolium/internal/osfile"
)

// Spool is a temporary folder for what can be read only once.
type Spool struct {
	Folder string
	labels map[string]string
}

// New makes the folder, which Close removes.
func New() (*Spool, error) {
	folder, err := os.MkdirTemp("", "bifolium-")
	return &Spool{Folder: folder, labels: map[string]string{}}, err
}

// Close removes the folder, as far as it can.
func (s *Spool) Close() { _ = osfile.RemoveAll(s.Folder) }

// Add returns the path at which to read an input: the stream if there is one, and otherwise the file,
// folder or named pipe at a path.
func (s *Spool) Add(ctx context.Context, path string, stream io.Reader, label string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case stream != nil:
		path, err = s.copyStream(ctx, io.NopCloser(stream))
	case err == nil && !info.Mode().IsRegular() && !info.IsDir():
		var pipe *os.File
		if pipe, err = os.Open(path); err == nil {
			path, err = s.copyStream(ctx, pipe)
		}
	}
	s.SetLabel(path, label)
	return path, err
}

// SetLabel records the user's name for a file or folder.
func (s *Spool) SetLabel(path, label string) { s.labels[path] = label }

// Label gives a file the name that the user knows it, or its folder, by.
func (s *Spool) Label(path string) string {
	for within := path; ; within = filepath.Dir(within) {
		if label, ok := s.labels[within]; ok {
			return label + path[len(within):]
		}
		if within == filepath.Dir(within) {
			return path
		}
	}
}

func (s *Spool) copyStream(ctx context.Context, stream io.ReadCloser) (string, error) {
	file, err := os.CreateTemp(s.Folder, "input")
	if err != nil {
		return "", errors.Join(err, stream.Close())
	}
	copied := make(chan error, 1)
	go func() {
		_, err := io.Copy(file, &boundedStream{Reader: stream})
		copied <- errors.Join(err, file.Close(), stream.Close())
	}()
	select {
	case err = <-copied:
		return file.Name(), err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// The limits of a pipe, which might otherwise fill the disk before a reader saw any of it.
const maxStream, maxUnbroken = 4 << 30, 64 << 20

// boundedStream ends a stream that is too long, or has gone on for longer than any record
// may without a byte that could end one.
type boundedStream struct {
	io.Reader
	total, unbroken int64
}

func (s *boundedStream) Read(buffer []byte) (int, error) {
	n, err := s.Reader.Read(buffer)
	s.total, s.unbroken = s.total+int64(n), s.unbroken+int64(n)
	for _, end := range []byte("\n\r>}\x1D") {
		if bytes.IndexByte(buffer[:n], end) >= 0 {
			s.unbroken = 0
			break
		}
	}
	switch {
	case s.unbroken > maxUnbroken:
		return n, errors.New("the piped input has a line longer than 64 MiB; check that it holds catalogue records")
	case s.total > maxStream:
		return n, errors.New("the piped input is longer than 4 GiB; compress it with gzip, or save it as a file and name that")
	}
	return n, err
}
