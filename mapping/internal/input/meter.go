package input

import (
	"archive/zip"
	"errors"
	"io"
	"sync/atomic"
)

// The limits of archives.
const (
	maxArchiveDepth = 4
	maxHeldArchive  = 256 << 20
	// Deflate cannot pass about 1,030 to 1, and the most repetitive records stay
	// well under half of that.
	maxRatio = 500
	// ratioFloor spares small files, whose ratios mean little.
	ratioFloor = 32 << 20
)

var errUnpacksTooFar = errors.New("the archive unpacks to more than 500 times its size; if it really holds records, unpack it first")

// meter compares a file's size with the sum of all that is unpacked from it.
type meter struct {
	packed, unpacked int64
	progress         *atomic.Int64
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (m *meter) packedReader(r io.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		m.packed += int64(n)
		m.progress.Add(int64(n))
		return n, err
	})
}

func (m *meter) unpackedReader(r io.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if tooFar := m.add(int64(n)); tooFar != nil {
			return 0, tooFar
		}
		return n, err
	})
}

// admit counts a zip file by its directory, to which archive/zip holds it.
func (m *meter) admit(archive *zip.Reader, s stream) error {
	if s.depth == 0 {
		m.packed = s.whole.Size()
	}
	for _, f := range archive.File {
		if err := m.add(int64(min(f.UncompressedSize64, 1<<60))); err != nil {
			return err
		}
	}
	return nil
}

func (m *meter) add(n int64) error {
	if m.unpacked += n; m.unpacked > ratioFloor && m.unpacked/maxRatio > m.packed {
		return errUnpacksTooFar
	}
	return nil
}
