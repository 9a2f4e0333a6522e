package results

import (
	"fmt"
	"io"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
	"github.com/bifolium/bifolium/sparql/internal/syntax"
)

func newTSVWriter(output io.Writer, variables []string) Writer {
	head := "\n"
	if len(variables) > 0 {
		head = "?" + strings.Join(variables, "\t?") + "\n"
	}
	return &stream{output: output, buffer: []byte(head), appendRow: func(buffer []byte, row []rdf.Term) []byte {
		for i, term := range row {
			if i > 0 {
				buffer = append(buffer, '\t')
			}
			if isBareNumber(term) {
				buffer = append(buffer, term.Value()...)
			} else {
				buffer = term.Append(buffer)
			}
		}
		return append(buffer, '\n')
	}}
}

// isBareNumber reports whether Turtle reads a literal's text alone as that literal.
func isBareNumber(term rdf.Term) bool {
	switch text := term.Value(); term.Datatype() {
	case rdf.XSDInteger:
		return xsd.Valid(term)
	case rdf.XSDDecimal:
		return strings.Contains(text, ".") && !strings.HasSuffix(text, ".") && xsd.Valid(term)
	case rdf.XSDDouble:
		return strings.ContainsAny(text, "eE") && xsd.Valid(term)
	}
	return false
}

func (a *Answer) readTSV(input io.Reader) error {
	text, err := io.ReadAll(input)
	if err != nil {
		return err
	}
	head, body, _ := strings.Cut(string(text), "\n")
	for _, name := range strings.Fields(head) {
		if name[0] != '?' && name[0] != '$' {
			return fmt.Errorf("line 1: %.40q is not a variable", name)
		}
		a.Variables = append(a.Variables, name[1:])
	}
	for line := range strings.Lines(body) {
		if err := a.newRow(); err != nil {
			return err
		}
		if err := readTSVRow(a.Rows[len(a.Rows)-1], strings.TrimRight(line, "\r\n")); err != nil {
			return fmt.Errorf("line %d: %w", len(a.Rows)+1, err)
		}
	}
	return nil
}

func readTSVRow(row []rdf.Term, line string) (err error) {
	fields := strings.Split(line, "\t")
	if len(fields) != len(row) && line != "" {
		return fmt.Errorf("there are %d fields for %d variables", len(fields), len(row))
	}
	for i, field := range fields {
		if label, isBlank := strings.CutPrefix(field, "_:"); isBlank {
			row[i] = rdf.Blank(label)
		} else if field != "" {
			if row[i], err = syntax.ParseTerm(field, syntax.Options{}); err != nil {
				return fmt.Errorf("%.40q is not an RDF term", field)
			}
		}
	}
	return nil
}
