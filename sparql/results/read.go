package results

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/bifolium/bifolium/rdf"
)

// Answer is the whole answer to a SELECT or an ASK query.
type Answer struct {
	// Variables names the columns of Rows, in which the zero Term is unbound.
	Variables []string
	Rows      [][]rdf.Term
	// IsBoolean says that the query was an ASK, and Boolean is its answer.
	IsBoolean, Boolean bool
}

// maxCells bounds an answer, in which an unbound cell takes no input but does
// take memory.
const maxCells = 1 << 24

// Read reads an answer in JSON, XML or TSV. CSV does not tell IRIs from literals,
// and so cannot be read. The answer is held in memory: limit the input.
func Read(input io.Reader, format Format) (*Answer, error) {
	answer := &Answer{}
	err := errors.New("only JSON, XML and TSV can be read")
	switch format {
	case JSON:
		err = answer.readJSON(input)
	case XML:
		err = answer.readXML(input)
	case TSV:
		err = answer.readTSV(input)
	default:
	}
	if err != nil {
		return nil, fmt.Errorf("reading SPARQL results as %s: %w", format, err)
	}
	return answer, nil
}

// newRow adds a row in which nothing is bound.
func (a *Answer) newRow() error {
	if (len(a.Rows)+1)*max(1, len(a.Variables)) > maxCells {
		return fmt.Errorf("the answer has more than %d cells", maxCells)
	}
	a.Rows = append(a.Rows, make([]rdf.Term, len(a.Variables)))
	return nil
}

// binding is a variable's value as JSON and XML describe it.
type binding struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Language string `json:"xml:lang"`
	Datatype string `json:"datatype"`
}

// bind sets a variable in the last row.
func (a *Answer) bind(name string, b binding) error {
	column := slices.Index(a.Variables, name)
	if column < 0 {
		return fmt.Errorf("row %d binds %.40q, which the head does not list", len(a.Rows), name)
	}
	cell := &a.Rows[len(a.Rows)-1][column]
	switch {
	case b.Type == "uri":
		*cell = rdf.IRI(b.Value)
	case b.Type == "bnode":
		*cell = rdf.Blank(b.Value)
	case b.Type != "literal" && b.Type != "typed-literal": // Virtuoso keeps to a draft.
		return fmt.Errorf("row %d has a term of the unknown type %.40q", len(a.Rows), b.Type)
	case b.Language != "" && !languageTag.MatchString(b.Language):
		return fmt.Errorf("row %d has %.40q for a language tag", len(a.Rows), b.Language)
	case b.Language != "" || b.Datatype == "":
		*cell = rdf.LangString(b.Value, b.Language)
	default:
		*cell = rdf.Typed(b.Value, b.Datatype)
	}
	return nil
}

var languageTag = regexp.MustCompile(`^[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)
