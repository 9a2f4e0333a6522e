package main

import (
	"strings"

	"github.com/bifolium/bifolium/mapping"
)

// Findings name no flag or command, since the pages show them too. flagAdvice has, by a finding's rule, what
// to add for a person at the terminal.
var flagAdvice = map[string]string{
	"encoding-assumed":       "Use --encoding to choose it.",
	"marc-characters":        "Use --encoding to choose it.",
	"marc-encoding":          "Use --encoding to choose it.",
	"sheets-not-read":        "Use --sheet to choose it.",
	"id-from-content":        `To choose one: --set "id={column}"`,
	"column-misspelt":        "To do that: bifolium remap --crosswalk FILE",
	"successor-hidden":       "To do that: bifolium publish RECORD",
	"private-quoted":         "To publish a --set value, give it again with --publish-private.",
	"rights-not-standard":    "To give a default: --set rights=URI",
	"data-provider-required": "To give a default: --set data_provider=NAME",
	"provider-required":      "To give a default: --set provider=NAME",
	"type-required":          "To give a default: --set type=TYPE",
	"type-recommended":       "To give a default: --set type=TYPE",
}

// withFlagAdvice adds to a finding's advice how to follow it at the terminal.
func withFlagAdvice(finding mapping.Finding) mapping.Finding {
	if more, found := flagAdvice[finding.Rule]; found {
		finding.Advice = strings.TrimSpace(finding.Advice + " " + more)
	}
	return finding
}

// withAdvice is withFlagAdvice for a command that may have been given the flag to advise.
func (f *mappingFlags) withAdvice(finding mapping.Finding) mapping.Finding {
	if finding.Rule == "cell-changed-twice" && !f.keepNewer {
		finding.Advice += " To keep all the newer values, undo the change, and ingest the sheet with --keep-newer."
	}
	return withFlagAdvice(finding)
}
