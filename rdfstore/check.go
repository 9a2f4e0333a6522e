package rdfstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"maps"

	"github.com/bifolium/bifolium/rdfstore/internal/block"
)

// Check reads the whole store, hidden graphs included, and verifies that its
// pages, dictionary, indexes and counts agree. If they do not, it returns an
// error that is [ErrDamaged].
func (s *Snapshot) Check(ctx context.Context) error {
	checks := []func(context.Context) error{s.checkPages, s.checkBuckets, s.checkDictionary, s.checkIndexes}
	for _, check := range checks {
		err := check(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			s.damaged(err)
		}
		if s.Err() != nil {
			break
		}
	}
	return s.Err()
}

// walk visits every key of an index, and checks that the blocks are in order and
// within their fences.
func (s *session) walk(ctx context.Context, index *bucket, visit func(Key) error) error {
	var floor Key
	var keys []Key
	cursor := index.Cursor()
	for name, data := s.seek(cursor, nil); name != nil && ctx.Err() == nil; name, data = s.next(cursor) {
		fence, err := block.ParseFence[Key](name)
		if err != nil {
			return err
		}
		keys = s.decode(keys, data)
		for _, key := range keys {
			if !floor.less(&key) || fence.less(&key) {
				return errors.New("the keys of an index are out of order")
			}
			if err := visit(key); err != nil {
				return err
			}
			floor = key
		}
		floor = fence
	}
	return s.Err()
}

// checkDictionary also finds damaged text, which no longer has its hash.
func (s *Snapshot) checkDictionary(ctx context.Context) error {
	size, indexed := s.terms.size(), UnnamedGraph+1
	err := s.walk(ctx, s.hashes, func(key Key) error {
		indexed++
		if id := key[3]; key != hashKey(hashTerm(s.terms.encoded(id)), id) {
			return fmt.Errorf("term %d has changed since it was stored", id)
		}
		return s.checkTag(key[3])
	})
	if err == nil && indexed != size {
		return fmt.Errorf("the dictionary has %d terms, but can look up %d", size, indexed)
	}
	return err
}

// checkIndexes compares the indexes by the sums of their quads' hashes.
func (s *Snapshot) checkIndexes(ctx context.Context) error {
	size, seed := s.terms.size(), maphash.MakeSeed()
	var sums [orderCount]uint64
	for order := range Order(orderCount) {
		counts, counted := map[ID]uint64{}, s.countsOf(order)
		err := s.walk(ctx, s.indexes[order], func(key Key) error {
			if max(key[0], key[1], key[2], key[3]) >= size {
				return fmt.Errorf("index %v uses a term that the dictionary lacks", order)
			}
			sums[order] += maphash.Comparable(seed, order.Restore(key))
			if counted != nil {
				counts[key[0]]++
			}
			return nil
		})
		switch {
		case err != nil:
			return err
		case sums[order] != sums[SPOG]:
			return fmt.Errorf("indexes %v and %v hold different quads", SPOG, order)
		case counted != nil && !maps.Equal(counts, s.readCounts(counted)):
			return fmt.Errorf("the counts of quads disagree with index %v", order)
		}
	}
	return nil
}

// readCounts returns the counts that are not zero.
func (s *session) readCounts(bucket *bucket) map[ID]uint64 {
	counts, cursor := map[ID]uint64{}, bucket.Cursor()
	for id, count := s.seek(cursor, nil); id != nil; id, count = s.next(cursor) {
		if n := decodeNumber(count); n != 0 {
			counts[ID(decodeNumber(id))] = n
		}
	}
	return counts
}

// checkBuckets verifies that every key of every bucket can be sought, which reads
// all the pages that lead to it.
func (s *Snapshot) checkBuckets(ctx context.Context) error {
	all := append(s.topLevel(), &bucket{Bucket: s.file.Cursor().Bucket()})
	for _, name := range s.tableNames() {
		all = append(all, s.table(name))
	}
	for _, bucket := range all {
		if bucket == nil {
			return errors.New("a table cannot be opened")
		}
		scan, search := bucket.Cursor(), bucket.Cursor()
		var previous []byte
		for key, _ := s.seek(scan, nil); key != nil && ctx.Err() == nil; key, _ = s.next(scan) {
			if found, _ := s.seek(search, key); !bytes.Equal(found, key) || bytes.Compare(previous, key) >= 0 {
				return errors.New("a page is out of order")
			}
			previous = key
		}
	}
	return nil
}

// checkPages comes first, since the other checks follow the links between pages.
func (s *Snapshot) checkPages(ctx context.Context) error {
	return s.db.pages(s.file).Verify(ctx)
}
