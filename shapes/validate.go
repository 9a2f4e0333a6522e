package shapes

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// share is how many focus nodes a worker takes at a time.
const share = 2048

// Options says what to validate. The zero value means everything.
type Options struct {
	// Nodes, unless it is nil, limits the focus nodes to those among it that a
	// target chooses. The cost then depends on their number, not on the store's size,
	// unless a target is a query, or a query mentions $shapesGraph, which takes a copy of the data.
	Nodes []rdfstore.ID
	// Found, if set, is given each result in place of [Report.Results]. It runs on
	// the caller's goroutine and may read the snapshot. An error from it ends the
	// validation.
	Found func(Result) error
	// Infer makes the shapes see each instance of a class as an instance of its
	// superclasses, and each statement also under its property's superproperties. The
	// hierarchies are those of the data, the shapes graph and ontologies.Hierarchy.
	// A shape that is an owl:Class then targets its instances. sh:closed still looks
	// only at what is stated.
	Infer bool
}

// validation is what the workers of one validation share.
type validation struct {
	set *Set
	ids []rdfstore.ID // of the set's constants
	// foreign holds the terms that the store lacks, by their ids less firstForeign.
	foreign    []rdf.Term
	foreignIDs map[rdf.Term]rdfstore.ID
	// inference is nil unless Options.Infer is set.
	inference *inference
	// withShapes is what queries that mention $shapesGraph read.
	withShapes *rdfstore.Snapshot
}

// Validate checks the union of a snapshot's visible graphs, on all processors. An
// error means that it could not be done, not that the data is at fault.
func (s *Set) Validate(ctx context.Context, data *rdfstore.Snapshot, options Options) (report *Report, err error) {
	v := &validation{set: s, foreignIDs: map[rdf.Term]rdfstore.ID{}}
	for _, term := range s.constants {
		v.ids = append(v.ids, v.admit(data, term))
	}
	if options.Infer {
		v.inference = v.newInference(data)
	}
	if !s.readsShapes {
		return v.run(ctx, data, options)
	}
	err = s.besideData(ctx, data, func(both *rdfstore.Snapshot) (err error) {
		v.withShapes = both
		report, err = v.run(ctx, data, options)
		return err
	})
	return report, err
}

func (v *validation) run(ctx context.Context, data *rdfstore.Snapshot, options Options) (*Report, error) {
	report, notices := &Report{}, slices.Clone(v.set.notices)
	if !options.Infer {
		notices = append(notices, v.needsInference(data)...)
	}
	keep := func(result Result) error {
		if report.found++; options.Found != nil {
			return options.Found(result)
		}
		report.Results = append(report.Results, result)
		return nil
	}
	workers := []*checker{v.newChecker(ctx, data)}
	targets := chooser{workers[0], sortedSet(slices.Clone(options.Nodes)), map[declaration][]rdfstore.ID{}}
	var checked []rdfstore.ID
	var unmatched []*shape
	for _, shape := range v.set.targeted {
		nodes := targets.focusNodes(shape)
		if targets.err != nil {
			return nil, targets.err
		}
		applies := options.Infer || slices.ContainsFunc(shape.targets, func(t target) bool { return !t.inferred })
		if len(nodes) == 0 && options.Nodes == nil && applies {
			unmatched = append(unmatched, shape)
		}
		for len(workers) < runtime.GOMAXPROCS(0) && len(workers)*share < len(nodes) {
			workers = append(workers, v.newChecker(ctx, data.Fork()))
		}
		for round := range slices.Chunk(nodes, len(workers)*share) {
			if err := checkRound(workers, shape, round, keep); err != nil {
				return nil, err
			}
		}
		checked = union(checked, nodes)
	}
	notices = append(notices, warnUnmatched(unmatched)...)
	report.Checked, report.Warnings, report.Skipped = len(checked), summarise(notices), summarise(skipping(notices))
	if err := cmp.Or(ctx.Err(), data.Err()); err != nil {
		return nil, err
	}
	return report, nil
}

// checkRound gives each worker a share of the nodes, and hands on their results
// in order once all are done.
func checkRound(workers []*checker, s *shape, nodes []rdfstore.ID, keep func(Result) error) error {
	shares := slices.Collect(slices.Chunk(nodes, share))
	var group sync.WaitGroup
	for i := 1; i < len(shares); i++ {
		group.Go(func() { workers[i].checkAll(s, shares[i]) })
	}
	workers[0].checkAll(s, shares[0])
	group.Wait()
	for _, worker := range workers[:len(shares)] {
		if worker.err != nil {
			return worker.err
		}
		for _, result := range worker.results {
			if err := keep(result); err != nil {
				return err
			}
		}
	}
	return nil
}

// warnUnmatched gives one warning for all the shapes that have the same targets.
func warnUnmatched(shapes []*shape) (warnings []notice) {
	var order []string
	alike := map[string][]*shape{}
	for _, s := range shapes {
		var descriptions []string
		for _, t := range s.targets {
			descriptions = append(descriptions, t.description)
		}
		targets := strings.Join(descriptions, ", ")
		if alike[targets] = append(alike[targets], s); len(alike[targets]) == 1 {
			order = append(order, targets)
		}
	}
	for _, targets := range order {
		name := alike[targets][0].name
		if others := len(alike[targets]) - 1; others > 0 {
			name += fmt.Sprintf(" and %d more", others)
		}
		warnings = append(warnings, newNotice(false, "%s matched no node (%s)", name, targets))
	}
	return warnings
}

// union merges two sorted sets. The result may be one of them.
func union(a, b []rdfstore.ID) []rdfstore.ID {
	if len(a) < len(b) {
		a, b = b, a
	}
	if includes(a, b) {
		return a
	}
	merged := make([]rdfstore.ID, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		merged, a = append(merged, a[0]), a[1:]
	}
	return slices.Compact(append(append(merged, a...), b...))
}

// includes reports whether one sorted set has all of another.
func includes(set, subset []rdfstore.ID) bool {
	for _, id := range set {
		if len(subset) == 0 || subset[0] < id {
			break
		}
		if subset[0] == id {
			subset = subset[1:]
		}
	}
	return len(subset) == 0
}
