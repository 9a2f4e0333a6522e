package rdfstore

import (
	"fmt"
	"slices"
	"sync"

	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// change marks a key as one to add or remove. The mark is a bit below the last
// column, where it does not disturb the order.
func change(key Key, remove bool) Key {
	key[3] <<= 1
	if remove {
		key[3] |= 1
	}
	return key
}

func sameKey(a, b *Key) bool {
	return a[3]>>1 == b[3]>>1 && a[2] == b[2] && a[1] == b[1] && a[0] == b[0]
}

func precedes(a, b *Key) bool { return a.less(b) && !sameKey(a, b) }

// changes is a stream of marked keys in ascending order, each key at most once.
// A call gives the next batch, valid until the next call, or none at the end.
type changes func() []Key

// run is sorted changes, packed into blocks that wait for the flush between two
// places of a log.
type run struct{ from, to int64 }

// changes reads the run. A failure ends it early.
func (r run) changes(log *scratch.Log, fail func(error)) changes {
	var keys []Key
	reader := log.NewReader()
	return func() []Key {
		if r.from == r.to {
			return nil
		}
		packed, next, err := reader.At(r.from)
		if err == nil {
			keys, err = block.Decode(keys, packed)
		}
		r.from = next
		if err != nil {
			fail(fmt.Errorf("reading back the sorted changes: %w", err))
			r.from, keys = r.to, nil
		}
		return keys
	}
}

// readAhead runs a stream on a goroutine of its own, a little ahead of its reader,
// who must call stop.
func readAhead(source changes) (ahead changes, stop func()) {
	const length = 1 << 14
	// Of the three buffers one is being filled, one waits and one is being read.
	ready, done := make(chan []Key, 1), make(chan struct{})
	var filler sync.WaitGroup
	filler.Go(func() {
		defer close(ready)
		var buffers [3][]Key
		for turn, ended := 0, false; !ended; turn = (turn + 1) % len(buffers) {
			keys := buffers[turn][:0]
			// Only the first buffer grows by steps, as most streams are short.
			keys = slices.Grow(keys, cap(buffers[0]))
			for !ended && len(keys) < length {
				batch := source()
				keys, ended = append(keys, batch...), len(batch) == 0
			}
			buffers[turn] = keys
			select {
			case ready <- keys:
			case <-done:
				return
			}
		}
	})
	return func() []Key { return <-ready }, func() { close(done); filler.Wait() }
}

// mergeChanges merges streams. Where several change one key, the last wins. It returns nil for none.
func mergeChanges(streams []changes) changes {
	switch len(streams) {
	case 0:
		return nil
	case 1:
		return streams[0]
	}
	half := len(streams) / 2
	earlier, later := mergeChanges(streams[:half]), mergeChanges(streams[half:])
	var a, b, merged []Key
	return func() []Key {
		if len(a) == 0 {
			a = earlier()
		}
		if len(b) == 0 {
			b = later()
		}
		if len(a) == 0 || len(b) == 0 {
			rest := a
			if len(a) == 0 {
				rest = b
			}
			a, b = nil, nil
			return rest
		}
		// Runs often cover different ids, and then nothing need be copied.
		var whole []Key
		switch {
		case precedes(&a[len(a)-1], &b[0]):
			whole, a = a, nil
			return whole
		case precedes(&b[len(b)-1], &a[0]):
			whole, b = b, nil
			return whole
		}
		merged, a, b = mergeBatches(merged[:0], a, b)
		return merged
	}
}

// mergeBatches merges until one of the batches is used up.
func mergeBatches(merged, a, b []Key) (_, restOfA, restOfB []Key) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		switch {
		case sameKey(&a[i], &b[j]):
			merged = append(merged, b[j])
			i, j = i+1, j+1
		case a[i].less(&b[j]):
			merged = append(merged, a[i])
			i++
		default:
			merged = append(merged, b[j])
			j++
		}
	}
	return merged, a[i:], b[j:]
}
