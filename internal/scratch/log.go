package scratch

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
)

// Log is a list of byte strings that only grows. A short one is all in memory, and a long one in a
// file. Its first failure is remembered: see [Log.Err].
//
// Any number of readers may be in use at once, but not during an Append.
type Log struct {
	folder Folder
	// held follows the bytes that have been written to the file. When it passes limit, it is written.
	held    []byte
	limit   int
	file    *os.File
	written int64
	err     error
}

// NewLog returns an empty log, which must be closed.
func (f Folder) NewLog() *Log { return &Log{folder: f, limit: Memory() / 4} }

// Size returns the place that the next entry will have.
func (l *Log) Size() int64 { return l.written + int64(len(l.held)) }

// Append adds a copy of an entry, and returns its place.
func (l *Log) Append(entry []byte) (place int64) {
	place = l.Size()
	// Doubling copies a long log far less often than append does.
	if needed := binary.MaxVarintLen64 + len(entry); cap(l.held)-len(l.held) < needed {
		l.held = slices.Grow(l.held, max(min(len(l.held), l.limit-len(l.held)), 0)+needed)
	}
	l.held = binary.AppendUvarint(l.held, uint64(len(entry)))
	l.held = append(l.held, entry...)
	if len(l.held) > l.limit && l.err == nil {
		l.err = l.write()
	}
	return place
}

func (l *Log) write() error {
	const bufferSize = 1 << 20
	if l.file == nil {
		file, err := l.folder.create(logPrefix)
		if errors.Is(err, fs.ErrPermission) {
			l.limit *= 2 // A store may be writable in a folder that is not.
			return nil
		}
		if err != nil {
			return err
		}
		// Without a name, the file goes when it is closed or the program is killed.
		_ = os.Remove(file.Name())
		l.file, l.limit = file, min(l.limit, bufferSize)
	}
	if _, err := l.file.Write(l.held); err != nil {
		return err
	}
	l.written += int64(len(l.held))
	l.held = l.held[:0]
	if cap(l.held) > 2*bufferSize {
		l.held = nil
	}
	return nil
}

// Err returns the failure to write the log, if there has been one. The entries can still be read.
func (l *Log) Err() error { return l.err }

// Close frees the log's memory and its file.
func (l *Log) Close() {
	if l.file != nil {
		_ = l.file.Close() // Nothing in it is wanted any longer.
		_ = os.Remove(l.file.Name())
	}
	*l = Log{folder: l.folder, limit: l.limit}
}

// All returns the entries in order. Each is valid until the next.
func (l *Log) All() iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		reader := l.NewReader()
		for place := int64(0); place < l.Size(); {
			entry, next, err := reader.At(place)
			if !yield(entry, err) || err != nil {
				return
			}
			place = next
		}
	}
}

// Reader reads a log for one goroutine. It is quickest if the places ascend.
type Reader struct {
	log *Log
	// window is a copy of the file from start on.
	window []byte
	start  int64
}

// NewReader returns a reader of the log, entries still to come included.
func (l *Log) NewReader() *Reader { return &Reader{log: l} }

// At returns the entry at a place, and the place of the one after it. The entry is valid until the
// next call, or the next Append.
func (r *Reader) At(place int64) (entry []byte, next int64, _ error) {
	head, err := r.read(place, min(binary.MaxVarintLen64, r.log.Size()-place))
	if err != nil {
		return nil, 0, err
	}
	length, n := binary.Uvarint(head)
	if n <= 0 || length > uint64(r.log.Size()-place) {
		return nil, 0, io.ErrUnexpectedEOF
	}
	size := int64(n) + int64(length)
	whole, err := r.read(place, size)
	if err != nil || int64(len(whole)) < size {
		return nil, 0, errors.Join(err, io.ErrUnexpectedEOF)
	}
	return whole[n:size:size], place + size, nil
}

// read returns at least n bytes from a place, or all that the file or the memory has. No entry is
// partly in each.
func (r *Reader) read(place, n int64) ([]byte, error) {
	const windowSize = 16 << 10
	l := r.log
	if place >= l.written {
		return l.held[place-l.written:], nil
	}
	n = min(n, l.written-place)
	if place < r.start || place+n > r.start+int64(len(r.window)) {
		size := int(min(max(n, windowSize), l.written-place))
		r.window, r.start = slices.Grow(r.window[:0], size)[:size], place
		if _, err := l.file.ReadAt(r.window, place); err != nil {
			r.window = nil
			return nil, err
		}
	}
	return r.window[place-r.start:], nil
}
