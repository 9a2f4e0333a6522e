package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
)

// The summary of an ingest keeps to about one screen.
const (
	screenLines     = 40
	usualWidth      = 100
	mostSourceLines = 8
)

func (r *mappingRun) summarise(w io.Writer, width int, result catalog.IngestResult) {
	outcomes := result.Sources
	width = min(max(cmp.Or(width, usualWidth), 60), 120)
	var lines []string
	if r.flags.dryRun {
		lines = append(lines, "Dry run: nothing was changed.")
	}
	if len(outcomes) == 1 {
		lines = append(lines, describeOutcome(outcomes[0], width)...)
	} else {
		lines = append(lines, listOutcomes(outcomes)...)
	}
	fmt.Fprintln(w, strings.Join(lines, "\n"))
	if r.report.Total(mapping.Violation)+r.report.Total(mapping.Warning)+r.report.Total(mapping.Info) > 0 {
		fmt.Fprintln(w)
		_ = r.report.WriteSummary(w, width, max(screenLines-len(lines)-4, 12))
	}
	fmt.Fprintln(w)
	for _, step := range r.nextSteps(outcomes) {
		fmt.Fprintln(w, step)
	}
	// What a new source would hold is not worth listing, and the counts say if nothing changed.
	if counts := result.Total(); counts.Added == counts.Read-counts.Refused && counts.Removed == 0 && r.flags.dryRun || !result.Changed {
		r.printWarnings(result.Written)
	} else {
		r.conclude(w, result.Written, r.flags.writeFlags)
	}
}

func describeCounts(counts catalog.Counts) string {
	text := fmt.Sprintf("%s read: %s added, %s changed, %s unchanged, %s refused", report.Plural(counts.Read, "record"),
		report.Number(counts.Added), report.Number(counts.Changed), report.Number(counts.Unchanged), report.Number(counts.Refused))
	if counts.Removed > 0 {
		text += "; " + report.Number(counts.Removed) + " removed"
	}
	if counts.Hidden > 0 {
		text += "; " + report.Number(counts.Hidden) + " hidden from the public"
	}
	return text + "."
}

func describeInvalid(counts catalog.Counts, profile string) string {
	switch stored := counts.Read - counts.Refused; {
	case counts.Invalid == 1:
		return "1 record breaks " + profile + ". It is stored, but held back from export."
	case counts.Invalid > 1:
		return report.Number(counts.Invalid) + " records break " + profile + ". They are stored, but held back from export."
	case stored > 0:
		return "Every record stored meets " + profile + "."
	}
	return "No record was checked against " + profile + "."
}

func listOutcomes(outcomes []catalog.SourceResult) (lines []string) {
	counts := total(outcomes)
	lines = append(lines, report.Plural(len(outcomes), "source")+", "+describeCounts(counts), describeInvalid(counts, "the source's profile"), "")
	for i, outcome := range outcomes {
		if i == mostSourceLines {
			return append(lines, fmt.Sprintf("  and %d more; to make one source of many files, add --source NAME", len(outcomes)-i))
		}
		lines = append(lines, "  "+outcome.Source+": "+describeCounts(outcome.Counts))
		if unmapped := columnNames(outcome.Columns.Unmapped()); unmapped != nil {
			lines = append(lines, paragraph("    not mapped:", unmapped, usualWidth, 1)...)
		}
	}
	return lines
}

func describeOutcome(outcome catalog.SourceResult, width int) []string {
	lines := []string{
		"Source " + outcome.Source + ": " + describeCounts(outcome.Counts),
		describeInvalid(outcome.Counts, "the profile "+outcome.Profile), "",
	}
	lines = append(lines, paragraph("Read as:", assumptions(outcome), width, 3)...)
	lines = append(lines, paragraph("Mapped:", mappings(outcome.Columns.Mapped()), width, 12)...)
	lines = append(lines, paragraph("Not mapped:", columnNames(outcome.Columns.Unmapped()), width, 4)...)
	if lines[len(lines)-1] == "" {
		return lines[:len(lines)-1]
	}
	return lines
}

