package ingest

import (
	"iter"
	"strings"
	"unicode"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/mapping"
)

// commonWord is the number of records from which a word tells nothing about any one of them.
const commonWord = 100

// wordIndex measures how much of some records is found in another, whatever the names of their columns. Each
// value counts alike, however long it is, and a word counts for less the more records have it.
//
// Add the records, count the whole collection, and weigh. The index can then give likenesses.
type wordIndex struct {
	words map[uint64]*word
	// totals has the weight of each record that was added.
	totals []float64
}

type word struct {
	// records counts those of the collection that have the word.
	records int
	uses    []wordUse
}

type wordUse struct {
	record int32
	weight float32
}

func newWordIndex() *wordIndex { return &wordIndex{words: map[uint64]*word{}} }

// wordsOf returns the hash of each of a record's words, with the share that it has of its values.
func wordsOf(record *mapping.Record) map[uint64]float32 {
	shares := map[uint64]float32{}
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for _, value := range record.Fields() {
		words := strings.FieldsFunc(strings.ToLower(value), isBreak)
		for _, text := range words {
			shares[xxhash.Sum64String(text)] += 1 / float32(len(words))
		}
	}
	return shares
}

func (x *wordIndex) add(record *mapping.Record) {
	for hash, share := range wordsOf(record) {
		if x.words[hash] == nil {
			x.words[hash] = &word{}
		}
		if w := x.words[hash]; len(w.uses) < commonWord {
			w.uses = append(w.uses, wordUse{int32(len(x.totals)), share})
		}
	}
	x.totals = append(x.totals, 0)
}

func (x *wordIndex) count(record *mapping.Record) {
	for hash := range wordsOf(record) {
		if w := x.words[hash]; w != nil {
			w.records++
		}
	}
}

func (x *wordIndex) weigh() {
	for hash, w := range x.words {
		if w.records >= commonWord {
			delete(x.words, hash)
			continue
		}
		for i := range w.uses {
			use := &w.uses[i]
			use.weight /= float32(w.records)
			x.totals[use.record] += float64(use.weight)
		}
	}
}

// likenesses yields the position of each added record that shares a word with another, and the share of its
// weight that the other has.
func (x *wordIndex) likenesses(other *mapping.Record) iter.Seq2[int, float64] {
	shared := map[int32]float64{}
	for hash := range wordsOf(other) {
		if w := x.words[hash]; w != nil {
			for _, use := range w.uses {
				shared[use.record] += float64(use.weight)
			}
		}
	}
	return func(yield func(int, float64) bool) {
		for record, weight := range shared {
			if !yield(int(record), weight/x.totals[record]) {
				return
			}
		}
	}
}
