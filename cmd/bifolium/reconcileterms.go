package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
)

const mostCandidates = 100

type termsFlags struct {
	file, format, field string
	vocabularies        []string
	limit               int
}

func (f *termsFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.file, "terms", "",
		"match the terms in a `FILE`, one on each line, instead of the store's headings")
	flags.StringSliceVar(&f.vocabularies, "vocabulary", nil, "with --terms, the `NAME`s of the vocabularies, best first (default all)")
	flags.StringVar(&f.field, "field", "", "with --terms, the `FIELD` that the terms are from, such as creator or place")
	flags.StringVar(&f.format, "format", "text", "with --terms, text or jsonl")
	flags.IntVar(&f.limit, "limit", 5, "with --terms, how many candidates to show for each term")
}

// termResult is a line of output.
type termResult struct {
	Term string `json:"term"`
	authority.Result
	err error
}

func (a *app) checkTermsFlags(from authority.Matcher, f termsFlags) error {
	set, isLocal := from.(*authority.Set)
	missing := slices.DeleteFunc(slices.Clone(f.vocabularies), from.Has)
	switch {
	case f.format != "text" && f.format != "jsonl":
		return fmt.Errorf("--format is text or jsonl, not %q", f.format)
	case f.field != "" && !slices.Contains(authority.Fields(), f.field):
		return fmt.Errorf("--field is one of %s, not %q", strings.Join(authority.Fields(), ", "), f.field)
	case f.limit < 1 || f.limit > mostCandidates:
		return fmt.Errorf("--limit is from 1 to %d", mostCandidates)
	case len(missing) > 0 && !isLocal:
		return fmt.Errorf("id.loc.gov has no vocabulary %q", missing[0])
	case len(missing) > 0:
		return withHint(fmt.Errorf("the vocabulary %s is not loaded", missing[0]), "%s", a.howToLoad(missing...))
	case isLocal && len(set.Vocabularies()) == 0:
		return a.noVocabulary()
	}
	return nil
}

func (a *app) reconcileTerms(ctx context.Context, from authority.Matcher, f termsFlags) error {
	for i, name := range f.vocabularies {
		f.vocabularies[i] = strings.ToLower(strings.TrimSpace(name))
	}
	if err := a.checkTermsFlags(from, f); err != nil {
		return err
	}
	file, err := a.open(f.file)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	// After one failure, the terms that have been read ahead should not each wait for their own.
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	results := pipeline.Map(readTerms(f.file, file), func(term string) termResult {
		result, err := from.Match(ctx, authority.Query{Term: term, Field: f.field, Vocabularies: f.vocabularies, Limit: f.limit})
		if err != nil {
			cancel(err)
		}
		return termResult{term, result, err}
	})
	return a.output("", func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		for result, err := range results {
			switch {
			case err != nil:
			case result.err != nil:
				err = context.Cause(ctx)
			case f.format == "jsonl":
				err = encoder.Encode(result)
			default:
				_, err = io.WriteString(w, result.text())
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func readTerms(name string, file io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		errStopped := errors.New("stopped")
		err := authority.Terms(file, func(term string) error {
			if !yield(term, nil) {
				return errStopped
			}
			return nil
		})
		if fault, ok := errors.AsType[*rdf.SyntaxError](err); ok {
			fault.File = name
		}
		if err != nil && !errors.Is(err, errStopped) {
			yield("", err)
		}
	}
}

func (r termResult) text() string {
	if strings.TrimSpace(r.Term) == "" {
		return ""
	}
	lines := []string{fmt.Sprintf("%-7s  %s", r.Status, r.Term)}
	for _, part := range r.Parts {
		lines = append(lines, strings.TrimRight(fmt.Sprintf("   part  %s  %s", part.Term, part.URI), " "))
	}
	for i, c := range r.Candidates {
		if i == 0 || r.Status != authority.Matched {
			lines = append(lines, fmt.Sprintf("   %.2f  %s  %s  (%s)", c.Score, c.Label, c.URI, c.Reason))
		}
	}
	for i, line := range lines {
		lines[i] = report.Plain(line)
	}
	return strings.Join(lines, "\n") + "\n"
}
