package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/results"
)

const warmUps, timedRuns = 3, 11

type query struct {
	name, text string
	// graph means that the answer is triples, and ordered that its order matters.
	graph, ordered bool
}

func (b *bench) queries(folder string) (queries []query, err error) {
	paths, err := filepath.Glob(filepath.Join(b.workload, folder, "*.rq"))
	if err != nil || paths == nil {
		return nil, errors.Join(err, fmt.Errorf("%s has no %s/*.rq", b.workload, folder))
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		parsed, err := sparql.Prepare(string(text), sparql.Prologue{File: path})
		if err != nil {
			return nil, err
		}
		queries = append(queries, query{
			name: strings.TrimSuffix(filepath.Base(path), ".rq"), text: string(text),
			graph: parsed.Form() == sparql.Construct, ordered: bytes.Contains(text, []byte("ORDER BY")),
		})
	}
	return queries, nil
}

// client asks one engine. Neither engine is asked to compress.
type client struct {
	*bench
	endpoint string
	// defaultGraph, if set, is sent with each query; triples is the media type of N-Triples.
	defaultGraph, triples string
	http                  *http.Client
}

func (b *bench) client(s *server, defaultGraph, triples string) client {
	return client{b, s.endpoint(), defaultGraph, triples, &http.Client{Transport: &http.Transport{DisableCompression: true}}}
}

func (c client) ask(q query, format results.Format, answer io.Writer) error {
	form := url.Values{"query": {q.text}}
	if c.defaultGraph != "" {
		form.Set("default-graph-uri", c.defaultGraph)
	}
	request, err := http.NewRequestWithContext(c.ctx, http.MethodPost, c.endpoint, strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if request.Header.Set("Accept", format.MediaType()); q.graph {
		request.Header.Set("Accept", c.triples)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	if _, err = io.Copy(answer, response.Body); response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s answered %s with %s", c.endpoint, q.name, response.Status)
	}
	return errors.Join(err, response.Body.Close())
}

// milliseconds returns a query's median time, warm, with the whole answer read.
func (c client) milliseconds(q query) (float64, error) {
	once := func() (usage, error) {
		start := time.Now()
		err := c.ask(q, results.TSV, io.Discard)
		return usage{seconds: time.Since(start).Seconds()}, err
	}
	if _, err := median(warmUps, once); err != nil {
		return 0, err
	}
	used, err := median(timedRuns, once)
	return used.seconds * 1000, err
}

// line writes a row for comparing. The order within GROUP_CONCAT is the engine's to choose.
func (q query) line(row []rdf.Term) string {
	line := fmt.Sprint(row)
	if !strings.Contains(q.text, "GROUP_CONCAT") {
		return line
	}
	words := strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '"' || r == '[' || r == ']' })
	slices.Sort(words)
	return strings.Join(words, " ")
}

// answer returns a line of terms for each row or triple.
func (c client) answer(q query) (lines []string, err error) {
	var body bytes.Buffer
	if err := c.ask(q, results.JSON, &body); err != nil {
		return nil, err
	}
	if q.graph {
		for triple, err := range syntax.Read(&body, syntax.Options{Syntax: syntax.Turtle}) {
			if err != nil {
				return nil, err
			}
			lines = append(lines, triple.String())
		}
	} else {
		answer, err := results.Read(&body, results.JSON)
		if err != nil {
			return nil, err
		}
		for _, row := range answer.Rows {
			lines = append(lines, q.line(row))
		}
	}
	if !q.ordered {
		slices.Sort(lines)
	}
	return lines, nil
}

func (b *bench) compareQueries() error {
	store, _, err := b.filled("load", b.records)
	if err != nil {
		return err
	}
	return b.compareFolder("queries", store)
}

// compareEveryday needs a store of its own, since one of its queries asks for the graphs.
func (b *bench) compareEveryday() error {
	const store = "everyday.db"
	triples, err := b.generated(b.records, "records.nt")
	if err != nil {
		return err
	}
	if _, err := b.bifolium(nil, store, "load", "--graph", benchGraph, triples); err != nil {
		return err
	}
	return b.compareFolder("everyday", store)
}

// compareFolder puts the queries of one of the workload's folders to a store and to Virtuoso.
func (b *bench) compareFolder(folder, store string) error {
	peer, err := b.loadedVirtuoso()
	if err != nil {
		return err
	}
	ours, err := b.serve(store)
	if err != nil {
		return err
	}
	defer ours.stop()
	queries, err := b.queries(folder)
	if err != nil {
		return err
	}
	clients := [2]client{b.client(ours, "", "application/n-triples"), b.client(peer.server, benchGraph, "text/plain")}
	var times [2][]float64
	for _, q := range queries {
		var answers [2][]string
		for i, c := range clients {
			if answers[i], err = c.answer(q); err != nil {
				return err
			}
			took, err := c.milliseconds(q)
			if err != nil {
				return err
			}
			times[i] = append(times[i], took)
		}
		if !slices.Equal(answers[0], answers[1]) {
			b.disagreements = append(b.disagreements, fmt.Errorf("the answers to %s differ: we give %d rows and Virtuoso %d; only ours has %q, only its has %q",
				q.name, len(answers[0]), len(answers[1]), firstMissing(answers[0], answers[1]), firstMissing(answers[1], answers[0])))
		}
		b.record("query "+q.name, "ms", times[0][len(times[0])-1], "Virtuoso", times[1][len(times[1])-1])
	}
	b.record(folder+", geometric mean", "ms", geometricMean(times[0]), "Virtuoso", geometricMean(times[1]))
	slowest := 0
	for i := range queries {
		if times[0][i]/times[1][i] > times[0][slowest]/times[1][slowest] {
			slowest = i
		}
	}
	b.record(folder+", the slowest beside Virtuoso", "ms", times[0][slowest], "Virtuoso", times[1][slowest])
	return nil
}

func firstMissing(lines, from []string) string {
	from = slices.Sorted(slices.Values(from))
	for _, line := range lines {
		if _, found := slices.BinarySearch(from, line); !found {
			return line
		}
	}
	return ""
}

// meanQueryTime returns the geometric mean of the queries' times on a store.
func (b *bench) meanQueryTime(store string) (float64, error) {
	queries, err := b.queries("queries")
	if err != nil {
		return 0, err
	}
	ours, err := b.serve(store)
	if err != nil {
		return 0, err
	}
	defer ours.stop()
	c, times := b.client(ours, "", "application/n-triples"), []float64{}
	for _, q := range queries {
		// One that names the IRIs of records.nt finds nothing among ingested records.
		answer, err := c.answer(q)
		if err == nil && len(answer) > 0 {
			var took float64
			took, err = c.milliseconds(q)
			times = append(times, took)
		}
		if err != nil {
			return 0, err
		}
	}
	return geometricMean(times), nil
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}
