package rdfstore

import (
	"bytes"
	"context"

	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// largestBlock is the number of keys past which a block is split.
const largestBlock = block.Size * 3 / 2

// blocksAtOnce is how many blocks of merged keys gather before they are written.
const blocksAtOnce = 8

// indexWriter merges sorted changes into an index, a block at a time.
type indexWriter struct {
	session *session
	index   *bucket
	// count, if set, is told by how many keys each value of the first column has
	// grown or shrunk, in one or more parts.
	count func(first ID, growth int)

	// watch, if set, is told of each key that is really added or removed.
	watch func(key Key, added bool)

	more  changes
	batch []Key

	old, merged      []Key
	scratch          []byte
	first            ID
	growth           int
	whole, rewritten int // blocks
}

func (w *indexWriter) apply(ctx context.Context, sorted changes) error {
	if sorted == nil {
		return nil
	}
	var stop func()
	w.more, stop = readAhead(sorted)
	defer stop()
	cursor := w.session.indexCursor(w.index)
	for w.refill() {
		next := w.batch[0]
		next[3] >>= 1
		w.old = w.old[:0]
		if data := cursor.seek(next); data != nil {
			w.old = w.session.decode(w.old, data)
		}
		if err := w.mergeBlock(ctx, cursor.fence); err != nil {
			return err
		}
	}
	w.reportGrowth()
	return w.session.Err()
}

// fillPercent says how full bbolt should make the pages that it splits: full
// where keys were appended in bulk, and with room to grow where they were
// scattered among others.
func fillPercent(appended, scattered int) float64 {
	const roomy = 0.6
	return roomy + (1-roomy)*float64(appended)/float64(appended+scattered)
}

func (w *indexWriter) refill() bool {
	if len(w.batch) == 0 {
		w.batch = w.more()
	}
	return len(w.batch) > 0
}

// mergeBlock applies the changes up to fence to the block in w.old.
func (w *indexWriter) mergeBlock(ctx context.Context, fence Key) error {
	old, changed := w.old, false
	w.merged = w.merged[:0]
	var key Key
	for ; w.refill(); w.batch = w.batch[1:] {
		// The key is set a column at a time, as a copy of a key that was just written stalls the processor.
		marked := &w.batch[0]
		key[0], key[1], key[2], key[3] = marked[0], marked[1], marked[2], marked[3]>>1
		remove := marked[3]&1 == 1
		if fence.less(&key) {
			break
		}
		for len(old) > 0 && old[0].less(&key) {
			w.merged, old = append(w.merged, old[0]), old[1:]
		}
		switch present := len(old) > 0 && old[0] == key; {
		case present && remove:
			old, changed = old[1:], true
			w.note(&key, -1)
		case !present && !remove:
			w.merged, changed = append(w.merged, *marked), true
			w.merged[len(w.merged)-1][3] = key[3]
			w.note(&key, 1)
		}
		if changed && len(w.merged) >= blocksAtOnce*block.Size {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.writeWhole()
		}
	}
	if changed {
		w.writeWhole()
		w.rewritten++
		for w.merged = append(w.merged, old...); len(w.merged) > largestBlock; {
			w.split(min(block.Size, len(w.merged)/2))
		}
		w.write(fence, w.merged)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return w.session.Err()
}

// writeWhole writes full blocks of the merged keys, and leaves one or two blocks of them.
func (w *indexWriter) writeWhole() {
	rest := w.merged
	for ; len(rest) >= 2*block.Size; rest = rest[block.Size:] {
		w.whole++
		w.write(rest[block.Size-1], rest[:block.Size])
	}
	w.merged = append(w.merged[:0], rest...)
}

// split writes the first n merged keys as a block of their own.
func (w *indexWriter) split(n int) {
	w.write(w.merged[n-1], w.merged[:n])
	w.merged = append(w.merged[:0], w.merged[n:]...)
}

func (w *indexWriter) write(fence Key, keys []Key) {
	var data []byte
	if len(keys) > 0 {
		w.scratch = block.Append(w.scratch[:0], keys)
		data = bytes.Clone(w.scratch)
	}
	w.scratch = block.AppendFence(w.scratch[:0], fence)
	w.index.FillPercent = fillPercent(w.whole, w.rewritten)
	w.session.put(w.index, w.scratch, data)
}

func (w *indexWriter) note(key *Key, growth int) {
	if key[0] != w.first {
		w.reportGrowth()
		w.first = key[0]
	}
	w.growth += growth
	if w.watch != nil {
		w.watch(*key, growth > 0)
	}
}

func (w *indexWriter) reportGrowth() {
	if w.count != nil && w.growth != 0 {
		w.count(w.first, w.growth)
	}
	w.growth = 0
}
