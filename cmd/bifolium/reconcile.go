package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/authority/loc"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

type reconcileFlags struct {
	source, review, apply                string
	all, recheck, online, dryRun, asJSON bool
	terms                                termsFlags
	service                              locFlags
}

func (a *app) reconcileCommand() *cobra.Command {
	var f reconcileFlags
	command := &cobra.Command{
		Use:   "reconcile",
		Short: "Link subjects, names, genres and places to authorities",
		Long: `Link your subjects, names, genres and places to authorities. A heading with one safe match
is linked automatically. The rest wait for you to review. Running this again never changes
an earlier decision. To review the headings:

  1. Write them to a spreadsheet with --review.
  2. In the column "decision", write accept, reject, undo, a candidate's number or a URI.
  3. Read the spreadsheet back with --apply.`,
		Example: `  bifolium reconcile
  bifolium reconcile --review headings.csv
  bifolium reconcile --apply headings.csv
  bifolium reconcile --terms subjects.txt --vocabulary lcsh --format jsonl`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := checkReconcileFlags(command); err != nil {
				return err
			}
			return withServiceHint(withAuthorityHint(a.reconcile(command.Context(), f)))
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.source, "source", "", "link only the headings of the source with this `NAME`")
	flags.StringVar(&f.review, "review", "", "after matching, write the headings that wait for review to a CSV or .xlsx `FILE`")
	flags.BoolVar(&f.all, "all", false, "with --review, write every heading and its decision")
	flags.StringVar(&f.apply, "apply", "", "carry out the decisions in a `FILE` that --review wrote")
	flags.BoolVar(&f.recheck, "recheck", false, "find links to headings that the authority has changed or cancelled")
	flags.BoolVar(&f.online, "online", false, "ask id.loc.gov instead of the loaded vocabularies")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show what would change, without changing anything")
	flags.BoolVar(&f.asJSON, "json", false, "print the counts as JSON")
	f.terms.add(command)
	f.service.add(command)
	return command
}

// checkReconcileFlags refuses a flag that would have no effect.
func checkReconcileFlags(command *cobra.Command) error {
	given := command.Flags().Changed
	for _, pair := range [][2]string{{"all", "review"}, {"vocabulary", "terms"}, {"field", "terms"}, {"format", "terms"}, {"limit", "terms"}, {"loc-url", "online"}, {"interval", "online"}} {
		if given(pair[0]) && !given(pair[1]) {
			return fmt.Errorf("--%s goes only with --%s", pair[0], pair[1])
		}
	}
	for _, row := range [][]string{{"terms", "source", "review", "apply", "recheck", "dry-run", "json"}, {"apply", "source", "review", "recheck"}, {"review", "dry-run"}} {
		if i := slices.IndexFunc(row[1:], given); i >= 0 && given(row[0]) {
			return fmt.Errorf("--%s cannot be used with --%s", row[i+1], row[0])
		}
	}
	return nil
}

// withMatcher opens what --terms is matched against.
func (a *app) withMatcher(f reconcileFlags, work func(authority.Matcher) error) error {
	if !f.online {
		return a.withAuthorities(func(set *authority.Set) error { return work(set) })
	}
	client, err := a.locClient(f.service, time.Time{})
	if err != nil {
		return err
	}
	return work(authority.Online{Client: client})
}

func withServiceHint(err error) error {
	if errors.Is(err, loc.ErrService) {
		return withHint(err, "the replies so far are saved; run the same command again to carry on")
	}
	return err
}

func (a *app) online(f reconcileFlags) *catalog.Online {
	if !f.online {
		return nil
	}
	return &catalog.Online{URL: cmp.Or(f.service.url, a.getenv(locVariable)), Interval: f.service.interval}
}

func (a *app) reconcile(ctx context.Context, f reconcileFlags) error {
	switch {
	case f.terms.file != "":
		return a.withMatcher(f, func(from authority.Matcher) error { return a.reconcileTerms(ctx, from, f.terms) })
	case f.apply != "":
		return a.applyReview(ctx, f)
	}
	if err := a.refuseUnappliedSheet(ctx, f); err != nil {
		return err
	}
	var result catalog.ReconcileResult
	err := a.writing("Matching", writeFlags{dryRun: f.dryRun}, func(write catalog.Write) (err error) {
		result, err = a.catalog().Reconcile(ctx, catalog.ReconcileRequest{
			Write: write, Source: f.source, Recheck: f.recheck, Online: a.online(f), Anyway: f.review != "",
		})
		return err
	})
	if errors.Is(err, catalog.ErrNoVocabulary) {
		return a.noVocabulary()
	} else if err != nil {
		return err
	}
	if f.review != "" {
		if err := a.writeReview(ctx, f); err != nil || f.review == "-" {
			return err
		}
	}
	return a.printReconciled(result, f)
}

func (a *app) noVocabulary() error {
	return withHint(catalog.ErrNoVocabulary,
		"%s\n  for names and places, fetch lcnaf too (several GB); or, to download nothing, add --online", a.howToLoad("lcsh", "tgm", "lcgft"))
}

// mostNotices is how many are printed as text.
const mostNotices = 50

