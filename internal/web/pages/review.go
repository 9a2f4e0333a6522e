package pages

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

const (
	headingsPerPage = 15
	samplesShown    = 3
	// Each candidate has a digit for its key.
	candidatesShown = 9
)

type reviewData struct {
	linkingState
	// Total counts the headings that wait, of which Heading is the one at place At.
	Total, At int
	Queue     []choice
	Heading   *reconcile.Heading
	// Href leads to the heading's records.
	Href           string
	Previous, Next string
	// Words, if set, were searched for in place of the heading's own.
	Words string
	// Candidates are shown, and Weak are folded away.
	Candidates, Weak []candidate
	Samples          []card
	// Last is the latest decision, which can be undone.
	Last *reconcile.Heading
}

// review shows one of the headings that wait for a person.
func (s *Site) review(v visit, c *records.Reader) (*page, error) {
	data := &reviewData{Words: strings.TrimSpace(v.FormValue("q"))}
	if err := s.readQueue(v, c, data); err != nil {
		return nil, err
	}
	decided, err := reconcile.Decided(c, 1)
	if err != nil {
		return nil, err
	}
	if len(decided) > 0 {
		data.Last = &decided[0]
	}
	err = s.withVocabularies(func(set *authority.Set) error {
		data.linkingState = linkingStateOf(c, set)
		return data.findCandidates(v.Context(), set)
	})
	return linkingPage("review", "Review headings", data), err
}

// readQueue finds the heading that the address names, or else the one at its place in
// the queue, with its neighbours and some of its records.
func (s *Site) readQueue(v visit, c *records.Reader, data *reviewData) error {
	at, _ := strconv.Atoi(v.FormValue("at")) // anything else is the start
	first := max(at, 0) / headingsPerPage * headingsPerPage
	queue, total, err := reconcile.Queue(c, first, headingsPerPage)
	data.Total, data.At = total, max(min(at, total-1), 0)
	if err == nil && data.At < first {
		first = data.At / headingsPerPage * headingsPerPage
		queue, _, err = reconcile.Queue(c, first, headingsPerPage)
	}
	if iri := v.FormValue("heading"); err == nil && iri != "" {
		data.Heading, err = reconcile.Find(c, iri)
	}
	if err != nil || len(queue) == 0 && data.Heading == nil {
		return err
	}
	if data.Heading == nil {
		data.Heading = &queue[data.At-first]
	}
	place := func(n int) string { return "?at=" + strconv.Itoa(n) }
	for i, heading := range queue {
		if heading.IRI == data.Heading.IRI {
			data.At = first + i
		}
		data.Queue = append(data.Queue, choice{
			link{clip(heading.Label, 80), place(first + i)}, heading.IRI == data.Heading.IRI, heading.Records,
		})
	}
	if total > 0 {
		data.Previous, data.Next = place((data.At+total-1)%total), place((data.At+1)%total)
	}
	data.Href = s.href(c.Base, data.Heading.IRI)
	for _, iri := range reconcile.Samples(c, data.Heading.IRI, samplesShown) {
		sample, err := s.cardOf(c, iri)
		if err != nil {
			return err
		}
		data.Samples = append(data.Samples, sample)
	}
	return nil
}

// findCandidates takes those that were recorded for the heading, unless there is a search.
func (d *reviewData) findCandidates(ctx context.Context, set *authority.Set) error {
	if d.Heading == nil {
		return nil
	}
	found := d.Heading.Candidates
	if d.Words != "" || len(found) == 0 {
		query := authority.Query{Term: d.Words, Limit: candidatesShown}
		if d.Words == "" {
			query = d.Heading.Query()
		}
		result, err := set.Match(ctx, query)
		if err != nil {
			return err
		}
		found = result.Candidates
	}
	for i, each := range found[:min(len(found), candidatesShown)] {
		shown, err := describeCandidate(ctx, set, each)
		if err != nil {
			return err
		}
		// The best is always shown, as is all that a search finds. A key must not accept what is out of sight.
		if i > 0 && d.Words == "" && each.Strength() == authority.Weak {
			d.Weak = append(d.Weak, shown)
			continue
		}
		shown.Key = len(d.Candidates) + 1
		d.Candidates = append(d.Candidates, shown)
	}
	return nil
}

// decide records a decision and goes on to the heading that takes its place in the
// queue, or back to one whose decision is undone.
func (s *Site) decide(v visit) (*page, error) {
	chosen, next := catalog.Decision{Heading: v.PostFormValue("heading")}, url.Values{"at": {v.PostFormValue("at")}}
	switch {
	case v.PostForm.Has("choose"):
		chosen.Action, chosen.URI = "choose", v.PostFormValue("choose")
	case v.PostForm.Has("reject"):
		chosen.Action = "reject"
	case v.PostForm.Has("undo"):
		chosen.Action = "undo"
		next.Set("heading", chosen.Heading)
	default:
		return nil, reply.Errorf(http.StatusBadRequest, "the form makes no decision")
	}
	t := task{Title: "Decide on a heading", Back: "review?" + next.Encode()}
	t.do = writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		result, err := s.Catalog.Decide(ctx, catalog.DecideRequest{Write: write, Decisions: []catalog.Decision{chosen}})
		return result.Written, err
	})
	r := s.launch(t, catalog.Write{Who: v.Name})
	status := v.await(r.job)
	if errors.Is(status.Err, catalog.ErrDecision) {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: status.Err}
	}
	if status.State != jobs.Done {
		return v.redirect("jobs/" + r.ID())
	}
	// The page has an Undo of its own, with a key, so it needs no banner.
	return v.redirect(t.Back)
}
