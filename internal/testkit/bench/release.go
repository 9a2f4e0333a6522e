package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// sideBySide returns the median usage of a command under this program and under the last release, each
// with a store of its own.
func (b *bench) sideBySide(times int, store string, isFirst bool, args ...string) ([]usage, error) {
	under := func(side int, program string) step {
		return func() (usage, error) {
			path := b.sideStore(side, store)
			if isFirst {
				_ = os.Remove(path)
			}
			return b.run(nil, program, append(args, "--store", path)...)
		}
	}
	return inTurns(times, under(0, b.program), under(1, b.release))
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
	for _, command := range []struct {
		name, store string
		times       int
		isFirst     bool
		args        []string
	}{
		{"first ingest", "ingest.db", 7, true, []string{"ingest", sheet}},
		{"export", "ingest.db", rounds, false, []string{"export", "--format", "jsonld", "--all"}},
		{"one-record query", "ingest.db", 101, false, []string{"query", queries[0].text}},
		{"load", "load.db", rounds, true, []string{"load", triples}},
		{"validate", "load.db", 15, false, []string{"validate", "--shapes", b.shapes(), "--format", "csv"}},
	} {
		used, err := b.sideBySide(command.times, command.store, command.isFirst, command.args...)
		if err != nil {
			return err
		}
		b.record(command.name, "ms", used[0].seconds*1000, "the release", used[1].seconds*1000)
	}
	return nil
}
