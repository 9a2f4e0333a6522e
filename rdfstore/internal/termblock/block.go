package termblock

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
)

// Size is the number of terms in every block but the last.
const Size = 256

// The flags in a block's count, and the length of what precedes a checked block's offsets.
const (
	flagChecked = 1 << 15
	flagWide    = 1 << 14
	headerSize  = 2 + 4
)

// ErrDamaged reports bytes that are not a block.
var ErrDamaged = errors.New("a block of terms fails its checksum")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Block is a block that has been opened. It shares the memory of the stored one.
type Block struct {
	ends, terms []byte
	wide        bool
	// Table is the number of the table of symbols that its terms need, or 0.
	Table uint32
}

// Len returns the number of terms in a stored block, without checking it.
func Len(data []byte) int {
	if len(data) < 2 {
		return 0
	}
	return int(binary.LittleEndian.Uint16(data) &^ (flagChecked | flagWide))
}

// Open checks a stored block.
func Open(data []byte) (Block, error) {
	n := Len(data)
	if n == 0 {
		return Block{}, ErrDamaged
	}
	flags := binary.LittleEndian.Uint16(data)
	b, rest := Block{wide: true}, data[2:]
	if flags&flagChecked != 0 {
		end := len(data) - crc32.Size
		if end < headerSize || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
			return Block{}, ErrDamaged
		}
		b.wide, b.Table, rest = flags&flagWide != 0, binary.LittleEndian.Uint32(rest), data[headerSize:end]
	}
	size := 2 * n
	if b.wide {
		size = 4 * n
	}
	if size > len(rest) {
		return Block{}, ErrDamaged
	}
	b.ends, b.terms = rest[:size], rest[size:]
	if last, _ := b.end(n - 1); last != uint64(len(b.terms)) {
		return Block{}, ErrDamaged
	}
	return b, nil
}

func (b *Block) end(i int) (offset uint64, ok bool) {
	switch {
	case i < 0:
		return 0, true
	case !b.wide && 2*i < len(b.ends):
		return uint64(binary.LittleEndian.Uint16(b.ends[2*i:])), true
	case b.wide && 4*i < len(b.ends):
		return uint64(binary.LittleEndian.Uint32(b.ends[4*i:])), true
	}
	return 0, false
}

// At returns term i as it is stored, or false if there is no such term.
func (b *Block) At(i int) ([]byte, bool) {
	// Usually one read gives both offsets.
	if at := 2*i - 2; !b.wide && at >= 0 && at+4 <= len(b.ends) {
		both := binary.LittleEndian.Uint32(b.ends[at:])
		if start, end := int(both&math.MaxUint16), int(both>>16); start <= end && end <= len(b.terms) {
			return b.terms[start:end], true
		}
	}
	start, _ := b.end(i - 1)
	end, ok := b.end(i)
	if !ok || start > end || end > uint64(len(b.terms)) {
		return nil, false
	}
	return b.terms[start:end], true
}

// Builder gathers the terms of one block.
type Builder struct {
	ends  []uint32
	terms []byte
	// prefixes and rests are from the last Split, and spare is where they are compressed.
	prefixes [Size]prefix
	rests    [][]byte
	spare    *Builder
}

// Add adds a term's bytes.
func (b *Builder) Add(term []byte) {
	b.terms = append(b.terms, term...)
	b.ends = append(b.ends, uint32(len(b.terms)))
}

// Len returns the number of terms added.
func (b *Builder) Len() int { return len(b.ends) }

// At returns the bytes of term i, or false if there is no such term.
func (b *Builder) At(i int) ([]byte, bool) {
	switch {
	case i >= len(b.ends):
		return nil, false
	case i == 0:
		return b.terms[:b.ends[0]], true
	}
	return b.terms[b.ends[i-1]:b.ends[i]], true
}

// Plain returns a new plain block of the terms added.
func (b *Builder) Plain() []byte {
	block := make([]byte, 0, 2+4*len(b.ends)+len(b.terms))
	block = binary.LittleEndian.AppendUint16(block, uint16(len(b.ends)))
	for _, end := range b.ends {
		block = binary.LittleEndian.AppendUint32(block, end)
	}
	return append(block, b.terms...)
}

// Checked returns a new checked block of the terms added, without compressing them.
func (b *Builder) Checked() []byte { return b.checked(0) }

func (b *Builder) checked(table uint32) []byte {
	count, width := uint16(len(b.ends))|flagChecked, 2
	if len(b.terms) > math.MaxUint16 {
		count, width = count|flagWide, 4
	}
	block := make([]byte, 0, headerSize+width*len(b.ends)+len(b.terms)+crc32.Size)
	block = binary.LittleEndian.AppendUint16(block, count)
	block = binary.LittleEndian.AppendUint32(block, table)
	for _, end := range b.ends {
		if width == 2 {
			block = binary.LittleEndian.AppendUint16(block, uint16(end))
		} else {
			block = binary.LittleEndian.AppendUint32(block, end)
		}
	}
	block = append(block, b.terms...)
	return binary.LittleEndian.AppendUint32(block, crc32.Checksum(block, castagnoli))
}

// Reset empties the builder.
func (b *Builder) Reset() { b.ends, b.terms = b.ends[:0], b.terms[:0] }
