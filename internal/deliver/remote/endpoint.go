package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/results"
)

// ErrCutShort means that an engine gave only part of an answer.
var ErrCutShort = errors.New("the engine cut its answer short")

// errNotResults means that an address answered, but not as a query endpoint does.
var errNotResults = errors.New("the answer is not SPARQL results; check that the address is that of a query endpoint")

const formType = "application/x-www-form-urlencoded"

// Endpoint is an engine's address for queries.
type Endpoint struct {
	*Client
	Address string

	// once turns retries off, for a query that is only a check.
	once bool
}

func (e Endpoint) post(ctx context.Context, query, accept string) (response, error) {
	answer, err := e.send(ctx, request{
		method: http.MethodPost, address: e.Address, contentType: formType, accept: accept, once: e.once,
		body: []byte(url.Values{"query": {query}}.Encode()),
	})
	// Virtuoso says so when it has run out of time, and answers with what it has.
	if err == nil && answer.header.Get("X-SQL-State") == "S1TAT" {
		err = fmt.Errorf("%w, at its time limit", ErrCutShort)
	}
	return answer, err
}

// rows runs a SELECT or ASK query, and returns whatever comes.
func (e Endpoint) rows(ctx context.Context, query string) (*results.Answer, http.Header, error) {
	answer, err := e.post(ctx, query, results.JSON.MediaType()+", "+results.XML.MediaType()+";q=0.9")
	if err != nil {
		return nil, nil, err
	}
	format, known := results.ForMediaType(answer.header.Get("Content-Type"))
	if !known {
		return nil, nil, errNotResults
	}
	rows, err := results.Read(bytes.NewReader(answer.body), format)
	if err != nil {
		return nil, nil, fmt.Errorf("the engine's answer is incomplete or malformed: %w", err)
	}
	return rows, answer.header, nil
}

// count runs a query whose answer is one number.
func (e Endpoint) count(ctx context.Context, query string) (int, error) {
	answer, _, err := e.rows(ctx, query)
	if err != nil {
		return 0, err
	}
	if len(answer.Rows) != 1 || len(answer.Rows[0]) != 1 {
		return 0, errNotResults
	}
	n, err := strconv.Atoi(answer.Rows[0][0].Value())
	if err != nil {
		return 0, errNotResults
	}
	return n, nil
}

// Select runs a SELECT or ASK query. Engines stop at a set number of rows, mostly
// without a word, so it also has the engine count the rows that there should be.
func (e Endpoint) Select(ctx context.Context, query string) (*results.Answer, error) {
	answer, header, err := e.rows(ctx, query)
	if err != nil || len(answer.Rows) == 0 {
		return answer, err
	}
	got := len(answer.Rows)
	total, err := Endpoint{Client: e.Client, Address: e.Address, once: true}.count(ctx, countingQuery(query))
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil || drawsLots.MatchString(query):
		return answer, e.judgeByLength(header, got, "row")
	case total > got:
		return nil, fmt.Errorf("%w: it gave %s of %s", ErrCutShort, report.Number(got), report.Plural(total, "row"))
	}
	return answer, nil
}

// Triples runs a CONSTRUCT or DESCRIBE query. The true length of its answer cannot be
// asked for. So if the length is round, the engine is asked to make up one triple more,
// to see whether that is where it stops.
func (e Endpoint) Triples(ctx context.Context, query string) ([]rdf.Quad, error) {
	triples, header, err := e.graph(ctx, query)
	if err != nil {
		return nil, err
	}
	n := len(triples)
	if isRound(n) && header.Get(limitHeader) == "" {
		probe, _, err := Endpoint{Client: e.Client, Address: e.Address, once: true}.graph(ctx, probingQuery(n+1))
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil && len(probe) > n:
			return triples, nil
		case err == nil && len(probe) == n:
			return nil, fmt.Errorf("%w: it gave %s, which is its limit", ErrCutShort, report.Plural(n, "triple"))
		}
	}
	return triples, e.judgeByLength(header, n, "triple")
}

func (e Endpoint) graph(ctx context.Context, query string) (triples []rdf.Quad, _ http.Header, _ error) {
	answer, err := e.post(ctx, query, "text/turtle, application/n-triples;q=0.9, application/rdf+xml;q=0.5")
	if err != nil {
		return nil, nil, err
	}
	for triple, err := range answer.triples(e.Address) {
		if err != nil {
			return nil, nil, fmt.Errorf("the engine's answer is incomplete or malformed: %w", err)
		}
		triples = append(triples, triple)
	}
	return triples, answer.header, nil
}

