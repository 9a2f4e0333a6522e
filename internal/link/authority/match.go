package authority

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/link/authority/internal/dump"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// Matcher is a source of headings: a [Set], or [Online].
type Matcher interface {
	// Has reports whether a vocabulary can be consulted.
	Has(vocabulary string) bool
	// Loaded names the loaded vocabularies that serve a field, best first, or all if the field is "".
	Loaded(field string) []string
	// Match finds the headings that a term may stand for.
	Match(context.Context, Query) (Result, error)
	// Lookup returns the heading with a URI, or nil.
	Lookup(ctx context.Context, uri string) (*Heading, error)
}

// Query is a term to match.
type Query struct {
	Term string
	// Vocabularies are in order of preference, and nil is all. Any that the matcher
	// lacks are passed over.
	Vocabularies []string
	// Type, if set, leaves out the headings that are known to be of another.
	Type Type
	// Field is the one in which the term stands, such as "creator", if that is known.
	Field string
	// Language is the term's tag, if it has one.
	Language string
	// Evidence is what the records with the term say.
	Evidence Evidence
	// Limit is the most candidates to return. Zero means five.
	Limit int
	// Brief spares the search for near matches once a term is matched.
	Brief bool

	// hierarchical means that the term may be a place after the region that it is in.
	hierarchical bool
	// hitsOnly spares the search for near matches and for parts.
	hitsOnly bool
}

// Status says what came of a term.
type Status string

// The statuses.
const (
	// Matched means that the first candidate is safe to accept.
	Matched Status = "matched"
	// Review means that a person must choose.
	Review Status = "review"
	// None means that no candidate is close.
	None Status = "none"
)

// Candidate is a heading that a term may stand for.
type Candidate struct {
	URI   string `json:"uri"`
	Label string `json:"label"`
	// Score is from 0 to 1. It ranks candidates, and is not a probability.
	Score float64 `json:"score"`
	// Reason begins with the stage that found the heading, and may go on after a colon.
	Reason     string `json:"reason"`
	Vocabulary string `json:"vocabulary,omitempty"`
	Type       Type   `json:"type,omitempty"`
	// Broader means that the heading covers the term, and may cover more.
	Broader bool `json:"broader,omitempty"`
}

// Part is a piece of a coordinated heading. Its URI is empty if it has no safe match.
type Part struct {
	Term  string `json:"term"`
	URI   string `json:"uri,omitempty"`
	Label string `json:"label,omitempty"`
}

// Result is the answer to a query.
type Result struct {
	Status Status `json:"status"`
	// Candidates are best first.
	Candidates []Candidate `json:"candidates"`
	// Parts are given for a coordinated heading that has no record of its own, if its
	// beginning has one. The first is then the longest such beginning.
	Parts []Part `json:"parts,omitempty"`
}

// LinksInParts reports whether the parts are safe to link. They are not if a subdivision is unknown while
// some whole heading is very like the term, as with "Cats--Histroy".
func (r Result) LinksInParts() bool {
	if len(r.Parts) == 0 {
		return false
	}
	whole := slices.IndexFunc(r.Candidates, func(c Candidate) bool { return c.Label != r.Parts[0].Label })
	allKnown := !slices.ContainsFunc(r.Parts, func(p Part) bool { return p.URI == "" })
	return allKnown || whole < 0 || r.Candidates[whole].Score < worthReview
}

// shelf is the headings of one vocabulary, by the keys of their labels.
type shelf interface {
	Keyed(key string) []*Heading
	Beginning(prefix string, limit int) []*Heading
	Qualified(prefix string, limit int) []*Heading
	Near(key string, limit int) []*Heading
	Uses(word string) (labels, headings int)
	Language() string
}

// library is what the rules of matching need of a Matcher.
type library interface {
	Matcher
	// consult calls read with a shelf that has whatever bears on a term.
	consult(ctx context.Context, vocabulary string, t *term, read func(shelf)) error
	// isWord reports whether a word is known, and so is no slip of typing, and whether it can tell.
	isWord(word string) (found, canTell bool)
}

const (
	defaultLimit = 5
	// worthReview is the score below which a near match is not put to a person.
	worthReview = 0.68
)

// search is the matching of one query.
type search struct {
	Query
	ctx     context.Context
	library library
}

