package main

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/contexts"
	"github.com/bifolium/bifolium/rdf"
)

// refuseRepeatedFiles makes each flag that takes one file refuse a second, which would
// otherwise take the place of the first without a word.
func refuseRepeatedFiles(command *cobra.Command) {
	guard := func(flag *pflag.Flag) {
		placeholder, _ := pflag.UnquoteUsage(flag)
		namesFile := slices.Contains([]string{"FILE", "FOLDER", "PATH"}, placeholder) ||
			flag.Name == "profile" || flag.Name == "crosswalk"
		if _, guarded := flag.Value.(*oneFile); namesFile && !guarded && flag.Value.Type() == "string" {
			flag.Value = &oneFile{Value: flag.Value}
		}
	}
	command.Flags().VisitAll(guard)
	command.PersistentFlags().VisitAll(guard)
	for _, inner := range command.Commands() {
		refuseRepeatedFiles(inner)
	}
}

type oneFile struct {
	pflag.Value
	given bool
}

func (f *oneFile) Set(name string) error {
	if f.given && name != f.String() {
		return fmt.Errorf("the flag takes one file, and already has %q", f.String())
	}
	f.given = true
	return f.Value.Set(name)
}

// inferFlag is --infer, whose only value so far is rdfs.
type inferFlag bool

func (f *inferFlag) add(command *cobra.Command) {
	command.Flags().Var(f, "infer", "with `rdfs`, also see what follows from subclasses and subproperties")
	command.MarkFlagsMutuallyExclusive("infer", "endpoint")
}

func (f *inferFlag) Type() string { return "string" }

func (f *inferFlag) String() string {
	if *f {
		return "rdfs"
	}
	return ""
}

func (f *inferFlag) Set(value string) error {
	if !strings.EqualFold(value, "rdfs") {
		return errors.New("the only kind of inference is rdfs")
	}
	*f = true
	return nil
}

// contextFlags say where the contexts of JSON-LD come from.
type contextFlags struct {
	contexts      []string
	fetchContexts bool
}

func (f *contextFlags) addContextFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.contexts, "context", nil, "read the JSON-LD context at an address from a file, as `URL=FILE`")
	flags.BoolVar(&f.fetchContexts, "fetch-contexts", false,
		"download any contexts that the JSON-LD needs, and keep copies beside the store")
}

func (a *app) contexts(flags contextFlags) (catalog.Contexts, error) {
	from := catalog.Contexts{Files: map[string]string{}, Folder: contexts.FolderFor(a.storePath())}
	if flags.fetchContexts {
		from.Remote.Allow = func(*url.URL) bool { return true }
	}
	for _, pair := range flags.contexts {
		// An address may hold "=", and a file's name seldom does.
		cut := strings.LastIndexByte(pair, '=')
		if cut < 0 || !rdf.ValidIRI(pair[:cut]) {
			return from, withHint(fmt.Errorf("--context %q is not of the form URL=FILE", pair),
				"for example: --context https://schema.org=schema.jsonld")
		}
		address, path := pair[:cut], a.path(pair[cut+1:])
		if _, err := os.Stat(path); err != nil {
			return from, err
		}
		if earlier := from.Files[address]; earlier != "" && earlier != path {
			return from, fmt.Errorf("--context gives two files for %s", address)
		}
		from.Files[address] = path
	}
	return from, nil
}
