// Package codec writes and reads the binary rows of a store's tables.
//
// A row is a sequence of varints and strings, each string after its length. A reader
// ignores what follows the parts that it knows, so later releases can add to a row.
package codec

import "encoding/binary"

// Encoder builds a row.
type Encoder struct{ Data []byte }

// Number appends a number.
func (e *Encoder) Number(n uint64) { e.Data = binary.AppendUvarint(e.Data, n) }

// Hash appends a number whose bits are all significant.
func (e *Encoder) Hash(n uint64) { e.Data = binary.BigEndian.AppendUint64(e.Data, n) }

// Flags appends up to 64 truth values as one number, the first in its lowest bit.
func (e *Encoder) Flags(flags ...*bool) {
	var bits uint64
	for bit, flag := range flags {
		if *flag {
			bits |= 1 << bit
		}
	}
	e.Number(bits)
}

// Text appends a string.
func (e *Encoder) Text(text string) {
	e.Number(uint64(len(text)))
	e.Data = append(e.Data, text...)
}

// Bytes appends bytes in the same form as a string.
func (e *Encoder) Bytes(data []byte) {
	e.Number(uint64(len(data)))
	e.Data = append(e.Data, data...)
}

// Texts appends a list of strings.
func (e *Encoder) Texts(list []string) {
	e.Number(uint64(len(list)))
	for _, text := range list {
		e.Text(text)
	}
}

// Hashes appends a list of hashes.
func (e *Encoder) Hashes(list []uint64) {
	e.Number(uint64(len(list)))
	for _, hash := range list {
		e.Hash(hash)
	}
}

// Decoder reads a row. Past the row's end it gives zero values, and sets Failed.
type Decoder struct {
	Rest   []byte
	Failed bool
}

// More reports whether any of the row is left.
func (d *Decoder) More() bool { return len(d.Rest) > 0 }

func (d *Decoder) take(n uint64) []byte {
	if n > uint64(len(d.Rest)) {
		d.Rest, d.Failed = nil, true
		return nil
	}
	taken := d.Rest[:n:n]
	d.Rest = d.Rest[n:]
	return taken
}

// Number reads a number.
func (d *Decoder) Number() uint64 {
	value, n := binary.Uvarint(d.Rest)
	if n <= 0 {
		d.Rest, d.Failed = nil, true
		return 0
	}
	d.Rest = d.Rest[n:]
	return value
}

// Hash reads what [Encoder.Hash] wrote.
func (d *Decoder) Hash() uint64 {
	data := d.take(8)
	if data == nil {
		return 0
	}
	return binary.BigEndian.Uint64(data)
}

// Flags reads what [Encoder.Flags] wrote.
func (d *Decoder) Flags(flags ...*bool) {
	bits := d.Number()
	for bit, flag := range flags {
		*flag = bits>>bit&1 == 1
	}
}

// Bytes reads bytes, which share the row's memory.
func (d *Decoder) Bytes() []byte { return d.take(d.Number()) }

// Text reads a string.
func (d *Decoder) Text() string { return string(d.Bytes()) }

// Texts reads a list of strings.
func (d *Decoder) Texts() (list []string) {
	for n := d.Number(); n > 0 && !d.Failed; n-- {
		list = append(list, d.Text())
	}
	return list
}

// Hashes reads a list of hashes.
func (d *Decoder) Hashes() (list []uint64) {
	for n := d.Number(); n > 0 && !d.Failed; n-- {
		list = append(list, d.Hash())
	}
	return list
}

// List reads a length, and then that many items.
func List[T any](d *Decoder, read func() T) (list []T) {
	for n := d.Number(); n > 0 && !d.Failed; n-- {
		list = append(list, read())
	}
	return list
}

// SortableKey returns a number as a key that sorts as numbers do.
func SortableKey(n uint64) string { return string(binary.BigEndian.AppendUint64(nil, n)) }

// KeyNumber returns the number with which a key begins.
func KeyNumber(key string) uint64 {
	d := Decoder{Rest: []byte(key)}
	return d.Hash()
}