func match(ctx context.Context, from library, query Query) (Result, error) {
	result := Result{Status: None, Candidates: []Candidate{}}
	if len(query.Term) > dump.MaxLabel || ctx.Err() != nil {
		return result, ctx.Err()
	}
	s := &search{query, ctx, from}
	s.Vocabularies = slices.DeleteFunc(slices.Clone(s.Vocabularies), func(name string) bool { return !from.Has(name) })
	if s.Limit <= 0 {
		s.Limit = defaultLimit
	}
	if s.Field == "place" {
		s.Type = Geographic
	}
	t := newTerm(query.Term, &s.Query)
	if t.key == "" {
		return result, nil
	}
	return s.result(t)
}

func (s *search) result(t *term) (Result, error) {
	result := Result{Status: None, Candidates: []Candidate{}}
	hits, err := s.hits(t)
	if err != nil {
		return result, err
	}
	isSettled := settle(hits)
	var near []Candidate
	if len(hits) < s.Limit && !s.hitsOnly && (!isSettled || !s.Brief) {
		var slips []hit
		near, slips, err = s.near(t)
		if err != nil {
			return result, err
		}
		if len(hits) == 0 {
			hits, isSettled = slips, settle(slips)
		}
	}
	if len(hits) == 0 && !s.hitsOnly {
		result.Parts, err = s.parts(t)
	}
	for _, h := range hits {
		result.Candidates = append(result.Candidates, h.candidate())
	}
	// A hit that the evidence is against ranks by its score, among the near matches.
	likely := len(slices.DeleteFunc(slices.Clone(hits), func(h hit) bool { return h.unlikely }))
	result.Candidates = append(result.Candidates, slices.DeleteFunc(near, func(c Candidate) bool {
		return slices.ContainsFunc(hits, func(h hit) bool { return h.URI == c.URI })
	})...)
	slices.SortStableFunc(result.Candidates[likely:], func(a, b Candidate) int { return cmp.Compare(b.Score, a.Score) })
	result.Candidates = withoutRepeats(result.Candidates)
	result.Candidates = result.Candidates[:min(len(result.Candidates), s.Limit)]
	switch {
	case isSettled:
		result.Status = Matched
	case len(hits)+len(result.Parts) > 0, len(result.Candidates) > 0 && result.Candidates[0].Score >= worthReview:
		result.Status = Review
	}
	return result, err
}

// withoutRepeats keeps the first candidate with each label. Within one vocabulary two places may share a
// label, and a file without types does not say which of two records is the heading, so those stay.
func withoutRepeats(candidates []Candidate) []Candidate {
	kept := []Candidate{}
	first := map[string]Candidate{}
	for _, c := range candidates {
		label := naco.Normalise(strings.ReplaceAll(c.Label, " & ", " and "))
		earlier, isRepeat := first[label]
		isChoice := earlier.Vocabulary == c.Vocabulary && (c.Type == "" || c.Type == Geographic)
		if !isRepeat || isChoice {
			kept = append(kept, c)
		}
		if !isRepeat {
			first[label] = c
		}
	}
	return kept
}

// hits returns the headings that a term stands for by rule, best first.
func (s *search) hits(t *term) (hits []hit, err error) {
	if uri := Canonical(t.text); strings.HasPrefix(uri, "http") && !strings.Contains(uri, " ") {
		if h, err := s.library.Lookup(s.ctx, uri); err != nil {
			return nil, err
		} else if h.Established() && slices.Contains(s.Vocabularies, h.Vocabulary) {
			return s.followCancelled([]hit{{Heading: h, stage: exact, how: "the term is its URI"}})
		}
	}
	for rank, vocabulary := range s.Vocabularies {
		err := s.library.consult(s.ctx, vocabulary, t, func(from shelf) {
			for _, h := range t.hits(from) {
				h.rank = rank
				hits = append(hits, h)
			}
		})
		if err != nil {
			return nil, err
		}
		// No later vocabulary can better an authorised label.
		if s.Brief && s.Field != "place" && slices.ContainsFunc(hits, func(h hit) bool { return h.tier() == 0 && !h.Cancelled && !h.unlikely }) {
			break
		}
	}
	if hits, err = s.followCancelled(hits); err != nil {
		return nil, err
	}
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Or(compareHits(a, b), seniority(a.URI)-seniority(b.URI)) })
	seen := map[string]bool{}
	return slices.DeleteFunc(hits, func(h hit) (again bool) {
		again, seen[h.URI] = seen[h.URI], true
		return again
	}), nil
}

