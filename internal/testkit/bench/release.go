package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// sideBySide returns the median usage of a command under this program and under the last release, each
// with a store of its own. They take turns, so that a busy moment does not fall on one alone.
func (b *bench) sideBySide(times int, store string, isFirst bool, args ...string) (medians [2]usage, _ error) {
	var runs [2][]usage
	for range times {
		for i, program := range []string{b.program, b.release} {
			path := b.sideStore(i, store)
			if isFirst {
				_ = os.Remove(path)
			}
			used, err := b.run(nil, program, append(args, "--store", path)...)
			if err != nil {
				return medians, err
			}
			runs[i] = append(runs[i], used)
		}
	}
	for i := range runs {
		slices.SortFunc(runs[i], func(a, b usage) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[i][times/2]
	}
	return medians, nil
}

func (b *bench) sideStore(side int, store string) string {
	return b.path(fmt.Sprintf("side-%d-%s", side, store))
}

func (b *bench) compareWithRelease() error {
	if b.release == "" {
		fmt.Fprintln(os.Stderr, "skipped, for want of -release")
		return nil
	}
	sheet, err := b.generated(b.records, "records.csv")
	if err != nil {
		return err
	}
	triples := filepath.Join(filepath.Dir(sheet), "records.nt")
	queries, err := b.queries("queries")
	if err != nil {
		return err
	}
	for _, step := range []struct {
		name, store string
		times       int
		isFirst     bool
		args        []string
	}{
		{"first ingest", "ingest.db", rounds, true, []string{"ingest", sheet}},
		{"export", "ingest.db", rounds, false, []string{"export", "--format", "jsonld", "--all"}},
		{"one-record query", "ingest.db", 101, false, []string{"query", queries[0].text}},
		{"load", "load.db", rounds, true, []string{"load", triples}},
		{"validate", "load.db", 15, false, []string{"validate", "--shapes", b.shapes(), "--format", "csv"}},
	} {
		used, err := b.sideBySide(step.times, step.store, step.isFirst, step.args...)
		if err != nil {
			return err
		}
		b.record(step.name, "ms", used[0].seconds*1000, "the release", used[1].seconds*1000)
	}
	return nil
}
