package rdfstore

import (
	"slices"
	"strings"
)

// heldRows is the writes to one table since the last flush. Keys and values are
// copied into long chunks: as millions of objects of their own they would cost the
// collector a cache miss each, in every cycle of a large transaction.
type heldRows struct {
	// rows are in order of arrival, which tends to be near the order of key.
	rows   []row
	places map[string]int

	keys   strings.Builder
	values []byte
}

// row is a write to a table. A nil value is a deletion.
type row struct {
	key   string
	value []byte
}

func (h *heldRows) set(key string, value []byte) {
	place, held := h.places[key]
	if !held {
		place, key = len(h.rows), h.copyKey(key)
		h.places[key], h.rows = place, append(h.rows, row{key: key})
	}
	h.rows[place].value = h.copyValue(value)
}

// get returns the value held for a key. The receiver may be nil.
func (h *heldRows) get(key string) (value []byte, held bool) {
	if h == nil {
		return nil, false
	}
	place, held := h.places[key]
	if !held {
		return nil, false
	}
	return h.rows[place].value, true
}

// take returns the rows in order of key. Nothing may be set or got afterwards.
func (h *heldRows) take() []row {
	h.places = nil
	slices.SortFunc(h.rows, func(a, b row) int { return strings.Compare(a.key, b.key) })
	return h.rows
}

func (h *heldRows) copyKey(key string) string {
	if size := h.keys.Cap(); size-h.keys.Len() < len(key) {
		h.keys.Reset()
		h.keys.Grow(nextChunk(size, len(key)))
	}
	h.keys.WriteString(key)
	return h.keys.String()[h.keys.Len()-len(key):]
}

func (h *heldRows) copyValue(value []byte) []byte {
	if len(value) == 0 {
		return value
	}
	if size := cap(h.values); size-len(h.values) < len(value) {
		h.values = make([]byte, 0, nextChunk(size, len(value)))
	}
	h.values = append(h.values, value...)
	return h.values[len(h.values)-len(value):]
}

// nextChunk returns the size of the chunk that follows one of a size, and must take
// n bytes. Chunks start small, as most transactions are.
func nextChunk(size, n int) int {
	const largest = 1 << 20
	return max(n, min(2*size, largest))
}
