package ontologies

import (
	"strings"
	"sync"
)

// table returns a function that parses an embedded tab-separated file on first
// use. Lines that begin with # are comments, and the first other line names the
// columns. Short rows are padded to that width.
func table[T any](text string, parse func(cells []string) T) func() []T {
	return sync.OnceValue(func() []T {
		var rows []T
		width := 0
		for line := range strings.Lines(text) {
			if strings.HasPrefix(line, "#") {
				continue
			}
			cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
			if width == 0 {
				width = len(cells)
				continue
			}
			rows = append(rows, parse(append(cells, make([]string, width-len(cells))...)))
		}
		return rows
	})
}

// iri expands a cell that holds a prefixed name or nothing.
func iri(cell string) string {
	expanded, _ := Expand(cell)
	return expanded
}

// list splits a cell that holds values divided by bars.
func list(cell string) []string {
	if cell == "" {
		return nil
	}
	return strings.Split(cell, "|")
}
