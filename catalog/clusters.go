package catalog

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/advise"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/link/cluster"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

// Cluster is values that probably mean the same.
type Cluster struct {
	// Values come most used first.
	Values []ClusterValue `json:"values"`
	// Suggested is the form to keep: the authorised one, or else the commonest. It is one that the public
	// can see already, if there is any.
	Suggested string `json:"suggested"`
	Reason    string `json:"reason"`
	// Fields and Source say where the values stand. Source is "" for every source.
	Fields []string `json:"fields"`
	Source string   `json:"source,omitempty"`
}

// ClusterValue is one value of a cluster, and how many records have it.
type ClusterValue struct {
	Label   string `json:"label"`
	Records int    `json:"records"`
}

func (c Cluster) internal() advise.Cluster {
	values := convert(c.Values, func(v ClusterValue) cluster.Value { return cluster.Value{Label: v.Label, Records: v.Records} })
	return advise.Cluster{Group: cluster.Group{Values: values, Suggested: c.Suggested, Reason: c.Reason}, Fields: c.Fields, Source: c.Source}
}

// ClustersRequest says where to look for clusters.
type ClustersRequest struct {
	// Field is "name" for all names of people and bodies. Field and Source are "" for all.
	Field, Source string
	// Review, if set, is written a sheet in which to decide on the clusters.
	Review io.Writer
}

// Clusters returns the clusters that nobody has rejected, most records first.
func (c *Catalog) Clusters(ctx context.Context, request ClustersRequest) (clusters []Cluster, err error) {
	err = c.readInputs(ctx, func(reader *records.Reader) error {
		found, err := advise.Clusters(ctx, reader, request.Field, request.Source)
		clusters = convert(found, func(f advise.Cluster) Cluster {
			values := convert(f.Values, func(v cluster.Value) ClusterValue { return ClusterValue{v.Label, v.Records} })
			return Cluster{Values: values, Suggested: f.Suggested, Reason: f.Reason, Fields: f.Fields, Source: f.Source}
		})
		if err != nil || request.Review == nil {
			return err
		}
		return advise.WriteReview(request.Review, found)
	})
	return clusters, err
}

// MergeRequest is some decisions on clusters.
type MergeRequest struct {
	Write
	// Accept has clusters to merge into their suggested form, and Reject those not to offer again.
	Accept, Reject []Cluster
	// Review, if set, is a sheet with more decisions.
	Review *Input
}

// Merge carries out all of some decisions on clusters or, if any is faulty, none. A merge is a fix for
// each field of its cluster.
func (c *Catalog) Merge(ctx context.Context, request MergeRequest) (result FixResult, err error) {
	accepted, rejected := convert(request.Accept, Cluster.internal), convert(request.Reject, Cluster.internal)
	if request.Review != nil {
		err = request.Review.read(func(name string, content io.Reader) error {
			accepts, rejects, err := advise.ReadReview(ctx, name, content)
			accepted, rejected = append(accepted, accepts...), append(rejected, rejects...)
			return err
		})
		if err != nil {
			return result, markedError{err, ErrDecision}
		}
	}
	var fixes []fix.Fix
	for _, merged := range accepted {
		if merged.Suggested == "" {
			err := errors.New("a cluster cannot be merged until you choose the spelling to keep")
			return result, markedError{err, ErrDecision}
		}
		fixes = append(fixes, merged.Fixes()...)
	}
	result.Written, err = c.write(ctx, toChange, history.Fix, request.Write, func(w *change.Writer) (err error) {
		for _, apart := range rejected {
			key, row := fix.Apart{Labels: apart.Labels()}.Row()
			if err := w.Put(records.TableApart, key, row); err != nil {
				return err
			}
		}
		result.Numbers, err = w.AddFixes(fixes, false)
		w.Change.Summary = summariseMerge(accepted, rejected)
		return err
	})
	return result, err
}

func summariseMerge(accepted, rejected []advise.Cluster) string {
	if len(accepted) == 0 {
		return "Kept " + report.Plural(len(rejected), "cluster") + " apart"
	}
	summary := "Merged " + report.Plural(len(accepted), "cluster")
	if len(accepted) == 1 {
		summary += fmt.Sprintf(" as %q", accepted[0].Suggested)
	}
	if len(rejected) > 0 {
		summary += ", and kept " + report.Number(len(rejected)) + " apart"
	}
	return summary
}