// assumptions lists what was detected and could have been otherwise.
func assumptions(outcome catalog.SourceResult) (facts []string) {
	add := func(known bool, fact string) {
		if known && !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	add(len(outcome.Files) > 1, report.Plural(len(outcome.Files), "file"))
	for _, file := range outcome.Files {
		add(file.Format != "", file.Format)
		add(file.Encoding != "", file.Encoding)
		add(file.Separator != "", fmt.Sprintf("separator %q", file.Separator))
		add(file.Sheet != "", fmt.Sprintf("sheet %q", file.Sheet))
		add(file.HeaderRow > 0, fmt.Sprint("headers in row ", file.HeaderRow))
	}
	for _, format := range slices.Sorted(maps.Keys(outcome.IDs)) {
		add(outcome.IDs[format] == mapping.IDFromContent, "ids made from the records' content")
		add(outcome.IDs[format] != mapping.IDFromContent, fmt.Sprintf("ids from %q", outcome.IDs[format]))
	}
	add(outcome.Crosswalk != "", "crosswalk "+outcome.Crosswalk)
	return facts
}

// mappings gives each field with the columns that fed it.
func mappings(uses []mapping.ColumnUse) (pairs []string) {
	const mostColumns = 3
	var fields []string
	columns := map[string][]string{}
	for _, use := range uses {
		field := use.Field
		if use.Private {
			field += " (private)"
		}
		if columns[field] == nil {
			fields = append(fields, field)
		}
		columns[field] = append(columns[field], cmp.Or(use.Column, "(set)"))
	}
	for _, field := range fields {
		from := columns[field]
		if len(from) > mostColumns+1 {
			from = append(from[:mostColumns], fmt.Sprint(len(from)-mostColumns, " more"))
		}
		pairs = append(pairs, strings.Join(from, " + ")+" → "+field)
	}
	return pairs
}

func columnNames(uses []mapping.ColumnUse) (names []string) {
	for _, use := range uses {
		names = append(names, use.Column)
	}
	return names
}

// paragraph lists items after a label, in at most so many lines.
func paragraph(label string, items []string, width, most int) (lines []string) {
	if len(items) == 0 {
		return nil
	}
	line := fmt.Sprintf("%-11s", label)
	indent := strings.Repeat(" ", len(line))
	for i, item := range items {
		item = " " + report.Plain(item)
		if i < len(items)-1 {
			item += ","
		}
		if i > 0 && utf8.RuneCountInString(line+item) > width {
			if len(lines)+1 == most {
				return append(lines, fmt.Sprintf("%s and %d more", line, len(items)-i))
			}
			lines, line = append(lines, line), indent
		}
		line += item
	}
	return append(lines, line)
}

func (r *mappingRun) nextSteps(outcomes []catalog.SourceResult) (steps []string) {
	findings := r.report.Total(mapping.Violation) + r.report.Total(mapping.Warning)
	switch {
	case r.flags.report != "":
		steps = append(steps, "Every finding is in "+r.flags.report+".")
	case findings > 0:
		steps = append(steps, "For every finding by row, add --report findings.csv (or .html).")
	}
	if len(outcomes) == 1 && isOneFile(outcomes[0]) && len(outcomes[0].Columns.Unmapped()) > 0 {
		steps = append(steps,
			"Values that are not mapped are kept, but never exported. To map them: "+
				"bifolium inspect --draft "+shellWord(outcomes[0].Files[0].Name))
	}
	if r.flags.dryRun {
		return append(steps, "Next: run the same command without --dry-run.")
	}
	store := ""
	if r.storeFlag != "" {
		store = " --store " + shellWord(r.storeFlag)
	}
	return append(steps,
		"Next: bifolium query"+store+" "+shellWord("SELECT ?item ?title { ?item a pcdm:Object; dcterms:title ?title } LIMIT 10"),
		"      bifolium export"+store+" --format jsonld -o records.jsonld")
}

// isOneFile reports whether a source was read from one file, for which a crosswalk could be drafted.
func isOneFile(outcome catalog.SourceResult) bool {
	return !outcome.IsEditingSheet && len(outcome.Files) == 1 && !strings.Contains(outcome.Files[0].Name, "://")
}

var (
	plainWord        = lazyregexp.New(`^[\w./@%+=:,-]+$`)
	plainWindowsWord = lazyregexp.New(`^[\w./\\+=:-]+$`)
)

// shellWord quotes text for a command that the user may paste. On Windows, double quotes are the ones that
// both the Command Prompt and PowerShell know; what is unsafe in those is quoted for PowerShell.
func shellWord(text string) string {
	text = report.Plain(text)
	switch {
	case runtime.GOOS != "windows" && plainWord.MatchString(text):
		return text
	case runtime.GOOS != "windows":
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	case plainWindowsWord.MatchString(text):
		return text
	case strings.ContainsAny(text, "\"$`%"):
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return `"` + text + `"`
}
