package rdfstore

import (
	"slices"
	"sync"

	"github.com/bifolium/bifolium/internal/scratch"
)

// runLength is the number of changes that are sorted at a time.
const runLength = 1 << 18

// pending holds the changes to quads since the last flush. Each full run is
// sorted in the background while the next fills.
type pending struct {
	log []Key

	// sorter owns the fields below it while it runs.
	sorter  sync.WaitGroup
	sorting []Key
	space   sortSpace
	runs    *scratch.Log
	byOrder [orderCount][]run
}

func (p *pending) record(quad Key, remove bool) error {
	p.log = append(p.log, change(quad, remove))
	if len(p.log) < runLength {
		return nil
	}
	return p.seal()
}

// seal starts sorting a run. It returns any failure to keep the runs before it.
func (p *pending) seal() error {
	p.sorter.Wait()
	err := p.runs.Err()
	p.log, p.sorting = p.sorting[:0], p.log
	if len(p.sorting) == runLength {
		p.log = slices.Grow(p.log, runLength)
	}
	if err != nil {
		return err
	}
	p.sorter.Go(func() {
		for order, sorted := range p.space.sortedRuns(p.sorting, p.runs) {
			p.byOrder[order] = append(p.byOrder[order], sorted)
		}
	})
	return nil
}

// take returns all the changes, sorted for each index, or nil for an index that has none. They can
// be read until close.
func (p *pending) take(fail func(error)) (sorted [orderCount]changes) {
	if len(p.log) > 0 {
		fail(p.seal())
	}
	p.sorter.Wait()
	for order, runs := range p.byOrder {
		var streams []changes
		for _, r := range runs {
			streams = append(streams, r.changes(p.runs, fail))
		}
		sorted[order] = mergeChanges(streams)
	}
	return sorted
}

// close forgets the runs.
func (p *pending) close() {
	p.sorter.Wait()
	p.runs.Close()
	p.byOrder = [orderCount][]run{}
}
