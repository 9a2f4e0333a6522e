package pages

import (
	"cmp"
	"net/url"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/reconcile"
)

// The statuses by which the table of headings is filtered.
const (
	statusWaiting = "waiting"
	statusLinked  = "linked"
	statusLocal   = "local"
	statusNone    = "none"
)

func statusOf(h *reconcile.Heading) string {
	switch {
	case h.Waits():
		return statusWaiting
	case h.State == reconcile.Rejected:
		return statusLocal
	case h.State == "":
		return statusNone
	}
	return statusLinked
}

// strengthOf returns that of a heading's first candidate.
func strengthOf(h *reconcile.Heading) string {
	if best := firstCandidate(h); best != nil {
		return string(best.Strength())
	}
	return string(authority.Weak)
}

// reviewFilters has the parameters that choose a page of the table: status, field, strength and page.
type reviewFilters struct{ url.Values }

func reviewFiltersOf(parameters url.Values) reviewFilters {
	f := reviewFilters{url.Values{}}
	for _, name := range []string{"status", "field", "strength", "page"} {
		if value := parameters.Get(name); value != "" {
			f.Set(name, value)
		}
	}
	return f
}

func (f reviewFilters) status() string { return cmp.Or(f.Get("status"), statusWaiting) }

// apply returns the headings that pass.
func (f reviewFilters) apply(headings []reconcile.Heading) (passed []*reconcile.Heading) {
	status, field, strength := f.status(), f.Get("field"), f.Get("strength")
	for i := range headings {
		h := &headings[i]
		if statusOf(h) == status && (field == "" || h.Field == field) && (strength == "" || strengthOf(h) == strength) {
			passed = append(passed, h)
		}
	}
	return passed
}

// with returns the filters with one of them changed, from the first page. A new status drops the others.
func (f reviewFilters) with(name, value string) reviewFilters {
	next := url.Values{}
	if name != "status" {
		next = url.Values{"status": f.Values["status"], "field": f.Values["field"], "strength": f.Values["strength"]}
	}
	next.Set(name, value)
	return reviewFiltersOf(next)
}

type reviewFacet struct {
	Title   string
	Choices []choice
}

// facets returns the filters to choose from, each with the number of headings that it would leave.
func (f reviewFilters) facets(headings []reconcile.Heading) []reviewFacet {
	offer := func(name, value, text string) choice {
		next := f.with(name, value)
		return choice{link{text, "?" + next.Encode()}, f.Get(name) == value, len(next.apply(headings))}
	}
	statuses := []choice{
		offer("status", "", "To review"), offer("status", statusLinked, "Linked"),
		offer("status", statusLocal, "Kept local"), offer("status", statusNone, "No candidate yet"),
	}
	facets := []reviewFacet{{"Status", statuses}}
	if len(f.with("status", f.status()).apply(headings)) == 0 {
		return facets
	}
	fields := []choice{offer("field", "", "Any field")}
	for _, field := range authority.Fields() {
		if each := offer("field", field, fieldLabel(field)); each.Count > 0 || each.Current {
			fields = append(fields, each)
		}
	}
	facets = append(facets, reviewFacet{"Field", fields})
	if f.status() != statusWaiting {
		return facets
	}
	return append(facets, reviewFacet{"Best candidate", []choice{
		offer("strength", "", "Any strength"), offer("strength", string(authority.Strong), "Strong"),
		offer("strength", string(authority.Fair), "Fair"), offer("strength", string(authority.Weak), "Weak"),
	}})
}
