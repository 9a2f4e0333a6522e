package pages

import (
	"context"
	"net/http"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

const reviewRowsPerPage = 50

type reviewTableData struct {
	linkingState
	// Status is that of the headings listed, and Total counts those that pass the filters.
	Status string
	Total  int
	Rows   []reviewRow
	Facets []reviewFacet
	Paging paging
	// Filters is the query that gives this page, and Toggle the same with the rows ticked or not.
	Filters, Toggle string
	AreTicked       bool
	// IsFiltered means that a field or a strength is chosen.
	IsFiltered bool
}

type reviewRow struct {
	*reconcile.Heading
	// Best is the heading's link, or else its first candidate. Others counts the rest of its candidates.
	Best   *candidate
	Others int
	// Tick is the value of the row's checkbox. It is empty if only the heading's source can change its link.
	Tick string
}

// allHeadings reads every heading with its decision, the likeliest and most used first.
func (s *Site) allHeadings() computation[[]reconcile.Heading] {
	work := func(ctx context.Context, _ *jobs.Job) (headings []reconcile.Heading, err error) {
		err = s.read(func(c *records.Reader) (err error) {
			headings, err = reconcile.Headings(ctx, c, "")
			return err
		})
		return headings, err
	}
	return computation[[]reconcile.Heading]{cache: &s.reviewRows, title: "Listing the headings", work: work}
}

// reviewTable lists the headings that pass some filters, to be decided on together.
func (s *Site) reviewTable(v visit) (*page, error) {
	headings, waiting, err := s.allHeadings().result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	filters := reviewFiltersOf(v.URL.Query())
	passed := filters.apply(headings)
	data := reviewTableData{
		Status: filters.status(), Total: len(passed), Facets: filters.facets(headings),
		Paging: pagingOf(filters.Values, len(passed), reviewRowsPerPage), Filters: "?" + filters.Encode(),
		IsFiltered: filters.Has("field") || filters.Has("strength"), AreTicked: v.URL.Query().Has("tick"),
	}
	data.Toggle = data.Filters
	if !data.AreTicked {
		data.Toggle = withParameter(strings.TrimSuffix(data.Filters, "?"), "tick", "all")
	}
	err = s.withVocabularies(func(set *authority.Set) (err error) {
		data.Rows, err = reviewRowsOf(v.Context(), set, onPage(data.Paging, passed))
		if err != nil {
			return err
		}
		return s.read(func(c *records.Reader) error {
			data.linkingState = linkingStateOf(c, set)
			return nil
		})
	})
	return linkingPage("reviewtable", "Review in a table", data), err
}

func reviewRowsOf(ctx context.Context, set *authority.Set, headings []*reconcile.Heading) ([]reviewRow, error) {
	rows := make([]reviewRow, len(headings))
	for i, h := range headings {
		rows[i].Heading = h
		if h.State != reconcile.Supplied {
			rows[i].Tick = pickOf(h).String()
		}
		best := firstCandidate(h)
		if statusOf(h) == statusLinked {
			best = linkOf(h)
		} else {
			rows[i].Others = max(len(h.Candidates)-1, 0)
		}
		if best == nil {
			continue
		}
		shown, err := describeCandidate(ctx, set, *best)
		if err != nil {
			return nil, err
		}
		rows[i].Best = &shown
	}
	return rows, nil
}

func firstCandidate(h *reconcile.Heading) *authority.Candidate {
	if len(h.Candidates) == 0 {
		return nil
	}
	return &h.Candidates[0]
}

// linkOf returns what a linked heading is linked to. For one that is linked in parts, that is its beginning.
func linkOf(h *reconcile.Heading) *authority.Candidate {
	switch {
	case len(h.Parts) > 0:
		return &authority.Candidate{URI: h.Parts[0].URI, Label: h.Parts[0].Label, Reason: "linked part by part"}
	case h.State == reconcile.Supplied:
		return &authority.Candidate{URI: h.URI, Label: h.Authorised, Reason: "your records give this link"}
	}
	return &authority.Candidate{URI: h.URI, Label: h.Authorised, Reason: h.Reason}
}

// pick is a heading's IRI with the URI of the candidate that its row shows, if that can be accepted. A form sends
// both, so that what is accepted is what was seen, even if a later match has found a better one.
type pick struct{ heading, uri string }

func pickOf(h *reconcile.Heading) pick {
	if best := firstCandidate(h); best != nil && !best.IsCancelled() {
		return pick{h.IRI, best.URI}
	}
	return pick{heading: h.IRI}
}

func (p pick) String() string { return p.heading + " " + p.uri }

func parsePick(text string) pick {
	heading, uri, _ := strings.Cut(text, " ")
	return pick{heading, uri}
}

// decideInBulk accepts the best candidates of some headings, or keeps the headings local, in one change. The field
// "ticked" or "all" has the action, and says whether it is for the ticked rows or for all that pass the filters.
func (s *Site) decideInBulk(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	filters := reviewFiltersOf(v.URL.Query())
	t := task{Title: "Accept the best candidates", Back: strings.TrimSuffix("review/table?"+filters.Encode(), "?")}
	action := reconcile.Action(f.Get("ticked") + f.Get("all"))
	if action == reconcile.Reject {
		t.Title = "Keep headings local"
	} else if action != reconcile.Accept {
		return nil, reply.Errorf(http.StatusBadRequest, "the form makes no decision")
	}
	if f.Has("all") {
		t.Confirm, t.do = t.Title, s.decideOnAll(filters, action)
		return s.start(v, t)
	}
	var ticked []pick
	for _, text := range f.Values["heading"] {
		ticked = append(ticked, parsePick(text))
	}
	t.do = s.decideOn(ticked, action)
	return s.start(v, t)
}

// decideOnAll finds the headings anew each time that it runs, so that a second preview shows the store as it is.
func (s *Site) decideOnAll(filters reviewFilters, action reconcile.Action) doing {
	return func(ctx context.Context, write catalog.Write, job *jobs.Job) (outcome, error) {
		headings, err := s.allHeadings().wait(ctx, s)
		if err != nil {
			return outcome{}, err
		}
		var picks []pick
		for _, h := range filters.apply(headings) {
			if h.State != reconcile.Supplied {
				picks = append(picks, pickOf(h))
			}
		}
		return s.decideOn(picks, action)(ctx, write, job)
	}
}

func (s *Site) decideOn(picks []pick, action reconcile.Action) doing {
	var decisions []catalog.Decision
	for _, p := range picks {
		if action == reconcile.Reject || p.uri != "" {
			decisions = append(decisions, catalog.Decision{Heading: p.heading, Action: string(action), URI: p.uri})
		}
	}
	return func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		if len(picks) == 0 {
			return outcome{Notes: []string{"No heading was chosen, so nothing was changed."}}, nil
		}
		result, err := s.makeDecisions(ctx, catalog.DecideRequest{Write: write, Decisions: decisions})
		done := outcome{Written: result.Written}
		if write.DryRun && result.New > 0 {
			done.Notes = append(done.Notes, "It decides on "+report.Plural(result.New, "heading")+".")
		}
		if skipped := len(picks) - len(decisions); skipped > 0 {
			done.Notes = append(done.Notes, "Skipped: "+report.Plural(skipped, "heading")+" with no candidate to accept.")
		}
		return done, err
	}
}

// makeDecisions gives a preview the decisions themselves for its examples, and not the triples that follow from them.
func (s *Site) makeDecisions(ctx context.Context, request catalog.DecideRequest) (catalog.DecideResult, error) {
	var examples []catalog.Difference
	request.Compare = func(d catalog.Difference) {
		if d.Field == "decision" && len(examples) <= differencesPreviewed {
			examples = append(examples, d)
		}
	}
	result, err := s.Catalog.Decide(ctx, request)
	result.Differences = examples
	return result, err
}
