package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/contexts"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

type validateFlags struct {
	endpointFlags
	contextFlags
	profile, source, format, output string
	shapes, data                    []string
	infer                           inferFlag
}

func (a *app) validateCommand() *cobra.Command {
	var flags validateFlags
	command := &cobra.Command{
		Use:   "validate",
		Short: "Check records against a profile, or any RDF against SHACL shapes",
		Long: `Check the records in the store, or files outside it, against a profile or SHACL shapes.

If you give neither --profile nor --shapes, each source is checked against its own profile,
and the report also lists the problems found when its records were mapped.

The exit status is 1 if there is a violation, or if a shape could not be applied.`,
		Example: `  bifolium validate
  bifolium validate --profile dpla --source photos --format html -o findings.html
  bifolium validate --shapes shapes.ttl --data records.nt --format turtle`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.validate(command.Context(), flags) },
	}
	set := command.Flags()
	set.StringVar(&flags.profile, "profile", "", "the rules: a `NAME` from \"profile list\", a shapes file or a DCTAP table")
	set.StringArrayVar(&flags.shapes, "shapes", nil, "the rules, as a `FILE` of SHACL shapes; repeat it for more files")
	set.StringVar(&flags.source, "source", "", "check only the source with this `NAME`")
	set.StringArrayVar(&flags.data, "data", nil, "check this `FILE` or folder (RDF or records) instead of the store")
	set.StringVar(&flags.format, "format", "",
		"text, csv, xlsx, json, html or turtle (default: from the extension of --output, or text)")
	set.StringVarP(&flags.output, "output", "o", "", "write the report to this `FILE`")
	flags.register(command)
	flags.infer.add(command)
	flags.addContextFlags(command)
	command.MarkFlagsMutuallyExclusive("endpoint", "data")
	command.MarkFlagsMutuallyExclusive("profile", "shapes")
	command.MarkFlagsMutuallyExclusive("source", "data")
	return command
}

const turtleReport = "turtle"

func (f *validateFlags) settleFormat() error {
	if f.format == "" && namesWorkbook(f.output) {
		f.format = workbookFormat
	}
	if format, err := report.FormatOf(f.output); f.format == "" && err == nil {
		f.format = string(format)
	} else if f.format == "" && filepath.Ext(f.output) == ".ttl" {
		f.format = turtleReport
	} else if f.format == "" {
		f.format = string(report.Text)
	}
	if !slices.Contains([]string{"text", "csv", workbookFormat, "json", "html", turtleReport}, f.format) {
		return withHint(fmt.Errorf("%q is not a report format", f.format), "use text, csv, xlsx, json, html or turtle")
	}
	return nil
}

func (a *app) validate(ctx context.Context, flags validateFlags) (err error) {
	if err := flags.settleFormat(); err != nil {
		return err
	}
	if err := a.checkWorkbook(flags.output, flags.format); err != nil {
		return err
	}
	data, err := a.expandWildcards(flags.data)
	if err != nil {
		return err
	}
	flags.data = data
	if err := a.refuseInput(flags.output, slices.Concat([]string{flags.profile}, flags.shapes, flags.data)...); err != nil {
		return err
	}
	request := catalog.ValidateRequest{Source: flags.source, Profile: a.nameOrPath(flags.profile), Infer: bool(flags.infer)}
	for _, name := range flags.shapes {
		request.Shapes = append(request.Shapes, a.path(name))
	}
	request.Contexts, err = a.contexts(flags.contextFlags)
	if err != nil {
		return err
	}
	if flags.data == nil && flags.endpoint == "" {
		return a.check(ctx, a.catalog(), request, flags)
	}
	// The temporary store has no local profiles beside it.
	if slices.Contains(profile.Local(a.profileFolder()), request.Profile) {
		request.Profile = filepath.Join(a.profileFolder(), request.Profile+".ttl")
	}
	store, err := rdfstore.OpenTemp()
	if err != nil {
		return err
	}
	c := a.configured(catalog.Use(store))
	switch {
	case flags.endpoint != "":
		err = a.mirrorForCheck(ctx, store, request, flags)
		request.Source, flags.source = "", ""
	case a.holdsRecords(ctx, flags.data[0]):
		request, err = a.ingestForCheck(ctx, c, flags.data, request)
	default:
		err = a.loadForCheck(ctx, c, flags)
	}
	if err == nil {
		err = a.check(ctx, c, request, flags)
	}
	return errors.Join(err, store.Close())
}

