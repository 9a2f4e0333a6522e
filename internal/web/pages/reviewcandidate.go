package pages

import (
	"cmp"
	"context"
	"path"
	"strings"

	"github.com/bifolium/bifolium/internal/link/authority"
)

// candidate is an authority's heading, with what a person needs to judge it.
type candidate struct {
	authority.Candidate
	// Key is the digit that accepts it, or 0.
	Key  int
	Href string
	// Kind is its type in words, and BroaderTerms the labels of the headings above it.
	Kind, BroaderTerms, Variants string
	// Code and Subdivision tell apart the headings that have one label.
	Code        string
	Subdivision bool
}

// Why puts the candidate's reason in words. It leaves out the name of the matcher's stage, which begins the reason.
func (c candidate) Why() string {
	stage, details, hasDetails := strings.Cut(c.Reason, ": ")
	switch {
	case hasDetails:
		return details
	case stage == "exact":
		return "the label is the same"
	case stage == "normalised":
		return "the label is the same but for capitals, accents or punctuation"
	}
	return c.Reason
}

func describeCandidate(ctx context.Context, set *authority.Set, found authority.Candidate) (candidate, error) {
	const longestList = 160
	shown := candidate{Candidate: found, Href: webAddress(found.URI), Code: path.Base(found.URI)}
	shown.Label, shown.Kind = cmp.Or(found.Label, found.URI), found.Type.InWords()
	shown.Vocabulary = cmp.Or(abbreviationOf(found.URI), found.Vocabulary)
	heading, err := set.Lookup(ctx, found.URI)
	if heading == nil || err != nil {
		return shown, err
	}
	var above []string
	for _, uri := range heading.Broader {
		broader, err := set.Lookup(ctx, uri)
		if err != nil {
			return shown, err
		}
		if broader != nil && broader.Label != "" {
			above = append(above, broader.Label)
		}
	}
	shown.Vocabulary = cmp.Or(shown.Vocabulary, heading.Vocabulary)
	shown.Kind, shown.Subdivision = authority.TypeOf(heading).InWords(), heading.Subdivision
	shown.BroaderTerms = clip(strings.Join(above, "; "), longestList)
	shown.Variants = clip(strings.Join(heading.Variants, "; "), longestList)
	return shown, nil
}
