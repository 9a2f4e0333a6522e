package rdfstore

import (
	"bytes"
	"fmt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

const (
	// shelfSize is the number of blocks of terms that are cached together.
	shelfSize = 128
	// shelfPatience is how many of them are looked up singly before all are.
	shelfPatience = 12
)

type shelf struct {
	blocks [shelfSize][]byte
	misses int
}

// dictionary reads terms and their ids for one goroutine.
type dictionary struct {
	*session
	// added holds what a transaction has added; it is nil in a plain snapshot.
	added *interner
	// shelves caches blocks by number. Shelves are made as needed, so that a short
	// query pays nothing for the size of the store.
	shelves []*shelf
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
	n, place := number/shelfSize, number%shelfSize
	if n < uint64(len(d.shelves)) && d.shelves[n] != nil && d.shelves[n].blocks[place] != nil {
		return d.shelves[n].blocks[place]
	}
	data := d.get(d.terms, encodeNumber(number))
	if data == nil {
		return nil
	}
	for uint64(len(d.shelves)) <= n {
		d.shelves = append(d.shelves, nil)
	}
	if d.shelves[n] == nil {
		d.shelves[n] = new(shelf)
	}
	s := d.shelves[n]
	s.blocks[place] = data
	// A transaction's last block is still growing, and must not be cached with the rest.
	if s.misses++; s.misses == shelfPatience && d.added == nil {
		d.fill(s, n)
	}
	return data
}

// fill caches all of a shelf's blocks in one pass, which costs about as much as
// looking up a tenth of them.
func (d *dictionary) fill(s *shelf, n uint64) {
	cursor := d.terms.Cursor()
	for key, data := d.seek(cursor, encodeNumber(n*shelfSize)); key != nil && decodeNumber(key)/shelfSize == n; key, data = d.next(cursor) {
		s.blocks[decodeNumber(key)%shelfSize] = data
	}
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
