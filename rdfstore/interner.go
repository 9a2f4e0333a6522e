package rdfstore

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

// firstRDF12Format is the first format that holds the terms of RDF 1.2.
const firstRDF12Format = 2

// interner gives ids to the terms of a transaction.
type interner struct {
	// unindexed has the terms that the index of hashes lacks.
	unindexed *newTerms
	// repeats caches, by hash, the terms that have been asked for again. It grows with their number.
	repeats []repeat
	// marks has some bits of the hash of each repeat. It stays in the processor's cache, and spares
	// most new terms a look at repeats, which does not.
	marks    []uint8
	repeated int

	// tail is the dictionary's last block, which is never full.
	tail       termblock.Builder
	tailNumber uint64
	compressor compressor
	// tags holds the tags that the transaction has listed.
	tags map[string]bool
}

type repeat struct {
	id      ID
	encoded []byte
}

// The bounds of the cache of repeats, in terms, and the length of the longest term in it.
const minRepeats, maxRepeats, longestRepeat = 1 << 8, 1 << 18, 256

func newInterner(d *dictionary) *interner {
	size := d.size()
	in := &interner{
		unindexed: &newTerms{first: size}, repeats: make([]repeat, minRepeats), marks: make([]uint8, minRepeats),
		tailNumber: uint64(size / termblock.Size),
	}
	for id := size - size%termblock.Size; id < size; id++ {
		in.tail.Add(d.encoded(id))
	}
	// The stored tail is about to be outdated.
	d.shelves = nil
	return in
}

func (in *interner) nextID() ID { return ID(in.tailNumber*termblock.Size) + ID(in.tail.Len()) }

func (in *interner) intern(d *dictionary, term rdf.Term) ID {
	if term.IsZero() {
		return UnnamedGraph
	}
	d.scratch = termblock.AppendTerm(d.scratch[:0], term)
	hash := hashTerm(d.scratch)
	if place, mark := in.placeOf(hash); in.marks[place] == mark && bytes.Equal(in.repeats[place].encoded, d.scratch) {
		return in.repeats[place].id
	}
	if id := d.find(hash, d.scratch); id != 0 {
		in.remember(hash, id, d.scratch)
		return id
	}
	if d.format < firstRDF12Format && termblock.IsRDF12(d.scratch) {
		d.fail(fmt.Errorf("%w, such as %.200s", ErrNeedsFormat2, term))
	}
	return in.add(d, hash, d.scratch)
}

// placeOf returns where a hash belongs among the repeats, and its mark.
func (in *interner) placeOf(hash ID) (place int, mark uint8) {
	return int(hash & ID(len(in.repeats)-1)), uint8(hash >> 32)
}

func (in *interner) remember(hash, id ID, encoded []byte) {
	if len(encoded) > longestRepeat {
		return
	}
	in.repeated++
	if in.repeated > len(in.repeats) && len(in.repeats) < maxRepeats {
		in.repeats, in.marks = make([]repeat, 4*len(in.repeats)), make([]uint8, 4*len(in.marks))
	}
	place, mark := in.placeOf(hash)
	in.repeats[place], in.marks[place] = repeat{id, append(in.repeats[place].encoded[:0], encoded...)}, mark
}

func (in *interner) add(d *dictionary, hash ID, encoded []byte) ID {
	id := in.nextID()
	if id-in.unindexed.first >= maxNewTerms {
		d.fail(errors.New("a write cannot add more than four billion terms at once"))
		return id
	}
	in.unindexed.add(hash, id)
	in.listTag(d, encoded)
	in.tail.Add(encoded)
	if in.tail.Len() == termblock.Size {
		in.writeTail(d)
		in.tail.Reset()
		in.tailNumber++
	}
	return id
}

func (in *interner) writeTail(d *dictionary) {
	var block []byte
	switch {
	case d.format < firstCompressedFormat:
		block = in.tail.Plain()
	case in.tail.Len() < termblock.Size:
		block = in.tail.Checked()
	default:
		block = in.compressor.compress(d, &in.tail)
	}
	d.terms.FillPercent = 1
	d.put(d.terms, encodeNumber(in.tailNumber), block)
}

// flush writes the tail, and returns the new entries for the index of hashes.
func (in *interner) flush(d *dictionary) changes {
	added := in.unindexed
	if added.first == in.nextID() {
		return nil
	}
	if in.tail.Len() > 0 {
		in.writeTail(d)
	}
	in.unindexed = &newTerms{first: in.nextID()}
	return added.changes()
}
