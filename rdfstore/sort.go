package rdfstore

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bifolium/bifolium/internal/scratch"
)

// sortByColumn sorts keys stably by one column, ignoring its lowest bits. The
// result may be in either slice; the other comes back as the new spare, which
// must have room for all the keys.
func sortByColumn(keys, spare []Key, column int, ignored uint) (sorted, newSpare []Key) {
	const fewKeys, widestDigit = 200, 11
	if len(keys) < fewKeys {
		slices.SortStableFunc(keys, func(a, b Key) int { return cmp.Compare(a[column]>>ignored, b[column]>>ignored) })
		return keys, spare
	}
	column &= 3 // spares the loops below their bounds checks
	var varying ID
	for i := range keys {
		varying |= keys[i][column] ^ keys[0][column]
	}
	spare = spare[:len(keys)]
	for shift := ignored; shift < uint(bits.Len64(uint64(varying))); shift += widestDigit {
		const mask = 1<<widestDigit - 1
		var starts [mask + 1]int32
		for i := range keys {
			starts[keys[i][column]>>shift&mask]++
		}
		var total int32
		for digit, count := range &starts {
			starts[digit], total = total, total+count
		}
		for i := range keys {
			digit := keys[i][column] >> shift & mask
			spare[starts[digit]] = keys[i]
			starts[digit]++
		}
		keys, spare = spare, keys
	}
	return keys, spare
}

// sortedRuns turns changes to quads, in the order in which they were made, into a
// run for each index. It reorders log as it goes.
//
// The sorts are stable, so each order is one column's sort away from another:
// eight sorts do the work of twenty.
func sortedRuns(log []Key, space *sortSpace, to *scratch.Log) (runs [orderCount]run) {
	const subject, predicate, object, graph = 0, 1, 2, 3
	space.reserve(len(log))
	quads, spare := sortByColumn(log, space.spare, graph, 1)
	for _, column := range []int{object, predicate, subject} {
		quads, spare = sortByColumn(quads, spare, column, 0)
	}
	quads = keepLastChanges(quads)
	runs[SPOG] = packRun(to, quads)

	work, spare := sortByColumn(append(space.work[:0], quads...), spare, predicate, 0)
	runs[PSOG] = packInOrder(to, PSOG, work, spare)

	work, spare = sortByColumn(append(work[:0], quads...), spare, graph, 1)
	runs[GSPO] = packInOrder(to, GSPO, work, spare)

	quads, spare = sortByColumn(quads, spare, object, 0)
	runs[OSPG] = packInOrder(to, OSPG, quads, spare)

	quads, spare = sortByColumn(quads, spare, predicate, 0)
	runs[POSG] = packInOrder(to, POSG, quads, spare)
	return runs
}

// sortSpace is the memory that sortedRuns works in, kept from run to run.
type sortSpace struct{ work, spare []Key }

func (s *sortSpace) reserve(n int) {
	s.work, s.spare = slices.Grow(s.work[:0], n), slices.Grow(s.spare[:0], n)
}

func keepLastChanges(sorted []Key) []Key {
	kept := sorted[:0]
	for i := range sorted {
		if i+1 == len(sorted) || !sameKey(&sorted[i], &sorted[i+1]) {
			kept = append(kept, sorted[i])
		}
	}
	return kept
}

func packInOrder(log *scratch.Log, order Order, quads, spare []Key) run {
	keys, c := spare[:len(quads)], order.Columns()
	for i := range quads {
		from, to := &quads[i], &keys[i]
		ids := [4]ID{from[0], from[1], from[2], from[3] >> 1}
		to[0], to[1], to[2], to[3] = ids[c[0]&3], ids[c[1]&3], ids[c[2]&3], ids[c[3]&3]<<1|from[3]&1
	}
	return packRun(log, keys)
}
