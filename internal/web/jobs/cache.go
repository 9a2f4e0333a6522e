package jobs

import (
	"context"
	"slices"
	"sync"
)

// maxCached is how many results a cache keeps.
const maxCached = 8

// Cache has the results of work that only reads a store. The zero Cache is ready for use.
type Cache[T any] struct {
	lock    sync.Mutex
	entries []*Cached[T]
}

// Cached is a job, and its result once it is [Done].
type Cached[T any] struct {
	*Job
	Value T

	key, version string
}

// Of returns the job for a key, and starts it unless it has run for this version of the store. A job that
// was cancelled or has failed is started again.
func (c *Cache[T]) Of(r *Runner, key, version string, work func(context.Context, *Job) (T, error)) *Cached[T] {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(entry *Cached[T]) bool {
		if entry.version != version {
			entry.Cancel()
			return true
		}
		state := entry.Status().State
		return state != Running && state != Done
	})
	if i := slices.IndexFunc(c.entries, func(entry *Cached[T]) bool { return entry.key == key }); i >= 0 {
		return c.entries[i]
	}
	if len(c.entries) == maxCached {
		c.entries[0].Cancel()
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	entry := &Cached[T]{key: key, version: version}
	entry.Job = r.startUnlisted(key, func(ctx context.Context, job *Job) (err error) {
		entry.Value, err = work(ctx, job)
		return err
	})
	c.entries = append(c.entries, entry)
	return entry
}
