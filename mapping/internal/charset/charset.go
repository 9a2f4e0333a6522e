// Package charset turns text in any encoding into UTF-8.
package charset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// SampleSize is how much of a file is looked at before it is read.
const SampleSize = 256 << 10

// Named returns the encoding with a name such as "windows-1251" or "latin1".
func Named(name string) (encoding.Encoding, error) {
	if found, err := htmlindex.Get(name); err == nil && found != encoding.Replacement {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("the encoding %q is not known; try utf-8, utf-16, windows-1252, windows-1251, macintosh or shift_jis", name)
}

// Decode returns a file's text as UTF-8, without any byte-order mark, and notes
// its encoding in reading. The mark decides; then the name given, which may be
// empty; then the bytes.
func Decode(r *bufio.Reader, name string, reading *record.Reading) (io.Reader, error) {
	sample, _ := r.Peek(SampleSize) // A read error comes again when the text is read.
	if wide, label := wideEncoding(sample); wide != nil {
		reading.Encoding = label
		return transform.NewReader(r, wide.NewDecoder()), nil
	}
	if bytes.HasPrefix(sample, []byte("\xEF\xBB\xBF")) {
		if _, err := r.Discard(3); err != nil {
			return nil, err
		}
		name = ""
	}
	if name != "" {
		named, err := Named(name)
		if err != nil {
			return nil, err
		}
		if named != utf.UTF8 {
			reading.Encoding = name
			return transform.NewReader(r, named.NewDecoder()), nil
		}
	}
	if isBinary(sample[:min(len(sample), 4096)]) {
		return nil, fmt.Errorf("%w: the file is not text", record.ErrUnrecognised)
	}
	if name == "" && IsNonWestern(sample) {
		return nil, fmt.Errorf("%w; choose its encoding, such as windows-1251 or shift_jis", record.ErrEncoding)
	}
	reading.Encoding = "UTF-8"
	return transform.NewReader(r, &lenient{legacy: likeliest(sample), reading: reading, line: 1}), nil
}

// isBinary allows text the odd control character, as pasting leaves them.
func isBinary(sample []byte) bool {
	controls := 0
	for _, c := range sample {
		if c < '\t' || (c > '\r' && c < 0x1A) {
			controls++
		}
	}
	return controls > 2 && controls*100 > len(sample)
}

func wideEncoding(sample []byte) (encoding.Encoding, string) {
	has := func(prefix string) bool { return bytes.HasPrefix(sample, []byte(prefix)) }
	// Without a mark, text that begins in ASCII has a zero in every other byte.
	zeros := func(first int) bool {
		return len(sample) >= 6 && sample[first]|sample[first+2]|sample[first+4] == 0 &&
			min(sample[1-first], sample[3-first], sample[5-first]) != 0
	}
	switch {
	case has("\xFF\xFE\x00\x00"), has("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case has("\xFF\xFE"), has("\xFE\xFF"), zeros(1):
		return utf.UTF16(utf.LittleEndian, utf.UseBOM), "UTF-16"
	case zeros(0):
		return utf.UTF16(utf.BigEndian, utf.UseBOM), "UTF-16"
	}
	return nil, ""
}

// strays visits the bytes that are not UTF-8.
func strays(sample []byte, visit func(i int)) {
	if utf8.Valid(sample) {
		return
	}
	for i := 0; i < len(sample) && (utf8.FullRune(sample[i:]) || len(sample) < SampleSize); {
		r, size := utf8.DecodeRune(sample[i:])
		if r == utf8.RuneError && size == 1 {
			visit(i)
		}
		i += size
	}
}

// IsUTF8 reports whether a sample has characters beyond ASCII, all in UTF-8.
func IsUTF8(sample []byte) bool {
	valid := true
	strays(sample, func(int) { valid = false })
	return valid && utf8.RuneCount(sample) < len(sample)
}

// IsNonWestern reports whether the bytes that are not UTF-8 mostly come in runs,
// as whole words do. Western languages have their accented letters one or two at
// a time.
func IsNonWestern(sample []byte) bool {
	all, inRuns := 0, 0
	strays(sample, func(i int) {
		if all++; i > 0 && i+1 < len(sample) && sample[i-1] >= utf8.RuneSelf && sample[i+1] >= utf8.RuneSelf {
			inRuns++
		}
	})
	return inRuns >= 4 && inRuns*3 > all
}

// likeliest chooses the Western code page that makes the most small letters of
// the stray bytes inside words.
func likeliest(sample []byte) *charmap.Charmap {
	best, most := charmap.Windows1252, -1
	for _, candidate := range []*charmap.Charmap{charmap.Windows1252, charmap.Macintosh, charmap.CodePage850} {
		score := 0
		strays(sample, func(i int) {
			if i == 0 || !unicode.IsLetter(rune(sample[i-1])) {
				return
			}
			if strings.ContainsRune("àáâãäåæçèéêëìíîïñòóôõöøùúûüßÉ’”…–—", candidate.DecodeByte(sample[i])) {
				score++
			}
		})
		if score > most {
			best, most = candidate, score
		}
	}
	return best
}

// lenient passes UTF-8 through and reads any other byte in a legacy code page.
// So a file can be streamed without first being read to its end, and one that
// was pasted together from both is read right.
type lenient struct {
	transform.NopResetter
	legacy  *charmap.Charmap
	reading *record.Reading
	line    int
	warned  bool
}

func (l *lenient) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for {
		nDst, nSrc, err := copyValid(dst[written:], src[read:], atEOF)
		if !l.warned {
			l.line += bytes.Count(src[read:read+nSrc], []byte("\n"))
		}
		written, read = written+nDst, read+nSrc
		if !errors.Is(err, encoding.ErrInvalidUTF8) {
			return written, read, err
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r := l.legacy.DecodeByte(src[read])
		l.warn(r)
		written, read = written+utf8.EncodeRune(dst[written:], r), read+1
	}
}

// copyValid is the transform of encoding.UTF8Validator, which is left only what needs its slow care.
func copyValid(dst, src []byte, atEOF bool) (written, read int, err error) {
	n := max(min(len(dst), len(src))-utf8.UTFMax, 0)
	for n > 0 && !utf8.RuneStart(src[n]) {
		n--
	}
	if !utf8.Valid(src[:n]) {
		n = 0
	}
	copy(dst, src[:n])
	written, read, err = encoding.UTF8Validator.Transform(dst[n:], src[n:], atEOF)
	return n + written, n + read, err
}

func (l *lenient) warn(r rune) {
	if l.warned {
		return
	}
	l.warned = true
	l.reading.Encoding = strings.Replace(l.legacy.String(), "Windows ", "Windows-", 1)
	l.reading.Problems = append(l.reading.Problems, record.Problem{
		Rule: "encoding-assumed", Message: "The text is not UTF-8, so Bifolium had to guess its encoding.",
		Value:  l.reading.Encoding,
		Advice: fmt.Sprintf("Check the %q on line %d. If it is wrong, choose the encoding.", r, l.line),
	})
}
