package block_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// FuzzKeysComeBack makes keys of some bytes. It also reads the bytes themselves as a block and a fence.
func FuzzKeysComeBack(f *testing.F) {
	type key = [4]uint64
	f.Add(bytes.Repeat([]byte("\x01\x02\xff\xff\xff\x7f\x03\x04\x05"), 9))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = block.ParseFence[key](data)
		_, _ = block.Decode([]key(nil), data)
		keys := make([]key, len(data)/4+1)
		for i := 0; len(data) > 0; i++ {
			id, size := binary.Uvarint(data)
			keys[i/4][i%4], data = id>>3, data[max(size, 1):]
		}
		slices.SortFunc(keys, func(a, b key) int { return slices.Compare(a[:], b[:]) })
		keys = slices.Compact(keys)
		if got, err := block.Decode([]key(nil), block.Append(nil, keys)); err != nil || !slices.Equal(got, keys) {
			t.Errorf("%v came back as %v, %v", keys, got, err)
		}
		last := keys[len(keys)-1]
		if got, err := block.ParseFence[key](block.AppendFence(nil, last)); err != nil || got != last {
			t.Errorf("the fence %v came back as %v, %v", last, got, err)
		}
	})
}
