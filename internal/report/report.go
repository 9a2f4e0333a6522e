package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping"
)

const (
	// examples is how many findings of a rule are kept when not all are wanted.
	examples = 200
	// A shape may put the value in its message, which would make each finding a
	// group of its own. Past mostMessages, a rule's findings go under otherMessages.
	mostMessages  = 10
	otherMessages = "More findings of this rule, each with its own message."
)

// Report gathers the findings of one run. Set Detailed before the first Add; the
// other fields may be filled in at any time before it is written.
type Report struct {
	// Subject says what was checked: files, a source or a store.
	Subject string
	// Profile names the rules that it was checked against.
	Profile string
	// Records and Nodes are the numbers of records and of focus nodes checked.
	Records, Nodes int
	// Counts are any other totals of the run, such as records added.
	Counts []Count
	// Fields gives, for each field, the number of records that have it.
	Fields []Count
	// Warnings are about the run as a whole.
	Warnings []string
	// Skipped holds those of the warnings that tell of a rule that was not applied.
	Skipped []string
	// Detailed keeps every finding, as all formats but Text need. Otherwise the
	// memory used does not grow with their number.
	Detailed bool
	// ManyFiles has each row named with its file, even where all of a rule's are in one.
	ManyFiles bool

	file     string // the latest that was noted
	rules    map[ruleKey]*rule
	messages map[string]int // by rule
}

// Count is a number with a name.
type Count struct {
	Label string `json:"label"`
	N     int    `json:"count"`
}

type ruleKey struct {
	Severity      mapping.Severity
	Name, Message string
}

// rule holds the findings that differ only in place and value.
type rule struct {
	ruleKey
	Total    int
	Findings []mapping.Finding
	runs     []run
	// nameFile is the report's ManyFiles.
	nameFile bool
}

// NoteFile tells the report of a file that the run is about, and sets ManyFiles if
// there is another.
func (r *Report) NoteFile(name string) {
	if name != "" {
		r.file, r.ManyFiles = name, r.ManyFiles || r.file != "" && r.file != name
	}
}

// Add adds a finding.
func (r *Report) Add(finding mapping.Finding) {
	r.NoteFile(finding.File)
	key := ruleKey{finding.Severity, finding.Rule, finding.Message}
	if r.rules == nil {
		r.rules, r.messages = map[ruleKey]*rule{}, map[string]int{}
	}
	if r.rules[key] == nil && r.messages[key.Name] >= mostMessages {
		key.Message = otherMessages
	}
	group := r.rules[key]
	if group == nil {
		group = &rule{ruleKey: key}
		r.rules[key] = group
		r.messages[key.Name]++
	}
	group.runs = appendRun(group.runs, run{first: finding, lastRow: finding.Row, count: 1})
	if group.Total++; r.Detailed || len(group.Findings) < examples {
		group.Findings = append(group.Findings, finding)
	}
}

// Total returns the number of findings of a severity.
func (r *Report) Total(severity mapping.Severity) int {
	total := 0
	for key, group := range r.rules {
		if key.Severity == severity {
			total += group.Total
		}
	}
	return total
}

func severities() []mapping.Severity {
	return []mapping.Severity{mapping.Violation, mapping.Warning, mapping.Info}
}

func rank(severity mapping.Severity) int { return slices.Index(severities(), severity) }

// sortedRules puts the gravest first, and then the commonest.
func (r *Report) sortedRules() []*rule {
	for _, group := range r.rules {
		slices.SortStableFunc(group.Findings, byPlace)
		group.nameFile = r.ManyFiles
	}
	return slices.SortedFunc(maps.Values(r.rules), func(a, b *rule) int {
		return cmp.Or(rank(a.Severity)-rank(b.Severity), b.Total-a.Total, cmp.Compare(a.Name, b.Name), cmp.Compare(a.Message, b.Message))
	})
}

// byRow returns all the findings in the order in which someone would correct them.
func (r *Report) byRow() []*mapping.Finding {
	all := []*mapping.Finding{}
	for _, group := range r.sortedRules() {
		for i := range group.Findings {
			all = append(all, &group.Findings[i])
		}
	}
	slices.SortStableFunc(all, func(a, b *mapping.Finding) int { return byPlace(*a, *b) })
	return all
}

func byPlace(a, b mapping.Finding) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.File, b.File), a.Row-b.Row, cmp.Compare(a.Record, b.Record))
}

// column is the user's name for a finding's place or, failing that, ours.
func column(finding mapping.Finding) string { return cmp.Or(finding.Column, finding.Field) }

// Format is a way of writing a report. Its value is its name on a command line.
type Format string

// The formats.
const (
	Text Format = "text"
	CSV  Format = "csv"
	JSON Format = "json"
	HTML Format = "html"
)

// FormatOf returns the format that a file's extension stands for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".txt":
		return Text, nil
	case ".csv":
		return CSV, nil
	case ".json":
		return JSON, nil
	case ".html", ".htm":
		return HTML, nil
	}
	return "", fmt.Errorf("the name of the report %q must end in .html, .csv, .json or .txt", path)
}

// Write writes the whole report.
func (r *Report) Write(w io.Writer, format Format) error {
	switch format {
	case Text:
		return r.writeText(w)
	case CSV:
		return r.writeCSV(w)
	case JSON:
		return r.writeJSON(w)
	case HTML:
		return r.writeHTML(w)
	}
	return fmt.Errorf("%q is not a report format: use text, csv, json or html", format)
}
