package report

import (
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/bifolium/bifolium/mapping"
)

// Plain makes text safe to print on one line of a terminal: white space becomes
// a space, and a character that would steer the terminal becomes U+FFFD.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// clip shortens text to a number of a terminal's columns.
func clip(text string, width int) string {
	used, kept := 0, 0
	for rest, state := text, -1; rest != ""; {
		var size int
		_, rest, size, state = uniseg.FirstGraphemeClusterInString(rest, state)
		if used += size; used > width {
			return text[:kept] + "…"
		} else if used < width {
			kept = len(text) - len(rest)
		}
	}
	return text
}

// wrap breaks text into lines between its words.
func wrap(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Number writes a count with commas between the thousands.
func Number(n int) string { return message.NewPrinter(language.English).Sprint(n) }

// Plural writes a count with its noun: "1 record", "1,083 records".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// noun is the word for a finding of a severity.
func noun(severity mapping.Severity) string {
	if severity == mapping.Info {
		return "note"
	}
	return string(severity)
}

// checked says how much was looked at, so that no verdict stands bare.
func (r *Report) checked() string {
	text := "Checked " + Plural(r.Nodes, "node")
	if r.Records > 0 {
		text = "Checked " + Plural(r.Records, "record")
	}
	if r.Profile != "" {
		text += " against " + r.Profile
	}
	return text
}

// distinct returns the different things that a rule's findings say, but no more
// than most.
func (g *rule) distinct(most int, part func(mapping.Finding) string) []string {
	var texts []string
	for _, finding := range g.Findings {
		if text := part(finding); text != "" && len(texts) < most && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

func value(finding mapping.Finding) string  { return finding.Value }
func advice(finding mapping.Finding) string { return finding.Advice }
