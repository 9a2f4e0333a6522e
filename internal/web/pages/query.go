package pages

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/protocol"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/saved"
)

const (
	rowsShown  = 500
	firstQuery = `SELECT ?item ?title
WHERE {
  ?item a dpla:SourceResource ;
        dcterms:title ?title .
}
LIMIT 20`
)

type queryData struct {
	Text  string
	Saved []saved.Query
	// Mine are the queries that staff have saved, and Name that of the one which the text began as.
	Mine []saved.Query
	Name string
	// IsUpdate means that the text would change the store, so it has not been run.
	IsUpdate bool
	// Chosen is the saved query that the text began as.
	Chosen saved.Query
	// Parameters has the value given for each variable that the query needs one for.
	Parameters map[string]string
	// Terms are what the editor can complete, with spaces between.
	Terms string
	// Infer says that subclasses and subproperties count.
	Infer bool

	Problem  *rdf.SyntaxError
	Warnings []string
	Answer   *answer
}

type answer struct {
	Columns   []string
	Rows      [][]cell
	More      bool
	Plan      string
	Took      string
	Downloads []download
}

type download struct {
	link
	File string
}

type cell struct {
	link
	// Note is a literal's language, and Number says that it lines up on the right.
	Note   string
	Number bool
	// Label is what an IRI is called.
	Label string
}

// query shows the editor, and the answer to the query in the address if there is one.
func (s *Site) query(v visit) (*page, error) {
	parameters := v.URL.Query()
	data := &queryData{Saved: saved.Builtin(), Parameters: map[string]string{}, Terms: completions()}
	data.Infer = parameters.Get("infer") == "rdfs"
	if i := slices.IndexFunc(data.Saved, func(q saved.Query) bool { return q.Name == parameters.Get("saved") }); i >= 0 {
		data.Chosen = data.Saved[i]
	}
	asked := cmp.Or(strings.ReplaceAll(parameters.Get("query"), "\r\n", "\n"), withoutHeader(data.Chosen.Text))
	if v.Staff {
		data.Mine = s.prefs().Queries
	}
	if i := slices.IndexFunc(data.Mine, func(q saved.Query) bool { return q.Name == parameters.Get("mine") }); i >= 0 {
		data.Name, asked = data.Mine[i].Name, cmp.Or(asked, data.Mine[i].Text)
	}
	data.Text = cmp.Or(asked, firstQuery)
	ready := asked != ""
	for _, name := range data.Chosen.Parameters {
		data.Parameters[name] = parameters.Get("$" + name)
		ready = ready && parameters.Has("$"+name)
	}
	p := &page{Template: "query", Section: "query", Help: "queries", Title: "Query", Data: data}
	if !ready {
		return p, nil
	}
	err := s.Queue.Limit(func(_ http.ResponseWriter, r *http.Request) error {
		return s.run(r.Context(), v, data)
	})(v.w, v.Request)
	if err != nil {
		problem := reply.Announce(v.w, err)
		p.status, data.Answer = problem.Status, nil
		if !errors.As(err, &data.Problem) {
			data.Problem = &rdf.SyntaxError{Message: problem.Plain()}
		}
	}
	return p, nil
}

