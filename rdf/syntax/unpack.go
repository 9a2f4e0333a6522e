package syntax

import (
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/bifolium/bifolium/rdf"
)

// Deflate cannot pass about 1,030 to 1, and real triples stay far below half of that.
// The floor spares small files, whose ratios mean little.
const maxRatio, ratioFloor = 500, 32 << 20

type countingReader struct {
	io.Reader
	count int64
}

func (r *countingReader) Read(buffer []byte) (int, error) {
	n, err := r.Reader.Read(buffer)
	r.count += int64(n)
	return n, err
}

// unpacker reads gzip, and stops at a file that unpacks out of all proportion.
type unpacker struct{ packed, unpacked countingReader }

func unpack(input io.Reader) (io.Reader, error) {
	u := &unpacker{packed: countingReader{Reader: input}}
	text, err := gzip.NewReader(&u.packed)
	u.unpacked.Reader = text
	return u, err
}

func (u *unpacker) Read(buffer []byte) (int, error) {
	if u.unpacked.count > ratioFloor && u.unpacked.count/maxRatio > u.packed.count {
		return 0, &rdf.SyntaxError{Message: "the file unpacks to more than 500 times its size", Hint: "if it really holds triples, unpack it first"}
	}
	return u.unpacked.Read(buffer)
}
