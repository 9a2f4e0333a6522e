package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) clusterCommand() *cobra.Command {
	var request catalog.ClustersRequest
	var review, apply string
	var flags fixFlags
	command := &cobra.Command{
		Use:   "cluster",
		Short: "Find values that probably mean the same, and merge them",
		Long: `Find names, subjects, places, genres, formats, collections and rights wording that are
spelt in several ways. Each group of spellings is a cluster. To merge them:

  1. Write the clusters to a spreadsheet with --review.
  2. In the column "decision", write accept or reject in any row of a cluster. To keep
     another spelling, change the column "keep". To leave a value out, delete its row.
  3. Read the spreadsheet back with --apply.

Each merge becomes a fix, so it also corrects the files that you add later.
A cluster that you reject is not offered again.`,
		Example: `  bifolium cluster --field creator
  bifolium cluster --review clusters.csv
  bifolium cluster --apply clusters.csv`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if apply == "" {
				return a.findClusters(command, request, review, flags.json)
			}
			var result catalog.FixResult
			err := a.writing("Merging", flags.writeFlags, func(write catalog.Write) (err error) {
				result, err = a.catalog().Merge(command.Context(), catalog.MergeRequest{Write: write, Review: new(a.input(apply))})
				return err
			})
			if errors.Is(err, catalog.ErrDecision) {
				return withHint(err, "nothing was changed; correct the sheet and apply it again")
			}
			if err != nil {
				return err
			}
			return a.printFixed(result, flags)
		},
	}
	command.Flags().StringVar(&request.Field, "field", "",
		"look only in this `FIELD`; \"name\" means all the fields that hold names")
	command.Flags().StringVar(&request.Source, "source", "", "look only in the source with this `NAME`")
	command.Flags().StringVar(&review, "review", "",
		"write the clusters to this `FILE` (.csv or .xlsx) for you to review")
	command.Flags().StringVar(&apply, "apply", "", "carry out the decisions in this `FILE`, which --review wrote")
	flags.add(command)
	command.Flags().Lookup("json").Usage = "print JSON"
	for _, other := range []string{"review", "field", "source"} {
		command.MarkFlagsMutuallyExclusive("apply", other)
	}
	return command
}

func (a *app) findClusters(command *cobra.Command, request catalog.ClustersRequest, review string, asJSON bool) error {
	var clusters []catalog.Cluster
	find := func(sheet io.Writer) (err error) {
		request.Review = sheet
		clusters, err = a.catalog().Clusters(command.Context(), request)
		return err
	}
	var err error
	if review == "" {
		err = find(nil)
	} else {
		err = a.outputReview(review, find, func(old io.Reader) bool {
			request := catalog.MergeRequest{Write: catalog.Write{DryRun: true}, Review: &catalog.Input{Reader: old, Name: review}}
			trial, _ := a.catalog().Merge(command.Context(), request) // Another kind of file has no decisions.
			return trial.Changed
		})
	}
	count := report.Plural(len(clusters), "cluster")
	switch {
	case err != nil:
		return err
	case asJSON:
		return a.printJSON(append([]catalog.Cluster{}, clusters...))
	case len(clusters) == 0:
		fmt.Fprintln(a.stderr, "There are no clusters.")
	case review != "":
		fmt.Fprintf(a.stderr, "%s. Fill in the column \"decision\", then run: %s\n", count, a.command("cluster --apply %s", shellWord(review)))
	default:
		for _, c := range clusters {
			fmt.Fprintf(a.stdout, "%s (%s; %s)\n", report.Plain(c.Suggested), strings.Join(c.Fields, ", "), c.Reason)
			for _, v := range c.Values {
				fmt.Fprintf(a.stdout, "%9s  %s\n", report.Number(v.Records), report.Plain(v.Label))
			}
		}
		fmt.Fprintf(a.stderr, "%s. To merge or reject them: %s\n", count, a.command("cluster --review clusters.csv"))
	}
	return nil
}
