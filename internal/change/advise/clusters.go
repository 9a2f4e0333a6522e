package advise

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/link/cluster"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Cluster is values that probably mean the same.
type Cluster struct {
	cluster.Group
	// Fields are those in which the values stand. Source is "" if they were looked for in every source.
	Fields []string
	Source string
}

// Labels returns the cluster's values.
func (c Cluster) Labels() (labels []string) {
	for _, v := range c.Values {
		labels = append(labels, v.Label)
	}
	return labels
}

// Fixes returns the fixes that merge the cluster into its suggested form: one for each field.
func (c Cluster) Fixes() (fixes []fix.Fix) {
	others := slices.DeleteFunc(c.Labels(), func(label string) bool { return label == c.Suggested })
	for _, field := range c.Fields {
		if len(others) > 0 {
			fixes = append(fixes, fix.Fix{Action: fix.Replace, Field: field, Old: others, New: c.Suggested, KeepLinks: true, Source: c.Source})
		}
	}
	return fixes
}

// kindsOf returns the kind of each field in which to look: the one with a name, all those with names of
// people and bodies for "name", or all that can be clustered for "".
func kindsOf(name string) (map[string]cluster.Kind, error) {
	kinds := map[string]cluster.Kind{
		"subject": cluster.Subject, "place": cluster.Place, "genre": cluster.Genre,
		"format": cluster.Format, "collection": cluster.Collection, "rights": cluster.Rights,
	}
	for _, field := range ontologies.Fields() {
		if field.Kind == ontologies.KindAgent {
			kinds[field.Name] = cluster.Name
		}
	}
	all := slices.Sorted(maps.Keys(kinds))
	name = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), " ", "_")
	maps.DeleteFunc(kinds, func(field string, kind cluster.Kind) bool { return name != "" && name != field && name != string(kind) })
	if len(kinds) == 0 {
		return nil, fmt.Errorf("the field %q cannot be clustered; use name for all names, or one of %s", name, strings.Join(all, ", "))
	}
	return kinds, nil
}

// use is a distinct value, and where it stands.
type use struct {
	cluster.Value
	fields []string
	// builder is that of a source that has the value, and record the latest record counted.
	builder *build.Builder
	record  int
	// isPublic means that the public can see the value in at least one record.
	isPublic bool
}

// Clusters returns the clusters in a field and a source that nobody has rejected, most records first.
func Clusters(ctx context.Context, c *records.Reader, field, source string) (clusters []Cluster, _ error) {
	kinds, err := kindsOf(field)
	if err != nil {
		return nil, err
	}
	uses, err := gather(ctx, c, kinds, source)
	if err != nil {
		return nil, err
	}
	isRejected, err := rejections(c)
	if err != nil {
		return nil, err
	}
	for _, kind := range slices.Sorted(maps.Keys(uses)) {
		groups, err := cluster.Find(ctx, kind, withLinks(c, uses[kind]))
		if err != nil {
			return nil, err
		}
		for _, group := range groups {
			found := Cluster{Group: preferPublic(group, uses[kind]), Source: source}
			for _, v := range group.Values {
				found.Fields = append(found.Fields, uses[kind][v.Label].fields...)
			}
			found.Fields = slices.Compact(slices.Sorted(slices.Values(found.Fields)))
			if !isRejected(found.Labels()) {
				clusters = append(clusters, found)
			}
		}
	}
	slices.SortStableFunc(clusters, func(a, b Cluster) int { return cmp.Compare(b.Records(), a.Records()) })
	return clusters, nil
}

// preferPublic keeps a merge from putting a spelling that only staff can see into public records.
func preferPublic(group cluster.Group, uses map[string]*use) cluster.Group {
	var public []cluster.Value
	var private []string
	for _, v := range group.Values {
		if uses[v.Label].isPublic {
			public = append(public, v)
		} else {
			private = append(private, strconv.Quote(v.Label))
		}
	}
	if len(public) > 0 && len(private) > 0 {
		group.Suggested = cluster.Suggest(public)
		group.Reason += "; only staff can see " + strings.Join(private, " and ")
	}
	return group
}

func gather(ctx context.Context, c *records.Reader, kinds map[string]cluster.Kind, source string) (map[cluster.Kind]map[string]*use, error) {
	uses := map[cluster.Kind]map[string]*use{}
	for _, kind := range kinds {
		uses[kind] = map[string]*use{}
	}
	record := 0
	return uses, scan(ctx, c, source, false, func(builder *build.Builder, texts build.Texts) {
		record++
		// A record whose entry cannot be read counts as hidden.
		entry, err := c.Entry(builder.Source, texts.ID)
		isPublic := err == nil && entry.Exists() && entry.Hidden == ""
		for _, v := range texts.Values {
			kind, label := kinds[v.Field], v.Label()
			// Two addresses that look alike are not two spellings.
			if kind == "" || v.IsPlaceholder() || strings.Contains(label, "://") && !strings.Contains(label, " ") {
				continue
			}
			u := uses[kind][label]
			if u == nil {
				u = &use{Value: cluster.Value{Label: label}, builder: builder}
				uses[kind][label] = u
			}
			if u.record != record {
				u.Records++
			}
			u.record, u.fields = record, with(u.fields, v.Field)
			u.isPublic = u.isPublic || isPublic && !v.Private
			if v.URI != "" {
				u.URIs = with(u.URIs, v.URI)
			}
		}
	})
}

func with(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// withLinks returns the values with the authorities to which they have been linked.
func withLinks(c *records.Reader, uses map[string]*use) (values []cluster.Value) {
	graph := c.Base.LinksGraph()
	_, hasLinks := c.Snapshot.Lookup(graph)
	for _, u := range uses {
		if hasLinks {
			u.addLinks(c, graph)
		}
		values = append(values, u.Value)
	}
	return values
}

func (u *use) addLinks(c *records.Reader, graph rdf.Term) {
	for _, heading := range u.builder.Normalise("any", mapping.Value{Field: u.fields[0], Text: u.Label}) {
		for link := range c.Snapshot.Quads(rdf.Quad{Subject: heading.Term(), Predicate: rdf.IRI(ontologies.SKOSExactMatch), Graph: graph}) {
			u.URIs = with(u.URIs, link.Object.Value())
			for label := range c.Snapshot.Quads(rdf.Quad{Subject: link.Object, Predicate: rdf.IRI(ontologies.SKOSPrefLabel), Graph: graph}) {
				u.Authorised = label.Object.Value()
			}
		}
	}
}

// rejections returns a test of whether some values are all in one cluster that has been rejected.
func rejections(c *records.Reader) (func(labels []string) bool, error) {
	byLabel := map[string][]fix.Apart{}
	for key, row := range c.Rows.Range(records.TableApart, "", "") {
		apart, err := fix.DecodeApart(key, row)
		if err != nil {
			return nil, err
		}
		for _, label := range apart.Labels {
			byLabel[label] = append(byLabel[label], apart)
		}
	}
	return func(labels []string) bool {
		return slices.ContainsFunc(byLabel[labels[0]], func(apart fix.Apart) bool {
			return !slices.ContainsFunc(labels, func(label string) bool { return !slices.Contains(apart.Labels, label) })
		})
	}, nil
}
