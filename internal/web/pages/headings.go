package pages

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/grid"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

const valuesPerPage, clustersPerPage = 100, 25

// headingScope is the field and the source that a page of headings is about. Either may be "" for all.
type headingScope struct {
	Field, Source string
	Fields        []option
	Sources       []*records.Source
}

func (s *Site) headingScope(v visit) (scope headingScope, err error) {
	scope = headingScope{Field: v.URL.Query().Get("field"), Source: v.URL.Query().Get("source")}
	scope.Fields = fieldOptions(func(field ontologies.Field) bool {
		kinds := []ontologies.Kind{
			ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace, ontologies.KindCollection,
			ontologies.KindFormat, ontologies.KindRights,
		}
		return slices.Contains(kinds, field.Kind) && grid.ColumnOf(field.Name) == field.Name
	})
	scope.Sources, err = s.sources()
	return scope, err
}

type headingsData struct {
	headingScope
	Words  string
	Total  int
	Orders []choice
	Values []headingRow
	paging
}

type headingRow struct {
	grid.Count
	// Href leads to its records.
	Href        string
	Authorities []link
}

// showHeadings lists the values of one field, with their counts.
func (s *Site) showHeadings(v visit) (*page, error) {
	scope, err := s.headingScope(v)
	if err != nil {
		return nil, err
	}
	scope.Field = cmp.Or(scope.Field, "subject")
	data := &headingsData{headingScope: scope, Words: strings.TrimSpace(v.URL.Query().Get("q"))}
	err = s.read(func(c *records.Reader) error { return s.listHeadings(c, data, v.URL.Query()) })
	return &page{
		Template: "headings", Section: "headings", Help: "headings", Title: "Headings", Tab: "values", Data: data,
	}, err
}

func (s *Site) listHeadings(c *records.Reader, data *headingsData, parameters url.Values) error {
	sources, err := c.Select(data.Source)
	if err != nil {
		return &reply.Problem{Status: http.StatusNotFound, Err: err}
	}
	// homes has the source of each value that only one source has.
	byLabel, homes, sought := map[string]grid.Count{}, map[string]string{}, strings.ToLower(data.Words)
	for _, source := range sources {
		table, err := s.table(c, source)
		if err != nil {
			return err
		}
		all, err := table.Select(c, nil)
		if err != nil {
			return err
		}
		for _, count := range all.Headings(data.Field) {
			if !strings.Contains(strings.ToLower(count.Label), sought) {
				continue
			}
			earlier, isShared := byLabel[count.Label]
			count.Records += earlier.Records
			byLabel[count.Label], homes[count.Label] = count, source.Name
			if isShared {
				homes[count.Label] = ""
			}
		}
	}
	counts := slices.SortedFunc(maps.Values(byLabel), func(a, b grid.Count) int {
		return strings.Compare(a.Label, b.Label)
	})
	data.Orders = sortCounts(counts, parameters)
	data.Total, data.paging = len(counts), pagingOf(parameters, len(counts), valuesPerPage)
	for _, count := range onPage(data.paging, counts) {
		data.Values = append(data.Values, s.headingRow(c, count, data.Field, homes[count.Label]))
	}
	return nil
}

func (s *Site) headingRow(c *records.Reader, count grid.Count, field, home string) headingRow {
	row := headingRow{Count: count}
	if home != "" {
		filter := grid.Filter{{Test: grid.Is, Field: field, Value: count.Label}}
		row.Href = s.Path + sourcePath(home) + "/records?" + filter.Parameters().Encode()
	} else if c.Base.HeadingKind(rdf.IRI(count.IRI)) != "" {
		row.Href = s.href(c.Base, count.IRI)
	}
	if count.IRI == "" {
		return row
	}
	matches := rdf.Quad{Subject: rdf.IRI(count.IRI), Predicate: rdf.IRI(ontologies.SKOSExactMatch)}
	for quad := range c.Snapshot.Quads(matches) {
		if authority := authorityLink(quad.Object.Value()); !slices.Contains(row.Authorities, authority) {
			row.Authorities = append(row.Authorities, authority)
		}
	}
	return row
}

type clustersData struct {
	headingScope
	Total    int
	Clusters []shownCluster
	paging
}

type shownCluster struct {
	catalog.Cluster
	// JSON is the cluster as its form sends it.
	JSON string
}

func (s *Site) showClusters(v visit) (*page, error) {
	scope, err := s.headingScope(v)
	if err != nil {
		return nil, err
	}
	request := catalog.ClustersRequest{Field: scope.Field, Source: scope.Source}
	clusters, waiting, err := computation[[]catalog.Cluster]{
		cache: &s.clusters, key: request.Field + "\x00" + request.Source, title: "Looking for values that mean the same",
		work: func(ctx context.Context, _ *jobs.Job) ([]catalog.Cluster, error) {
			return s.Catalog.Clusters(ctx, request)
		},
	}.result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	data := clustersData{
		headingScope: scope, Total: len(clusters), paging: pagingOf(v.URL.Query(), len(clusters), clustersPerPage),
	}
	for _, cluster := range onPage(data.paging, clusters) {
		text, _ := json.Marshal(cluster) // A cluster has only texts and numbers.
		data.Clusters = append(data.Clusters, shownCluster{cluster, string(text)})
	}
	return &page{
		Template: "clusters", Section: "headings", Help: "headings", Title: "Headings", Tab: "clusters", Data: data,
	}, nil
}

// decideClusters merges and rejects clusters. The form has the clusters as they were shown.
func (s *Site) decideClusters(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	var request catalog.MergeRequest
	for i := 0; f.Has("cluster-" + strconv.Itoa(i)); i++ {
		n := strconv.Itoa(i)
		var cluster catalog.Cluster
		if err := json.Unmarshal([]byte(f.Get("cluster-"+n)), &cluster); err != nil {
			return nil, reply.Errorf(http.StatusBadRequest, "the form cannot be read")
		}
		switch f.Get("decision-" + n) {
		case "merge":
			request.Accept = append(request.Accept, withValues(cluster, f.Values["value-"+n], f.text("keep-"+n)))
		case "reject":
			request.Reject = append(request.Reject, cluster)
		}
	}
	if request.Accept == nil && request.Reject == nil {
		return nil, reply.Errorf(http.StatusBadRequest,
			"the form has no decision; go back, and choose Merge or Keep apart for at least one group")
	}
	t := task{Title: "Merge headings", Back: v.backTo("headings/clusters")}
	if request.Accept != nil {
		t.Confirm = "Merge them"
	}
	t.do = writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		result, err := s.Catalog.Merge(ctx, catalog.MergeRequest{
			Write: write, Accept: request.Accept, Reject: request.Reject,
		})
		return result.Written, err
	})
	return s.start(v, t)
}

// withValues returns a cluster with only the values at some places, and with the form to keep.
func withValues(cluster catalog.Cluster, places []string, keep string) catalog.Cluster {
	all := cluster.Values
	cluster.Values, cluster.Suggested = nil, keep
	for i, value := range all {
		if slices.Contains(places, strconv.Itoa(i)) {
			cluster.Values = append(cluster.Values, value)
		}
	}
	return cluster
}
