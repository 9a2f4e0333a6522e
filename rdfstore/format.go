package rdfstore

import (
	"encoding/binary"
	"fmt"
	"io/fs"
	"strconv"

	"github.com/cespare/xxhash/v2"
	bolt "go.etcd.io/bbolt"
)

// formatVersion is the file format of a new store. A store in an earlier format
// stays in it, so that the release which made it can still open it.
const formatVersion = 2

// The buckets of a store, besides one for each Order.
const (
	bucketMeta       = "bifolium"   // the format version, the tags of literals, and the tables of symbols
	bucketTerms      = "terms"      // block number -> block of terms
	bucketHashes     = "hashes"     // an index of the keys {0, 0, hash of term, id}
	bucketGraphs     = "graphs"     // id -> number of quads
	bucketPredicates = "predicates" // id -> number of quads
	bucketTables     = "tables"     // a bucket for each table

	keyFormat = "format"
)

// initialise makes an empty bbolt file into an empty store in a format.
func initialise(tx *bolt.Tx, format int) error {
	if tx.Bucket([]byte(bucketMeta)) != nil {
		return nil
	}
	all := newBuckets()
	for _, bucket := range all.topLevel() {
		if _, err := tx.CreateBucket([]byte(bucket.name)); err != nil {
			return err
		}
	}
	return tx.Bucket([]byte(bucketMeta)).Put([]byte(keyFormat), []byte(strconv.Itoa(format)))
}

// checkFormat returns fs.ErrNotExist for a bbolt file with nothing in it, which
// is what an interrupted creation leaves.
func checkFormat(tx *bolt.Tx) error {
	meta := tx.Bucket([]byte(bucketMeta))
	if meta == nil {
		if name, _ := tx.Cursor().First(); name == nil {
			return fs.ErrNotExist
		}
		return ErrNotAStore
	}
	version, err := strconv.Atoi(string(meta.Get([]byte(keyFormat))))
	switch {
	case err != nil || version < 1:
		return fmt.Errorf("%w: its format version cannot be read", ErrDamaged)
	case version > formatVersion:
		return fmt.Errorf("%w: it has format %d, and this one reads up to format %d", ErrNewer, version, formatVersion)
	}
	return nil
}

// formatOf returns the format of a file that has passed checkFormat.
func formatOf(tx *bolt.Tx) int {
	version, _ := strconv.Atoi(string(tx.Bucket([]byte(bucketMeta)).Get([]byte(keyFormat))))
	return version
}

// hashTerm keeps 40 bits: a lookup among a billion terms then compares a wrong
// one once in a thousand times, and the index of hashes stays small.
func hashTerm(encoded []byte) ID { return ID(xxhash.Sum64(encoded) >> 24) }

func hashKey(hash, id ID) Key { return Key{0, 0, hash, id} }

func encodeNumber(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

func decodeNumber(data []byte) uint64 {
	if len(data) != 8 {
		return 0
	}
	return binary.BigEndian.Uint64(data)
}
