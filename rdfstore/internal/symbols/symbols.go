// Package symbols compresses short texts so that each can be read alone, and about as fast as it
// could be copied.
//
// The method is FSST (Boncz, Neumann and Leis, 2020): a table holds up to 255 common byte strings,
// and a text becomes a code of one byte for each. Code 255 says that the next byte stands for
// itself. Our symbols have up to 16 bytes and not 8, so that a namespace takes two or three codes.
//
// A table is stored as each symbol after its length, and then a CRC-32C, little-endian.
package symbols

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
)

const (
	longest = 16
	escape  = 255
)

// ErrDamaged reports bytes that are not a table.
var ErrDamaged = errors.New("a table of symbols fails its checksum")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Table gives the symbol of each code.
type Table struct {
	text   [256][longest]byte
	length [256]uint8
	size   int
}

func (t *Table) add(text []byte) {
	t.length[t.size] = uint8(copy(t.text[t.size][:], text))
	t.size++
}

// Bytes returns the table as it is stored.
func (t *Table) Bytes() (data []byte) {
	for code, length := range t.length[:t.size] {
		data = append(data, length)
		data = append(data, t.text[code][:length]...)
	}
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// Parse reverses [Table.Bytes].
func Parse(data []byte) (*Table, error) {
	end := len(data) - crc32.Size
	if end < 0 || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, ErrDamaged
	}
	t := new(Table)
	for data = data[:end]; len(data) > 0; {
		length := int(data[0])
		if length > longest || length >= len(data) || t.size == escape {
			return nil, ErrDamaged
		}
		t.add(data[1 : 1+length])
		data = data[1+length:]
	}
	return t, nil
}

// Copying all 16 bytes of a symbol is one instruction, and copying just its own is a call. So codes are
// expanded a step at a time, into a window with room past the text's end.
const (
	step = 8
	mask = step*longest - 1
)

type window = [mask + 1 + longest]byte

// put copies a symbol to a place, and returns the place after it. The mask spares a check of bounds.
func (t *Table) put(to *window, at uint, code byte) uint {
	*(*[longest]byte)(to[at&mask:]) = t.text[code]
	return at + uint(t.length[code])
}

// hasEscape reports whether any of eight codes has all its bits set.
func hasEscape(codes uint64) bool {
	const ones = 0x0101010101010101
	return (^codes-ones)&codes&(ones<<7) != 0
}

// Expand appends the text that some codes stand for to dst.
func (t *Table) Expand(dst, codes []byte) []byte {
	for len(codes) > 0 {
		if cap(dst)-len(dst) < len(window{}) {
			dst = slices.Grow(dst, len(window{})+4*len(codes))
		}
		to, n := (*window)(dst[len(dst):cap(dst)]), uint(0)
		if len(codes) >= step && !hasEscape(binary.LittleEndian.Uint64(codes)) {
			n = t.put(to, t.put(to, t.put(to, t.put(to, n, codes[0]), codes[1]), codes[2]), codes[3])
			n = t.put(to, t.put(to, t.put(to, t.put(to, n, codes[4]), codes[5]), codes[6]), codes[7])
			dst, codes = dst[:len(dst)+int(n)], codes[step:]
			continue
		}
		i := 0
		for ; i < step && i < len(codes); i++ {
			if codes[i] != escape {
				n = t.put(to, n, codes[i])
			} else if i+1 < len(codes) {
				i++
				to[n&mask] = codes[i]
				n++
			}
		}
		dst, codes = dst[:len(dst)+int(n)], codes[i:]
	}
	return dst
}

// First returns the first byte of the text that some codes stand for, or 0.
func (t *Table) First(codes []byte) byte {
	switch {
	case len(codes) == 0:
		return 0
	case codes[0] == escape && len(codes) > 1:
		return codes[1]
	}
	return t.text[codes[0]][0]
}
