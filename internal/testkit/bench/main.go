// Command bench runs Bifolium and its peers side by side on one workload, checks
// that their answers agree, and prints the ratios. docs/performance.md says what the
// workload's folder holds and which programs must be installed.
//
//	go run ./internal/testkit/bench [-records N] [-only load,query] WORKLOAD
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
)

// part is one group of measurements.
type part struct {
	name string
	run  func(*bench) error
}

func parts() []part {
	return []part{
		{"load", (*bench).compareLoads},
		{"query", (*bench).compareQueries},
		{"everyday", (*bench).compareEveryday},
		{"validate", (*bench).compareValidation},
		{"ingest", (*bench).compareIngests},
		{"export", (*bench).compareExports},
		{"size", (*bench).compareSizes},
		{"release", (*bench).compareWithRelease},
		{"again", (*bench).compareSecondIngests},
		{"files", (*bench).compareManyFiles},
		{"one", (*bench).compareOneRecord},
		{"edit", (*bench).compareEdits},
		{"fix", (*bench).compareFixes},
		{"cluster", (*bench).compareClusters},
		{"workbench", (*bench).compareWorkbench},
		{"sources", (*bench).compareManySources},
		{"tenfold", (*bench).compareTenfold},
	}
}

func main() {
	var names []string
	for _, p := range parts() {
		names = append(names, p.name)
	}
	records := flag.Int("records", 100_000, "the size of the workload")
	only := flag.String("only", strings.Join(names, ","), "the parts to run")
	data := flag.String("data", "", "a folder in which to keep the generated records from run to run")
	release := flag.String("release", "", "the program of the last release, to compare with")
	flag.Parse()
	chosen := strings.Split(*only, ",")
	if flag.NArg() != 1 || slices.ContainsFunc(chosen, func(name string) bool { return !slices.Contains(names, name) }) {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/testkit/bench [flags] WORKLOAD")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err := run(flag.Arg(0), *data, *release, *records, chosen); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(workload, data, release string, records int, chosen []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	b, err := newBench(ctx, workload, data, records)
	if err != nil {
		return err
	}
	defer b.close()
	if release != "" {
		if b.release, err = filepath.Abs(release); err != nil {
			return err
		}
	}
	defer b.print()
	for _, p := range parts() {
		if slices.Contains(chosen, p.name) {
			fmt.Fprintln(os.Stderr, "==", p.name)
			if err := p.run(b); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	return errors.Join(b.disagreements...)
}

// row is one measurement, and what it is compared with.
type row struct {
	measure, unit, other string
	ours, theirs         float64
}

func (b *bench) record(measure, unit string, ours float64, other string, theirs float64) {
	b.rows = append(b.rows, row{measure, unit, other, ours, theirs})
}

func (b *bench) print() {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "measure\tBifolium\tagainst\t\tratio")
	for _, r := range b.rows {
		fmt.Fprintf(table, "%s\t%s %s", r.measure, rounded(r.ours), r.unit)
		if r.other == "" {
			fmt.Fprintln(table, "\t\t\t")
		} else {
			fmt.Fprintf(table, "\t%s\t%s %s\t%.2f\n", r.other, rounded(r.theirs), r.unit, r.ours/r.theirs)
		}
	}
	_ = table.Flush()
}

func rounded(value float64) string {
	if value >= 100 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}
