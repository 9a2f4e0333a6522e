package termblock

import (
	"encoding/binary"

	"github.com/bifolium/bifolium/rdfstore/internal/symbols"
)

// In a compressed block, a term opens with the length of the prefix that it shares with an earlier
// term, its model. Unless that is 0, the model's place follows. Then come the codes of the rest.
const (
	// shortestPrefix is worth the two bytes, and the time to read the model.
	shortestPrefix = 16
	// longestModel keeps long texts from being read for the sake of their first words.
	longestModel = 255
	// deepest is the most models that are read for one term.
	deepest = 2
)

// Expand appends term i of a compressed block to dst. It reports false if there is no such term.
func (b *Block) Expand(dst []byte, i int, table *symbols.Table) ([]byte, bool) {
	data, ok := b.At(i)
	switch {
	case !ok || len(data) == 0:
		return dst, false
	case data[0] == 0:
		return table.Expand(dst, data[1:]), true
	case len(data) == 1 || int(data[1]) >= i:
		return dst, false
	}
	end := len(dst) + int(data[0])
	if dst, ok = b.Expand(dst, int(data[1]), table); !ok || len(dst) < end {
		return dst, false
	}
	return table.Expand(dst[:end], data[2:]), true
}

// Form returns the first byte of term i of a compressed block, or false if there is no such term.
func (b *Block) Form(i int, table *symbols.Table) (byte, bool) {
	data, ok := b.At(i)
	switch {
	case !ok || len(data) == 0:
		return 0, false
	case data[0] == 0:
		return table.First(data[1:]), true
	case len(data) == 1 || int(data[1]) >= i:
		return 0, false
	}
	return b.Form(int(data[1]), table)
}

type prefix struct{ length, model, depth uint8 }

// Split finds a model for each term that has one, and returns the rests that a table of symbols has
// to compress. They are valid until the builder changes.
func (b *Builder) Split() [][]byte {
	b.rests = b.rests[:0]
	var models models
	for i := range b.ends {
		term, _ := b.At(i)
		b.prefixes[i] = prefix{}
		if len(term) >= shortestPrefix {
			b.prefixes[i] = models.match(b, i, term[:min(len(term), longestModel)], len(term) <= longestModel)
		}
		b.rests = append(b.rests, term[b.prefixes[i].length:])
	}
	return b.rests
}

// models holds, by the hash of their first 8, 16, 24... bytes, one more than the place of the
// first terms that began so.
type models [1 << 12]uint16

// match returns the prefix of term i. If it may serve as a model, it adds it.
func (m *models) match(b *Builder, i int, term []byte, mayServe bool) (best prefix) {
	const word, mostWords = 8, 12
	var hash uint64
	var free [mostWords]*uint16
	unmatched, found := free[:0], 0
	for at := 0; at+word <= len(term) && at < word*mostWords; at += word {
		hash = (hash ^ hash>>32 ^ binary.LittleEndian.Uint64(term[at:])) * 0x9E3779B97F4A7C15
		slot := &m[hash>>52]
		switch {
		case *slot == 0:
			unmatched = append(unmatched, slot)
		case len(unmatched) == 0:
			found = int(*slot)
		}
	}
	if found > 0 {
		model, _ := b.At(found - 1)
		if length := sharedLength(model, term); length >= shortestPrefix {
			best = prefix{uint8(length), uint8(found - 1), b.prefixes[found-1].depth + 1}
		}
	}
	if mayServe && best.depth < deepest {
		for _, slot := range unmatched {
			*slot = uint16(i + 1)
		}
	}
	return best
}

func sharedLength(a, b []byte) (n int) {
	limit := min(len(a), len(b))
	for n+8 <= limit && binary.LittleEndian.Uint64(a[n:]) == binary.LittleEndian.Uint64(b[n:]) {
		n += 8
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

// Compressed returns a new checked block of the terms as [Builder.Split] last cut them, in the
// codes of the table with a number. It is not compressed if that would make it longer.
func (b *Builder) Compressed(encoder *symbols.Encoder, table uint32) []byte {
	if b.spare == nil {
		b.spare = new(Builder)
	}
	packed := b.spare
	packed.Reset()
	for i, rest := range b.rests {
		p := b.prefixes[i]
		packed.terms = append(packed.terms, p.length)
		if p.length > 0 {
			packed.terms = append(packed.terms, p.model)
		}
		packed.terms = encoder.Append(packed.terms, rest)
		packed.ends = append(packed.ends, uint32(len(packed.terms)))
	}
	if len(packed.terms) >= len(b.terms) {
		return b.Checked()
	}
	return packed.checked(table)
}
