package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
)

// writeFlags are the flags that commands which change the store share.
type writeFlags struct{ dryRun, yes, publishPrivate bool }

func (f *writeFlags) addDryRun(command *cobra.Command) {
	command.Flags().BoolVar(&f.dryRun, "dry-run", false, "show what would change, without changing anything")
}

// add gives a command --dry-run and --publish-private.
func (f *writeFlags) add(command *cobra.Command) {
	f.addDryRun(command)
	command.Flags().BoolVar(&f.publishPrivate, "publish-private", false,
		"allow this to make private fields or hidden records public")
}

func (f *writeFlags) addYes(command *cobra.Command, what string) {
	command.Flags().BoolVarP(&f.yes, "yes", "y", false, what)
}

// writing runs a write with a progress bar. If the write has a question and someone is there to answer
// it, the write runs again with their yes.
func (a *app) writing(label string, flags writeFlags, run func(catalog.Write) error) error {
	const steps = 1000
	a.bar = a.progress(label, steps)
	request := catalog.Write{
		DryRun: flags.dryRun, Yes: flags.yes, PublishPrivate: flags.publishPrivate, Ask: a.interactive,
		Progress: func(share float64) { _ = a.bar.Set(min(int(share*steps), steps-1)) },
	}
	err := run(request)
	_ = a.bar.Clear()
	question, asks := errors.AsType[*catalog.QuestionError](err)
	if !asks {
		return err
	}
	fmt.Fprintf(a.stderr, "%s\nGo ahead? [y/N] ", report.Plain(question.Message))
	answer, _ := bufio.NewReader(a.stdin).ReadString('\n') // No answer is a no.
	if word := strings.ToLower(strings.TrimSpace(answer)); word != "y" && word != "yes" {
		return errors.New("stopped; nothing was changed")
	}
	request.Yes = true
	err = run(request)
	_ = a.bar.Clear()
	return err
}

// printWritten says what a write did, and returns the error that gives the exit status.
func (a *app) printWritten(written catalog.Written, flags writeFlags) error {
	if written.Changed {
		line := report.Plain(written.Summary) + "."
		if flags.dryRun {
			line = "Dry run: " + line
		}
		fmt.Fprintln(a.stdout, line, describeRecords(written))
	}
	a.conclude(a.stdout, written, flags)
	if written.Invalid > 0 {
		return errFlawed
	}
	return nil
}

func describeRecords(written catalog.Written) string {
	text := report.Plural(written.Records, "record") + " changed."
	if written.Invalid > 0 {
		text += " Of those, " + report.Number(written.Invalid) + " will be held back from export for breaking the profile."
	}
	return text
}

// conclude ends the output of a write: its warnings, and then a dry run's first differences, or the
// number of the change and how to undo it.
func (a *app) conclude(w io.Writer, written catalog.Written, flags writeFlags) {
	const maxShown = 20
	a.printWarnings(written)
	switch {
	case !written.Changed:
		fmt.Fprintln(w, "There was nothing to change.")
	case flags.dryRun:
		printer := differencePrinter{w: w}
		for _, difference := range written.Differences[:min(len(written.Differences), maxShown)] {
			printer.print(difference)
		}
		if len(written.Differences) > maxShown {
			fmt.Fprintln(w, "and more.")
		}
		fmt.Fprintln(w, "This was a dry run: nothing was changed.")
	case written.Change != 0:
		fmt.Fprintf(w, "This is change %d. To undo it: %s\n", written.Change, a.command("undo %d", written.Change))
	}
}

func (a *app) printWarnings(written catalog.Written) {
	for _, warning := range written.Warnings {
		advice := warning.Advice
		switch source := shellWord(warning.Source); warning.Rule {
		case catalog.RuleKeptPrivate:
			advice = "To publish it: " + a.command("remap %s --publish-private", source)
		case catalog.RuleKeptHidden:
			advice = "To publish a record: " + a.command("publish RECORD")
		}
		fmt.Fprintln(a.stderr, "warning:", report.Plain(strings.TrimSpace(warning.Message+" "+advice)))
	}
}

// differencePrinter prints differences under the names of their records.
type differencePrinter struct {
	w      io.Writer
	record string
}

func (p *differencePrinter) print(d catalog.Difference) {
	if d.Record != p.record {
		p.record = d.Record
		fmt.Fprintln(p.w, report.Plain(d.Record))
	}
	if d.Field == "record" {
		state := func(values []string) string { return cmp.Or(strings.Join(values, ""), "not in the store") }
		fmt.Fprintf(p.w, "  was %s, is %s\n", state(d.Before), state(d.After))
		return
	}
	isReordered := len(d.Before) == len(d.After) && !slices.ContainsFunc(d.Before, func(v string) bool { return !slices.Contains(d.After, v) })
	for _, side := range []struct {
		sign           string
		values, others []string
	}{{"-", d.Before, d.After}, {"+", d.After, d.Before}} {
		for _, value := range side.values {
			if isReordered || !slices.Contains(side.others, value) {
				fmt.Fprintf(p.w, "  %s %s: %s\n", side.sign, report.Plain(d.Field), report.Plain(value))
			}
		}
	}
}
