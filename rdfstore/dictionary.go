package rdfstore

import (
	"bytes"
	"fmt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

// shelfSize is the number of blocks of terms that are cached together.
const shelfSize = 128

// dictionary reads terms and their ids for one goroutine.
type dictionary struct {
	*session
	// added holds what a transaction has added; it is nil in a plain snapshot.
	added *interner
	// shelves caches blocks by number. Shelves are made as needed, so that a short
	// query pays nothing for the size of the store.
	shelves []*[shelfSize][]byte
	byHash  *Cursor
	scratch []byte
}

func (d *dictionary) term(id ID) rdf.Term {
	term, ok := termblock.Term(d.encoded(id))
	if !ok {
		d.damaged(fmt.Errorf("term %d cannot be read", id))
	}
	return term
}

// encoded returns the bytes of a term, which die with the transaction.
func (d *dictionary) encoded(id ID) []byte {
	if id <= UnnamedGraph {
		return nil
	}
	number, place := uint64(id/termblock.Size), int(id%termblock.Size)
	var data []byte
	var ok bool
	if d.added != nil && number == d.added.tailNumber {
		data, ok = d.added.tail.At(place)
	} else {
		data, ok = termblock.At(d.block(number), place)
	}
	if !ok {
		d.damaged(fmt.Errorf("term %d is missing", id))
	}
	return data
}

func (d *dictionary) block(number uint64) []byte {
	shelf, place := number/shelfSize, number%shelfSize
	if shelf < uint64(len(d.shelves)) && d.shelves[shelf] != nil && d.shelves[shelf][place] != nil {
		return d.shelves[shelf][place]
	}
	data := d.get(d.terms, encodeNumber(number))
	if data == nil {
		return nil
	}
	for uint64(len(d.shelves)) <= shelf {
		d.shelves = append(d.shelves, nil)
	}
	if d.shelves[shelf] == nil {
		d.shelves[shelf] = new([shelfSize][]byte)
	}
	d.shelves[shelf][place] = data
	return data
}

// size returns the number of ids in use, the two reserved ones included.
func (d *dictionary) size() ID {
	number, data := d.last(d.terms.Cursor())
	return max(UnnamedGraph+1, ID(decodeNumber(number)*termblock.Size)+ID(termblock.Len(data)))
}

// lookup returns the id of a term, or 0.
func (d *dictionary) lookup(term rdf.Term) ID {
	if term.IsZero() {
		return UnnamedGraph
	}
	d.scratch = termblock.AppendTerm(d.scratch[:0], term)
	hash := hashTerm(d.scratch)
	if d.added != nil {
		if id := d.added.find(d, hash, d.scratch); id != 0 {
			return id
		}
	}
	return d.findStored(hash, d.scratch)
}

func (d *dictionary) findStored(hash ID, encoded []byte) ID {
	if d.byHash == nil {
		d.byHash = d.indexCursor(d.hashes)
	}
	d.byHash.Seek(hashKey(hash, 0), 3)
	for keys := d.byHash.Next(); keys != nil; keys = d.byHash.Next() {
		for _, key := range keys {
			if bytes.Equal(d.encoded(key[3]), encoded) {
				return key[3]
			}
		}
	}
	return 0
}
