package rdfstore

import (
	"errors"
	"io/fs"
	"os"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/bifolium/bifolium/rdfstore/internal/pages"
)

// database is a bbolt file, and the handle through which bbolt has it open.
type database struct {
	*bolt.DB
	handle *os.File
	// opened is what the file was when it was opened.
	opened fs.FileInfo
	// location is the file's absolute path.
	location string
	// swaps counts the files that this one has succeeded while the store was open.
	swaps uint64
	// reserved is how much of the file was mapped from the start.
	reserved int64
	readers  atomic.Int64
	// isDraft means that the file is not the store yet, and isPartial that it has a part of a write.
	isDraft, isPartial bool
	// syncing, unless it is nil, gives the outcome of a sync that runs in the background.
	syncing chan error
}

func (db *database) pages(tx *bolt.Tx) pages.File {
	size := db.Info().PageSize
	return pages.File{
		Reader: db.handle, PageSize: size,
		Pages: uint64(tx.Size()) / uint64(size), Root: uint64(tx.Cursor().Bucket().Root()), Tx: uint64(tx.ID()),
	}
}

// mappedSize returns a size to which the file can grow without being mapped again.
func (db *database) mappedSize() int64 {
	info, err := db.handle.Stat()
	if err != nil {
		return db.reserved
	}
	return max(db.reserved, info.Size()-growthStep)
}

// checkInPlace returns ErrReplaced if the store's path no longer leads to the open file.
func (db *database) checkInPlace() error {
	held, err := db.handle.Stat()
	if err != nil {
		return err
	}
	current, err := os.Stat(db.location)
	// A draft has been moved since it was opened. On FAT that gives it a new identity, and under Wine it takes
	// the identity from its handle.
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(held, current) && !os.SameFile(db.opened, current) {
		return ErrReplaced
	}
	return err
}

// startSync has the disk take a draft's pages while the write goes on, so that few are left for the sync
// at its end. It returns the failure of an earlier such sync, which the system reports only once.
func (db *database) startSync() error {
	if db.syncing != nil && len(db.syncing) == 0 {
		return nil
	}
	if err := db.waitForSync(); err != nil {
		return err
	}
	outcome := make(chan error, 1)
	go func() { outcome <- db.handle.Sync() }()
	db.syncing = outcome
	return nil
}

func (db *database) waitForSync() error {
	if db.syncing == nil {
		return nil
	}
	err := <-db.syncing
	db.syncing = nil
	return err
}

func (db *database) Close() error { return errors.Join(db.waitForSync(), db.DB.Close()) }

// discard closes and removes a draft.
func (db *database) discard() error {
	err := db.Close()
	return errors.Join(err, os.Remove(db.location))
}
