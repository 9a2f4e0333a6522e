package advise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/link/cluster"
)

// WriteReview writes clusters as a sheet in which to decide on them, with a row for each value.
func WriteReview(w io.Writer, clusters []Cluster) error {
	rows := [][]string{{"cluster", "decision", "keep", "value", "records", "reason", "fields", "source"}}
	for i, c := range clusters {
		keep, reason := c.Suggested, c.Reason
		for _, v := range c.Values {
			rows = append(rows, []string{
				strconv.Itoa(i + 1), "", keep, v.Label, strconv.Itoa(v.Records), reason, strings.Join(c.Fields, " "), c.Source,
			})
			keep, reason = "", ""
		}
	}
	return sheet.WriteTable(w, rows)
}

// verdict is what the rows of one cluster say.
type verdict struct {
	Cluster
	position, decision string
}

// ReadReview returns the clusters that a sheet accepts, each with the form to keep as its suggestion,
// and those that it rejects. The error names every faulty row.
func ReadReview(ctx context.Context, name string, content io.Reader) (accepted, rejected []Cluster, _ error) {
	rows, headers, err := sheet.ReadTable(ctx, name, content,
		"cluster", "decision", "keep", "value", "records", "reason", "fields", "source")
	if err != nil {
		return nil, nil, err
	}
	for _, column := range []string{"cluster", "decision", "keep", "value", "fields"} {
		if !slices.Contains(headers, column) {
			return nil, nil, fmt.Errorf("%s has no column %q, so it is not a sheet for reviewing clusters",
				name, column)
		}
	}
	var faults []error
	var verdicts []*verdict
	byNumber := map[string]*verdict{}
	for _, row := range rows {
		number := row.Cells["cluster"]
		if byNumber[number] == nil {
			byNumber[number] = &verdict{position: row.Position}
			verdicts = append(verdicts, byNumber[number])
		}
		if err := byNumber[number].add(row.Cells); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", row.Position, err))
		}
	}
	for _, v := range verdicts {
		switch {
		case v.decision == "reject":
			rejected = append(rejected, v.Cluster)
		case v.decision == "accept" && v.Suggested == "":
			faults = append(faults, fmt.Errorf(
				`%s: the cluster has no spelling to keep; write one in the column "keep"`, v.position))
		case v.decision == "accept":
			accepted = append(accepted, v.Cluster)
		}
	}
	return accepted, rejected, errors.Join(faults...)
}

var decisions = map[string]string{"": "", "accept": "accept", "merge": "accept", "yes": "accept", "y": "accept", "reject": "reject", "no": "reject", "n": "reject"}

func (v *verdict) add(cells map[string]string) error {
	decision, known := decisions[strings.ToLower(cells["decision"])]
	differs := func(a, b string) bool { return a != "" && b != "" && a != b }
	switch {
	case !known:
		return fmt.Errorf("%.80q is not a decision; write accept or reject", cells["decision"])
	case cells["cluster"] == "" || cells["value"] == "" || cells["fields"] == "":
		return errors.New("the row must have a cluster, a value and its fields; to leave a value out, " +
			"delete its whole row")
	case differs(decision, v.decision):
		return errors.New("an earlier row has a different decision for this cluster; to leave a value out, " +
			"delete its row")
	case differs(cells["keep"], v.Suggested):
		return errors.New("an earlier row gives this cluster a different spelling to keep")
	}
	v.decision, v.Suggested, v.Source = cmp.Or(v.decision, decision), cmp.Or(v.Suggested, cells["keep"]), cells["source"]
	v.Values = append(v.Values, cluster.Value{Label: cells["value"]})
	for field := range strings.FieldsSeq(cells["fields"]) {
		v.Fields = with(v.Fields, field)
	}
	return nil
}
