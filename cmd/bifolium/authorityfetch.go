package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/authority/loc"
)

const locVariable = "BIFOLIUM_LOC_URL"

// locFlags say how to reach id.loc.gov.
type locFlags struct {
	url      string
	interval time.Duration
}

func (f *locFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&f.url, "loc-url", "",
		"the `URL` of LC's service, or of a mirror (default "+loc.DefaultURL+", or $"+locVariable+")")
	command.Flags().DurationVar(&f.interval, "interval", loc.Interval,
		"how long to wait between requests; you can shorten this only for a mirror")
}

// locClient returns a client that uses no reply from before a time.
func (a *app) locClient(f locFlags, since time.Time) (*loc.Client, error) {
	return loc.NewClient(loc.Options{
		URL: cmp.Or(f.url, a.getenv(locVariable), loc.DefaultURL), UserAgent: userAgent(), Folder: a.authorityFolder(), Interval: f.interval, Since: since,
		Notice: func(message string) { fmt.Fprintln(a.stderr, message) },
	})
}

// howToLoad says what to run to get some vocabularies.
func (a *app) howToLoad(names ...string) string {
	store := ""
	if a.storeFlag != "" {
		store = fmt.Sprintf(" --store %q", a.storeFlag)
	}
	var fetchable []string
	for _, name := range names {
		if _, isLCs := loc.SchemeNamed(name); isLCs {
			fetchable = append(fetchable, name)
		}
	}
	load := fmt.Sprintf("bifolium authority load %s FILE%s", names[0], store)
	if len(fetchable) == 0 {
		return "run: " + load
	}
	return fmt.Sprintf("run: bifolium authority fetch %s%s\n  or, if you already have the file: %s",
		strings.Join(fetchable, " "), store, load)
}

func (a *app) authorityFetchCommand() *cobra.Command {
	var service locFlags
	command := &cobra.Command{
		Use:   "fetch lcsh|lcnaf|tgm|lcgft...",
		Short: "Download vocabularies from the Library of Congress, and load them",
		Long: `Download vocabularies from the Library of Congress, and load them. If a download stops,
run the command again and it carries on. A file that has not changed is not downloaded
again. LCNAF is several gigabytes.`,
		Example:   "  bifolium authority fetch lcsh tgm lcgft",
		ValidArgs: loc.Names(),
		RunE: func(command *cobra.Command, names []string) error {
			choices := strings.Join(loc.Names(), ", ")
			var schemes []loc.Scheme
			for _, name := range names {
				scheme, known := loc.SchemeNamed(strings.ToLower(name))
				if !known {
					return withHint(fmt.Errorf("%q is not one of %s", name, choices),
						"to load another vocabulary, run: bifolium authority load NAME FILE")
				}
				schemes = append(schemes, scheme)
			}
			if len(schemes) == 0 {
				return fmt.Errorf("name one or more of %s", choices)
			}
			client, err := a.locClient(service, time.Time{})
			for i := 0; i < len(schemes) && err == nil; i++ {
				err = a.fetchVocabulary(command.Context(), client, schemes[i])
			}
			return err
		},
	}
	service.add(command)
	return command
}

func (a *app) fetchVocabulary(ctx context.Context, client *loc.Client, scheme loc.Scheme) error {
	bar := &vocabularyBar{app: a, vocabulary: scheme.Name}
	loaded, err := authority.Fetch(ctx, client, a.authorityFolder(), scheme, bar.show)
	bar.clear()
	switch {
	case errors.Is(err, loc.ErrService):
		return withHint(err,
			"run the same command to carry on, or get the file another way and run: bifolium authority load %s FILE",
			scheme.Name)
	case err != nil:
		return withAuthorityHint(err)
	case loaded == nil:
		fmt.Fprintf(a.stdout, "%s: unchanged since it was last fetched\n", scheme.Name)
		return nil
	}
	return a.printVocabulary(*loaded, false)
}
