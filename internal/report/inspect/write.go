package inspect

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
)

const (
	filesShown    = 5
	findingsShown = 10
	widestName    = 44
)

// WriteText writes the overview as a table of a width, or of 120 columns for 0.
func (o *Overview) WriteText(w io.Writer, width int) error {
	var text bytes.Buffer
	for _, file := range o.Files[:min(len(o.Files), filesShown)] {
		fmt.Fprintf(&text, "%s: %s\n", report.Plain(file.Name), report.Plain(describe(file)))
	}
	if more := len(o.Files) - filesShown; more > 0 {
		fmt.Fprintf(&text, "and %s\n", report.Plural(more, "more file"))
	}
	text.WriteString(report.Plural(o.Records, "record"))
	if o.Refused > 0 {
		fmt.Fprintf(&text, ", and %s refused", report.Number(o.Refused))
	}
	if o.Deleted > 0 {
		fmt.Fprintf(&text, ", and %s deleted", report.Number(o.Deleted))
	}
	text.WriteString("\n\n")
	o.writeTable(&text, cmp.Or(width, 120))
	for i, finding := range o.Findings[:min(len(o.Findings), findingsShown)] {
		if i == 0 {
			text.WriteString("\n")
		}
		place := finding.File
		if finding.Row > 0 {
			place += fmt.Sprintf(", row %d", finding.Row)
		}
		fmt.Fprintln(&text, report.Plain(fmt.Sprintf("%s: %s: %s %s", finding.Severity, place, finding.Message, finding.Advice)))
	}
	_, err := w.Write(text.Bytes())
	return err
}

func describe(file mapping.File) string {
	facts := []string{cmp.Or(file.Format, "skipped")}
	if file.Encoding != "" {
		facts = append(facts, file.Encoding)
	}
	if file.Separator != "" {
		facts = append(facts, fmt.Sprintf("separator %q", file.Separator))
	}
	if file.Sheet != "" {
		facts = append(facts, fmt.Sprintf("sheet %q", file.Sheet))
	}
	if file.HeaderRow > 0 {
		facts = append(facts, fmt.Sprintf("header in row %d", file.HeaderRow))
	}
	return strings.Join(facts, ", ")
}

func (o *Overview) writeTable(text *bytes.Buffer, width int) {
	rows, empty := [][5]string{{"column", "filled", "distinct", "goes to", "most common values"}}, 0
	for _, c := range o.Columns {
		if c.Filled == 0 {
			empty++
			continue
		}
		distinct := report.Number(c.Distinct)
		if c.Many {
			distinct += "+"
		}
		rows = append(rows, [5]string{
			clip(c.Name, widestName), percent(c.Filled, o.Records), distinct, clip(cmp.Or(strings.Join(c.Fields, ", "), "-"), widestName), c.examples(),
		})
	}
	var widths [4]int
	for _, row := range rows {
		for i := range widths {
			widths[i] = max(widths[i], uniseg.StringWidth(row[i]))
		}
	}
	for _, row := range rows {
		pad := func(i int) string { return strings.Repeat(" ", widths[i]-uniseg.StringWidth(row[i])) }
		line := row[0] + pad(0) + "  " + pad(1) + row[1] + "  " + pad(2) + row[2] + "  " + row[3] + pad(3) + "  "
		fmt.Fprintln(text, line+clip(row[4], max(width-uniseg.StringWidth(line), 20)))
	}
	if empty > 0 {
		fmt.Fprintf(text, "and %s\n", report.Plural(empty, "empty column"))
	}
}

// percent says 100% only if all are filled, and 0% never.
func percent(part, whole int) string { return fmt.Sprintf("%d%%", max(part*100/whole, 1)) }

func (c *Column) examples() string {
	var examples []string
	for _, v := range c.Common {
		example := clip(v.Value, 40)
		if v.Count > 1 {
			example += " (" + report.Number(v.Count) + ")"
		}
		examples = append(examples, example)
	}
	return strings.Join(examples, " · ")
}

// clip makes text safe for a terminal, and no wider than width.
func clip(text string, width int) string {
	if text = report.Plain(text); uniseg.StringWidth(text) <= width {
		return text
	}
	end := 0
	for graphemes := uniseg.NewGraphemes(text); graphemes.Next(); {
		if width -= graphemes.Width(); width < 1 {
			break
		}
		_, end = graphemes.Positions()
	}
	return text[:end] + "…"
}

// WriteDraft writes a crosswalk that maps the input as the default does. It begins with
// the input's own columns, and ends with a comment for each that it leaves out.
func (o *Overview) WriteDraft(w io.Writer) error {
	var columns []string
	for _, c := range o.Columns {
		if c.inSheet {
			columns = append(columns, c.Name)
		}
	}
	formats := o.formats
	if len(formats) == 0 {
		formats = []string{"sheet"}
	}
	var drafts [][]byte
	for _, format := range formats {
		draft, err := mapping.Draft(format, columns, o.plan)
		if err != nil {
			return err
		}
		drafts = append(drafts, draft)
	}
	text := bytes.NewBufferString("# Edit this crosswalk, then choose it when you add the file or map the source " +
		"again.\n# Only the columns that it names are mapped.\n")
	if len(columns) > 0 {
		text.WriteString("# Each line under \"columns\" is one of your columns, and the field that it goes to.\n" +
			"# To keep a column from the public, write it like this:   Donor: [contributor, private]\n")
	}
	o.writeComments(text, "\n# Your records have these, and the rules below take them to these fields.\n",
		func(c *Column) bool { return len(c.Fields) > 0 && !c.inSheet },
		func(c *Column) string { return strings.Join(c.Fields, ", ") })
	text.Write(bytes.Join(drafts, []byte("---\n")))
	o.writeComments(text, "\n# These hold values but are not mapped. To map one, name it above.\n",
		func(c *Column) bool { return len(c.Fields) == 0 && !strings.Contains(c.Name, "/@") },
		func(c *Column) string { return clip(c.examples(), 70) })
	_, err := w.Write(text.Bytes())
	return err
}

// writeComments writes a line for each filled column that is wanted, under a heading if there are any.
func (o *Overview) writeComments(w io.Writer, heading string, wanted func(*Column) bool, note func(*Column) string) {
	for _, c := range o.Columns {
		if c.Filled > 0 && wanted(c) {
			name, filled := report.Plain(c.Name), percent(c.Filled, o.Records)
			fmt.Fprintf(w, "%s#   %s (%s filled): %s\n", heading, name, filled, note(c))
			heading = ""
		}
	}
}
