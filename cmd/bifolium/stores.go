package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/bifolium/bifolium/rdfstore"
)

const (
	defaultStore  = "bifolium.db"
	storeVariable = "BIFOLIUM_STORE"
)

func (a *app) storePath() string {
	return a.path(cmp.Or(a.storeFlag, a.getenv(storeVariable), defaultStore))
}

func (a *app) lacksStore() bool {
	_, err := os.Stat(a.storePath())
	return a.held == nil && errors.Is(err, fs.ErrNotExist)
}

// access is what a command needs of the store.
type access int

const (
	toRead   access = iota // it must exist
	toChange               // it must exist
	toFill                 // it is created if need be
	toTry                  // a dry run: a temporary store stands in for a missing one
)

// withStore opens the store for the length of work.
func (a *app) withStore(need access, work func(*rdfstore.Store) error) error {
	if a.held != nil {
		return work(a.held)
	}
	path, missing := a.storePath(), a.lacksStore()
	var store *rdfstore.Store
	var err error
	switch {
	case missing && need == toTry:
		store, err = rdfstore.OpenTemp()
	case missing && need != toFill:
		return withHint(fmt.Errorf("there is no store at %s", path),
			"start one with bifolium ingest FILE, or name another with --store")
	default:
		store, err = rdfstore.Open(path, rdfstore.Options{ReadOnly: need == toRead})
	}
	if err != nil {
		return err
	}
	err = work(store)
	// A command that could not be done changes nothing, so it leaves no new file.
	unwanted := missing && need == toFill && err != nil && !errors.Is(err, errFlawed) && isEmpty(store)
	if closeErr := store.Close(); closeErr != nil {
		return closeErr
	}
	if unwanted {
		_ = os.Remove(path)
	}
	return err
}

func isEmpty(store *rdfstore.Store) (empty bool) {
	err := store.View(func(snapshot *rdfstore.Snapshot) error {
		empty = snapshot.Stats().Terms == 0
		return nil
	})
	return err == nil && empty
}

// view calls read with a snapshot of the store.
func (a *app) view(read func(*rdfstore.Snapshot) error) error {
	return a.withStore(toRead, func(store *rdfstore.Store) error { return store.View(read) })
}

// refuseStore keeps a slip of the hand from writing a file over the store.
func (a *app) refuseStore(name string) error {
	file, err := os.Stat(a.path(name))
	store, storeErr := os.Stat(a.storePath())
	if err == nil && storeErr == nil && os.SameFile(file, store) {
		return withHint(fmt.Errorf("%s is the store itself", name), "name another file to write to")
	}
	return nil
}
