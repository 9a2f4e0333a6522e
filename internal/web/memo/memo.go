// Package memo keeps what was worked out from a store until the store changes.
package memo

import (
	"cmp"
	"sync"

	"github.com/bifolium/bifolium/rdfstore"
)

// Value is something made from one revision of one store. It may hold that revision's
// ids. The zero Value is ready for use, by any number of goroutines.
type Value[T any] struct {
	lock     sync.Mutex
	revision uint64
	made     *T
}

// Of returns the value for a snapshot, calling build if it has not been made yet.
// Callers that want it meanwhile wait, rather than do the work again.
func (v *Value[T]) Of(snapshot *rdfstore.Snapshot, build func() (T, error)) (T, error) {
	return v.From(snapshot, func(*T, uint64) (T, error) { return build() })
}

// From is [Value.Of] for a value that can be made from an earlier one. The function is given the
// latest that there is, or nil, and its revision.
func (v *Value[T]) From(snapshot *rdfstore.Snapshot, build func(earlier *T, revision uint64) (T, error)) (T, error) {
	v.lock.Lock()
	defer v.lock.Unlock()
	revision := snapshot.Revision()
	if v.made != nil && v.revision == revision {
		return *v.made, nil
	}
	made, err := build(v.made, v.revision)
	if err = cmp.Or(err, snapshot.Err()); err == nil && revision >= v.revision {
		v.revision, v.made = revision, &made
	}
	return made, err
}