func (a *app) mirrorForCheck(ctx context.Context, store *rdfstore.Store, request catalog.ValidateRequest, flags validateFlags) error {
	endpoint, err := a.endpoint(flags.endpointFlags)
	if err != nil {
		return err
	}
	var rules *profile.Profile
	if len(request.Shapes) > 0 {
		rules, err = profile.LoadShapes(request.Shapes, contexts.Supplier(request.Contexts).For(ctx))
	} else {
		rules, err = profile.Load(ctx, request.Profile)
	}
	if err != nil {
		return err
	}
	return endpoint.Mirror(ctx, rules.Shapes, flags.source, store)
}

func (a *app) check(ctx context.Context, c *catalog.Catalog, request catalog.ValidateRequest, flags validateFlags) error {
	write := a.writeFindings
	if flags.format == turtleReport {
		write = a.writeValidationReport
	}
	flawed, err := write(ctx, c, request, flags)
	if err == nil && flawed {
		return errFlawed
	}
	return err
}

func (a *app) writeFindings(ctx context.Context, c *catalog.Catalog, request catalog.ValidateRequest, flags validateFlags) (flawed bool, err error) {
	findings := &report.Report{Subject: cmp.Or(flags.endpoint, a.storePath()), Detailed: flags.format != string(report.Text)}
	if flags.source != "" {
		findings.Subject = flags.source
	} else if flags.data != nil {
		findings.Subject = strings.Join(flags.data, ", ")
	}
	request.Found = func(finding mapping.Finding) { findings.Add(withFlagAdvice(finding)) }
	result, err := c.Validate(ctx, request)
	if err != nil {
		return false, err
	}
	findings.ManyFiles = findings.ManyFiles || result.Sources > 1 || len(flags.data) > 1
	findings.Nodes, findings.Warnings = result.Report.Checked, result.Report.Warnings
	findings.Skipped = result.Report.Skipped
	findings.Profile, findings.Records = strings.Join(result.Profiles, ", "), result.Records
	if result.Records > 0 {
		findings.Fields = completeness(result.Filled)
	}
	format := report.Format(flags.format)
	if flags.format == workbookFormat {
		format = report.CSV
	}
	err = a.outputTable(flags.output, flags.format, func(w io.Writer) error { return findings.Write(w, format) })
	violations := findings.Total(mapping.Violation)
	if flags.output != "" || flags.format != string(report.Text) {
		a.summariseCheck(result.Report, violations)
	}
	return violations > 0 || len(findings.Skipped) > 0, err
}

// writeValidationReport writes the standard report, which has no place for the
// findings of mapping.
func (a *app) writeValidationReport(ctx context.Context, c *catalog.Catalog, request catalog.ValidateRequest, flags validateFlags) (flawed bool, err error) {
	result, err := c.Validate(ctx, request)
	if err != nil {
		return false, err
	}
	whole, violations := result.Report, 0
	for _, result := range whole.Results {
		if result.Severity != shapes.Warning && result.Severity != shapes.Info {
			violations++
		}
	}
	prefixes := ontologies.Prefixes()
	prefixes["sh"] = shapes.Namespace
	err = a.output(flags.output, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s", turtle.Format(whole.Quads(), prefixes))
		return err
	})
	a.summariseCheck(whole, violations)
	return violations > 0 || len(whole.Skipped) > 0, err
}

func (a *app) summariseCheck(outcome *shapes.Report, violations int) {
	a.printProfileWarnings(outcome.Warnings)
	fmt.Fprintf(a.stderr, "Checked %s: %s.\n", report.Plural(outcome.Checked, "node"), report.Plural(violations, "violation"))
	if len(outcome.Skipped) > 0 {
		fmt.Fprintln(a.stderr, report.Incomplete)
	}
}
