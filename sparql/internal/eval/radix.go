package eval

import (
	"cmp"
	"math/bits"
	"slices"
)

// rowSorter puts the rows of a batch in the order of one column.
type rowSorter struct{ rows, spare []int32 }

// all returns the rows of a batch of some length, in their own order.
func (s *rowSorter) all(n int) []int32 {
	s.rows = resize(s.rows, n)
	for i := range s.rows {
		s.rows[i] = int32(i)
	}
	return s.rows
}

// sort orders rows by their ids in a column, which may be nil. It may change
// the slice, and its result is valid until the next call.
func (s *rowSorter) sort(rows []int32, column []id) []int32 {
	if column == nil {
		return rows
	}
	var differing id
	sorted := true
	for i := 1; i < len(rows); i++ {
		previous, current := column[rows[i-1]], column[rows[i]]
		differing, sorted = differing|(previous^current), sorted && previous <= current
	}
	const digitBits, fewRows = 11, 128
	if sorted {
		return rows
	}
	if len(rows) < fewRows {
		slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(column[a], column[b]) })
		return rows
	}
	s.spare = resize(s.spare, len(rows))
	from, to := rows, s.spare
	for differing != 0 {
		shift := bits.TrailingZeros64(uint64(differing))
		const mask = 1<<digitBits - 1
		differing &^= mask << shift
		var starts [mask + 1]int32
		for _, row := range from {
			starts[column[row]>>shift&mask]++
		}
		var total int32
		for digit, count := range starts {
			starts[digit], total = total, total+count
		}
		for _, row := range from {
			digit := column[row] >> shift & mask
			to[starts[digit]] = row
			starts[digit]++
		}
		from, to = to, from
	}
	return from
}
