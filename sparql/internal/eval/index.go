package eval

import (
	"github.com/bifolium/bifolium/rdfstore"
)

// indexRange reads the part of an index that begins with a pattern's constants.
//
// Probes in rising order make it a merge join that skips: each is sought in the
// block at hand before the store is asked for another. If probes in no order have
// read the whole range several times over, it is read into memory once.
type indexRange struct {
	machine *Machine
	order   rdfstore.Order
	// constants is the number of columns that are the same in every probe.
	constants int
	cursor    *rdfstore.Cursor

	// window holds the range's keys from low on: all of them if final is set.
	window []rdfstore.Key
	low    rdfstore.Key
	final  bool
	at     int
	// probes counts the probes since the window was read.
	probes int

	// blocks counts the reads, and patience how many may be made before the size of
	// the range is considered again.
	blocks, patience int
	inMemory         bool
}

const (
	keyBytes     = 4 * idBytes
	keysPerBlock = 128
)

func less(a, b *rdfstore.Key) bool {
	switch {
	case a[0] != b[0]:
		return a[0] < b[0]
	case a[1] != b[1]:
		return a[1] < b[1]
	case a[2] != b[2]:
		return a[2] < b[2]
	}
	return a[3] < b[3]
}

// seek moves to the first key that is not less than target.
func (r *indexRange) seek(target *rdfstore.Key) {
	// Where probes are dense the next block is wanted, and stepping beats seeking.
	const dense = 3
	if r.probes++; r.cursor != nil && !less(target, &r.low) {
		if r.probes > dense && r.endsBefore(target) && r.blocks <= r.patience {
			r.readOn()
		}
		if !r.endsBefore(target) {
			r.search(target)
			return
		}
	}
	if r.cursor == nil {
		r.cursor, r.patience = r.machine.snapshot.Cursor(r.order), 64
		r.machine.spend(keysPerBlock * keyBytes)
	}
	if r.blocks > r.patience && r.memorise(target) {
		r.search(target)
		return
	}
	r.cursor.SeekFrom(*target, r.constants)
	r.read(*target)
}

func (r *indexRange) endsBefore(target *rdfstore.Key) bool {
	return !r.final && less(&r.window[len(r.window)-1], target)
}

// search gallops forwards, since the next probe is usually close to the last.
func (r *indexRange) search(target *rdfstore.Key) {
	low, high := r.at, r.at
	if low > 0 && !less(&r.window[low-1], target) {
		low, high = 0, low-1
		if near := high - 8; near > 0 && less(&r.window[near], target) {
			low = near
		}
	} else {
		for stride := 1; high < len(r.window) && less(&r.window[high], target); stride *= 2 {
			low, high = high+1, min(high+stride, len(r.window))
		}
	}
	for low < high {
		if middle := int(uint(low+high) / 2); less(&r.window[middle], target) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	r.at = low
}

func (r *indexRange) read(low rdfstore.Key) {
	r.window, r.low, r.at = r.cursor.Next(), low, 0
	r.final = r.window == nil
	r.blocks, r.probes = r.blocks+1, 0
}

func (r *indexRange) readOn() {
	low := r.window[len(r.window)-1]
	low[3]++
	r.read(low)
}

// run returns the next keys that share their first n columns with target, at
// most a block of them, and whether there may be more.
func (r *indexRange) run(target *rdfstore.Key, n int) (keys []rdfstore.Key, more bool) {
	if r.at == len(r.window) && !r.final {
		r.readOn()
	}
	keys = r.window[r.at:min(len(r.window), r.at+keysPerBlock)]
	count := len(keys)
	if n > r.constants {
		for count = 0; count < len(keys) && samePrefix(&keys[count], target, n); {
			count++
		}
	}
	r.at += count
	return keys[:count], count == len(keys) && (r.at < len(r.window) || !r.final)
}

// runAhead is seek and run in one, for the usual probe of a merge join: a greater
// value in the one column that varies, whose keys are all in the block at hand. It
// reports false for any other.
func (r *indexRange) runAhead(value id) (keys []rdfstore.Key, ok bool) {
	column := r.constants & 3
	keys = r.window[r.at:min(len(r.window), r.at+keysPerBlock)]
	if len(keys) == 0 || keys[len(keys)-1][column] <= value {
		return nil, false
	}
	start := 0
	for keys[start][column] < value {
		start++
	}
	end := start
	for keys[end][column] == value {
		end++
	}
	r.at, r.probes = r.at+end, r.probes+1
	return keys[start:end], true
}

func samePrefix(a, b *rdfstore.Key, n int) bool {
	return a[0] == b[0] && (n < 2 || a[1] == b[1] && (n < 3 || a[2] == b[2] && (n < 4 || a[3] == b[3])))
}

// memorise reads the whole range, if that has become worth while and it fits.
func (r *indexRange) memorise(target *rdfstore.Key) bool {
	size := r.machine.snapshot.Estimate(r.order, *target, r.constants)
	// Keeping a key costs about as much as decoding it several times.
	const passes = 8
	if r.patience = passes * size / keysPerBlock; r.blocks <= r.patience {
		return false
	}
	r.patience = 16 * r.blocks
	most := r.machine.room() / 4 / keyBytes
	if size > most {
		return false
	}
	all := make([]rdfstore.Key, 0, size)
	r.cursor.Seek(*target, r.constants)
	for keys := r.cursor.Next(); keys != nil; keys = r.cursor.Next() {
		if all = append(all, keys...); len(all) > most || r.machine.check() != nil {
			return false
		}
	}
	r.machine.spend(cap(all) * keyBytes)
	r.window, r.low, r.final, r.at, r.inMemory = all, rdfstore.Key{}, true, 0, true
	return true
}
