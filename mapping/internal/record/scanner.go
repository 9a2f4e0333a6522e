package record

import (
	"bufio"
	"io"
)

// NewScanner returns a scanner of lines or records, which may be as long as a record may.
func NewScanner(r io.Reader) *bufio.Scanner {
	scanner := bufio.NewScanner(fillingReader{r})
	scanner.Buffer(make([]byte, 128<<10), MaxBytes)
	return scanner
}

// fillingReader reads as much as it is asked for. A scanner searches all that it holds after each read, so
// short reads would take it quadratic time over a long line.
type fillingReader struct{ source io.Reader }

func (f fillingReader) Read(buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var more int
		more, err = f.source.Read(buffer[n:])
		n += more
	}
	return n, err
}
