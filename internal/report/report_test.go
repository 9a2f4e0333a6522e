package report_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rivo/uniseg"

	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
)

func sample() *report.Report {
	r := &report.Report{Subject: "photos.csv", Profile: "ppc", Records: 30, Nodes: 60, Detailed: true,
		Fields: []report.Count{{Label: "Genre"}, {Label: "Title", N: 25}}}
	for _, row := range []int{9, 4, 5, 6, 20} {
		r.Add(mapping.Finding{Severity: mapping.Violation, Rule: "title-required", Message: "A title is required.",
			Advice: "Supply one.", File: "photos.csv", Row: row, Column: "Name"})
	}
	r.Add(mapping.Finding{Severity: mapping.Warning, Rule: "date-unreadable", Message: "The date cannot be read.",
		File: "photos.csv", Row: 2, Record: "p1", Field: "date", Value: "=SUM(A1)\x1b[2J\n<script>é"})
	return r
}

func written(t *testing.T, r *report.Report, format report.Format) string {
	t.Helper()
	var text strings.Builder
	if err := r.Write(&text, format); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestText(t *testing.T) {
	const want = `Violations
        5  A title is required. [title-required]
           Name: rows 4-6, 9, 20
           Supply one.
Warnings
        1  The date cannot be read. [date-unreadable]
           date: row 2
           "=SUM(A1)�[2J <script>é"

Checked 30 records against ppc: 5 violations, 1 warning, 0 notes.
`
	if diff := cmp.Diff(want, written(t, sample(), report.Text)); diff != "" {
		t.Error(diff)
	}
}

func TestSummaryFitsAndCountsWhatItHides(t *testing.T) {
	r := sample()
	r.Detailed = false
	for i := range 40 * 1000 {
		r.Add(mapping.Finding{Severity: mapping.Info, Rule: fmt.Sprint("rule-", i%40), Message: strings.Repeat("長い ", 40), Row: i + 1})
	}
	var text strings.Builder
	if err := r.WriteSummary(&text, 80, 14); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(text.String()), "\n")
	for _, line := range lines {
		if uniseg.StringWidth(line) > 80 {
			t.Errorf("too wide: %s", line)
		}
	}
	if len(lines) > 15 || !strings.Contains(text.String(), "Supply one.") || !strings.Contains(text.String(), "35,000 notes under 35 more rules") {
		t.Errorf("got\n%s", &text)
	}
}

func TestLongRunOfRowsIsNamedWhole(t *testing.T) {
	r := &report.Report{}
	for row := range 5000 {
		r.Add(mapping.Finding{Severity: mapping.Info, Rule: "all", Message: "Every row.", Row: row + 2})
	}
	if text := written(t, r, report.Text); !strings.Contains(text, " rows 2-5001\n") {
		t.Errorf("got\n%s", text)
	}
}

func TestMessagesThatHoldTheValueStillGroup(t *testing.T) {
	r := &report.Report{Detailed: true}
	for i := range 100 {
		r.Add(mapping.Finding{Severity: mapping.Violation, Rule: "odd", Message: fmt.Sprint(2*i+1, " is odd")})
	}
	if text := written(t, r, report.Text); !strings.Contains(text, "90  More findings") || !strings.Contains(written(t, r, report.HTML), "199 is odd") {
		t.Errorf("got\n%s", text)
	}
}

func TestCSVIsInRowOrderAndHasNoFormula(t *testing.T) {
	text, marked := strings.CutPrefix(written(t, sample(), report.CSV), "\uFEFF")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || !marked || len(rows) != 7 {
		t.Fatalf("got %q, %v", text, err)
	}
	want := []string{"photos.csv", "2", "p1", "date", "'=SUM(A1)\x1b[2J\n<script>é", "warning", "date-unreadable", "The date cannot be read.", ""}
	if diff := cmp.Diff(want, rows[1]); diff != "" {
		t.Error(diff)
	}
}

func TestJSON(t *testing.T) {
	var got struct {
		Conforms bool
		Nodes    int
		Totals   map[string]int
		Findings []mapping.Finding
	}
	if err := json.Unmarshal([]byte(written(t, sample(), report.JSON)), &got); err != nil {
		t.Fatal(err)
	}
	if got.Conforms || got.Nodes != 60 || got.Totals["violation"] != 5 || len(got.Findings) != 6 || got.Findings[0].Value[0] != '=' {
		t.Errorf("got %+v", got)
	}
	if text := written(t, &report.Report{}, report.JSON); !strings.Contains(text, `"findings": []`) {
		t.Errorf("got %s", text)
	}
}

func TestHTML(t *testing.T) {
	text := written(t, sample(), report.HTML)
	for _, want := range []string{"&lt;script&gt;", "5 violations to correct", "width: 83%", "No record has: Genre."} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, unwanted := range []string{"<script", "src=", "href="} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
	if text := written(t, &report.Report{}, report.HTML); !strings.Contains(text, "Nothing was checked") {
		t.Error("an empty report gives a verdict")
	}
}
