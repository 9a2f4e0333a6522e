package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
)

func (a *app) editCommand() *cobra.Command {
	var source string
	var set, add, remove []string
	var flags writeFlags
	var request catalog.EditRequest
	command := &cobra.Command{
		Use:   "edit RECORD",
		Short: "Change the fields of one record",
		Long: `Change the fields of one record. You can give each flag more than once.

Your edit is kept when you ingest a newer file, and the record's other fields are updated
as usual. Once the file has the same value as your edit, the edit is no longer needed and
is dropped.

To give a language, write the field like title@fr. To change many records in the same way,
use "bifolium fix".`,
		Example: `  bifolium edit photos/p17 --set title="Depot after the flood" --set date="ca. 1921"
  bifolium edit p17 --add subject=Floods --remove subject=Flood
  bifolium edit p17 --reset title`,
		Args: cobra.MatchAll(needs("a record"), cobra.MaximumNArgs(1)),
		RunE: func(command *cobra.Command, args []string) error {
			if len(set)+len(add)+len(remove)+len(request.Reset) == 0 {
				return withHint(errors.New("edit needs something to change"), "give --set, --add, --remove or --reset, as in --set title=Depot")
			}
			var setErr, addErr error
			request.Set, setErr = fieldValues("--set", set)
			request.Add, addErr = fieldValues("--add", add)
			if err := errors.Join(setErr, addErr); err != nil {
				return err
			}
			for _, removal := range remove {
				field, value, _ := strings.Cut(removal, "=")
				request.Remove = append(request.Remove, catalog.FieldValue{Field: field, Value: value})
			}
			request.Record = inSource(source, args[0])
			request.Write = catalog.Write{DryRun: flags.dryRun, PublishPrivate: flags.publishPrivate}
			written, err := a.catalog().Edit(command.Context(), request)
			if err != nil {
				return err
			}
			return a.printWritten(written, flags)
		},
	}
	command.Flags().StringVar(&source, "source", "", "the `NAME` of the record's source")
	command.Flags().StringArrayVar(&set, "set", nil, "replace a field's values, as `FIELD=VALUE`")
	command.Flags().StringArrayVar(&add, "add", nil, "add a value, as `FIELD=VALUE`")
	command.Flags().StringArrayVar(&remove, "remove", nil, "remove one value or all of them, as `FIELD[=VALUE]`")
	command.Flags().StringArrayVar(&request.Reset, "reset", nil,
		"drop your edit to this `FIELD`, and go back to the value from your file")
	flags.add(command)
	return command
}

// fieldValues reads the values of a flag that takes FIELD=VALUE.
func fieldValues(flag string, texts []string) (values []catalog.FieldValue, _ error) {
	for _, text := range texts {
		field, value, ok := strings.Cut(text, "=")
		if !ok {
			return nil, withHint(fmt.Errorf("%s %q has no value", flag, text), `write FIELD=VALUE, as in %s data_provider="Tallis County Library"`, flag)
		}
		values = append(values, catalog.FieldValue{Field: strings.TrimSpace(field), Value: value})
	}
	return values, nil
}
