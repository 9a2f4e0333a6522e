package block

import "math/bits"

// AppendFence appends the bbolt key under which a block is filed: each id as a
// length byte and that many big-endian bytes, which sorts as the keys do.
//
// A block's fence is no less than its last key and less than the first key of
// the next block. So a seek lands on the one block that could hold a key, and a
// block keeps its fence as keys come and go.
func AppendFence[K ~[4]I, I ~uint64](dst []byte, key K) []byte {
	for column := range 4 {
		id := uint64(key[column])
		n := (bits.Len64(id) + 7) / 8
		dst = append(dst, byte(n))
		for n--; n >= 0; n-- {
			dst = append(dst, byte(id>>(8*n)))
		}
	}
	return dst
}

// ParseFence reverses [AppendFence].
func ParseFence[K ~[4]I, I ~uint64](fence []byte) (K, error) {
	var key K
	for column := range 4 {
		if len(fence) == 0 || fence[0] > 8 || int(fence[0]) >= len(fence) {
			return key, ErrDamaged
		}
		n := int(fence[0]) + 1
		for _, b := range fence[1:n] {
			key[column] = key[column]<<8 | I(b)
		}
		fence = fence[n:]
	}
	return key, nil
}
