package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/report"
)

type exportFlags struct {
	catalog.ExportRequest
	output, since string
}

func (a *app) exportCommand() *cobra.Command {
	var flags exportFlags
	command := &cobra.Command{
		Use:   "export",
		Short: "Export the records for an aggregator, or as a spreadsheet or RDF",
		Long: `Export the records. Private fields are left out, and records that break their profile
are held back. Choose one of these with --format:

  jsonld   one JSON-LD document, with every public triple
  jsonl    the same, with one record on each line
  dpla     DPLA's JSON, with one record on each line
  edm      Europeana's RDF/XML, a file for each record, in a folder or a .zip
  mods     MODS 3.7, one modsCollection
  schema   schema.org JSON-LD, for search engines
  site     a folder of pages that any web host can serve
  csv      a spreadsheet that you can edit and ingest again
  xlsx     the same, as an Excel workbook with every cell as text
  nquads   RDF, with the name of each graph
  turtle   RDF that is easy to read`,
		Example: `  bifolium export --format jsonld -o records.jsonld
  bifolium export --format dpla --hub p2p --profile dpla --split-subjects -o p2p.jsonl
  bifolium export --format edm --profile europeana -o europeana.zip
  bifolium export --format jsonl --source photos --since 2026-11-01`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.export(command.Context(), flags) },
	}
	set := command.Flags()
	set.StringVar(&flags.Format, "format", "",
		"the `FORMAT` to write, from the list above (default: from the extension of --output, or jsonld)")
	set.StringVarP(&flags.output, "output", "o", "", "write to this `FILE` instead of the screen")
	set.StringVar(&flags.Source, "source", "", "export only the source with this `NAME`")
	set.StringVar(&flags.Profile, "profile", "",
		"hold back the records that break this `PROFILE`, instead of each source's own profile")
	set.BoolVar(&flags.All, "all", false, "include the records that break the profile")
	set.BoolVar(&flags.Hidden, "hidden", false, "include the hidden records, for staff use only")
	set.StringVar(&flags.since, "since", "",
		"export only the records changed or deleted since this `TIME`: 2026-11-01 or 2026-11-01T09:30:00Z")
	set.StringVar(&flags.Hub, "hub", "",
		"your hub's `NAME`, used in DPLA's ids and as the provider of records that have none")
	set.BoolVar(&flags.Authorised, "authorised", false,
		"use the authority's label for each linked heading, instead of your own wording")
	set.BoolVar(&flags.SplitSubjects, "split-subjects", false,
		`split a heading such as "Floods--Ohio" into one subject for each part`)
	set.StringVar(&flags.Context, "context", "", "compact the JSON-LD with the context in this `FILE`")
	set.StringVar(&flags.Frame, "frame", "", "shape the JSON-LD with the frame in this `FILE`")
	command.MarkFlagsMutuallyExclusive("context", "frame")
	return command
}

func (a *app) export(ctx context.Context, flags exportFlags) error {
	request, err := a.exportRequest(flags)
	if err != nil {
		return err
	}
	if err := a.checkWorkbook(flags.output, request.Format); err != nil {
		return err
	}
	isEDM := request.Format == string(export.EDM)
	if isEDM && flags.output == "" && a.outWidth > 0 {
		return withHint(errors.New("the edm format writes a separate file for each record"),
			"name a folder or a zip file, as in -o europeana.zip")
	}
	var result catalog.ExportResult
	isFolder := request.Format == string(export.Site) || isEDM && !strings.EqualFold(filepath.Ext(flags.output), ".zip")
	if isFolder && flags.output != "" && flags.output != "-" {
		request.Folder = a.path(flags.output)
		result, err = a.catalog().Export(ctx, request)
	} else {
		err = a.output(flags.output, func(w io.Writer) (err error) {
			request.To = w
			result, err = a.catalog().Export(ctx, request)
			return err
		})
	}
	if err != nil {
		return err
	}
	a.summariseExport(request, result, flags.Profile)
	if result.HeldBack > 0 {
		return errFlawed
	}
	return nil
}

