package symbols

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Encoder turns texts into the codes of a table.
type Encoder struct {
	Table *Table
	// long has the symbols of two bytes or more, grouped by their first two, longest first.
	long [256]pattern
	// groups gives, for two bytes, the place in long of their group. Place 0 is not used.
	groups [1 << 16]uint8
	// single gives the code of each byte, or escape.
	single [256]uint8
}

// pattern is a symbol as two numbers, with masks for the bytes that it has.
type pattern struct {
	low, high, lowMask, highMask uint64
	code, length                 uint8
	endsGroup                    bool
}

// NewEncoder returns an encoder for a table.
func NewEncoder(table *Table) *Encoder {
	e := new(Encoder)
	e.reset(table)
	return e
}

func (e *Encoder) reset(table *Table) {
	*e = Encoder{Table: table}
	for i := range e.single {
		e.single[i] = escape
	}
	long := e.long[1:1]
	for code, length := range table.length[:table.size] {
		text := &table.text[code]
		if length == 1 {
			e.single[text[0]] = uint8(code)
		}
		if length < 2 {
			continue
		}
		bits := 8 * uint(length)
		long = append(long, pattern{
			low: binary.LittleEndian.Uint64(text[:]), high: binary.LittleEndian.Uint64(text[8:]),
			lowMask: 1<<bits - 1, highMask: 1<<(max(bits, 64)-64) - 1, code: uint8(code), length: length,
		})
	}
	slices.SortFunc(long, func(a, b pattern) int {
		return cmp.Or(cmp.Compare(uint16(a.low), uint16(b.low)), cmp.Compare(b.length, a.length))
	})
	for i := len(long) - 1; i >= 0; i-- {
		group := &e.groups[uint16(long[i].low)]
		long[i].endsGroup = *group == 0
		*group = uint8(i + 1)
	}
}

// Append appends the codes of a text to dst.
func (e *Encoder) Append(dst, text []byte) []byte {
	var padded [2 * longest]byte
	for left := len(text); left > 0; {
		if len(text) < longest {
			copy(padded[:], text)
			text = padded[:]
		}
		low, high := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
		code, length := e.single[uint8(low)], 1
		for place := e.groups[uint16(low)]; place != 0; place++ {
			p := &e.long[place]
			if (low&p.lowMask^p.low)|(high&p.highMask^p.high) == 0 && int(p.length) <= left {
				code, length = p.code, int(p.length)
				break
			}
			if p.endsGroup {
				break
			}
		}
		dst = append(dst, code)
		if code == escape {
			dst = append(dst, uint8(low))
		}
		text, left = text[length:], left-length
	}
	return dst
}
