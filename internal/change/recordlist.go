package change

import (
	"hash/maphash"
	"iter"
)

// recordList numbers the ids of the records that a write looks at, and holds their statuses.
type recordList struct {
	// statuses is in chunks, so that a status never moves.
	statuses []*[statusChunk]Status
	ids      []byte
	length   int
	// slots is an open-addressed table of each ref plus one, by the hash of its id.
	slots []Ref
	seed  maphash.Seed
}

const statusChunk = 64

// Status returns a record's status, which stays current for the whole write.
func (l *recordList) Status(ref Ref) *Status { return &l.statuses[ref/statusChunk][ref%statusChunk] }

// Statuses returns the records that the write has looked at, in that order.
func (l *recordList) Statuses() iter.Seq2[Ref, *Status] {
	return func(yield func(Ref, *Status) bool) {
		for ref := Ref(0); int(ref) < l.length; ref++ {
			if !yield(ref, l.Status(ref)) {
				return
			}
		}
	}
}

// ID returns a record's id.
func (l *recordList) ID(ref Ref) string { return string(l.idBytes(ref)) }

func (l *recordList) idBytes(ref Ref) []byte {
	if ref == 0 {
		return l.ids[:l.Status(ref).idEnd]
	}
	return l.ids[l.Status(ref-1).idEnd:l.Status(ref).idEnd]
}

// Known returns the record with an id, if the write has looked at it.
func (l *recordList) Known(id string) (_ Ref, known bool) {
	if l.length == 0 {
		return 0, false
	}
	ref := *l.slotFor(id) - 1
	return ref, ref >= 0
}

// Ref returns the record with an id, which the write has from now on looked at.
func (l *recordList) Ref(id string) Ref {
	if 2*l.length >= len(l.slots) {
		l.grow()
	}
	slot := l.slotFor(id)
	if *slot != 0 {
		return *slot - 1
	}
	if l.length%statusChunk == 0 {
		l.statuses = append(l.statuses, new([statusChunk]Status))
	}
	ref := Ref(l.length)
	l.ids = append(l.ids, id...)
	l.Status(ref).idEnd, *slot = len(l.ids), ref+1
	l.length++
	return ref
}

// slotFor returns the slot that has an id, or else the empty one where it belongs.
func (l *recordList) slotFor(id string) *Ref {
	mask := uint64(len(l.slots) - 1)
	i := maphash.String(l.seed, id) & mask
	for l.slots[i] != 0 && string(l.idBytes(l.slots[i]-1)) != id {
		i = (i + 1) & mask
	}
	return &l.slots[i]
}

func (l *recordList) grow() {
	l.slots, l.seed = make([]Ref, max(16, 2*len(l.slots))), maphash.MakeSeed()
	mask := uint64(len(l.slots) - 1)
	for ref := range Ref(l.length) {
		i := maphash.Bytes(l.seed, l.idBytes(ref)) & mask
		for l.slots[i] != 0 {
			i = (i + 1) & mask
		}
		l.slots[i] = ref + 1
	}
}
