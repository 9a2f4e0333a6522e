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

// Expand appends the text that some codes stand for to dst.
func (t *Table) Expand(dst, codes []byte) []byte {
	n := len(dst)
	dst = dst[:cap(dst)]
	for i := 0; i < len(codes); i++ {
		if len(dst)-n < longest {
			dst = slices.Grow(dst[:n], longest+4*(len(codes)-i))
			dst = dst[:cap(dst)]
		}
		code := codes[i]
		// Copying all 16 bytes is one instruction, and copying just the symbol's is a call.
		*(*[longest]byte)(dst[n:]) = t.text[code]
		n += int(t.length[code])
		if code == escape && i+1 < len(codes) {
			i++
			dst[n] = codes[i]
			n++
		}
	}
	return dst[:n]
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
