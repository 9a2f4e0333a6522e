package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
)

func (a *app) fixCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "fix",
		Short: "Correct many records at once, now and in every later file",
		Long: `A fix is a rule that corrects the records you have now, and the records in every file that
you add later. Try it with --dry-run first, to see how many records would change and some
examples.

FIELD is the name of a field, or of a column in your file.`,
		Example: `  bifolium fix suggest
  bifolium fix replace creator "Hale, R." "Hale, Ruth" --dry-run
  bifolium fix list`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	for _, action := range fixActions {
		command.AddCommand(a.fixActionCommand(action))
	}
	command.AddCommand(a.fixListCommand(), a.fixRemoveCommand(), a.fixOrderCommand(), a.fixExportCommand(), a.fixImportCommand(), a.fixSuggestCommand())
	return command
}

// fixAction is a command that adds one kind of fix.
type fixAction struct {
	use, short, example string
	// take puts the arguments that follow FIELD into the fix.
	take func(f *catalog.Fix, args []string)
}

var fixActions = []fixAction{
	{
		"replace FIELD OLD NEW", `Replace a whole value, or remove it by giving "" as NEW`,
		`replace publisher "Publications Dept." "Publications Department"` + "\n  bifolium fix " + `replace title --pattern '^\[(.*)\]$' '${1}'`,
		func(f *catalog.Fix, args []string) { f.Old, f.New = args[:1], args[1] },
	},
	{
		"fill FIELD VALUE", "Fill a field wherever it is empty", `fill data_provider "Tallis County Library"`,
		func(f *catalog.Fix, args []string) { f.New = args[0] },
	},
	{
		"set FIELD VALUE", "Replace all of a field's values with one value", `set type Text --where genre=Letters`,
		func(f *catalog.Fix, args []string) { f.New = args[0] },
	},
	{
		"split FIELD MARK", "Split a field's values at a separator, such as a semicolon", `split subject ";"`,
		func(f *catalog.Fix, args []string) { f.Mark = args[0] },
	},
	{
		"move FROM TO", "Move the values of a field or a column to another field", `move subject place --value "Xenia (Ohio)"`,
		func(f *catalog.Fix, args []string) { f.To = args[0] },
	},
	{"private FIELD", "Make a field private",
		`private description --source interviews`, func(*catalog.Fix, []string) {}},
}

func (a *app) fixActionCommand(action fixAction) *cobra.Command {
	words := strings.Fields(action.use)
	f := catalog.Fix{Action: words[0]}
	var where []string
	var flags fixFlags
	command := &cobra.Command{
		Use: action.use, Short: action.short, Example: "  bifolium fix " + action.example,
		RunE: func(command *cobra.Command, args []string) (err error) {
			if len(args) != len(words)-1 {
				example, _, _ := strings.Cut(strings.TrimSpace(command.Example), "\n")
				return withHint(fmt.Errorf("fix %s takes %s", f.Action, strings.Join(words[1:], " ")),
					"put a value with spaces in quotes, as in: %s", example)
			}
			f.Field = args[0]
			action.take(&f, args[1:])
			if f.Where, err = fieldValues("--where", where); err != nil {
				return err
			}
			return a.changeFixes(command.Context(), catalog.FixRequest{Add: []catalog.Fix{f}}, flags)
		},
	}
	command.Flags().StringVar(&f.Source, "source", "",
		"fix only the source with this `NAME` (default: all sources, including later ones)")
	command.Flags().StringArrayVar(&where, "where", nil,
		"fix only records that have this `FIELD=VALUE`; FIELD= means empty, "+
			"and finding=CODE means those with that finding")
	switch f.Action {
	case "replace":
		command.Flags().BoolVar(&f.Pattern, "pattern", false,
			"treat OLD as a regular expression, and replace each match with NEW")
	case "move", "private":
		command.Flags().StringArrayVar(&f.Old, "value", nil, "fix only this `VALUE`")
	}
	flags.add(command)
	return command
}

// fixFlags are the flags of the commands that change fixes.
type fixFlags struct {
	writeFlags
	json bool
}

func (f *fixFlags) add(command *cobra.Command) {
	f.writeFlags.add(command)
	command.Flags().BoolVar(&f.json, "json", false, "print the result as JSON")
}

func (a *app) changeFixes(ctx context.Context, request catalog.FixRequest, flags fixFlags) error {
	var result catalog.FixResult
	err := a.writing("Fixing", flags.writeFlags, func(write catalog.Write) (err error) {
		request.Write = write
		result, err = a.catalog().Fix(ctx, request)
		return err
	})
	if err != nil {
		return err
	}
	if len(request.Add) > 0 && result.Changed && result.Records == 0 {
		fmt.Fprintln(a.stderr,
			"warning: the fix changes no record that is in the store now. If you expected it to, check the "+
				"spelling and capitals. Fixes do not change a value that you typed in an edit; edit that record again.")
	}
	return a.printFixed(result, flags)
}

func (a *app) printFixed(result catalog.FixResult, flags fixFlags) error {
	if !flags.json {
		// A fix that corrects one fault of a record is no failure because the record has another.
		if err := a.printWritten(result.Written, flags.writeFlags); !errors.Is(err, errFlawed) {
			return err
		}
		return nil
	}
	a.printWarnings(result.Written)
	fixed := struct {
		Fix         int                  `json:"fix"`
		Fixes       []int                `json:"fixes"`
		Changed     int                  `json:"changed"`
		Change      int                  `json:"change,omitempty"`
		Differences []catalog.Difference `json:"differences,omitempty"`
	}{Fixes: append([]int{}, result.Numbers...), Changed: result.Records, Change: result.Change, Differences: result.Differences}
	if len(result.Numbers) > 0 {
		fixed.Fix = result.Numbers[0]
	}
	return a.printJSON(fixed)
}
