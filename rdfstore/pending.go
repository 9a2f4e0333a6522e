package rdfstore

import "sync"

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
	runs    [orderCount][]changes
}

func (p *pending) record(quad Key, remove bool) {
	if p.log = append(p.log, change(quad, remove)); len(p.log) == runLength {
		p.seal()
	}
}

func (p *pending) seal() {
	p.wait()
	p.log, p.sorting = p.sorting[:0], p.log
	p.sorter.Go(func() {
		for order, sorted := range sortedRuns(p.sorting, &p.space) {
			p.runs[order] = append(p.runs[order], sorted.changes())
		}
	})
}

func (p *pending) wait() { p.sorter.Wait() }

// take returns all the changes, sorted for each index, and forgets them.
func (p *pending) take() (sorted [orderCount]changes) {
	if len(p.log) > 0 {
		p.seal()
	}
	p.wait()
	for order, runs := range p.runs {
		sorted[order], p.runs[order] = mergeChanges(runs), nil
	}
	return sorted
}
