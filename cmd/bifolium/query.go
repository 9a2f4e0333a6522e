package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/rdffile"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/results"
	"github.com/bifolium/bifolium/sparql/saved"
)

// unnamedSaved is the value of a --saved that no "=" follows. The name, if there is
// one, is then the command's argument.
const unnamedSaved = "NAME"

// requestOptions holds the flags that a query and an update share.
type requestOptions struct {
	file, base string
	noUnion    bool
	memoryMiB  uint32
}

type queryOptions struct {
	requestOptions
	endpointFlags
	saved, format, output string
	bindings              []string
	explain, spreadsheet  bool
	infer                 inferFlag
}

func (a *app) queryCommand() *cobra.Command {
	var options queryOptions
	command := &cobra.Command{
		Use:   "query [TEXT]",
		Short: "Run a SPARQL query",
		Long: `Run a SPARQL query. Type it after the command, read it from a file with -f, or name a
saved query with --saved.

The query searches all graphs together. You need not declare the usual prefixes, such as dcterms.`,
		Example: `  bifolium query 'SELECT ?title { ?item dcterms:title ?title } LIMIT 10'
  bifolium query -f report.rq --spreadsheet -o report.csv
  bifolium query --saved
  bifolium query --saved search --bind words="flood depot"`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error { return a.query(command.Context(), args, options) },
	}
	options.addFlags(command)
	options.register(command)
	options.infer.add(command)
	flags := command.Flags()
	flags.StringVar(&options.saved, "saved", "",
		"run a saved query (built in, or tagged in --file); with no name, list the saved queries")
	flags.Lookup("saved").NoOptDefVal = unnamedSaved
	flags.StringArrayVar(&options.bindings, "bind", nil, "give a variable a value, as `NAME=VALUE`")
	flags.StringVar(&options.format, "format", "",
		"the answer's `FORMAT`: table (the default), json, xml, csv, tsv or xlsx; for triples also turtle (the default), ntriples, jsonld or rdfxml")
	flags.BoolVar(&options.spreadsheet, "spreadsheet", false,
		"write CSV that is safe for Excel: accents show correctly, and no cell runs as a formula")
	flags.StringVarP(&options.output, "output", "o", "", "write the answer to `FILE`")
	flags.BoolVar(&options.explain, "explain", false,
		"show how the query is run, with estimated and actual rows, instead of the answer")
	return command
}

func (o *requestOptions) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVarP(&o.file, "file", "f", "", "read the text from `FILE`, or from standard input if that is -")
	flags.StringVar(&o.base, "base", "", "resolve relative IRIs against `IRI` (default: the file's own address)")
	flags.BoolVar(&o.noUnion, "no-union", false,
		"use only the unnamed graph as the default graph, instead of all graphs together")
	flags.Uint32Var(&o.memoryMiB, "memory", 1024, "stop if this needs more than `MIB` megabytes (MiB) of memory")
}

// evaluation lets SERVICE and LOAD reach anywhere: the user acts for no one else.
func (o *requestOptions) evaluation() sparql.Options {
	return sparql.Options{
		NoUnion: o.noUnion, Memory: int64(o.memoryMiB) << 20, Remote: sparql.Remote{Allow: func(*url.URL) bool { return true }},
	}
}

// requestText returns the text of a query or an update, and what it may rely on.
func (a *app) requestText(args []string, options requestOptions) (string, sparql.Prologue, error) {
	prologue := sparql.Prologue{Base: options.base, Prefixes: ontologies.Prefixes()}
	switch {
	case options.base != "" && !rdf.ValidIRI(options.base):
		return "", prologue, fmt.Errorf("--base %q is not an absolute IRI", options.base)
	case len(args) == 1 && options.file != "":
		return "", prologue, errors.New("give either the text or --file, not both")
	case len(args) == 1:
		return args[0], prologue, nil
	case options.file == "":
		return "", prologue, nil
	case options.file != "-":
		if prologue.File = options.file; prologue.Base == "" {
			prologue.Base = rdffile.IRI(a.path(options.file))
		}
	}
	file, err := a.open(options.file)
	if err != nil {
		return "", prologue, err
	}
	// Notepad and PowerShell save text as UTF-16, or with a byte-order mark.
	decoded := transform.NewReader(file, unicode.BOMOverride(transform.Nop))
	text, err := io.ReadAll(io.LimitReader(decoded, sparql.MaxBytes+1))
	return string(text), prologue, errors.Join(err, file.Close())
}

func (a *app) query(ctx context.Context, args []string, options queryOptions) error {
	if options.saved == unnamedSaved && len(args) == 1 {
		options.saved, args = args[0], nil
	}
	if options.saved != "" && len(args) == 1 {
		return errors.New("give either the text or --saved, not both")
	}
	text, prologue, err := a.requestText(args, options.requestOptions)
	if err != nil {
		return err
	}
	choices, err := savedQueries(text, options)
	if err != nil {
		return err
	}
	if options.saved == unnamedSaved {
		return a.listSaved(choices)
	}
	chosen, err := chooseQuery(text, choices, options)
	if err != nil {
		return err
	}
	query, err := chosen.Prepare(prologue)
	if err != nil {
		if len(args) == 1 && strings.HasSuffix(text, ".rq") {
			return withHint(err, "to read a file, write -f %s", text)
		}
		return err
	}
	bindings, err := parseBindings(options.bindings, query, chosen.Parameters, prologue)
	if err != nil {
		return err
	}
	output, err := a.answerOutput(query.Form(), options)
	if err != nil {
		return err
	}
	if options.endpoint != "" {
		a.printProfileWarnings(query.Warnings())
		text, err := a.portableQuery(chosen.Text, bindings, prologue)
		if err != nil {
			return err
		}
		return a.queryEndpoint(ctx, text, query.Form(), output, options)
	}
	return a.runQuery(ctx, query, bindings, output, options)
}

