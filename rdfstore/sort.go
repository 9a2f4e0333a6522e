package rdfstore

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// width is the type of the ids in keys that are being sorted. Sorting is bound by the speed of memory,
// so ids that fit in 32 bits are sorted as that.
type width interface{ ~uint32 | ~uint64 }

// sortByColumn sorts keys stably by one column, ignoring its lowest bits. The
// result may be in either slice; the other comes back as the new spare, which
// must have room for all the keys.
func sortByColumn[K ~[4]I, I width](keys, spare []K, column int, ignored uint) (sorted, newSpare []K) {
	const fewKeys, widestDigit = 200, 11
	if len(keys) < fewKeys {
		slices.SortStableFunc(keys, func(a, b K) int { return cmp.Compare(a[column]>>ignored, b[column]>>ignored) })
		return keys, spare
	}
	column &= 3 // spares the loops below their bounds checks
	var varying I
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

// sortSpace is the memory that sorting works in, kept from run to run.
type sortSpace struct {
	narrow sorter[uint32]
	wide   sorter[uint64]
}

// sortedRuns turns changes to quads, in the order in which they were made, into a run for each index.
func (s *sortSpace) sortedRuns(changes []Key, to *scratch.Log) [orderCount]run {
	var all ID
	for i := range changes {
		all |= changes[i][0] | changes[i][1] | changes[i][2] | changes[i][3]
	}
	if all <= math.MaxUint32 {
		return s.narrow.sortedRuns(changes, to)
	}
	return s.wide.sortedRuns(changes, to)
}

type sorter[I width] struct{ quads, work, spare [][4]I }

// sortedRuns uses that the sorts are stable, so each order is one column's sort away from another:
// eight sorts do the work of twenty.
func (s *sorter[I]) sortedRuns(changes []Key, to *scratch.Log) (runs [orderCount]run) {
	const subject, predicate, object, graph = 0, 1, 2, 3
	n := len(changes)
	s.quads, s.work, s.spare = slices.Grow(s.quads[:0], n)[:n], slices.Grow(s.work[:0], n), slices.Grow(s.spare[:0], n)
	for i := range changes {
		from, to := &changes[i], &s.quads[i]
		to[0], to[1], to[2], to[3] = I(from[0]), I(from[1]), I(from[2]), I(from[3])
	}
	quads, spare := sortByColumn(s.quads, s.spare, graph, 1)
	for _, column := range []int{object, predicate, subject} {
		quads, spare = sortByColumn(quads, spare, column, 0)
	}
	quads = keepLastChanges(quads)
	runs[SPOG] = packRun(to, SPOG, quads)

	work, spare := sortByColumn(append(s.work[:0], quads...), spare, predicate, 0)
	runs[PSOG] = packRun(to, PSOG, work)

	work, spare = sortByColumn(append(work[:0], quads...), spare, graph, 1)
	runs[GSPO] = packRun(to, GSPO, work)

	quads, spare = sortByColumn(quads, spare, object, 0)
	runs[OSPG] = packRun(to, OSPG, quads)

	quads, _ = sortByColumn(quads, spare, predicate, 0)
	runs[POSG] = packRun(to, POSG, quads)
	return runs
}

func keepLastChanges[I width](sorted [][4]I) [][4]I {
	kept := sorted[:0]
	for i := range sorted {
		quad, next := &sorted[i], &sorted[min(i+1, len(sorted)-1)]
		if quad == next || quad[2] != next[2] || quad[1] != next[1] || quad[0] != next[0] || quad[3]>>1 != next[3]>>1 {
			kept = append(kept, *quad)
		}
	}
	return kept
}

// packRun adds changes to quads, sorted for an index, to a log as keys of that index.
func packRun[I width](log *scratch.Log, order Order, quads [][4]I) run {
	const length = 4 * block.Size
	start, c := log.Size(), order.Columns()
	keys := make([]Key, min(length, len(quads)))
	var packed []byte
	for part := range slices.Chunk(quads, length) {
		for i := range part {
			from, to := &part[i], &keys[i]
			ids := [4]ID{ID(from[0]), ID(from[1]), ID(from[2]), ID(from[3] >> 1)}
			to[0], to[1], to[2], to[3] = ids[c[0]&3], ids[c[1]&3], ids[c[2]&3], ids[c[3]&3]<<1|ID(from[3]&1)
		}
		packed = block.Append(packed[:0], keys[:len(part)])
		log.Append(packed)
	}
	return run{start, log.Size()}
}
