package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/jsonrecord"
	"github.com/bifolium/bifolium/mapping/internal/marc"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
	"github.com/bifolium/bifolium/mapping/internal/xmlrecord"
)

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)
	startsJSON       = regexp.MustCompile(`^(\{\s*["}]|\[\s*[\[{\]])`)
	startsXML        = regexp.MustCompile(`^<[?!\pL_]`)
	startsRDF        = regexp.MustCompile(`^(#.*\s+)*(@prefix\s|@base\s|(?i:prefix)\s+\S*:\s*<|<\w+:[^<>\s]*>\s+<\w+:[^<>\s]*>\s+[<"_])`)
)

// records reads a file that is not an archive.
func (w *Walker) records(r *bufio.Reader, reading *record.Reading, emit func(record.Entry) error) error {
	sample, err := r.Peek(charset.SampleSize)
	if len(sample) == 0 && !errors.Is(err, io.EOF) {
		return err
	}
	if err := refuseByMagic(sample); err != nil {
		return err
	}
	if (w.Format == "" || w.Format == "marc") && marc.Sniff(sample) {
		return marc.Read(r, w.Encoding, reading, emit)
	}
	decoded, err := charset.Decode(r, w.encoding(sample), reading)
	if err != nil {
		return err
	}
	text := bufio.NewReaderSize(decoded, charset.SampleSize)
	sample, _ = text.Peek(4096) // A read error comes again when the text is read.
	sample = bytes.TrimSpace(sample)
	is := func(format string, detected bool) bool { return w.Format == format || (w.Format == "" && detected) }
	switch {
	case w.Format == "" && startsRDF.Match(sample):
		return fmt.Errorf("%w: the file holds triples; use the load command", record.ErrUnrecognised)
	case is("xml", startsXML.Match(sample)):
		return xmlrecord.Read(text, w.Sheet.Known, reading, emit)
	case is("json", startsJSON.Match(sample)):
		return jsonrecord.Read(text, w.Sheet.Known, reading, emit)
	case (w.Format == "" || w.Format == "marc") && marc.SniffText(sample):
		return marc.ReadText(text, reading, emit)
	case is("csv", true):
		return sheet.ReadDelimited(text, w.Sheet, reading, emit)
	}
	return fmt.Errorf("%w: the file is not %s", record.ErrUnrecognised, w.Format)
}

func refuseByMagic(sample []byte) error {
	for _, known := range []struct{ magic, advice string }{
		{"\xD0\xCF\x11\xE0", "this is an old or a password-protected Office file; save it as .xlsx or CSV"},
		{"%PDF-", "this is a PDF"},
		{"{\\rtf", "this is a word-processor document"},
		{"\x89PNG", "this is an image"},
		{"\xFF\xD8\xFF", "this is an image"},
	} {
		if bytes.HasPrefix(sample, []byte(known.magic)) {
			return fmt.Errorf("%w: %s", record.ErrUnrecognised, known.advice)
		}
	}
	return nil
}

// encoding returns the encoding that the user or the file names. A declaration is
// passed over where the bytes belie it, as they do once an editor has saved the
// file in UTF-8.
func (w *Walker) encoding(sample []byte) string {
	found := declaredEncoding.FindSubmatch(sample[:min(len(sample), 200)])
	if w.Encoding != "" || found == nil {
		return w.Encoding
	}
	if bytes.HasPrefix(bytes.ToLower(found[1]), []byte("utf")) || charset.IsUTF8(sample) {
		return ""
	}
	return string(found[1])
}
