package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdfstore"
)

func (a *app) storeCommand() *cobra.Command {
	var asJSON bool
	stats := &cobra.Command{
		Use: "stats", Short: "Show the store's size and its sources", Example: "  bifolium store stats --json", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return a.storeStats(asJSON) },
	}
	stats.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	var output string
	backup := &cobra.Command{
		Use: "backup FILE", Short: "Make a backup of the store, even while it is being served",
		Example: "  bifolium store backup catalog-2026-12.db", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return a.backUp(command.Context(), append(args, output)[0])
		},
	}
	backup.Flags().StringVarP(&output, "output", "o", "",
		"the backup's `FILE` (the same as giving it after the command)")
	command := group("store", "Back up, restore, check and tidy the store",
		"  bifolium store stats\n  bifolium store check")
	command.AddCommand(stats, backup, a.restoreCommand(), a.rebaseCommand(), &cobra.Command{
		Use: "check", Short: "Check the store for damage", Example: "  bifolium store check", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.checkStore(command.Context()) },
	}, &cobra.Command{
		Use: "compact", Short: "Erase removed records and forgotten changes for good, and free the space",
		Example: "  bifolium store compact", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.compact(command.Context()) },
	})
	return command
}

// group returns a command that only holds others, and refuses a misspelt one.
func group(name, short, example string) *cobra.Command {
	return &cobra.Command{
		Use: name, Short: short, Example: example, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
}

type storeStats struct {
	Format  int           `json:"format"`
	Base    records.Base  `json:"base"`
	Bytes   int64         `json:"bytes"`
	Quads   int           `json:"quads"`
	Graphs  int           `json:"graphs"`
	Terms   int           `json:"terms"`
	Records int           `json:"records"`
	Sources []sourceStats `json:"sources"`
}

type sourceStats struct {
	Name     string    `json:"name"`
	Profile  string    `json:"profile"`
	Records  int       `json:"records"`
	Invalid  int       `json:"invalid"`
	Modified time.Time `json:"modified"`
	Hidden   int       `json:"hidden,omitempty"`
}

func (a *app) storeStats(asJSON bool) error {
	return a.read(func(c *records.Reader) error {
		size := c.Snapshot.Stats()
		sources, err := c.Sources()
		if err != nil {
			return err
		}
		stats := storeStats{
			Format: size.Format, Base: c.Base, Bytes: size.Bytes, Quads: size.Quads, Graphs: size.Graphs, Terms: size.Terms,
			Sources: []sourceStats{},
		}
		for _, s := range sources {
			stats.Records += s.Records
			stats.Sources = append(stats.Sources, sourceStats{s.Name, s.Profile, s.Records, s.Invalid, s.Modified, s.Hidden})
		}
		if asJSON {
			return a.printJSON(stats)
		}
		return stats.write(a.stdout, a.storePath())
	})
}

func (s storeStats) write(w io.Writer, path string) error {
	fmt.Fprintf(w, "%s: %s in format %d, with the base %s\n%s, %s, %s, %s\n", path, megabytes(s.Bytes), s.Format, s.Base,
		report.Plural(s.Records, "record"), report.Plural(s.Quads, "statement"),
		report.Plural(s.Graphs, "named graph"), report.Plural(s.Terms, "term"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if len(s.Sources) > 0 {
		fmt.Fprintln(table, "\nsource\trecords\tinvalid\tprofile\tchanged\thidden")
	}
	for _, source := range s.Sources {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", source.Name, report.Number(source.Records), report.Number(source.Invalid),
			source.Profile, source.Modified.Format(time.RFC3339), report.Number(source.Hidden))
	}
	return table.Flush()
}

func megabytes(n int64) string { return fmt.Sprintf("%.1f MB", float64(n)/1e6) }

func (a *app) checkStore(ctx context.Context) error {
	return a.catalog().View(func(snapshot *rdfstore.Snapshot) error {
		checked, err := records.CheckStore(ctx, snapshot)
		if err == nil {
			fmt.Fprintf(a.stdout, "No damage found: %s and %s checked.\n",
				report.Plural(checked, "record"), report.Plural(snapshot.Stats().Quads, "statement"))
		}
		return err
	})
}

func (a *app) compact(ctx context.Context) error {
	result, err := a.catalog().Compact(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "Compacted %s from %s to %s.\n", a.storePath(), megabytes(result.Before), megabytes(result.After))
	if result.Erased > 0 {
		fmt.Fprintf(a.stdout, "That erased %s for good. Undo cannot bring an erased record back.\n",
			report.Plural(result.Erased, "removed record"))
	}
	for _, name := range result.OldFiles {
		fmt.Fprintf(a.stderr,
			"warning: %s still holds everything that was in the store before its upgrade. To erase that too, "+
				"delete the file.\n", name)
	}
	return nil
}

func (a *app) backUp(ctx context.Context, name string) error {
	if name == "" {
		return withHint(errors.New("backup needs a name for the copy"), "for example: bifolium store backup copy.db")
	}
	c := a.catalog()
	write := func(w io.Writer) error { return c.Backup(ctx, w) }
	if name == "-" {
		return a.output(name, write)
	}
	if err := c.CheckOutput(a.path(name)); err != nil && !errors.Is(err, catalog.ErrOverwriteBackup) {
		return err
	}
	// Like the store, the copy holds private fields.
	if err := atomicfile.WriteMode(a.path(name), 0o600, write); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Copied the store. To go back to the copy: %s\n", a.command("store restore %s", shellWord(name)))
	return nil
}
