package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// ErrChoice marks a choice that cannot be carried out as it stands.
var ErrChoice = errors.New("the decision cannot be made")

// Choice is a person's decision on a heading.
type Choice struct {
	// Heading is the heading's IRI.
	Heading string
	Action  Action
	// URI is needed to choose. To accept, it may name the candidate that the person saw.
	URI string
	// Typed means that the person wrote the URI, and did not pick it from the candidates.
	Typed bool
	// Where, if set, begins any message about the choice.
	Where string
}

// choiceError is an ErrChoice that says only what is wrong.
type choiceError string

func (e choiceError) Error() string { return string(e) }
func (choiceError) Unwrap() error   { return ErrChoice }

func (c Choice) fault(format string, args ...any) error {
	return choiceError(strings.TrimPrefix(c.Where+": "+fmt.Sprintf(format, args...), ": "))
}

// Applied says what some choices did.
type Applied struct {
	change.Result
	// New counts the decisions that the store did not have.
	New int
}

// Apply carries out all of some choices or, if any is faulty, none. The error then
// names every faulty one.
func Apply(ctx context.Context, store *rdfstore.Store, from authority.Matcher, choices []Choice, options change.Options) (applied Applied, err error) {
	choices = slices.Clone(choices)
	headings, err := findAll(ctx, store, choices)
	if err != nil {
		return applied, err
	}
	var b batch
	var faults []error
	var firstLabel string
	earlier := map[string]Choice{}
	for i, choice := range choices {
		if other, again := earlier[choice.Heading]; again {
			if other.Action != choice.Action || other.URI != choice.URI {
				faults = append(faults, choice.fault("the heading also has a different decision %s", other.Where))
			}
			continue
		}
		earlier[choice.Heading] = choice
		d, err := choice.decision(ctx, headings[i], from)
		if err == nil && !d.equal(headings[i].Decision) {
			applied.New++
			firstLabel = cmp.Or(firstLabel, headings[i].Label)
			for _, iri := range append([]string{choice.Heading}, headings[i].twins...) {
				err = errors.Join(err, b.add(ctx, from, revision{iri, headings[i].Decision, d}))
			}
		}
		if errors.Is(err, ErrChoice) {
			faults = append(faults, err)
		} else if err != nil {
			return applied, err
		}
	}
	if len(faults) > 0 {
		return applied, errors.Join(faults...)
	}
	summary := "Made " + report.Plural(applied.New, "decision") + " on headings"
	if applied.New == 1 {
		summary += fmt.Sprintf(": %q", firstLabel)
	}
	applied.Result, err = b.commit(ctx, store, options, summary, true)
	applied.Warnings = append(applied.Warnings, unknownURIs(ctx, from, choices)...)
	return applied, err
}

// unknownURIs warns of the links that could not be checked. Any web address may be chosen, so
// a mistyped one is not a fault.
func unknownURIs(ctx context.Context, from authority.Matcher, choices []Choice) (warnings []mapping.Finding) {
	for _, choice := range choices {
		if !choice.Typed {
			continue
		}
		if heading, err := from.Lookup(ctx, authority.Canonical(choice.URI)); heading == nil && err == nil {
			warnings = append(warnings, mapping.Finding{
				Severity: mapping.Warning, Rule: "link-unknown", Value: choice.URI,
				Message: fmt.Sprintf("%s: no loaded vocabulary has %s, so the link has no label.",
					choice.Where, choice.URI),
				Advice: "If it is mistyped, correct it and apply the sheet again.",
			})
		}
	}
	return warnings
}

// findAll returns the heading of each choice, or nil. A choice that names its heading under another
// base is given the store's own IRI for it.
func findAll(ctx context.Context, store *rdfstore.Store, choices []Choice) (headings []*Heading, err error) {
	headings = make([]*Heading, len(choices))
	return headings, store.View(func(snapshot *rdfstore.Snapshot) error {
		n, err := newCensus(ctx, records.NewReader(snapshot), "")
		for i := 0; i < len(choices) && err == nil; i++ {
			headings[i], err = n.find(choices[i].Heading)
			if path := records.HeadingPath(choices[i].Heading); headings[i] == nil && err == nil && path != "" {
				choices[i].Heading = string(n.Base) + path
				headings[i], err = n.find(choices[i].Heading)
			}
			if headings[i] == nil && err == nil {
				headings[i], err = n.heir(&choices[i])
			}
		}
		return err
	})
}

// heir points a choice at the one row that has taken the place of its heading, and returns that row or nil.
func (n *census) heir(c *Choice) (*Heading, error) {
	heirs, err := n.heirs(c.Heading)
	switch {
	case err != nil || len(heirs) == 0:
		return nil, err
	case len(heirs) > 1:
		return nil, c.fault("the records now show that %q is %d different places; clear this decision, "+
			"then decide on each place in a new sheet",
			heirs[0].Label, len(heirs))
	}
	c.Heading = heirs[0].IRI
	return heirs[0], nil
}

func (c Choice) decision(ctx context.Context, h *Heading, from authority.Matcher) (Decision, error) {
	if h == nil {
		return Decision{}, c.fault("no record has the heading %.200q", c.Heading)
	}
	d := Decision{Method: c.Action, Time: time.Now().UTC(), Candidates: h.Candidates, Pieces: h.Pieces}
	switch {
	case len(h.supplied) > 0 && (h.isOpen() || c.Action == Accept || c.Action == Choose):
		return d, c.fault("the URI of %q comes from the source's file; change it there", h.Label)
	case c.Action == Undo:
		d.State = Waiting
	case c.Action == Reject:
		d.State = Rejected
	case c.Action != Accept && c.Action != Choose:
		return d, c.fault("%q is not a decision", c.Action)
	case c.URI != "" || c.Action == Choose:
		return c.linkTo(ctx, d, c.URI, from)
	case h.State == Linked && !h.Stale:
		return c.linkTo(ctx, d, h.URI, from)
	case h.State == InParts && !h.Stale:
		d.State, d.Parts, d.Reason = InParts, h.Parts, h.Reason
	case len(h.Candidates) == 0:
		return d, c.fault("%q has no candidate to accept; give a URI", h.Label)
	default:
		return c.linkTo(ctx, d, h.Candidates[0].URI, from)
	}
	return d, nil
}

func (c Choice) linkTo(ctx context.Context, d Decision, uri string, from authority.Matcher) (Decision, error) {
	uri = authority.Canonical(strings.TrimSpace(uri))
	if !rdf.ValidIRI(uri) || len(uri) > longestIRI {
		return d, c.fault("%.200q is not a URI", uri)
	}
	record, err := from.Lookup(ctx, uri)
	if err != nil {
		return d, err
	}
	chosen := authority.Candidate{URI: uri}
	if i := slices.IndexFunc(d.Candidates, func(c authority.Candidate) bool { return c.URI == uri }); i >= 0 {
		chosen = d.Candidates[i]
	}
	switch {
	case record != nil && record.Cancelled:
		return d, c.fault("%q has been cancelled; choose another heading", record.Label)
	case record != nil:
		chosen.Label = record.Label
	case !strings.HasPrefix(uri, "http://") && !strings.HasPrefix(uri, "https://"):
		return d, c.fault("%.200q is not in a loaded vocabulary, and is not a web address", uri)
	case chosen.Label == uri:
		chosen.Label = ""
	}
	d.link(chosen)
	return d, nil
}
