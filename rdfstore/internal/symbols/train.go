package symbols

import (
	"bytes"
	"cmp"
	"slices"
)

const (
	// rounds is enough for symbols to double to their full length, and then to settle.
	rounds = 7
	// sampleLength is how much of each text is looked at.
	sampleLength = 400
)

// Train returns an encoder that suits some texts. Each round encodes them with the table so far,
// and keeps the symbols, and the pairs of neighbouring symbols, that would cover the most bytes.
func Train(texts [][]byte) *Encoder {
	e := NewEncoder(new(Table))
	c := &counts{pairs: make([]uint16, units*units)}
	var codes []byte
	for round := range rounds {
		for _, text := range texts {
			codes = e.Append(codes[:0], text[:min(len(text), sampleLength)])
			c.add(codes)
		}
		e.reset(c.takeBest(e.Table, round < rounds-1))
	}
	return e
}

// A unit is a code or, from 256 on, an escaped byte.
const units = 512

// counts says how often each unit, and each pair of units, was used in a round.
type counts struct {
	singles [units]int
	pairs   []uint16
	// repeated lists the pairs that were used more than once.
	repeated []int
}

func (c *counts) add(codes []byte) {
	previous := -1
	for i := 0; i < len(codes); i++ {
		unit := int(codes[i])
		if unit == escape {
			i++
			unit = 256 + int(codes[i])
		}
		c.singles[unit]++
		if pair := previous*units + unit; previous >= 0 && c.pairs[pair] < 1<<16-1 {
			c.pairs[pair]++
			if c.pairs[pair] == 2 {
				c.repeated = append(c.repeated, pair)
			}
		}
		previous = unit
	}
}

type symbol struct {
	text   [longest]byte
	length int
}

// followedBy returns the symbol with as much of a unit's text added as fits.
func (s symbol) followedBy(t *Table, unit int) symbol {
	text := []byte{byte(unit)}
	if unit < 256 {
		text = t.text[unit][:t.length[unit]]
	}
	s.length += copy(s.text[s.length:], text)
	return s
}

// joinsDigits reports whether a symbol has a digit on each side of a place. Such a symbol is most
// likely a part of some serial numbers, and soon of no use.
func (s symbol) joinsDigits(place int) bool {
	isDigit := func(b byte) bool { return '0' <= b && b <= '9' }
	return isDigit(s.text[place-1]) && isDigit(s.text[place])
}

// takeBest returns the next table, and clears the counts.
func (c *counts) takeBest(t *Table, withPairs bool) *Table {
	// A byte without a symbol costs two, and is needed wherever longer symbols fail.
	const singleByteWeight = 4
	gains := make(map[symbol]int, units+len(c.repeated))
	for unit, count := range c.singles {
		s := symbol{}.followedBy(t, unit)
		if s.length == 1 {
			count *= singleByteWeight
		}
		if count > 0 {
			gains[s] += count * s.length
		}
	}
	for _, pair := range c.repeated {
		first := symbol{}.followedBy(t, pair/units)
		if both := first.followedBy(t, pair%units); withPairs && both != first && !both.joinsDigits(first.length) {
			gains[both] += int(c.pairs[pair]) * both.length
		}
	}
	clear(c.pairs)
	c.singles, c.repeated = [units]int{}, c.repeated[:0]
	return tableOfBest(gains)
}

func tableOfBest(gains map[symbol]int) *Table {
	type candidate struct {
		symbol
		gain int
	}
	ranked := make([]candidate, 0, len(gains))
	for s, gain := range gains {
		ranked = append(ranked, candidate{s, gain})
	}
	slices.SortFunc(ranked, func(a, b candidate) int {
		if a.gain != b.gain {
			return b.gain - a.gain
		}
		return cmp.Or(a.length-b.length, bytes.Compare(a.text[:], b.text[:]))
	})
	table := new(Table)
	for _, best := range ranked[:min(len(ranked), escape)] {
		table.add(best.text[:best.length])
	}
	return table
}