// probingQuery constructs n triples from no data, by counting in decimal.
func probingQuery(n int) string {
	var values, digits []string
	for place := range len(strconv.Itoa(n)) {
		digits = append(digits, fmt.Sprint("?d", place))
		values = append(values, "VALUES "+digits[place]+` { "0" "1" "2" "3" "4" "5" "6" "7" "8" "9" }`)
	}
	return fmt.Sprintf("CONSTRUCT { <urn:bifolium:probe> <urn:bifolium:probe> ?n } WHERE { %s BIND (CONCAT(%s) AS ?n) } LIMIT %d",
		strings.Join(values, " "), strings.Join(digits, ", "), n)
}

func (r response) triples(base string) iter.Seq2[rdf.Quad, error] {
	options := syntax.Options{Base: base}
	options.Syntax, _ = syntax.ForMediaType(r.header.Get("Content-Type"))
	return syntax.Read(bytes.NewReader(r.body), options)
}

// limitHeader is sent by some releases of Virtuoso with an answer that they cut short.
const limitHeader = "X-SPARQL-MaxRows"

// isRound reports whether a length looks like a limit. Virtuoso's lets one more triple through.
func isRound(n int) bool {
	const step = 500
	return n >= step && n%step <= 1
}

// judgeByLength is for an answer whose true length the engine cannot be asked.
func (e Endpoint) judgeByLength(header http.Header, n int, unit string) error {
	if limit := header.Get(limitHeader); limit != "" {
		return fmt.Errorf("%w, at its limit of %s rows", ErrCutShort, report.Plain(limit))
	}
	if isRound(n) {
		e.notice(fmt.Sprintf("warning: the answer has %s, which may be the engine's limit and not all that there are", report.Plural(n, unit)))
	}
	return nil
}

const (
	gap    = `(?:\s|#[^\n\r]*)*`
	iriRef = "<[^<>\"{}|^`\\s]*>"
)

var (
	prologue = lazyregexp.New(`(?i)^(?:` + gap + `(?:PREFIX` + gap + `[^\s:]*:|BASE)` + gap + iriRef + `)*`)
	// headPart finds a dataset clause, and passes over whatever might hold its likeness.
	headPart  = lazyregexp.New(`(?i)(\bFROM\b` + gap + `(?:NAMED\b` + gap + `)?(?:` + iriRef + `|[^\s{<]*:[^\s{]*))|[?$:]\w+|#[^\n\r]*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|` + iriRef)
	drawsLots = lazyregexp.New(`(?i)\b(RAND|UUID|STRUUID)\s*\(`)
)

// countingQuery wraps a SELECT query in one that counts its rows. The prologue and
// any FROM move outside, since a subquery may have neither.
func countingQuery(query string) string {
	declarations := prologue.FindString(query)
	var dataset []string
	body := headPart.ReplaceAllStringFunc(query[len(declarations):], func(part string) string {
		if headPart.FindStringSubmatch(part)[1] == "" {
			return part
		}
		dataset = append(dataset, part)
		return " "
	})
	return declarations + "\nSELECT (COUNT(*) AS ?bifolium_rows) " + strings.Join(dataset, " ") + " WHERE { {\n" + body + "\n} }"
}

// Declare makes a query stand alone, by declaring the base and the prefixes that it
// was allowed to take for granted.
func Declare(query string, given sparql.Prologue) string {
	var declarations strings.Builder
	// A file's own address means nothing to the engine, and is not its business.
	if given.Base != "" && !strings.HasPrefix(given.Base, "file:") {
		fmt.Fprintf(&declarations, "BASE %s ", rdf.IRI(given.Base))
	}
	own := prologue.FindString(query)
	for _, prefix := range slices.Sorted(maps.Keys(given.Prefixes)) {
		if use := regexp.MustCompile(`\b` + regexp.QuoteMeta(prefix) + `:`); use.MatchString(query) && !use.MatchString(own) {
			fmt.Fprintf(&declarations, "PREFIX %s: %s ", prefix, rdf.IRI(given.Prefixes[prefix]))
		}
	}
	// On one line, so that the engine's errors name the user's own lines.
	return declarations.String() + query
}
