package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) authorityCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "authority",
		Short: "Fetch, load and list the vocabularies that headings are linked to",
		Example: `  bifolium authority fetch lcsh
  bifolium authority load local-places places.tsv`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.authorityFetchCommand(), a.authorityLoadCommand(), a.authorityListCommand())
	return command
}

func (a *app) authorityFolder() string { return authority.Folder(a.storePath()) }

// withAuthorities opens the loaded vocabularies for the length of work.
func (a *app) withAuthorities(work func(*authority.Set) error) error {
	set, err := authority.Open(a.authorityFolder())
	if err != nil {
		return withAuthorityHint(err)
	}
	return withAuthorityHint(cmp.Or(work(set), set.Close()))
}

func withAuthorityHint(err error) error {
	switch {
	case errors.Is(err, authority.ErrDamaged):
		return withHint(err, "delete that file, and fetch or load the vocabulary again")
	case errors.Is(err, authority.ErrNoURI):
		return withHint(err, "say how its URIs start, as in: --uri-prefix https://data.yourlibrary.org/terms/")
	case errors.Is(err, authority.ErrNewer):
		return withHint(err, "install the latest Bifolium, or delete that file and load the vocabulary again")
	}
	return err
}

func (a *app) authorityLoadCommand() *cobra.Command {
	var asJSON bool
	var options authority.LoadOptions
	command := &cobra.Command{
		Use:   "load VOCABULARY FILE...",
		Short: "Load a vocabulary from files",
		Long: `Load a vocabulary from files: RDF in any syntax, LC's JSON-LD with one record on each line,
MARC authority records, a GeoNames download, or a spreadsheet with the columns "uri" and
"label". The files may be zipped or gzipped.

Bifolium knows these vocabularies, and which fields to use each one for:
  ` + strings.Join(authority.KnownNames(), ", ") + `
For a vocabulary of your own, choose a name, and use --fields to say which fields it is for.

If the vocabulary is already loaded, new headings are added and existing ones are updated.`,
		Example: `  bifolium authority load lcsh subjects.madsrdf.nt.gz
  bifolium authority load local-places places.tsv variants.tsv --fields place,subject`,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) < 2 {
				return withHint(errors.New("name a vocabulary and then its files"), "as in: bifolium authority load lcsh FILE")
			}
			names, err := a.expandWildcards(args[1:])
			if err != nil {
				return err
			}
			loaded, err := a.loadVocabulary(command.Context(), strings.ToLower(args[0]), names, options)
			if err != nil {
				return err
			}
			return a.printVocabulary(loaded, asJSON)
		},
	}
	command.Flags().BoolVar(&options.Replace, "replace", false,
		"the files are the whole vocabulary, so treat any heading that is not in them as cancelled")
	command.Flags().StringVar(&options.Prefix, "uri-prefix", "",
		"if headings have an id but no URI, put this `URL` before the id")
	command.Flags().StringSliceVar(&options.Fields, "fields", nil,
		"the `FIELD`s to use the vocabulary for: "+strings.Join(authority.Fields(), ", "))
	command.Flags().BoolVar(&asJSON, "json", false, "print the counts as JSON")
	return command
}

func (a *app) loadVocabulary(ctx context.Context, vocabulary string, names []string, options authority.LoadOptions) (authority.Loaded, error) {
	files := make([]authority.File, len(names))
	for i, name := range names {
		file, err := a.vocabularyFile(name)
		if err != nil {
			return authority.Loaded{}, err
		}
		files[i] = file
	}
	bar := &vocabularyBar{app: a, vocabulary: vocabulary}
	defer bar.clear()
	options.Progress = bar.show
	loaded, err := authority.Load(ctx, a.authorityFolder(), vocabulary, files, options)
	return loaded, withAuthorityHint(err)
}

func (a *app) vocabularyFile(name string) (authority.File, error) {
	if name == "-" {
		return authority.File{Name: name, Open: func() (io.ReadCloser, error) { return a.open(name) }}, nil
	}
	return authority.FileAt(a.path(name), name)
}

// vocabularyBar shows a progress bar for each step of getting a vocabulary.
type vocabularyBar struct {
	app        *app
	vocabulary string
	step       authority.Step
	total      int64
	bar        *progressbar.ProgressBar
}

func (b *vocabularyBar) show(step authority.Step, done, total int64) {
	if step != b.step || total != b.total {
		b.clear()
		b.step, b.total = step, total
		b.bar = b.app.progress(string(step)+" "+b.vocabulary, cmp.Or(total, -1))
		_ = b.bar.RenderBlank()
	}
	_ = b.bar.Set64(done)
}

func (b *vocabularyBar) clear() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
}

func (a *app) printVocabulary(l authority.Loaded, asJSON bool) error {
	if asJSON {
		return a.printJSON(l)
	}
	fmt.Fprintf(a.stdout, "%s: %s (%s new), %s, %s cancelled\n", l.Name,
		report.Plural(l.Headings, "heading"), report.Number(l.Added), report.Plural(l.Variants, "variant"), report.Number(l.Cancelled))
	if len(l.Fields) == 0 {
		fmt.Fprintf(a.stderr,
			"%s will not be used unless a crosswalk names it. To use it, load it with --fields, "+
				"as in: --fields subject,place\n", l.Name)
	}
	if l.Waiting > 0 {
		fmt.Fprintf(a.stderr, "The variants of %s will be used once the authorised labels are loaded.\n", report.Plural(l.Waiting, "URI"))
	}
	if l.Relabelled+l.Dropped > 0 {
		fmt.Fprintf(a.stderr,
			"This edition changes the label of %s, and drops %s. To bring your links up to date, "+
				"run: bifolium reconcile --recheck\n",
			report.Plural(l.Relabelled, "heading"), report.Number(l.Dropped))
	}
	return nil
}

func (a *app) authorityListCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "list",
		Short:   "List the vocabularies that are loaded",
		Example: "  bifolium authority list",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return a.withAuthorities(func(set *authority.Set) error {
				vocabularies := set.Vocabularies()
				if asJSON {
					return a.printJSON(vocabularies)
				}
				if len(vocabularies) == 0 {
					fmt.Fprintln(a.stderr, "No vocabulary is loaded;", a.howToLoad("lcsh"))
					return nil
				}
				table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
				fmt.Fprintln(table, "vocabulary\theadings\tvariants\tcancelled\tloaded\tfields")
				for _, v := range vocabularies {
					fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", v.Name,
						report.Number(v.Headings), report.Number(v.Variants), report.Number(v.Cancelled), v.Loaded.Format(time.DateOnly),
						cmp.Or(strings.Join(v.Fields, ", "), "unused"))
				}
				return table.Flush()
			})
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return command
}
