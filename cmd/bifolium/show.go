package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf/turtle"
)

func (a *app) showCommand() *cobra.Command {
	var source, format string
	var why bool
	command := &cobra.Command{
		Use:   "show RECORD",
		Short: "Print one record",
		Long: `Print one record. Name it by its id, by SOURCE/ID or by its IRI.

The text format also shows its private fields, its findings, and the record as it was
supplied. The turtle and jsonld formats show only what is public.`,
		Example: `  bifolium show photos/p17
  bifolium show p17 --why
  bifolium show p17 --format turtle`,
		Args: cobra.MatchAll(needs("a record"), cobra.MaximumNArgs(2)),
		RunE: func(command *cobra.Command, args []string) error {
			name := inSource(source, strings.Join(args, "/"))
			if why {
				return a.showWhy(command.Context(), name)
			}
			return a.read(func(c *records.Reader) error {
				entry, err := c.Find(name)
				if err != nil {
					return err
				}
				return a.output("", func(w io.Writer) error { return show(w, c, entry, format) })
			})
		},
	}
	command.Flags().StringVar(&source, "source", "", "the `NAME` of the record's source")
	command.Flags().StringVar(&format, "format", "text", "text, turtle or jsonld")
	command.Flags().BoolVar(&why, "why", false, "say where each value came from: its file, row and column, and each fix or edit")
	command.MarkFlagsMutuallyExclusive("why", "format")
	return command
}

func (a *app) showWhy(ctx context.Context, record string) error {
	explanations, err := a.catalog().Why(ctx, record)
	if err != nil {
		return err
	}
	return a.output("", func(w io.Writer) error {
		for _, e := range explanations {
			if e.Removed {
				e.Value += " [removed]"
			}
			fmt.Fprintf(w, "%s: %s\n", report.Plain(e.Field), report.Plain(e.Value))
			for _, step := range e.Steps {
				fmt.Fprintf(w, "    %s\n", report.Plain(step))
			}
		}
		return nil
	})
}

func show(w io.Writer, c *records.Reader, entry *records.Entry, format string) (err error) {
	switch format {
	case "text":
		err = showText(w, c, entry)
	case "turtle":
		_, err = fmt.Fprintf(w, "%s", turtle.Format(slices.Collect(c.Describe(entry).Triples()), ontologies.Prefixes()))
	case "jsonld":
		_, err = fmt.Fprintf(w, "%s\n", export.Document(c.Describe(entry)))
	default:
		err = withHint(fmt.Errorf("a record cannot be shown as %q", format), "use text, turtle or jsonld")
	}
	return err
}

func showText(w io.Writer, c *records.Reader, entry *records.Entry) error {
	source, err := c.Source(entry.Source)
	if err != nil {
		return err
	}
	findings, err := c.Findings(source, entry)
	if err != nil {
		return err
	}
	original, err := c.Original(entry)
	if err != nil {
		return err
	}
	state := "meets"
	if entry.Invalid {
		state = "breaks"
	}
	fmt.Fprintf(w, "%s\nFrom %s, row %d. Changed %s. It %s the profile %s.\n", c.Base.Item(entry.Source, entry.ID),
		report.Plain(entry.File), entry.Row, entry.Modified.Format(time.RFC3339), state, source.Profile)
	if entry.Edited {
		fmt.Fprintln(w, "It has been edited in the store, so it may differ from its original.")
	}
	if entry.Hidden != "" {
		fmt.Fprintf(w, "It is hidden from the public, because %s.\n", entry.Hidden.Reason())
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table)
	for _, row := range c.DescribeWhole(entry).Rows() {
		label := row.Label
		for _, value := range row.Values {
			fmt.Fprintf(table, "  %s\t%s\n", label, report.Plain(valueText(value)))
			label = ""
		}
	}
	if len(findings) > 0 {
		fmt.Fprintln(table, "\nFindings")
	}
	for _, f := range findings {
		where := cmp.Or(f.Column, f.Field)
		if f.Value != "" {
			where += fmt.Sprintf(" %.60q", f.Value)
		}
		fmt.Fprintf(table, "  %s\t%s\n", f.Severity, report.Plain(strings.TrimLeft(where+": "+f.Message+" "+withFlagAdvice(f).Advice, ": ")))
	}
	fmt.Fprintln(table, "\nAs supplied")
	for name, value := range original.Fields() {
		fmt.Fprintf(table, "  %s\t%s\n", report.Plain(name), report.Plain(value))
	}
	return table.Flush()
}

func valueText(value describe.Value) string {
	text := cmp.Or(value.Label(), value.Value())
	if details := value.Details(); details != "" {
		text += "  (" + details + ")"
	}
	for _, match := range value.Node.Values(ontologies.SKOSExactMatch) {
		text += "  <" + match.Value() + ">"
	}
	if value.Private {
		text += "  [private]"
	}
	return text
}
