package records

import (
	"context"
	"slices"

	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

// Check says what to validate, and against what.
type Check struct {
	// Source limits the check to one source. Without it, all the store's graphs are
	// checked together.
	Source string
	// Profile replaces the source's own. If it is nil, what was found in reading and
	// mapping the source is reported too.
	Profile *profile.Profile
	// WithoutPrivate keeps private fields even from a profile that would see them.
	WithoutPrivate bool
	// Infer is as in shapes.Options.
	Infer bool
	// Found is given each finding, with its record's entry if it is the profile's and
	// about a record. If Found is nil, the report has the profile's results instead.
	Found func(*Entry, mapping.Finding)
}

// Checks returns the checks of a source, or of the store if the name is "", against
// a profile or, if that is nil, each source against its own.
func (c *Reader) Checks(name string, rules *profile.Profile) (checks []Check, err error) {
	sources, err := c.Select(name)
	if len(sources) == 0 || rules != nil {
		return []Check{{Source: name, Profile: rules}}, err
	}
	for _, source := range sources {
		checks = append(checks, Check{Source: source.Name})
	}
	return checks, nil
}

// Checked is the outcome of a check.
type Checked struct {
	*shapes.Report
	// Profile is the name of the profile that was used.
	Profile string
}

// Validate checks records against a profile. It changes nothing.
func (c *Reader) Validate(ctx context.Context, check Check) (_ Checked, err error) {
	v := &validation{Reader: c, profile: check.Profile, entry: c.Entry, withoutPrivate: check.WithoutPrivate, infer: check.Infer}
	if v.profile == nil {
		if v.profile, err = c.Profile(ctx, check.Source); err != nil {
			return Checked{}, err
		}
	}
	var nodes []rdfstore.ID
	if check.Source != "" {
		source, err := c.Source(check.Source)
		if err == nil && check.Profile == nil && check.Found != nil {
			err = c.repeatMappingFindings(source, check.Found)
		}
		if err != nil {
			return Checked{}, err
		}
		v.view, nodes = v.sourceView(source), c.subjects(c.Base.SourceGraph(check.Source))
	} else if v.view, err = c.storeView(v.profile); err != nil {
		return Checked{}, err
	}
	report, err := v.run(ctx, nodes, check.Found)
	if err == nil {
		err = v.addHidden(ctx, check, report)
	}
	return Checked{report, v.profile.Name}, err
}

// sourceView returns the graphs of a source that a profile is about.
func (v *validation) sourceView(source *Source) *rdfstore.Snapshot {
	graphs := []rdf.Term{v.Base.SourceGraph(source.Name), v.Base.LinksGraph()}
	if v.seesPrivate(source) {
		graphs = append(graphs, v.Base.PrivateGraph(source.Name))
	}
	return v.Snapshot.Restrict(func(graph rdf.Term) bool { return slices.Contains(graphs, graph) })
}

func (v *validation) seesPrivate(source *Source) bool {
	return !v.withoutPrivate && v.profile.SeesPrivate(source.Profile == v.profile.Name)
}

// storeView returns the graphs of the whole store that a profile is about.
func (c *Reader) storeView(rules *profile.Profile) (*rdfstore.Snapshot, error) {
	hidden := map[rdf.Term]bool{}
	hide := func(graph rdf.Term) {
		if _, exists := c.Snapshot.Lookup(graph); exists {
			hidden[graph] = true
		}
	}
	hide(c.Base.DecisionsGraph())
	sources, err := c.Sources()
	for _, source := range sources {
		if !rules.SeesPrivate(source.Profile == rules.Name) {
			hide(c.Base.PrivateGraph(source.Name))
		}
	}
	if len(hidden) == 0 {
		return c.Snapshot, err
	}
	return c.Snapshot.Restrict(func(graph rdf.Term) bool { return !hidden[graph] }), err
}

func (c *Reader) repeatMappingFindings(source *Source, found func(*Entry, mapping.Finding)) error {
	for _, note := range source.Notes {
		found(nil, note)
	}
	for finding, err := range c.SourceFindings(source, "", func(rule *Rule) bool { return !rule.FromProfile }) {
		if err != nil {
			return err
		}
		found(nil, finding)
	}
	return nil
}

// subjects returns the nodes that a graph describes, never as nil.
func (c *Reader) subjects(name rdf.Term) []rdfstore.ID {
	nodes := []rdfstore.ID{}
	graph, ok := c.Snapshot.Lookup(name)
	if !ok {
		return nodes
	}
	cursor := c.Snapshot.Cursor(rdfstore.GSPO)
	cursor.Seek(rdfstore.Key{graph}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for _, key := range keys {
			if len(nodes) == 0 || nodes[len(nodes)-1] != key[1] {
				nodes = append(nodes, key[1])
			}
		}
	}
	return nodes
}

// Changed is the records of a source that a write has stored and not yet committed.
type Changed struct {
	Source  *Source
	Profile *profile.Profile
	// Nodes are those of the public records, and Hidden the other records.
	Nodes  []rdfstore.ID
	Hidden []*Entry
	// Entry returns the entry of a record as the write has it, or nil if the record's
	// findings are not wanted.
	Entry func(id string) *Entry
	Found func(*Entry, mapping.Finding)
	// Skipped is told of each part of the profile that could not be applied.
	Skipped func(message string)
}

// ValidateChanged checks the records, and returns how many nodes the profile was about.
func (c *Reader) ValidateChanged(ctx context.Context, changed Changed) (checked int, err error) {
	name := changed.Source.Name
	v := &validation{Reader: c, profile: changed.Profile}
	v.view = v.sourceView(changed.Source)
	v.locators = map[string]*locator{name: c.newLocator(ctx, changed.Source)}
	v.entry = func(source, id string) (*Entry, error) {
		if source != name {
			return nil, nil
		}
		return changed.Entry(id), nil
	}
	found := func(entry *Entry, finding mapping.Finding) {
		if entry != nil {
			changed.Found(entry, finding)
		}
	}
	report := new(shapes.Report)
	if len(changed.Nodes) > 0 {
		if report, err = v.run(ctx, changed.Nodes, found); err != nil {
			return 0, err
		}
	}
	for _, message := range report.Skipped {
		changed.Skipped(message)
	}
	err = v.runHidden(ctx, changed.Source, changed.Hidden, found, report)
	return report.Checked, err
}

// validation runs a profile's shapes, and traces each result to records and columns.
type validation struct {
	*Reader
	profile *profile.Profile
	view    *rdfstore.Snapshot
	// entry returns the entry of a record, or nil if its findings are not wanted.
	entry    func(source, id string) (*Entry, error)
	locators map[string]*locator
	// ofHidden is set while the view is a copy of hidden records.
	ofHidden       bool
	withoutPrivate bool
	infer          bool
}

func (v *validation) run(ctx context.Context, nodes []rdfstore.ID, found func(*Entry, mapping.Finding)) (*shapes.Report, error) {
	options := shapes.Options{Nodes: nodes, Infer: v.infer}
	if found != nil {
		options.Found = func(result shapes.Result) error { return v.trace(ctx, result, found) }
	}
	return v.profile.Shapes.Validate(ctx, v.view, options)
}

func (v *validation) trace(ctx context.Context, result shapes.Result, found func(*Entry, mapping.Finding)) error {
	finding, traced := v.profile.Finding(v.view, result), false
	if len(result.Values) == 0 && (result.Value.IsZero() || result.Value == result.Focus) && v.onlyPrivate(result.Focus, finding.Field) {
		finding.Advice = privateAdvice + finding.Advice
	}
	for _, key := range v.ownersOf(result) {
		entry, err := v.entry(SplitKey(key))
		if err != nil {
			return err
		}
		// A profile that sees private graphs meets hidden records there too. They are
		// checked apart.
		if entry.Exists() && (entry.Hidden != "") != v.ofHidden {
			traced = true
			continue
		}
		if !entry.Exists() {
			continue
		}
		if entry.Parent != "" && v.profile.Excuses(result) {
			traced = true
			continue
		}
		locator, err := v.locator(ctx, entry.Source)
		if err != nil {
			return err
		}
		if finding.Column, err = locator.column(entry, finding.Field, result); err != nil {
			return err
		}
		entry.locate(&finding)
		found(entry, finding)
		traced = true
	}
	if !traced {
		finding.Record = result.Focus.Value()
		found(nil, finding)
	}
	return nil
}

// privateAdvice explains a finding that a field is missing while its column is filled.
const privateAdvice = "A private value does not count, because it is not exported. "

// onlyPrivate reports whether a node's record has values for a field, of which the
// profile is shown none.
func (v *validation) onlyPrivate(node rdf.Term, name string) bool {
	source, id, isOwn := v.Base.ParseItem(node.Value())
	field, isField := ontologies.FieldNamed(name)
	if !isOwn || !isField {
		return false
	}
	if _, exists := v.Snapshot.Lookup(v.Base.PrivateGraph(source)); !exists {
		return false
	}
	item := v.Base.Item(source, id)
	aggregation := rdf.IRI(item + mapping.AggregationSuffix)
	patterns := []rdf.Quad{{Subject: rdf.IRI(item), Predicate: rdf.IRI(field.Property)}}
	if field.Node == ontologies.NodeAggregation {
		patterns[0].Subject = aggregation
	}
	if field.Kind == ontologies.KindRights {
		patterns = append(patterns, rdf.Quad{Subject: aggregation, Predicate: rdf.IRI(ontologies.EDMRights)})
	}
	filled := func(view *rdfstore.Snapshot) bool {
		for _, pattern := range patterns {
			for range view.Quads(pattern) {
				return true
			}
		}
		return false
	}
	return filled(v.Snapshot) && !filled(v.view)
}

func (v *validation) ownersOf(result shapes.Result) []string {
	if source, id, ok := v.Base.ParseItem(result.Focus.Value()); ok {
		return []string{Key(source, id)}
	}
	if node, ok := v.view.Lookup(result.Focus); ok && v.HasBase {
		return slices.Collect(v.Users(v.view, node))
	}
	return nil
}
