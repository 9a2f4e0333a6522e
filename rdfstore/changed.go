package rdfstore

import "sync"

// changeLog remembers, for as long as a store is open, the last revision that changed each predicate's quads.
type changeLog struct {
	lock      sync.Mutex
	revisions map[ID]uint64
}

// watcher returns a function that notes the quads of a revision, and then passes them on to next, which may be nil.
func (l *changeLog) watcher(revision uint64, next func(Key, bool)) func(Key, bool) {
	noted := map[ID]bool{}
	return func(quad Key, added bool) {
		if !noted[quad[1]] {
			noted[quad[1]] = true
			l.note(quad[1], revision)
		}
		if next != nil {
			next(quad, added)
		}
	}
}

func (l *changeLog) note(predicate ID, revision uint64) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.revisions == nil {
		l.revisions = map[ID]uint64{}
	}
	l.revisions[predicate] = revision
}

// ChangedBetween returns the predicates whose quads may differ between two of the store's revisions, so that
// what was worked out from the first can be brought up to date. It may return more, and even ids that no term
// has. It reports false if it cannot tell, as after a large write or a compaction, which may change ids too.
func (s *Store) ChangedBetween(earlier, later uint64) (predicates []ID, known bool) {
	if earlier > later || earlier>>commitBits != later>>commitBits {
		return nil, false
	}
	s.changes.lock.Lock()
	defer s.changes.lock.Unlock()
	for predicate, revision := range s.changes.revisions {
		if revision > earlier {
			predicates = append(predicates, predicate)
		}
	}
	return predicates, true
}
