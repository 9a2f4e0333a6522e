package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"slices"
)

// These parts compare Bifolium with itself, as a store grows and ages.

const smallStore = 1000

// sheet is the workload's records.csv.
type sheet struct {
	header []string
	rows   [][]string
}

func (b *bench) sheet(n int) (sheet, error) {
	path, err := b.generated(n, "records.csv")
	if err != nil {
		return sheet{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return sheet{}, err
	}
	rows, err := csv.NewReader(file).ReadAll()
	if err := errors.Join(err, file.Close()); err != nil {
		return sheet{}, err
	}
	return sheet{rows[0], rows[1:]}, nil
}

func (s sheet) retitle(row int, suffix string) {
	s.rows[row][slices.Index(s.header, "title")] += suffix
}

// save writes some rows of a sheet to a file.
func (s sheet) save(path string, from, to int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(csv.NewWriter(file).WriteAll(append([][]string{s.header}, s.rows[from:to]...)), file.Close())
}

// ingestRows ingests some rows of a sheet as a source.
func (b *bench) ingestRows(store, source string, s sheet, from, to int) (usage, error) {
	if err := s.save(b.path("rows.csv"), from, to); err != nil {
		return usage{}, err
	}
	return b.bifolium(nil, store, "ingest", b.path("rows.csv"), "--source", source)
}

// compareSecondIngests ingests the workload again as it was, and with a hundredth of it changed.
func (b *bench) compareSecondIngests() error {
	const store = "again.db"
	s, err := b.sheet(b.records)
	if err != nil {
		return err
	}
	again := func() (usage, error) { return b.ingestRows(store, "records", s, 0, len(s.rows)) }
	first := func() (usage, error) {
		_ = os.Remove(b.path(store))
		return again()
	}
	changed := func() (usage, error) {
		for row := 0; row < len(s.rows); row += 100 {
			s.retitle(row, "!")
		}
		return again()
	}
	used, err := inTurns(5, first, again, changed)
	b.record("an unchanged file", "s", used[1].seconds, "a first ingest", used[0].seconds)
	b.record("a file with 1% changed", "s", used[2].seconds, "a first ingest", used[0].seconds)
	return err
}

// compareManyFiles ingests 10,000 records in one command: as 500 sources, and as one.
func (b *bench) compareManyFiles() error {
	const records, store = 10_000, "files.db"
	s, err := b.sheet(records)
	if err != nil {
		return err
	}
	var steps []step
	for _, sources := range []int{500, 1} {
		args := []string{"ingest"}
		for n := range sources {
			args = append(args, b.path(fmt.Sprintf("part-%d-of-%d.csv", n, sources)))
			if err := s.save(args[n+1], n*records/sources, (n+1)*records/sources); err != nil {
				return err
			}
		}
		steps = append(steps, func() (usage, error) {
			_ = os.Remove(b.path(store))
			return b.bifolium(nil, store, args...)
		})
	}
	used, err := inTurns(15, steps...)
	b.record("10,000 records as 500 sources", "s", used[0].seconds, "one source", used[1].seconds)
	return err
}

func (b *bench) compareOneRecord() error {
	const runs, row = 21, 742
	queries, err := b.queries("queries")
	if err != nil {
		return err
	}
	var changes, lookups [2]usage
	for i, n := range []int{b.records, smallStore} {
		store, _, err := b.filled("ingest", n)
		if err != nil {
			return err
		}
		s, err := b.sheet(n)
		if err != nil {
			return err
		}
		changes[i], err = median(runs, func() (usage, error) {
			s.retitle(row, "!")
			return b.ingestRows(store, "records", s, row, row+1)
		})
		if err != nil {
			return err
		}
		if lookups[i], err = median(runs, func() (usage, error) { return b.bifolium(nil, store, "query", queries[0].text) }); err != nil {
			return err
		}
	}
	b.record("one changed record", "ms", changes[0].seconds*1000, "1,000 records", changes[1].seconds*1000)
	b.record("one-record query", "ms", lookups[0].seconds*1000, "1,000 records", lookups[1].seconds*1000)
	return nil
}

// compareManySources ingests the workload as 100 sources, and each of them again
// with every tenth record changed.
func (b *bench) compareManySources() error {
	const sources, aged = 100, "sources.db"
	single, _, err := b.filled("ingest", b.records)
	if err != nil {
		return err
	}
	s, err := b.sheet(b.records)
	if err != nil {
		return err
	}
	for range 2 {
		for n := range sources {
			if _, err := b.ingestRows(aged, fmt.Sprint("part-", n), s, n*len(s.rows)/sources, (n+1)*len(s.rows)/sources); err != nil {
				return err
			}
		}
		for row := 0; row < len(s.rows); row += 10 {
			s.retitle(row, " (revised)")
		}
	}
	var sizes, times [2]float64
	for i, store := range []string{aged, single} {
		if sizes[i], err = fileSize(b.path(store)); err != nil {
			return err
		}
		if times[i], err = b.meanQueryTime(store); err != nil {
			return err
		}
	}
	b.record("100 sources, size", "MB", sizes[0]/1e6, "one ingest", sizes[1]/1e6)
	b.record("100 sources, queries", "ms", times[0], "one ingest", times[1])
	return nil
}

// mean makes one step of several runs, with their mean time and their most memory. A long run meets the
// machine's slow seconds as well as its quick ones, so a short run is fairly compared with it only if it
// is repeated for as long.
func mean(times int, timed step) step {
	return func() (all usage, _ error) {
		for range times {
			used, err := timed()
			if err != nil {
				return all, err
			}
			all.seconds += used.seconds / float64(times)
			all.memoryMB = max(all.memoryMB, used.memoryMB)
		}
		return all, nil
	}
}

func (b *bench) compareTenfold() error {
	var lines lineCounter
	// Validation and export read the stores that the commands before them leave.
	for _, command := range []struct {
		name  string
		times int
		of    func(records int) step
	}{
		{"load", rounds, func(n int) step { return b.filling("load", n) }},
		{"validate", 9, func(n int) step { return b.validating(filledStore("load", n), &lines) }},
		{"ingest", rounds, func(n int) step { return b.filling("ingest", n) }},
		{"export", rounds, func(n int) step { return b.exporting(filledStore("ingest", n), n) }},
	} {
		used, err := inTurns(command.times, mean(10, command.of(b.records)), command.of(10*b.records))
		if err != nil {
			return err
		}
		small, large := used[0], used[1]
		b.record("tenfold "+command.name, "s", large.seconds, "the workload", small.seconds)
		b.record("tenfold "+command.name+", memory", "MB", large.memoryMB, "the workload", small.memoryMB)
	}
	return nil
}
