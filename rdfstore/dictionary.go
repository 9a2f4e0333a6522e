package rdfstore

import (
	"bytes"
	"fmt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/symbols"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

const (
	// shelfSize is the number of blocks of terms that are cached together.
	shelfSize = 128
	// maxSingleLookups is how many of them are looked up singly before all are.
	maxSingleLookups = 12
)

type shelf struct {
	stored [shelfSize][]byte
	opened [shelfSize]*openBlock
	misses int
}

// openBlock is a block of terms that has passed its check. Its symbols are nil if it is not
// compressed.
type openBlock struct {
	termblock.Block
	symbols *symbols.Table
}

// dictionary reads terms and their ids for one goroutine.
type dictionary struct {
	*session
	// added holds what a transaction has added; it is nil in a plain snapshot.
	added *interner
	// shelves caches blocks by number, as of the session's generation shelvedAt. Shelves are made
	// as needed, so that a short query pays nothing for the size of the store.
	shelves         []*shelf
	shelvedAt       int
	tablesOfSymbols map[uint32]*symbols.Table
	// graphNames spares each view of a store of many graphs from decoding their names.
	graphNames        map[ID]rdf.Term
	byHash            *Cursor
	scratch, expanded []byte
}

func (d *dictionary) term(id ID) rdf.Term {
	term, ok := termblock.Term(d.encoded(id))
	if !ok {
		d.damaged(fmt.Errorf("term %d cannot be read", id))
	}
	return term
}

func (d *dictionary) graphName(graph ID) rdf.Term {
	const mostNames = 1 << 14
	name, known := d.graphNames[graph]
	if known {
		return name
	}
	if d.graphNames == nil || len(d.graphNames) == mostNames {
		d.graphNames = map[ID]rdf.Term{}
	}
	d.graphNames[graph] = d.term(graph)
	return d.graphNames[graph]
}

// encoded returns the bytes of a term, which are valid until the next call or write.
func (d *dictionary) encoded(id ID) []byte {
	data, block := d.locate(id)
	if block == nil {
		return data
	}
	var ok bool
	if d.expanded, ok = block.Expand(d.expanded[:0], int(id%termblock.Size), block.symbols); !ok {
		d.missing(id)
		return nil
	}
	return d.expanded
}

// form returns the first of a term's bytes, or 0.
func (d *dictionary) form(id ID) byte {
	data, block := d.locate(id)
	switch {
	case len(data) > 0:
		return data[0]
	case block == nil:
		return 0
	}
	form, ok := block.Form(int(id%termblock.Size), block.symbols)
	if !ok {
		d.missing(id)
	}
	return form
}

// locate returns the block of a term that is compressed, and else the term's bytes.
func (d *dictionary) locate(id ID) (data []byte, compressed *openBlock) {
	if id <= UnnamedGraph {
		return nil, nil
	}
	number, place := uint64(id/termblock.Size), int(id%termblock.Size)
	if block := d.cached(number); block != nil && block.symbols != nil {
		return nil, block
	}
	ok := false
	if d.added != nil && number == d.added.tailNumber {
		data, ok = d.added.tail.At(place)
	} else if block := d.block(number); block != nil {
		if block.symbols != nil {
			return nil, block
		}
		data, ok = block.At(place)
	}
	if !ok {
		d.missing(id)
	}
	return data, nil
}

func (d *dictionary) missing(id ID) { d.damaged(fmt.Errorf("term %d is missing", id)) }

// cached returns the block with a number if it is open, and else nil.
func (d *dictionary) cached(number uint64) *openBlock {
	if n := number / shelfSize; n < uint64(len(d.shelves)) && d.shelves[n] != nil && d.shelvedAt == d.generation {
		return d.shelves[n].opened[number%shelfSize]
	}
	return nil
}

// block returns the block with a number, or nil.
func (d *dictionary) block(number uint64) *openBlock {
	if block := d.cached(number); block != nil {
		return block
	}
	if d.shelvedAt != d.generation {
		d.shelves, d.shelvedAt = nil, d.generation
	}
	n, place := number/shelfSize, number%shelfSize
	data := d.fetch(number)
	if data == nil {
		return nil
	}
	block, err := termblock.Open(data)
	if err != nil {
		d.damaged(err)
		return nil
	}
	table := d.symbols(block.Table)
	if table == nil && block.Table != 0 {
		return nil
	}
	d.shelves[n].opened[place] = &openBlock{block, table}
	return d.shelves[n].opened[place]
}

// fetch returns a block as it is stored, or nil. If there is one, its shelf then exists.
func (d *dictionary) fetch(number uint64) []byte {
	n, place := number/shelfSize, number%shelfSize
	if n < uint64(len(d.shelves)) && d.shelves[n] != nil && d.shelves[n].stored[place] != nil {
		return d.shelves[n].stored[place]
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
	s.misses++
	// A transaction's last block is still growing, and must not be cached with the rest.
	if s.misses == maxSingleLookups && d.added == nil {
		d.fill(s, n)
	}
	return data
}

// fill caches all of a shelf's blocks in one pass, which costs about as much as
// looking up a tenth of them.
func (d *dictionary) fill(s *shelf, n uint64) {
	cursor := d.terms.Cursor()
	key, data := d.seek(cursor, encodeNumber(n*shelfSize))
	for ; key != nil && decodeNumber(key)/shelfSize == n; key, data = d.next(cursor) {
		s.stored[decodeNumber(key)%shelfSize] = data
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
	return d.find(hashTerm(d.scratch), d.scratch)
}

func (d *dictionary) find(hash ID, encoded []byte) ID {
	if d.added != nil {
		for id := range d.added.unindexed.withHash(hash) {
			if bytes.Equal(d.encoded(id), encoded) {
				return id
			}
		}
		if isIndexEmpty := d.added.unindexed.first == UnnamedGraph+1; isIndexEmpty {
			return 0
		}
	}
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
