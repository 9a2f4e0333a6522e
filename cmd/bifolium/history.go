package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
)

const timeLayout = "2006-01-02 15:04"

func (a *app) historyCommand() *cobra.Command {
	var request catalog.HistoryRequest
	var asJSON bool
	command := &cobra.Command{
		Use:   "history [RECORD]",
		Short: "List the changes to the store, or to one record",
		Long: `List the changes, newest first. Each change has a number, which you can give to
"history show" or "undo".`,
		Example: `  bifolium history --limit 10
  bifolium history photos/p17
  bifolium history show 4`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			request.Record = strings.Join(args, "")
			changes, err := a.catalog().History(command.Context(), request)
			switch {
			case err != nil:
				return err
			case asJSON:
				return a.printJSON(append([]catalog.Change{}, changes...))
			}
			return a.printChanges(changes)
		},
	}
	command.Flags().StringVar(&request.Source, "source", "", "list only the changes to the source with this `NAME`")
	command.Flags().IntVar(&request.Limit, "limit", 0, "list only the latest `N` changes")
	command.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	command.AddCommand(a.historyShowCommand(), a.historyPruneCommand())
	return command
}

func (a *app) printChanges(changes []catalog.Change) error {
	if len(changes) == 0 {
		fmt.Fprintln(a.stderr, "There are no changes in the history.")
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, change := range changes {
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\n", change.Number, change.Time.Local().Format(timeLayout), report.Plain(change.Who), summaryOf(change))
	}
	return table.Flush()
}

func summaryOf(change catalog.Change) string {
	if change.UndoneBy != 0 {
		return fmt.Sprintf("%s [undone by %d]", report.Plain(change.Summary), change.UndoneBy)
	}
	return report.Plain(change.Summary)
}

func changeNumber(text string) (int, error) {
	number, err := strconv.Atoi(text)
	if err != nil || number < 1 {
		return 0, withHint(fmt.Errorf("%q is not the number of a change", text), "bifolium history lists the changes with their numbers")
	}
	return number, nil
}

func (a *app) historyShowCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "show N [RECORD]",
		Short:   "Show what a change did, by record and field",
		Example: "  bifolium history show 4",
		Args:    cobra.MatchAll(needs("the number of a change"), cobra.MaximumNArgs(2)),
		RunE: func(command *cobra.Command, args []string) error {
			number, err := changeNumber(args[0])
			if err != nil {
				return err
			}
			request := catalog.DifferencesRequest{Change: number, Record: strings.Join(args[1:], "")}
			change, err := a.catalog().Differences(command.Context(), request)
			if err != nil {
				return err
			}
			if asJSON {
				differences := []catalog.Difference{}
				request.Visit = func(d catalog.Difference) error {
					differences = append(differences, d)
					return nil
				}
				if _, err := a.catalog().Differences(command.Context(), request); err != nil {
					return err
				}
				return a.printJSON(struct {
					catalog.Change
					Differences []catalog.Difference `json:"differences"`
				}{change, differences})
			}
			return a.output("", func(w io.Writer) error {
				fmt.Fprintf(w, "Change %d, by %s on %s: %s\n", number, report.Plain(change.Who), change.Time.Local().Format(timeLayout), summaryOf(change))
				printer := differencePrinter{w: w}
				request.Visit = func(d catalog.Difference) error {
					printer.print(d)
					return nil
				}
				_, err := a.catalog().Differences(command.Context(), request)
				return err
			})
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	return command
}

func (a *app) historyPruneCommand() *cobra.Command {
	var before string
	var flags writeFlags
	command := &cobra.Command{
		Use:   "prune --before TIME",
		Short: "Forget old changes",
		Long: `Forget the changes made before a given time. You can no longer undo those changes, and you
cannot undo forgetting them. The old values stay in the store's file until you run
"store compact".`,
		Example: `  bifolium history prune --before 2026-01-01
  bifolium history prune --before now`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if before == "" {
				return withHint(errors.New("prune needs a time"), "for example: bifolium history prune --before 2026-01-01")
			}
			limit, err := parseTime(before)
			if err != nil {
				return err
			}
			pruned, err := a.catalog().Prune(command.Context(), catalog.PruneRequest{Write: catalog.Write{DryRun: flags.dryRun}, Before: limit})
			switch {
			case err != nil:
			case flags.dryRun:
				fmt.Fprintf(a.stdout, "Dry run: would forget %s.\n", report.Plural(pruned, "change"))
			default:
				fmt.Fprintf(a.stdout, "Forgot %s. To erase the old values from the file, run: %s\n",
					report.Plural(pruned, "change"), a.command("store compact"))
			}
			return err
		},
	}
	command.Flags().StringVar(&before, "before", "", "forget the changes before this `TIME`: 2026-11-01, 2026-11-01T09:30:00Z or now")
	flags.addDryRun(command)
	return command
}

func (a *app) undoCommand() *cobra.Command {
	var request catalog.UndoRequest
	var flags writeFlags
	command := &cobra.Command{
		Use:   "undo [N]",
		Short: "Undo a change",
		Long: `Undo the latest change, or the change with the number N. Run undo again to go one more
change back. An undo is a change too, so to redo something, undo the undo by its number.

You can undo an older change and keep the later ones, unless they changed the same things.`,
		Example: `  bifolium undo
  bifolium undo 4 --dry-run
  bifolium undo 4 --skip-conflicts`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if len(args) == 1 {
				if request.Change, err = changeNumber(args[0]); err != nil {
					return err
				}
			}
			var result catalog.UndoResult
			err = a.writing("Undoing", flags, func(write catalog.Write) (err error) {
				request.Write = write
				result, err = a.catalog().Undo(command.Context(), request)
				return err
			})
			if conflict, ok := errors.AsType[*catalog.ConflictError](err); ok {
				remedy := "undo the later changes first"
				if len(conflict.Conflicts[0].Changes) == 0 {
					remedy = "ingest the erased records again from their file"
				}
				return withHint(fmt.Errorf("%w\n%s", err, listConflicts(conflict.Conflicts)), "%s, or add --skip-conflicts to undo the rest", remedy)
			}
			if err != nil {
				return err
			}
			if len(result.Skipped) > 0 {
				fmt.Fprintf(a.stderr, "These were left as they are:\n%s\n", listConflicts(result.Skipped))
			}
			// Records that broke their profile before do so again, which is no fault of the undo.
			result.Invalid = 0
			return a.printWritten(result.Written, flags)
		},
	}
	command.Flags().BoolVar(&request.SkipConflicts, "skip-conflicts", false,
		"undo what can be undone, and leave anything that was changed again later")
	flags.add(command)
	return command
}

func listConflicts(conflicts []catalog.Conflict) string {
	const maxListed = 20
	var lines []string
	for _, conflict := range conflicts[:min(len(conflicts), maxListed)] {
		cause := "erased by store compact"
		if len(conflict.Changes) > 0 {
			cause = "changed again in change " + strings.ReplaceAll(strings.Trim(fmt.Sprint(conflict.Changes), "[]"), " ", ", ")
		}
		lines = append(lines, "  "+report.Plain(conflict.What)+": "+cause)
	}
	if more := len(conflicts) - maxListed; more > 0 {
		lines = append(lines, "  and "+report.Number(more)+" more")
	}
	return strings.Join(lines, "\n")
}
