// Package input finds the files in a folder or an archive, tells their formats
// from their content, and hands each to its reader.
package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
)

// Walker reads files.
type Walker struct {
	// Format and Encoding are empty unless the user gave them.
	Format, Encoding string
	Sheet            sheet.Options
	// Emit is given each entry, and stops the walk by returning an error.
	Emit func(file string, entry record.Entry) error
	// Done is given what was learnt of each file.
	Done func(file string, reading *record.Reading)
	// Progress counts the bytes read, before they are unpacked.
	Progress *atomic.Int64
}

// File is a file to be read.
type File struct {
	Path string
	Size int64
	// Found is set for one that the user did not name, but only its folder.
	Found bool
}

// List returns a file or, for a folder, the files in and below it in the order
// of their names. Hidden files are left out.
func List(root string) ([]File, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []File{{Path: root, Size: info.Size()}}, nil
	}
	var files []File
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if isHidden(name) && entry.IsDir() {
			return fs.SkipDir
		}
		full := filepath.Join(root, name)
		if info, err := os.Stat(full); err == nil && info.Mode().IsRegular() && !isHidden(name) {
			files = append(files, File{Path: full, Size: info.Size(), Found: true})
		}
		return nil
	})
	return files, err
}

// isHidden also covers Excel's lock files and what macOS adds to archives.
func isHidden(name string) bool {
	base := path.Base(name)
	return strings.HasPrefix(base, ".") || strings.HasPrefix(base, "~$") || strings.HasPrefix(name, "__MACOSX")
}

// ReadFile reads a file from the disk.
func (w *Walker) ReadFile(file File) error {
	f, err := os.Open(file.Path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // It was only read.
	s := stream{name: file.Path, found: file.Found}
	if file.Size > 0 {
		s.whole = io.NewSectionReader(f, 0, file.Size)
	}
	return w.start(f, s)
}

// Read reads a stream.
func (w *Walker) Read(name string, r io.Reader) error { return w.start(r, stream{name: name}) }

// stream is a file, or a file inside one.
type stream struct {
	name  string
	found bool
	// whole is the same bytes, if they can be read in any order.
	whole *io.SectionReader
	depth int
	meter *meter
}

func (w *Walker) start(r io.Reader, s stream) error {
	s.meter = &meter{progress: w.Progress}
	return w.read(s.meter.packedReader(r), s)
}

// fileError names the innermost file in which an error arose.
type fileError struct {
	name string
	err  error
}

func (e *fileError) Error() string { return e.name + ": " + e.err.Error() }
func (e *fileError) Unwrap() error { return e.err }

// samplers holds idle readers with room for a file's sample, which is far more than a small file needs.
var samplers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, charset.SampleSize) }}

// withSampler lends a reader that can peek at the sample of a stream.
func withSampler(r io.Reader, use func(*bufio.Reader) error) error {
	sampler := samplers.Get().(*bufio.Reader)
	sampler.Reset(r)
	err := use(sampler)
	sampler.Reset(nil)
	samplers.Put(sampler)
	return err
}

func (w *Walker) read(r io.Reader, s stream) error {
	err := withSampler(r, func(sampler *bufio.Reader) error { return w.unpack(sampler, s) })
	if _, named := errors.AsType[*fileError](err); err == nil || named {
		return err
	}
	if s.found && errors.Is(err, record.ErrUnrecognised) {
		w.Done(s.name, &record.Reading{Problems: []record.Problem{{
			Rule: "file-passed-over", Message: "The file was skipped, because it has no records in a known format.",
			Advice: "If it should have records, add the file by itself to see why it could not be read.",
		}}})
		return nil
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the file is cut short; copy or export it again (%w)", err)
	}
	return &fileError{s.name, err}
}

func (w *Walker) unpack(r *bufio.Reader, s stream) error {
	const tarMagicAt = 257
	magic, _ := r.Peek(tarMagicAt + len("ustar\x0000")) // A read error comes again when the file is read.
	isGzip, isZip := bytes.HasPrefix(magic, []byte("\x1F\x8B")), bytes.HasPrefix(magic, []byte("PK\x03\x04"))
	isTar := slices.Contains([]string{"ustar\x0000", "ustar  \x00"}, string(magic[min(len(magic), tarMagicAt):]))
	switch {
	case (isGzip || isZip || isTar) && s.depth == maxArchiveDepth:
		return errors.New("archives are nested more than 4 deep; unpack them first")
	case isGzip:
		unpacked, err := gzip.NewReader(r)
		if err != nil {
			return err
		}
		s.whole, s.depth = nil, s.depth+1
		return w.read(s.meter.unpackedReader(unpacked), s)
	case isZip:
		return w.archive(r, s)
	case isTar:
		return w.tarMembers(tar.NewReader(r), s)
	}
	f := w.open(s)
	f.r = r
	return f.finish(f.readUnpacked())
}

func (w *Walker) open(s stream) *content {
	emit := func(entry record.Entry) error { return w.Emit(s.name, entry) }
	return &content{Walker: w, name: s.name, reading: &record.Reading{}, emit: emit}
}

// finish hands on what was learnt of a file, unless reading it gave an error.
func (f *content) finish(err error) error {
	if err == nil {
		f.Done(f.name, f.reading)
	}
	return err
}

// tarMembers reads the files of a tar archive in the order in which it has them.
func (w *Walker) tarMembers(archive *tar.Reader, s stream) error {
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // Nothing is written, so names are harmless.
			return err
		}
		name := strings.TrimPrefix(header.Name, "./")
		if header.Typeflag != tar.TypeReg || isHidden(name) {
			continue
		}
		member := stream{name: s.name + "/" + name, found: true, depth: s.depth + 1, meter: s.meter}
		if err := w.read(s.meter.unpackedReader(archive), member); err != nil { // A sparse file unpacks too.
			return err
		}
	}
}

func (w *Walker) archive(r io.Reader, s stream) error {
	if s.whole == nil {
		data, err := io.ReadAll(io.LimitReader(r, maxHeldArchive+1))
		if err != nil {
			return err
		}
		if len(data) > maxHeldArchive {
			return errors.New("a zip file larger than 256 MB cannot be read from a stream or another archive; unpack it first")
		}
		s.whole = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	archive, err := zip.NewReader(s.whole, s.whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // Nothing is written, so names are harmless.
		return fmt.Errorf("the zip file or workbook is damaged; copy or save it again (%w)", err)
	}
	if err := s.meter.admit(archive, s); err != nil {
		return err
	}
	f := w.open(s)
	f.archive, f.whole = archive, s.whole
	if format, found := f.format(inZip); found {
		return f.finish(format.read(f))
	}
	if f.has("[Content_Types].xml") || f.has("META-INF/manifest.xml") {
		return fmt.Errorf("%w: the document is not a spreadsheet; save it as .xlsx, .ods or CSV", record.ErrUnrecognised)
	}
	return w.members(archive, s)
}

func (w *Walker) members(archive *zip.Reader, s stream) error {
	files := slices.SortedFunc(slices.Values(archive.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	for _, f := range files {
		if f.FileInfo().IsDir() || isHidden(f.Name) {
			continue
		}
		member := stream{name: s.name + "/" + f.Name, found: true, depth: s.depth + 1, meter: s.meter}
		r, err := f.Open()
		if err != nil {
			return &fileError{member.name, err}
		}
		if err := errors.Join(w.read(r, member), r.Close()); err != nil {
			return err
		}
		if s.depth == 0 {
			w.Progress.Add(int64(f.CompressedSize64))
		}
	}
	return nil
}