// withoutHeader drops the comments with which a saved query begins, since the page shows them.
func withoutHeader(text string) string {
	for text = strings.TrimSpace(text); strings.HasPrefix(text, "#"); {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}

func completions() string {
	var terms []string
	for _, prefix := range slices.Sorted(maps.Keys(ontologies.Prefixes())) {
		terms = append(terms, prefix+":")
	}
	for _, term := range ontologies.Terms() {
		terms = append(terms, ontologies.Abbreviate(term.IRI))
	}
	for _, t := range ontologies.Types() {
		terms = append(terms, ontologies.Abbreviate(t.IRI))
	}
	return strings.Join(append(terms, "bifolium:keywords"), " ")
}

func (s *Site) run(ctx context.Context, v visit, data *queryData) error {
	query, err := sparql.Prepare(data.Text, protocol.Prologue(v.Request))
	if err != nil {
		return data.tryAsUpdate(v, err)
	}
	request := url.Values{"query": {data.Text}}
	options := s.Options
	if data.Infer {
		options.Infer, options.Ontology = true, ontologies.Hierarchy()
		request.Set("infer", "rdfs")
	}
	var bindings []sparql.Binding
	for name, text := range data.Parameters {
		if query.Mentions(name) {
			bindings = append(bindings, sparql.Binding{Name: name, Term: rdf.String(text)})
			request.Set("$"+name, rdf.String(text).String())
		}
	}
	data.Warnings = query.Warnings()
	a, start := &answer{Downloads: s.downloads(query.Form(), request)}, time.Now()
	err = s.Store.View(func(snapshot *rdfstore.Snapshot) error {
		c := v.Reader(snapshot)
		evaluator := query.On(c.Snapshot, options)
		if v.Staff && v.URL.Query().Has("explain") {
			a.Plan, err = evaluator.Explain(ctx, bindings...)
		} else {
			err = a.fill(ctx, query, evaluator, bindings, func(term rdf.Term) cell { return s.cellOf(c, term) })
		}
		if err == nil {
			data.Warnings = evaluator.Warnings()
		}
		return err
	})
	a.Took = max(time.Since(start).Round(time.Millisecond), time.Millisecond).String()
	data.Answer = a
	return err
}

// tryAsUpdate reads a text that is no query. If it is no update either, the error is that of the reading
// which got further.
func (d *queryData) tryAsUpdate(v visit, asQuery error) error {
	_, asUpdate := sparql.PrepareUpdate(d.Text, protocol.Prologue(v.Request))
	d.IsUpdate = asUpdate == nil
	first, _ := errors.AsType[*rdf.SyntaxError](asQuery)
	second, _ := errors.AsType[*rdf.SyntaxError](asUpdate)
	if d.IsUpdate || first != nil && second != nil && cmp.Or(second.Line-first.Line, second.Column-first.Column) > 0 {
		return asUpdate
	}
	return asQuery
}

// fill reads the answer's first rows.
func (a *answer) fill(
	ctx context.Context, query *sparql.Query, e *sparql.Evaluator, bindings []sparql.Binding, show func(rdf.Term) cell,
) error {
	add := func(terms ...rdf.Term) bool {
		a.More = len(a.Rows) == rowsShown
		if !a.More {
			cells := make([]cell, len(terms))
			for i, term := range terms {
				cells[i] = show(term)
			}
			a.Rows = append(a.Rows, cells)
		}
		return !a.More
	}
	switch query.Form() {
	case sparql.Ask:
		yes, err := e.Ask(ctx, bindings...)
		a.Columns = []string{"answer"}
		add(rdf.String(strconv.FormatBool(yes)))
		return err
	case sparql.Select:
		a.Columns = query.Variables()
		for solution, err := range e.Select(ctx, bindings...) {
			if err != nil || !add(solution.Terms...) {
				return err
			}
		}
	default:
		a.Columns = []string{"subject", "predicate", "object"}
		for triple, err := range e.Triples(ctx, bindings...) {
			if err != nil || !add(triple.Subject, triple.Predicate, triple.Object) {
				return err
			}
		}
	}
	return nil
}

func (s *Site) cellOf(c *records.Reader, term rdf.Term) cell {
	switch {
	case term.IsIRI():
		shown := cell{
			link: link{ontologies.Abbreviate(strings.TrimPrefix(term.Value(), string(c.Base))), s.href(c.Base, term.Value())},
		}
		if label := labelOf(c.Snapshot, term.Value()); label != term.Value() {
			shown.Label = clip(label, 200)
		}
		return shown
	case term.IsBlank():
		return cell{link: link{Text: term.String()}}
	}
	return cell{
		link: link{Text: clip(term.Value(), 2000)}, Note: term.Language(),
		Number: slices.Contains([]string{rdf.XSDInteger, rdf.XSDDecimal, rdf.XSDDouble, rdf.XSDFloat}, term.Datatype()),
	}
}

func (s *Site) downloads(form sparql.Form, parameters url.Values) (files []download) {
	formats := [][3]string{
		{"Spreadsheet", "spreadsheet", "csv"}, {"TSV", "tsv", "tsv"}, {"JSON", "json", "json"}, {"XML", "xml", "xml"},
	}
	if form == sparql.Construct || form == sparql.Describe {
		formats = [][3]string{{"Turtle", "turtle", "ttl"}, {"JSON-LD", "jsonld", "jsonld"}, {"N-Triples", "ntriples", "nt"}}
	}
	for _, format := range formats {
		files = append(files, download{
			link{format[0], s.Path + "sparql" + changed(parameters, "format", format[1])}, "answer." + format[2],
		})
	}
	return files
}
