package grid

import (
	"iter"
	"math"
	"slices"
)

// ByID stands for the record's id where a field is asked for.
const ByID = "id"

// Rows returns the selected rows in the order of a field's first value in the alphabet, or for "" as they were
// added. Blank cells come last in either direction.
func (s *Selection) Rows(field string, descending bool) []int32 {
	const blank = math.MaxInt32
	ranks := slices.Repeat([]int32{blank}, len(s.items))
	for row, rank := range s.rowRanks(field) {
		ranks[row] = min(ranks[row], rank)
	}
	// A row's rank and number make one integer, which sorts fastest.
	ranked := make([]int64, 0, s.Total)
	for row, rank := range ranks {
		if descending && rank != blank {
			rank = -rank
		}
		if s.kept[row] {
			ranked = append(ranked, int64(rank)<<32|int64(row))
		}
	}
	slices.Sort(ranked)
	rows := make([]int32, len(ranked))
	for i, key := range ranked {
		rows[i] = int32(key)
	}
	return rows
}

// rowRanks yields a row and a rank for each value of a field.
func (s *Selection) rowRanks(field string) iter.Seq2[int32, int32] {
	if field == ByID {
		return s.idRanks
	}
	col := s.column(s.reader, field)
	ranks := s.ranks(s.reader, field)
	return func(yield func(int32, int32) bool) {
		for _, cell := range col.cells {
			if !yield(cell.row, ranks[cell.label]) {
				return
			}
		}
	}
}

func (s *Selection) idRanks(yield func(int32, int32) bool) {
	keys := make([]string, len(s.items))
	s.lock.Lock()
	for id, row := range s.rowsByID(s.reader) {
		keys[row] = SortKey(id)
	}
	s.lock.Unlock()
	for row, rank := range ranksOf(keys) {
		if !yield(int32(row), rank) {
			return
		}
	}
}

// Count is how many of the selected records have a value.
type Count struct {
	Label   string
	Records int
	// IRI is the value's, if it has one. It is set only by [Selection.Headings].
	IRI string

	label int32
}

// Values counts a field's values, in no order.
func (s *Selection) Values(field string) (counts []Count) {
	col := s.column(s.reader, field)
	records := make([]int, len(col.labels))
	// A record may have one text twice, in two languages or in public and in private.
	seen, lastRow := []int32{}, int32(-1)
	cells := col.cells
	if byRow := func(a, b cell) int { return int(a.row - b.row) }; !slices.IsSortedFunc(cells, byRow) {
		cells = slices.SortedFunc(slices.Values(cells), byRow)
	}
	for _, cell := range cells {
		if cell.row != lastRow {
			seen, lastRow = seen[:0], cell.row
		}
		if s.kept[cell.row] && !slices.Contains(seen, cell.label) {
			seen = append(seen, cell.label)
			records[cell.label]++
		}
	}
	counts = make([]Count, 0, min(len(records), len(cells)))
	for label, n := range records {
		if n > 0 {
			counts = append(counts, Count{Label: col.labels[label], Records: n, label: int32(label)})
		}
	}
	return counts
}

// Headings is [Selection.Values] with the values' IRIs.
func (s *Selection) Headings(field string) []Count {
	counts, col := s.Values(field), s.column(s.reader, field)
	for i, count := range counts {
		if term := s.reader.Snapshot.Term(col.values[count.label]); term.IsIRI() {
			counts[i].IRI = term.Value()
		}
	}
	return counts
}

// MostUsedFirst orders counts.
func MostUsedFirst(a, b Count) int { return b.Records - a.Records }

// Count returns how many of the selected records meet one more condition.
func (s *Selection) Count(condition Condition) (count int, _ error) {
	meets := make([]bool, len(s.kept))
	err := s.mark(condition, meets)
	for row, isKept := range s.kept {
		if isKept && meets[row] {
			count++
		}
	}
	return count, err
}
