package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) fixListCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "list",
		Short:   "List the fixes in order, with how many records each now changes",
		Example: "  bifolium fix list",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			fixes, err := a.catalog().Fixes(command.Context())
			switch {
			case err != nil:
				return err
			case asJSON:
				return a.printJSON(append([]catalog.StoredFix{}, fixes...))
			case len(fixes) == 0:
				fmt.Fprintln(a.stderr, "There are no fixes. To see suggestions:", a.command("fix suggest"))
			}
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, f := range fixes {
				effect := report.Plural(f.Records, "record")
				if f.Records == 0 {
					effect = "changes nothing now"
				}
				fmt.Fprintf(table, "%d\t%s\t%s\n", f.Number, effect, report.Plain(f.Summary))
			}
			return table.Flush()
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return command
}

func (a *app) fixRemoveCommand() *cobra.Command {
	return a.fixNumbersCommand(func(numbers []int) catalog.FixRequest { return catalog.FixRequest{Remove: numbers} }, &cobra.Command{
		Use: "remove N...", Short: "Remove fixes, and take back their corrections", Example: "  bifolium fix remove 3",
	})
}

func (a *app) fixOrderCommand() *cobra.Command {
	return a.fixNumbersCommand(func(numbers []int) catalog.FixRequest { return catalog.FixRequest{First: numbers} }, &cobra.Command{
		Use: "order N...", Short: "Make some fixes run first, in the order given", Example: "  bifolium fix order 5 2",
	})
}

func (a *app) fixNumbersCommand(request func([]int) catalog.FixRequest, command *cobra.Command) *cobra.Command {
	var flags fixFlags
	command.Args = needs("the number of a fix")
	command.RunE = func(command *cobra.Command, args []string) error {
		var numbers []int
		for _, arg := range args {
			number, err := strconv.Atoi(arg)
			if err != nil {
				return fmt.Errorf("%w %q", catalog.ErrNoFix, arg)
			}
			numbers = append(numbers, number)
		}
		return a.changeFixes(command.Context(), request(numbers), flags)
	}
	flags.add(command)
	return command
}

func (a *app) fixExportCommand() *cobra.Command {
	var name string
	command := &cobra.Command{
		Use:   "export",
		Short: "Save the fixes as YAML, to import into another store",
		Long: `Save the fixes as YAML, to import into another store. Fixes may quote private values,
so read the file before you share it.`,
		Example: "  bifolium fix export -o fixes.yaml",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return a.outputTable(name, "", func(w io.Writer) error { return a.catalog().ExportFixes(w) })
		},
	}
	command.Flags().StringVarP(&name, "output", "o", "", "write to this `FILE`")
	return command
}

func (a *app) fixImportCommand() *cobra.Command {
	var flags fixFlags
	command := &cobra.Command{
		Use:   "import FILE",
		Short: "Add the fixes in a YAML file or a spreadsheet",
		Long: `Add the fixes from a file that "fix export" wrote, or from a spreadsheet with the columns
"field", "old value" and "new value". If any fix has an error, none are added.`,
		Example: "  bifolium fix import fixes.yaml --dry-run",
		Args:    cobra.MatchAll(needs("a file"), cobra.MaximumNArgs(1)),
		RunE: func(command *cobra.Command, args []string) error {
			return a.changeFixes(command.Context(), catalog.FixRequest{Import: new(a.input(args[0]))}, flags)
		},
	}
	flags.add(command)
	return command
}

func (a *app) fixSuggestCommand() *cobra.Command {
	var source string
	var asJSON bool
	command := &cobra.Command{
		Use:     "suggest",
		Short:   "Suggest fixes for your records",
		Example: "  bifolium fix suggest --source photos",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			suggestions, err := a.catalog().Suggest(command.Context(), source)
			if err != nil {
				return err
			}
			type offer struct {
				catalog.Suggestion
				Command string `json:"command"`
			}
			offers := []offer{}
			for _, s := range suggestions {
				offers = append(offers, offer{s, a.command("fix %s", fixArguments(s.Fix))})
			}
			if asJSON {
				return a.printJSON(offers)
			}
			for _, o := range offers {
				fmt.Fprintf(a.stdout, "%s: %s\n  %s\n\n", report.Plural(o.Records, "record"), report.Plain(o.Reason), o.Command)
			}
			fmt.Fprintf(a.stderr, "%s. Nothing was changed. To find names and subjects that are spelt in several ways: %s\n",
				report.Plural(len(offers), "suggestion"), a.command("cluster"))
			return nil
		},
	}
	command.Flags().StringVar(&source, "source", "", "suggest fixes only for the source with this `NAME`")
	command.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return command
}

// fixArguments returns what follows "bifolium fix" in the command that adds a suggested fix.
func fixArguments(f catalog.Fix) string {
	words := []string{f.Action, f.Field}
	switch f.Action {
	case "replace":
		words = append(words, f.Old[0], f.New)
	case "split":
		words = append(words, f.Mark)
	case "move":
		words = append(words, f.To, "--value="+f.Old[0])
	default:
		words = append(words, cmp.Or(f.New, "YOUR VALUE"))
	}
	if f.Pattern {
		words = append(words, "--pattern")
	}
	for _, condition := range f.Where {
		words = append(words, "--where", condition.Field+"="+condition.Value)
	}
	words = append(words, "--source", f.Source)
	for i, word := range words {
		words[i] = shellWord(word)
	}
	return strings.Join(words, " ")
}
