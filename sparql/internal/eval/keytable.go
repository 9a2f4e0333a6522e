package eval

import (
	"math/bits"
	"slices"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// goldenRatio spreads consecutive ids evenly over a table.
const goldenRatio = 0x9E3779B97F4A7C15

// keyTable numbers the different tuples of ids that it is shown, from 0.
type keyTable struct {
	width, count int
	// keys holds the tuples one after another.
	keys []id
	// slots is open-addressed. A slot holds the high half of a tuple's hash, and
	// below it the tuple's number plus one. There are none so long as the tuples come
	// in rising order, as they do from an index, since only the last can recur.
	slots []uint64

	tuple   []id
	numbers []int32
}

func newKeyTable(width int) *keyTable {
	return &keyTable{width: width, tuple: make([]id, width)}
}

func (t *keyTable) reset() {
	t.count, t.keys, t.slots = 0, t.keys[:0], t.slots[:0]
}

func (t *keyTable) bytes() int { return (cap(t.keys) + cap(t.slots)) * idBytes }

func (t *keyTable) key(number int) []id { return t.keys[number*t.width : (number+1)*t.width] }

// halfHash returns the 32 bits of a tuple's hash that are kept.
func halfHash(tuple []id) (hash uint64) {
	for _, value := range tuple {
		hash = (hash ^ hash>>29 ^ uint64(value)) * goldenRatio
	}
	return hash >> 32
}

// locate returns the slot where a tuple is or belongs.
func (t *keyTable) locate(tuple []id, hash uint64) *uint64 {
	for place := t.home(hash); ; place = (place + 1) & (len(t.slots) - 1) {
		slot := &t.slots[place]
		if *slot == 0 || *slot>>32 == hash && slices.Equal(t.key(int(uint32(*slot))-1), tuple) {
			return slot
		}
	}
}

func (t *keyTable) home(hash uint64) int { return int(hash * uint64(len(t.slots)) >> 32) }

// find returns a tuple's number, or -1.
func (t *keyTable) find(tuple []id) int {
	if len(t.slots) == 0 {
		t.index()
	}
	return int(uint32(*t.locate(tuple, halfHash(tuple)))) - 1
}

// add returns a tuple's number, and whether it is new.
func (t *keyTable) add(tuple []id) (number int, isNew bool) {
	if len(t.slots) == 0 {
		order := 1
		if t.count > 0 {
			order = slices.Compare(tuple, t.key(t.count-1))
		}
		if order > 0 {
			t.push(tuple)
		}
		if order >= 0 {
			return t.count - 1, order > 0
		}
		t.index()
	}
	hash := halfHash(tuple)
	slot := t.locate(tuple, hash)
	if *slot != 0 {
		return int(uint32(*slot)) - 1, false
	}
	t.push(tuple)
	if *slot = hash<<32 | uint64(t.count); 3*t.count > 2*len(t.slots) {
		t.grow()
	}
	return t.count - 1, true
}

func (t *keyTable) push(tuple []id) {
	t.keys = append(reserve(t.keys, t.width), tuple...)
	t.count++
}

func (t *keyTable) index() {
	t.slots = resize(t.slots, 8<<bits.Len(uint(t.count/4)))
	clear(t.slots)
	for number := range t.count {
		t.insert(halfHash(t.key(number))<<32 | uint64(number+1))
	}
}

func (t *keyTable) grow() {
	// Growing costs most while a table is small enough for memory not to matter.
	const small = 1 << 18
	old, size := t.slots, 2*len(t.slots)
	if size < small {
		size *= 2
	}
	t.slots = make([]uint64, size)
	for _, slot := range old {
		if slot != 0 {
			t.insert(slot)
		}
	}
}

func (t *keyTable) insert(slot uint64) {
	place := t.home(slot >> 32)
	for t.slots[place] != 0 {
		place = (place + 1) & (len(t.slots) - 1)
	}
	t.slots[place] = slot
}

// addRows adds each solution's values for some variables, and returns their
// numbers, which are valid until the next call.
func (t *keyTable) addRows(in *batch, vars []algebra.Var) []int32 {
	t.numbers = resize(t.numbers, in.rows)
	// First mark where the tuple changes, a column at a time: indexes give runs.
	clear(t.numbers)
	t.numbers[0] = 1
	for _, v := range vars {
		column := in.columns[v]
		for row := 1; row < len(column); row++ {
			if column[row] != column[row-1] {
				t.numbers[row] = 1
			}
		}
	}
	number := 0
	for row, changed := range t.numbers {
		if changed != 0 {
			for i, v := range vars {
				t.tuple[i] = in.at(v, row)
			}
			number, _ = t.add(t.tuple)
		}
		t.numbers[row] = int32(number)
	}
	return t.numbers
}

// firstRows appends the rows at which the tuples numbered from next on appear
// for the first time.
func firstRows(rows, numbers []int32, next int) []int32 {
	rows = reserve(rows, len(numbers))
	for row, number := range numbers {
		if int(number) == next {
			rows, next = append(rows, int32(row)), next+1
		}
	}
	return rows
}
