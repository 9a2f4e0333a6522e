// Package block packs runs of sorted keys, four ids each, into a few bytes a key.
//
// A block is the number of keys as a varint, the keys, and a CRC-32C of both.
// Each key is written against the one before it (the first against zeros). It
// opens with the varint rise<<3 | column<<1 | sameLast, where column is the
// first that differs and rise is by how much. The later columns follow as
// signed varint differences, the last left out if sameLast is set, as it nearly
// always is when that column is the graph.
package block

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
)

// Size is the number of keys in a newly written block. It is large enough to
// make bbolt's cost per key negligible, and small enough to decode in a probe.
const Size = 128

// ErrDamaged reports bytes that are not a block.
var ErrDamaged = errors.New("a block of an index fails its checksum")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Append appends the block of keys to dst. The keys must be in ascending order
// and their ids below 1<<60.
func Append[K ~[4]I, I ~uint64](dst []byte, keys []K) []byte {
	start := len(dst)
	dst = binary.AppendUvarint(dst, uint64(len(keys)))
	const longestKey = 4 * binary.MaxVarintLen64
	at := len(dst)
	dst = slices.Grow(dst, longestKey*len(keys)+crc32.Size)
	data := dst[:cap(dst)]
	var a, b, c, d I
	for i := range keys {
		key := &keys[i]
		var sameLast uint64
		if (*key)[3] == d {
			sameLast = 1
		}
		switch {
		case (*key)[0] != a:
			at = putUvarint(data, at, uint64((*key)[0]-a)<<3|sameLast)
			at = putUvarint(data, at, zigzag(uint64((*key)[1]-b)))
			at = putUvarint(data, at, zigzag(uint64((*key)[2]-c)))
		case (*key)[1] != b:
			at = putUvarint(data, at, uint64((*key)[1]-b)<<3|1<<1|sameLast)
			at = putUvarint(data, at, zigzag(uint64((*key)[2]-c)))
		case (*key)[2] != c:
			at = putUvarint(data, at, uint64((*key)[2]-c)<<3|2<<1|sameLast)
		default:
			at = putUvarint(data, at, uint64((*key)[3]-d)<<3|3<<1|sameLast)
			sameLast = 1
		}
		if sameLast == 0 {
			at = putUvarint(data, at, zigzag(uint64((*key)[3]-d)))
		}
		a, b, c, d = (*key)[0], (*key)[1], (*key)[2], (*key)[3]
	}
	return binary.LittleEndian.AppendUint32(data[:at], crc32.Checksum(data[start:at], castagnoli))
}

func putUvarint(data []byte, at int, value uint64) (next int) {
	for ; value >= 0x80; value >>= 7 {
		data[at] = byte(value) | 0x80
		at++
	}
	data[at] = byte(value)
	return at + 1
}

func zigzag(v uint64) uint64 { return v<<1 ^ -(v >> 63) }

// Len returns the number of keys in a block without decoding or checking it.
func Len(data []byte) int {
	n, _ := binary.Uvarint(data)
	return int(min(n, uint64(len(data))))
}

// Decode returns the keys of a block, in buffer if it is large enough.
func Decode[K ~[4]I, I ~uint64](buffer []K, data []byte) ([]K, error) {
	end := len(data) - crc32.Size
	if end < 1 || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return buffer[:0], ErrDamaged
	}
	n := Len(data)
	keys := slices.Grow(buffer[:0], n)[:n]
	_, at := uvarint(data, 0)
	var a, b, c, d, head, step uint64
	for i := range keys {
		head, at = uvarint(data, at)
		switch head >> 1 & 3 {
		case 0:
			a += head >> 3
			step, at = uvarint(data, at)
			b += unzigzag(step)
			step, at = uvarint(data, at)
			c += unzigzag(step)
		case 1:
			b += head >> 3
			step, at = uvarint(data, at)
			c += unzigzag(step)
		case 2:
			c += head >> 3
		default:
			d += head >> 3
			head = 1
		}
		if head&1 == 0 {
			step, at = uvarint(data, at)
			d += unzigzag(step)
		}
		key := &keys[i]
		(*key)[0], (*key)[1], (*key)[2], (*key)[3] = I(a), I(b), I(c), I(d)
	}
	return keys, nil
}

// uvarint is binary.Uvarint without its checks, which the checksum has made,
// and so small enough to be inlined.
func uvarint(data []byte, at int) (value uint64, next int) {
	value = uint64(data[at])
	for more := uint64(0x80); value >= more; more <<= 7 {
		at++
		value += (uint64(data[at]) - 1) * more
	}
	return value, at + 1
}

func unzigzag(v uint64) uint64 { return v>>1 ^ -(v & 1) }
