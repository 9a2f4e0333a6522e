package saved

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql"
)

// Query is a query with a name.
type Query struct {
	Name, Description string
	// Parameters names the variables that the query must be given.
	Parameters []string
	// Text is the query, after the declarations that its file begins with.
	Text string

	// preamble is the length of those declarations, and skipped counts the lines of
	// the file between them and the query.
	preamble, skipped int
}

// Prepare parses the query. An error gives its line in the file.
func (q Query) Prepare(prologue sparql.Prologue) (*sparql.Query, error) {
	split := min(q.preamble, len(q.Text))
	return sparql.Prepare(q.Text[:split]+strings.Repeat("\n", q.skipped)+q.Text[split:], prologue)
}

//go:embed builtin.rq
var builtin string

// Builtin returns the queries for looking after ingested records. They use the
// prefixes of package ontologies without declaring them.
func Builtin() []Query {
	queries, err := Read(builtin, "builtin.rq")
	if err != nil {
		panic(err)
	}
	return queries
}

// Read divides a file's text into its queries, without parsing them. It returns
// none for a text without tags. An error is an *rdf.SyntaxError in the file named.
func Read(text, file string) ([]Query, error) {
	lines := slices.Collect(strings.Lines(strings.TrimPrefix(text, "\uFEFF")))
	var starts []int
	for i, line := range lines {
		if _, isTag := field(line, "tag"); isTag {
			starts = append(starts, i)
		}
	}
	var queries []Query
	taken := map[string]bool{}
	for i, start := range starts {
		end := len(lines)
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		query := newQuery(lines[:starts[0]], lines[start:end])
		if query.skipped = start - starts[0]; query.Name == "" || taken[query.Name] {
			return nil, &rdf.SyntaxError{
				File: file, Line: start + 1, Message: fmt.Sprintf("the tag %q is empty, or is used twice", query.Name),
				Hint: "give each query a name of its own",
			}
		}
		queries, taken[query.Name] = append(queries, query), true
	}
	return queries, nil
}

func newQuery(preamble, lines []string) Query {
	query := Query{Text: strings.Join(preamble, "")}
	query.preamble = len(query.Text)
	query.Text += strings.TrimSpace(strings.Join(lines, "")) + "\n"
	query.Name, _ = field(lines[0], "tag")
	for _, line := range lines[1:] {
		comment, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
		if !isComment {
			break
		}
		if name, isParameter := field(line, "bind"); isParameter {
			query.Parameters = append(query.Parameters, strings.TrimLeft(name, "?$"))
		} else {
			query.Description = strings.TrimSpace(query.Description + " " + strings.TrimSpace(comment))
		}
	}
	return query
}

// field reads a line of the form "# key: value".
func field(line, key string) (value string, found bool) {
	comment, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
	value, found = strings.CutPrefix(strings.TrimSpace(comment), key+":")
	return strings.TrimSpace(value), isComment && found
}