func (a *app) printReconciled(r catalog.ReconcileResult, f reconcileFlags) error {
	if r.Change != 0 {
		defer a.conclude(a.stderr, r.Written, writeFlags{})
	}
	if f.asJSON {
		return a.printJSON(struct {
			catalog.HeadingCounts
			Records int                  `json:"records"`
			Missing []string             `json:"missing"`
			Unused  []string             `json:"unused"`
			Notices []catalog.LinkNotice `json:"notices"`
		}{r.HeadingCounts, r.Records, r.Missing, r.Unused, append([]catalog.LinkNotice{}, r.Notices...)})
	}
	for _, n := range r.Notices[:min(len(r.Notices), mostNotices)] {
		fmt.Fprintln(a.stdout, report.Plain(fmt.Sprintf("%s: %s <%s>: %s", n.Kind, n.Heading, n.URI, n.Message)))
	}
	if more := len(r.Notices) - mostNotices; more > 0 {
		fmt.Fprintf(a.stdout, "and %s more, which --json lists\n", report.Number(more))
	} else if f.recheck && len(r.Notices) == 0 {
		fmt.Fprintln(a.stdout, "No linked heading has been changed or cancelled.")
	}
	fmt.Fprintf(a.stdout, "%s, %s newly linked\n", report.Plural(r.Headings, "heading"), report.Number(r.New))
	for _, line := range []struct {
		count int
		what  string
	}{
		{r.Linked, "linked"}, {r.InParts, "linked part by part"}, {r.Supplied, "with a URI from their source"},
		{r.Waiting, "to review"}, {r.Rejected, "rejected"}, {r.None, "with no candidate"},
	} {
		if line.count > 0 {
			fmt.Fprintf(a.stdout, "%9s %s\n", report.Number(line.count), line.what)
		}
	}
	if len(r.Missing) > 0 && !f.recheck {
		fmt.Fprintf(a.stderr, "Some headings may be in %s, not yet loaded; %s\n", strings.Join(r.Missing, " or "), a.howToLoad(r.Missing...))
	}
	if len(r.Unused) > 0 && !f.recheck {
		fmt.Fprintf(a.stderr,
			"Loaded, but not searched: %s. To use a vocabulary for a field, load it with --fields, "+
				"or name it in the crosswalk.\n", strings.Join(r.Unused, ", "))
	}
	switch {
	case f.dryRun:
		fmt.Fprintln(a.stderr, "This was a dry run: nothing was changed.")
	case f.review != "":
		fmt.Fprintf(a.stderr, "Fill in the column \"decision\", then run: bifolium reconcile --apply %s\n", f.review)
	case r.Waiting > 0:
		fmt.Fprintln(a.stderr, "To review them, run: bifolium reconcile --review headings.csv")
	}
	return nil
}

// refuseUnappliedSheet keeps --review from writing over a morning's decisions.
func (a *app) refuseUnappliedSheet(ctx context.Context, f reconcileFlags) error {
	name := f.review
	if info, err := os.Stat(a.path(name)); name == "" || name == "-" || err != nil || !info.Mode().IsRegular() {
		return nil
	}
	// Whatever cannot be read as a sheet of decisions has none to lose.
	f.dryRun = true
	if result, _ := a.decide(ctx, name, f); result.New > 0 {
		return withHint(fmt.Errorf("%s has %s that you have not applied", name, report.Plural(result.New, "decision")),
			"run bifolium reconcile --apply %s first, or name another file", name)
	}
	return a.catalog().CheckOutput(a.path(name))
}

func (a *app) writeReview(ctx context.Context, f reconcileFlags) error {
	var headings []reconcile.Heading
	err := a.read(func(c *records.Reader) (err error) {
		headings, err = reconcile.Headings(ctx, c, f.source)
		return err
	})
	if err != nil {
		return err
	}
	headings = slices.DeleteFunc(headings, func(h reconcile.Heading) bool { return !f.all && !h.Waits() })
	write := func(w io.Writer) error { return reconcile.WriteSheet(w, headings) }
	return a.outputReview(f.review, write, func(old io.Reader) bool {
		request := catalog.DecideRequest{Write: catalog.Write{DryRun: true}, Sheet: old, SheetName: f.review}
		trial, _ := a.catalog().Decide(ctx, request) // Another kind of file has no decisions.
		return trial.New > 0
	})
}

func (a *app) decide(ctx context.Context, name string, f reconcileFlags) (catalog.DecideResult, error) {
	file, err := a.open(name)
	if err != nil {
		return catalog.DecideResult{}, err
	}
	result, err := a.catalog().Decide(ctx, catalog.DecideRequest{Write: catalog.Write{DryRun: f.dryRun}, Sheet: file, SheetName: name, Online: a.online(f)})
	return result, errors.Join(err, file.Close())
}

func (a *app) applyReview(ctx context.Context, f reconcileFlags) error {
	result, err := a.decide(ctx, f.apply, f)
	if errors.Is(err, catalog.ErrDecision) {
		return withHint(err, "nothing was changed; correct the sheet and apply it again")
	} else if err != nil {
		return err
	}
	defer a.conclude(a.stderr, result.Written, writeFlags{dryRun: f.dryRun})
	if f.asJSON {
		return a.printJSON(map[string]int{"decisions": result.Decisions, "changed": result.New})
	}
	fmt.Fprintf(a.stdout, "%s, %s of them new\n", report.Plural(result.Decisions, "decision"), report.Number(result.New))
	return nil
}