// followCancelled puts their successors in the place of cancelled headings.
func (s *search) followCancelled(hits []hit) (followed []hit, err error) {
	for _, h := range hits {
		if !h.Cancelled {
			followed = append(followed, h)
			continue
		}
		successors, err := Successors(s.ctx, s.library, h.Heading)
		if err != nil {
			return nil, err
		}
		if h.stage = max(h.stage, deprecated); len(successors) == 0 {
			h.stage, h.how, h.doubt = withdrawn, "", "it has no replacement"
			followed = append(followed, h)
		}
		h.how = "replaces " + quote(h.Label)
		for _, successor := range successors {
			next := h
			if next.Heading = successor; !successor.Established() {
				next.doubt = "its record is not loaded"
			} else if len(successors) > 1 {
				next.doubt = "the heading was split"
			}
			followed = append(followed, next)
		}
	}
	return followed, nil
}

// mostSuccessors bounds the search for what has replaced a heading.
const mostSuccessors = 50

// Successors returns the headings that now stand in place of a cancelled one. Any
// whose record is not at hand has its URI for a label.
func Successors(ctx context.Context, from Matcher, cancelled *Heading) (successors []*Heading, err error) {
	uris := append([]string{cancelled.URI}, cancelled.Successors...)
	for i := 1; i < min(len(uris), mostSuccessors); i++ {
		if slices.Contains(uris[:i], uris[i]) {
			continue
		}
		switch h, err := from.Lookup(ctx, uris[i]); {
		case err != nil:
			return nil, err
		case h == nil:
			successors = append(successors, &Heading{URI: uris[i], Label: uris[i], Cited: true})
		case h.Cancelled:
			uris = append(uris, h.Successors...)
		default:
			successors = append(successors, h)
		}
	}
	return successors, nil
}

// settle reports whether the first of some hits is safe and has no equal, and tells
// those that are not why.
func settle(hits []hit) bool {
	if len(hits) == 0 {
		return false
	}
	first := &hits[0]
	for i := range hits[1:] {
		switch other := &hits[i+1]; {
		case other.unlikely && !first.unlikely:
		case other.guessed && first.stage != habit:
			first.doubt = cmp.Or(first.doubt, "the record's other places suggest "+quote(other.Label))
		case compareHits(*first, *other) == 0:
			doubt := "another heading fits as well"
			if IsLCSH(first.URI) && first.Label == other.Label && first.Type == "" {
				doubt = "another record has this label, and the file does not say which is only a subdivision"
			}
			first.doubt, other.doubt = cmp.Or(first.doubt, doubt), cmp.Or(other.doubt, doubt)
		case other.rank < first.rank && other.stage != withdrawn && strings.HasPrefix(first.URI, heading.Names):
			// Among millions of names, many a common word is some band's or journal's.
			first.doubt = cmp.Or(first.doubt, "the term may be the topic "+quote(other.Label))
		}
	}
	return first.doubt == ""
}

// IsLCSH reports whether a URI is that of one of LC's subject headings.
func IsLCSH(uri string) bool { return strings.HasPrefix(uri, heading.Subjects) }

// seniority is 1 for an LCSH record made since 1999, and otherwise 0. LC began to
// make records for subdivisions in that year, so where a file does not say which of
// two namesakes is the heading, it is more likely the senior one.
func seniority(uri string) int {
	number, isSubject := strings.CutPrefix(uri, heading.Subjects+"sh")
	if isSubject && (number < "8" || number >= "99") {
		return 1
	}
	return 0
}

func quote(label string) string { return `"` + label + `"` }

// Agrees reports whether a term is one of a heading's labels, allowing for
// cataloguers' habits and for dates, qualifiers and subdivisions that one of them lacks.
func Agrees(text string, h *Heading) bool {
	t := newTerm(text, &Query{})
	return len(t.hits(pool{h})) > 0 || slices.ContainsFunc(t.forms, func(f form) bool {
		return f.key == bareKey(h.Label) || bareKey(f.text) == bareKey(h.Label) && !datesConflict(f.text, h.Label)
	})
}

// Replacement returns a cancelled heading's successor as a candidate.
func Replacement(successor, cancelled *Heading) Candidate {
	return hit{Heading: successor, stage: deprecated, how: "replaces " + quote(cancelled.Label)}.candidate()
}
