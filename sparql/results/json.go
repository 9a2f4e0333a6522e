package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/bifolium/bifolium/rdf"
)

var jsonEscapes = func() *escapes {
	var e escapes
	for c := range ' ' {
		e[c] = fmt.Sprintf(`\u%04x`, c)
	}
	e['"'], e['\\'], e['\n'], e['\r'], e['\t'] = `\"`, `\\`, `\n`, `\r`, `\t`
	return &e
}()

func newJSONWriter(output io.Writer, variables []string) Writer {
	names, head := make([]string, len(variables)), []byte(`{"head":{"vars":[`)
	for i, variable := range variables {
		if names[i] = `"` + string(jsonEscapes.append(nil, variable)) + `"`; i > 0 {
			head = append(head, ',')
		}
		head = append(head, names[i]...)
	}
	opening := "\n{"
	return &stream{
		output: output, buffer: append(head, `]},"results":{"bindings":[`...), ending: "\n]}}\n",
		appendRow: func(buffer []byte, row []rdf.Term) []byte {
			buffer, opening = append(buffer, opening...), ",\n{"
			separator := ""
			for i, term := range row {
				if !term.IsZero() {
					buffer, separator = appendJSONTerm(append(append(buffer, separator...), names[i]...), term), ","
				}
			}
			return append(buffer, '}')
		},
	}
}

func appendJSONTerm(buffer []byte, term rdf.Term) []byte {
	switch {
	case term.IsIRI():
		buffer = append(buffer, `:{"type":"uri`...)
	case term.IsBlank():
		buffer = append(buffer, `:{"type":"bnode`...)
	case term.Language() != "":
		buffer = jsonEscapes.append(append(buffer, `:{"type":"literal","xml:lang":"`...), term.Language())
	case term.Datatype() != rdf.XSDString:
		buffer = jsonEscapes.append(append(buffer, `:{"type":"literal","datatype":"`...), term.Datatype())
	default:
		buffer = append(buffer, `:{"type":"literal`...)
	}
	return append(jsonEscapes.append(append(buffer, `","value":"`...), term.Value()), `"}`...)
}

func (a *Answer) readJSON(input io.Reader) error {
	var document struct {
		Head    struct{ Vars []string }
		Boolean *bool
		Results *struct{ Bindings []map[string]binding }
	}
	if err := json.NewDecoder(input).Decode(&document); err != nil {
		return err
	}
	if document.Boolean != nil {
		a.IsBoolean, a.Boolean = true, *document.Boolean
		return nil
	}
	if document.Results == nil {
		return errors.New(`the document has neither "results" nor "boolean"`)
	}
	a.Variables = document.Head.Vars
	for _, bindings := range document.Results.Bindings {
		if err := a.newRow(); err != nil {
			return err
		}
		for name, value := range bindings {
			if err := a.bind(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}
