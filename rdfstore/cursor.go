package rdfstore

import (
	"math"

	bolt "go.etcd.io/bbolt"

	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// Cursor reads ranges of one index in ascending order. It keeps the block that it
// last decoded, so a series of ascending seeks costs little more than one scan,
// and skips what lies between: reuse a cursor, and sort its probes.
type Cursor struct {
	session *session
	index   *bucket
	filter  *graphFilter
	order   Order

	// blocks is at the block with the fence, if the session is still in the generation.
	blocks     *bolt.Cursor
	generation int

	// keys holds every visible key of the index from low to fence, as of the
	// session's flush number loadedAt.
	keys []Key
	// decoded is the cursor's own memory, in which keys is unless that is the filter's excerpt.
	decoded    []Key
	low, fence Key
	loadedAt   int

	at      int // in keys, where the rest of the range begins
	end     Key // the last key of the range
	scratch []byte
}

// Cursor returns a cursor on an index. Call Seek before Next, and again after a
// [Tx.Flush].
func (s *Snapshot) Cursor(order Order) *Cursor {
	cursor := s.indexCursor(s.indexes[order])
	cursor.filter, cursor.order = s.filter, order
	return cursor
}

func (s *session) indexCursor(index *bucket) *Cursor {
	return &Cursor{session: s, index: index, loadedAt: -1}
}

// Seek selects the keys that begin with the first n columns of prefix.
func (c *Cursor) Seek(prefix Key, n int) {
	prefix.fill(&prefix, n, 0)
	c.selectFrom(&prefix, n)
}

// SeekFrom selects the keys, from start on, that share its first n columns.
func (c *Cursor) SeekFrom(start Key, n int) { c.selectFrom(&start, n) }

func (c *Cursor) selectFrom(start *Key, n int) {
	c.end.fill(start, n, math.MaxUint64)
	if c.loadedAt != c.session.flushes || start.less(&c.low) || c.fence.less(start) {
		c.moveTo(*start)
	}
	c.at = c.find(start)
}

// moveTo loads the keys about one.
func (c *Cursor) moveTo(start Key) {
	if all, ok := c.filter.excerptIn(c.order); ok {
		c.keys, c.low, c.fence, c.at, c.loadedAt = all, Key{}, lastKey(), 0, c.session.flushes
		return
	}
	c.load(c.seek(start))
	c.low = start
	if len(c.keys) > 0 && c.keys[0].less(&start) {
		c.low = c.keys[0]
	}
}

// Next returns the next keys of the range, or nil when there are no more. They
// are valid until the next call on the cursor, and must not be changed.
func (c *Cursor) Next() []Key {
	for {
		start := c.at
		if n := len(c.keys); start < n && !c.end.less(&c.keys[n-1]) {
			c.at = n
		}
		for c.at < len(c.keys) && !c.end.less(&c.keys[c.at]) {
			c.at++
		}
		if c.at > start {
			return c.keys[start:c.at:c.at]
		}
		if !c.fence.less(&c.end) {
			return nil
		}
		c.load(c.step())
	}
}

// Skip passes over at most n keys of the range, and returns how many that was. If
// no graph is hidden, it does not decode the blocks that it passes.
func (c *Cursor) Skip(n int) (skipped int) {
	wholeBlocks := c.hidesNothing()
	for {
		for c.at < len(c.keys) && skipped < n && !c.end.less(&c.keys[c.at]) {
			c.at, skipped = c.at+1, skipped+1
		}
		if skipped == n || !c.fence.less(&c.end) {
			return skipped
		}
		data := c.step()
		for wholeBlocks && c.fence.less(&c.end) && block.Len(data) <= n-skipped {
			skipped += block.Len(data)
			data = c.step()
		}
		c.load(data)
	}
}

func (c *Cursor) hidesNothing() bool {
	cursor := c.session.graphs.Cursor()
	for key, count := c.session.seek(cursor, nil); key != nil && c.filter != nil; key, count = c.session.next(cursor) {
		if decodeNumber(count) > 0 && !c.filter.shows(ID(decodeNumber(key))) {
			return false
		}
	}
	return true
}

// find returns the place of the first key that is not less than target.
func (c *Cursor) find(target *Key) int {
	// Sorted probes mostly land at or just after the end of the last range.
	const nearby = 4
	low, high := 0, len(c.keys)
	if c.at > 0 && c.keys[c.at-1].less(target) {
		low = c.at
		if low == high || !c.keys[low].less(target) {
			return low
		}
		if low+nearby < high && !c.keys[low+nearby].less(target) {
			high = low + nearby
		}
	}
	for low < high {
		if middle := int(uint(low+high) >> 1); c.keys[middle].less(target) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// seek moves to the block that could hold a key and returns it, still to be loaded.
func (c *Cursor) seek(key Key) []byte {
	if c.blocks == nil || c.generation != c.session.generation {
		c.blocks, c.generation = c.index.Cursor(), c.session.generation
	}
	c.scratch = block.AppendFence(c.scratch[:0], key)
	return c.enter(c.session.seek(c.blocks, c.scratch))
}

// step moves to the next block and returns it, still to be loaded.
func (c *Cursor) step() []byte {
	c.low = c.fence
	c.low[3]++
	if c.generation != c.session.generation {
		return c.seek(c.low)
	}
	return c.enter(c.session.next(c.blocks))
}

// enter notes the fence of the block at which bbolt's cursor has arrived.
func (c *Cursor) enter(fence, data []byte) []byte {
	c.fence = lastKey()
	if fence == nil {
		return nil
	}
	key, err := block.ParseFence[Key](fence)
	if err != nil {
		c.session.damaged(err)
		return nil
	}
	c.fence = key
	return data
}

func (c *Cursor) load(data []byte) {
	c.keys, c.at, c.loadedAt = nil, 0, c.session.flushes
	if data != nil {
		c.decoded = c.session.decode(c.decoded, data)
		c.keys = c.filter.keep(c.decoded, c.order)
	}
}

func (s *session) decode(buffer []Key, data []byte) []Key {
	keys, err := block.Decode(buffer, data)
	if err != nil {
		s.damaged(err)
	}
	return keys
}
