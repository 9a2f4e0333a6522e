package remote

import (
	"maps"
	"testing"
)

func FuzzLedgerRow(f *testing.F) {
	f.Add(digests{"urn:a": 1, "urn:b": 1 << 60}.encode())
	f.Fuzz(func(t *testing.T, row []byte) {
		read := decodeDigests(row)
		if again := decodeDigests(read.encode()); !maps.Equal(again, read) {
			t.Errorf("%v came back as %v", read, again)
		}
	})
}
