package harvest

import (
	"context"
	"fmt"
	"net/url"
	"strings"
)

// Set is one of a feed's sets.
type Set struct{ Spec, Name string }

// ListSets returns the sets of the request's feed, which may have none.
func ListSets(ctx context.Context, request Request) (sets []Set, _ error) {
	c, job, err := prepare(request)
	if err != nil {
		return nil, err
	}
	for p, err := range c.pages(ctx, url.Values{"verb": {"ListSets"}}) {
		if isCode(err, "noSetHierarchy") {
			return nil, nil
		}
		if err != nil {
			return nil, fmt.Errorf("asking %s for its sets: %w", job.URL, err)
		}
		for _, set := range p.elements("set") {
			sets = append(sets, Set{strings.TrimSpace(set.Spec), strings.TrimSpace(set.Name)})
		}
	}
	return sets, nil
}
