package rdfstore

import (
	"iter"
	"slices"
)

// newTerms finds, by their hashes, the terms that a transaction has added since its last flush.
//
// It is the one part of a load that grows with the input, so it takes just 8 bytes a slot and holds
// no text. It is 256 open-addressed tables, by the first 8 bits of the hash, so that growing never
// needs room for two copies of it all.
type newTerms struct {
	// first is the id of the first term.
	first  ID
	shards [256]shard
}

// A slot has the last 32 bits of a hash, and then 32 for the term's place among the new ones,
// counting from 1. An empty slot is 0.
type shard struct {
	slots []uint64
	used  int
}

// maxNewTerms is the number of places that a slot can tell apart.
const maxNewTerms = 1<<32 - 1

func (n *newTerms) shardOf(hash ID) *shard { return &n.shards[uint8(hash>>32)] }

func (n *newTerms) idOf(slot uint64) ID { return n.first + ID(uint32(slot)) - 1 }

// home returns where the search for a hash begins. Homes ascend with hashes, so the slots are
// nearly sorted.
func (s *shard) home(hash uint32) int { return int(uint64(hash) * uint64(len(s.slots)) >> 32) }

func (s *shard) after(i int) int {
	if i+1 == len(s.slots) {
		return 0
	}
	return i + 1
}

// withHash returns the ids of the terms that have a hash.
func (n *newTerms) withHash(hash ID) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		s := n.shardOf(hash)
		for i := s.home(uint32(hash)); s.used > 0 && s.slots[i] != 0; i = s.after(i) {
			if uint32(s.slots[i]>>32) == uint32(hash) && !yield(n.idOf(s.slots[i])) {
				return
			}
		}
	}
}

func (n *newTerms) add(hash, id ID) {
	s := n.shardOf(hash)
	s.used++
	if 4*s.used > 3*len(s.slots) {
		old := s.slots
		s.slots = make([]uint64, max(4, len(old)*3/2))
		for _, slot := range old {
			if slot != 0 {
				s.place(slot)
			}
		}
	}
	s.place(uint64(hash)<<32 | uint64(id-n.first+1))
}

func (s *shard) place(slot uint64) {
	i := s.home(uint32(slot >> 32))
	for s.slots[i] != 0 {
		i = s.after(i)
	}
	s.slots[i] = slot
}

// changes returns the keys for the index of hashes. Reading them uses up the table.
func (n *newTerms) changes() changes {
	var keys []Key
	next := 0
	return func() []Key {
		for keys = keys[:0]; len(keys) == 0 && next < len(n.shards); next++ {
			slots := slices.DeleteFunc(n.shards[next].slots, func(slot uint64) bool { return slot == 0 })
			n.shards[next] = shard{}
			sortNearlySorted(slots)
			for _, slot := range slots {
				keys = append(keys, change(hashKey(ID(next)<<32|ID(slot>>32), n.idOf(slot)), false))
			}
		}
		return keys
	}
}

// sortNearlySorted is an insertion sort.
func sortNearlySorted(slots []uint64) {
	for i, slot := range slots {
		for ; i > 0 && slots[i-1] > slot; i-- {
			slots[i] = slots[i-1]
		}
		slots[i] = slot
	}
}