func (a *app) answerOutput(form sparql.Form, options queryOptions) (sparql.Output, error) {
	output := sparql.Output{Format: options.format}
	if options.spreadsheet {
		if options.format != "" && options.format != string(results.CSV) {
			return output, fmt.Errorf("--spreadsheet writes CSV, so it cannot go with --format %s", options.format)
		}
		output.Format = string(results.Spreadsheet)
	}
	if options.format == workbookFormat || namesWorkbook(options.output) {
		if options.explain {
			return output, errors.New("--explain writes text, not a workbook")
		}
		output.Format = string(results.CSV)
	}
	if options.output == "" {
		output.Width = a.outWidth
	}
	if output.Format == "" {
		output.Format = formatOfFile(options.output, form)
	}
	return output, nil
}

func (a *app) runQuery(ctx context.Context, query *sparql.Query, bindings []sparql.Binding, output sparql.Output, options queryOptions) error {
	evaluation := options.evaluation()
	evaluation.Infer = bool(options.infer)
	err := a.outputTable(options.output, options.format, func(to io.Writer) error {
		output.To = to
		result, err := a.catalog().Query(ctx, catalog.QueryRequest{
			Query: query, Bindings: bindings, Options: evaluation, Output: output, Explain: options.explain,
		})
		a.printProfileWarnings(result.Warnings)
		return err
	})
	if errors.Is(err, sparql.ErrBudget) {
		return withHint(err, "--explain shows which step grows too large, and --memory raises the limit")
	}
	return err
}

// formatOfFile returns the format that a file's extension suggests, or "".
func formatOfFile(name string, form sparql.Form) string {
	if format, known := results.Named(strings.TrimPrefix(filepath.Ext(name), ".")); known {
		return string(format)
	}
	if graphSyntax, known := syntax.ForFile(name); known && (form == sparql.Construct || form == sparql.Describe) {
		return string(graphSyntax)
	}
	return ""
}

func savedQueries(text string, options queryOptions) ([]saved.Query, error) {
	if options.saved != "" && options.file == "" {
		return saved.Builtin(), nil
	}
	queries, err := saved.Read(text, options.file)
	if err == nil && queries == nil && options.saved != "" {
		return nil, withHint(fmt.Errorf("%s has no saved queries", options.file), `begin each query with a line "# tag: name"`)
	}
	return queries, err
}

func chooseQuery(text string, choices []saved.Query, options queryOptions) (saved.Query, error) {
	list := "bifolium query --saved"
	if options.file != "" {
		list += " -f " + options.file
	}
	switch named := slices.IndexFunc(choices, func(choice saved.Query) bool { return choice.Name == options.saved }); {
	case named >= 0:
		return choices[named], nil
	case options.saved != "":
		return saved.Query{}, withHint(fmt.Errorf("no saved query is named %q", options.saved), "%s lists them", list)
	case len(choices) > 1:
		return saved.Query{}, withHint(fmt.Errorf("there are %d queries; choose one with --saved NAME", len(choices)), "%s lists them", list)
	case len(choices) == 1:
		return choices[0], nil
	case text == "":
		return saved.Query{}, withHint(errors.New("there is no query to run"), "give its text, -f FILE or --saved NAME")
	}
	return saved.Query{Text: text}, nil
}

func (a *app) listSaved(queries []saved.Query) error {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, query := range queries {
		description := query.Description
		for _, name := range query.Parameters {
			description += " --bind " + name + "=..."
		}
		fmt.Fprintf(table, "%s\t%s\n", report.Plain(query.Name), report.Plain(description))
	}
	return table.Flush()
}

func parseBindings(flags []string, query *sparql.Query, required []string, prologue sparql.Prologue) ([]sparql.Binding, error) {
	var bindings []sparql.Binding
	isBound := func(name string) bool {
		return slices.ContainsFunc(bindings, func(binding sparql.Binding) bool { return binding.Name == name })
	}
	for _, flag := range flags {
		name, value, complete := strings.Cut(strings.TrimLeft(flag, "?$"), "=")
		switch {
		case !complete:
			return nil, fmt.Errorf("--bind %q is not of the form NAME=VALUE", flag)
		case !query.Mentions(name):
			return nil, fmt.Errorf("--bind %s: the query has no variable ?%s", name, name)
		case isBound(name):
			return nil, fmt.Errorf("--bind %s is given twice", name)
		}
		bindings = append(bindings, sparql.Binding{Name: name, Term: boundTerm(value, prologue)})
	}
	for _, name := range required {
		if !isBound(name) {
			return nil, withHint(fmt.Errorf("the query needs a value for ?%s", name), "add --bind %s=VALUE", name)
		}
	}
	return bindings, nil
}

// boundTerm reads a value as SPARQL would, or else as a web address or plain text.
func boundTerm(value string, prologue sparql.Prologue) rdf.Term {
	// In "12 #3" or " 12", SPARQL would skip a comment or a space that is part of the text.
	isBare := !strings.HasPrefix(value, `"`) && !strings.HasPrefix(value, "<")
	if term, err := sparql.ParseTerm(value, prologue); err == nil && (!isBare || !strings.ContainsAny(value, "# \t\r\n")) {
		return term
	}
	if (strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://")) && rdf.ValidIRI(value) {
		return rdf.IRI(value)
	}
	return rdf.String(value)
}