func (a *app) exportRequest(flags exportFlags) (request catalog.ExportRequest, err error) {
	request = flags.ExportRequest
	request.Format = cmp.Or(strings.ToLower(flags.Format), string(export.FormatOf(flags.output)))
	request.Profile = a.nameOrPath(flags.Profile)
	for _, path := range []*string{&request.Context, &request.Frame} {
		if *path != "" {
			*path = a.path(*path)
		}
	}
	if flags.since != "" {
		request.Since, err = parseTime(flags.since)
	}
	return request, err
}

// parseTime takes a time with no zone to be in UTC, as OAI-PMH does.
func parseTime(text string) (time.Time, error) {
	if text == "now" {
		return time.Now(), nil
	}
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, time.DateOnly, "2006-01", "2006"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	return time.Time{}, withHint(fmt.Errorf("%q is not a time", text), "write it as 2026-11-01 or 2026-11-01T09:30:00Z")
}

func (a *app) summariseExport(options catalog.ExportRequest, summary catalog.ExportResult, profile string) {
	line := "Exported " + report.Plural(summary.Written, "record")
	if summary.Parts > 0 {
		line += ", with " + report.Plural(summary.Parts, "part") + " inside"
	}
	if !options.Since.IsZero() {
		line += ", and " + report.Plural(summary.Withdrawn, "deletion")
	}
	fmt.Fprintln(a.stderr, line+".")
	if summary.Hidden > 0 && options.Hidden {
		fmt.Fprintf(a.stderr,
			"warning: this export is for staff only, because it includes hidden records (the sources have %s).\n",
			report.Plural(summary.Hidden, "hidden record"))
	} else if summary.Hidden > 0 {
		fmt.Fprintf(a.stderr, "Left out %s.\n", report.Plural(summary.Hidden, "hidden record"))
	}
	if summary.HeldBack > 0 {
		a.explainHeldBack(options, summary, profile)
	}
	for _, warning := range summary.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	format := export.Format(options.Format)
	if summary.IsLocal && summary.Written > 0 && !format.IsSheet() && format != export.DPLA {
		fmt.Fprintf(a.stderr,
			"warning: the records' web addresses begin with %s, which only this computer can reach. "+
				"Before you publish them, run: %s\n",
			catalog.DefaultBase, a.command("store rebase https://YOUR-SITE/"))
	}
	if rules := map[export.Format]string{export.DPLA: "dpla", export.EDM: "europeana"}[format]; rules != "" && profile == "" && !options.All {
		fmt.Fprintf(a.stderr, "To hold back what the aggregator itself would reject, add --profile %s.\n", rules)
	}
}

// explainHeldBack is given the profile as the user named it.
func (a *app) explainHeldBack(options catalog.ExportRequest, summary catalog.ExportResult, profile string) {
	const mostReasons = 8
	fmt.Fprintf(a.stderr, "Held back %s for breaking the profile:\n", report.Plural(summary.HeldBack, "record"))
	reasons := slices.SortedFunc(maps.Keys(summary.Reasons), func(x, y string) int {
		return cmp.Or(summary.Reasons[y]-summary.Reasons[x], strings.Compare(x, y))
	})
	for _, reason := range reasons[:min(len(reasons), mostReasons)] {
		fmt.Fprintf(a.stderr, "%8s  %s\n", report.Number(summary.Reasons[reason]), report.Plain(reason))
	}
	if more := len(reasons) - mostReasons; more > 0 {
		fmt.Fprintf(a.stderr, "%8s  and %s\n", "", report.Plural(more, "other reason"))
	}
	if summary.WantsHub {
		fmt.Fprintln(a.stderr, "--hub NAME names the provider of the records that have none.")
	}
	command := "bifolium validate"
	if profile != "" {
		command += " --profile " + profile
	}
	if options.Source != "" {
		command += fmt.Sprintf(" --source %q", options.Source)
	}
	fmt.Fprintln(a.stderr, command, "lists them by row; --all exports them anyway.")
}
