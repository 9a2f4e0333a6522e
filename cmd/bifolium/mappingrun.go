package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// mappingFlags are the flags that ingest and remap share.
type mappingFlags struct {
	writeFlags
	profile, crosswalk, report string
	set                        []string
	force, json, keepNewer     bool
}

func (f *mappingFlags) register(command *cobra.Command) {
	set := command.Flags()
	set.StringVar(&f.profile, "profile", "", "the rules to check against: a `NAME` from \"profile list\", a shapes file or a DCTAP table")
	set.StringVar(&f.crosswalk, "crosswalk", "",
		"the crosswalk to use: a `FILE` or a built-in name; \"default\" goes back to the profile's own")
	set.StringArrayVar(&f.set, "set", nil,
		"fill a field where it is empty, as `FIELD=VALUE`; the value may include {column}")
	set.StringVar(&f.report, "report", "", "write every finding to a `FILE`: .csv, .html, .json or .txt")
	f.add(command)
	set.BoolVar(&f.force, "force", false, "drop your edits to these records, so that they match the input again")
	set.BoolVar(&f.json, "json", false, "print the counts as one JSON object")
}

// mappingRun is one run of ingest or remap, from its flags to its summary.
type mappingRun struct {
	*app
	flags  mappingFlags
	report *report.Report
}

type mappingMethod func(catalog.Write, catalog.Mapping) (catalog.IngestResult, error)

func (a *app) runMapping(flags mappingFlags, subject string, method mappingMethod) error {
	if err := a.refuseInput(flags.report, flags.profile, flags.crosswalk); err != nil {
		return err
	}
	run := &mappingRun{app: a, flags: flags}
	request, err := run.request()
	if err != nil {
		return err
	}
	var result catalog.IngestResult
	err = a.writing("Reading", flags.writeFlags, func(write catalog.Write) (err error) {
		run.report = &report.Report{Subject: subject, Detailed: flags.report != ""}
		request.Found = func(finding mapping.Finding) { run.report.Add(flags.withAdvice(finding)) }
		result, err = method(write, request)
		return err
	})
	if err != nil {
		return err
	}
	return run.finish(result)
}

func (r *mappingRun) request() (request catalog.Mapping, _ error) {
	flags := r.flags
	request = catalog.Mapping{Profile: r.nameOrPath(flags.profile), Crosswalk: r.nameOrPath(flags.crosswalk), Force: flags.force}
	settings, err := fieldValues("--set", flags.set)
	if err != nil {
		return request, err
	}
	for _, setting := range settings {
		if request.Set == nil {
			request.Set = map[string]string{}
		}
		request.Set[setting.Field] = setting.Value
	}
	if flags.report == "" {
		return request, nil
	}
	format, err := report.FormatOf(flags.report)
	if err != nil {
		return request, err
	}
	// A report that cannot be written must leave the store as it was.
	request.BeforeCommit = func(outcomes []catalog.SourceResult) error {
		r.describe(outcomes)
		if len(outcomes) > 0 {
			r.report.Warnings, r.report.Skipped = outcomes[0].SkippedShapes, outcomes[0].SkippedShapes
		}
		return atomicfile.Write(r.path(flags.report), func(w io.Writer) error { return r.report.Write(w, format) })
	}
	return request, r.catalog().CheckOutput(r.path(flags.report))
}

// refuseInput keeps a report from replacing a file that the same command reads.
func (a *app) refuseInput(output string, inputs ...string) error {
	written, err := os.Stat(a.path(output))
	if err != nil || !written.Mode().IsRegular() {
		return nil
	}
	for _, input := range inputs {
		if read, err := os.Stat(a.path(input)); err == nil && os.SameFile(read, written) {
			return withHint(fmt.Errorf("%s is one of this command's inputs, and would be overwritten",
				output), "name another file to write to")
		}
	}
	return nil
}

func total(outcomes []catalog.SourceResult) catalog.Counts {
	return catalog.IngestResult{Sources: outcomes}.Total()
}

// noteFiles tells the report what was read. That need not be where its findings are:
// those on an edited sheet name the rows of the records' own file.
func (r *mappingRun) noteFiles(outcomes []catalog.SourceResult) {
	for _, outcome := range outcomes {
		for _, file := range outcome.Files {
			r.report.NoteFile(file.Name)
		}
	}
	r.report.ManyFiles = r.report.ManyFiles || len(outcomes) > 1
}

// describe gives the report its totals.
func (r *mappingRun) describe(outcomes []catalog.SourceResult) {
	r.noteFiles(outcomes)
	counts, filled := total(outcomes), map[string]int{}
	var profiles []string
	for _, outcome := range outcomes {
		r.report.Nodes += outcome.Nodes
		for field, n := range outcome.Filled {
			filled[field] += n
		}
		if !slices.Contains(profiles, outcome.Profile) {
			profiles = append(profiles, outcome.Profile)
		}
	}
	r.report.Profile, r.report.Records = strings.Join(profiles, ", "), counts.Read-counts.Refused
	r.report.Counts = []report.Count{
		{Label: "read", N: counts.Read}, {Label: "added", N: counts.Added}, {Label: "changed", N: counts.Changed},
		{Label: "unchanged", N: counts.Unchanged}, {Label: "refused", N: counts.Refused},
		{Label: "removed", N: counts.Removed}, {Label: "invalid", N: counts.Invalid},
	}
	r.report.Fields = completeness(filled)
}

// completeness lists, for a chart, the fields that any record has and those whose
// absence an aggregator would remark on.
func completeness(filled map[string]int) (counts []report.Count) {
	expected := strings.Fields("title creator date description format language place subject type rights data_provider is_shown_at preview")
	for _, field := range ontologies.Fields() {
		if field.Kind != ontologies.KindKey && (filled[field.Name] > 0 || slices.Contains(expected, field.Name)) {
			counts = append(counts, report.Count{Label: field.Label, N: filled[field.Name]})
		}
	}
	return counts
}

// finish prints the outcome, and returns the error that gives the exit status.
func (r *mappingRun) finish(result catalog.IngestResult) (err error) {
	outcomes := result.Sources
	r.noteFiles(outcomes)
	counts := total(outcomes)
	if r.flags.json {
		r.summarise(r.stderr, r.errWidth, result)
		err = r.printJSON(counts)
	} else {
		r.summarise(r.stdout, r.outWidth, result)
	}
	if err == nil && counts.Refused+counts.Invalid+r.report.Total(mapping.Violation) > 0 {
		return errFlawed
	}
	return err
}
