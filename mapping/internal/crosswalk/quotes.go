package crosswalk

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
)

// A rule can take its text from anywhere in a record, and so from a place that another rule, or a fix, keeps
// private. An evaluation therefore notes the places that each value is made of. This file finds the
// public values that would give private text away.

// place is a cell, an element, an attribute or a subfield.
type place struct {
	node      *record.Node
	attribute string
}

// role is how a value uses a place.
type role uint8

const (
	// selected is what the rule selects.
	selected role = iota
	// joined is one of the rule's parts.
	joined
	// borrowed is named in a template, or goes with the value, as a link does.
	borrowed
)

// quote is a value's use of a place.
type quote struct {
	place
	// piece is the position of the text among the pieces into which the place was split.
	piece, pieces int
	role          role
	// byPrivateRule is set if the crosswalk says that the value is private.
	byPrivateRule bool
}

// quoteRange is a range of an evaluation's quotes.
type quoteRange struct{ start, end int32 }

// Quotes says which places a value was made of.
type Quotes struct {
	// shared are those of all the values of one match, and own those of this value alone.
	shared, own quoteRange
}

// noteQuote records that the value being made has the text of a match, or one of its pieces.
func (e *Evaluation) noteQuote(m *selector.Match, role role, piece, pieces int) {
	q := quote{place{m.Node, m.Attribute}, piece, pieces, role, e.step.Private}
	if m.Subfields == nil {
		e.quotes = append(e.quotes, q)
	}
	for _, q.node = range m.Subfields {
		e.quotes = append(e.quotes, q)
	}
}

func (e *Evaluation) quotesSince(start int) quoteRange {
	return quoteRange{int32(start), int32(len(e.quotes))}
}

func (e *Evaluation) quotesOf(v *Value) []quote {
	shared, own := v.Quotes.shared, v.Quotes.own
	return slices.Concat(e.quotes[shared.start:shared.end], e.quotes[own.start:own.end])
}

// hasForeign reports whether some quotes are of other places than the one that their rule selects.
func (e *Evaluation) hasForeign(quotes quoteRange) bool {
	return slices.ContainsFunc(e.quotes[quotes.start:quotes.end], func(q quote) bool { return q.role != selected })
}

// Secrets are the places in a record whose text must not be published.
type Secrets struct {
	evaluation *Evaluation
	// declared are selected by a private rule, and no other rule may publish them. The others
	// are in private values only, so a rule that selects one is what makes it public.
	declared, others placeSet
}

// Secrets finds the private places, given the record's values as they are to be stored. It
// returns nil if there are none.
func (e *Evaluation) Secrets(values []Value) *Secrets {
	isPrivate := func(rule *Rule) bool { return rule.Private }
	if !anyRule(values, isPrivate) && !anyRule(e.Values, isPrivate) {
		return nil
	}
	s := &Secrets{evaluation: e}
	var public placeSet
	var private []quote
	for i := range values {
		for _, q := range e.quotesOf(&values[i]) {
			switch {
			case values[i].Rule.Private && q.role != borrowed:
				private = append(private, q)
			case !values[i].Rule.Private && q.role == selected:
				public.add(q)
			}
		}
	}
	for _, q := range e.quotes {
		if q.byPrivateRule && q.role == selected {
			s.declared.add(q)
		} else if q.byPrivateRule {
			private = append(private, q)
		}
	}
	for _, q := range private {
		if !public.covers(q) {
			s.others.add(q)
		}
	}
	return s
}

// AreQuotedBy reports whether a value has private text.
func (s *Secrets) AreQuotedBy(v *Value) bool {
	return slices.ContainsFunc(s.evaluation.quotesOf(v), func(q quote) bool {
		return s.declared.overlaps(q) || q.role != selected && s.others.overlaps(q)
	})
}

// placeSet is a set of places and of pieces of places.
type placeSet struct {
	pieces map[piece]bool
	// splits has the numbers of pieces into which each place has been split.
	splits map[place][]int
}

type piece struct {
	place
	position, of int
}

func (s *placeSet) add(q quote) {
	if s.pieces == nil {
		s.pieces, s.splits = map[piece]bool{}, map[place][]int{}
	}
	s.pieces[piece{q.place, q.piece, q.pieces}] = true
	if !slices.Contains(s.splits[q.place], q.pieces) {
		s.splits[q.place] = append(s.splits[q.place], q.pieces)
	}
	if q.attribute != "" {
		return
	}
	for i := range q.node.Children {
		s.add(quote{place: place{node: &q.node.Children[i]}, pieces: 1})
	}
}

// covers reports whether the set has all of a quote's text.
func (s *placeSet) covers(q quote) bool {
	if s.pieces[piece{q.place, q.piece, q.pieces}] {
		return true
	}
	return slices.ContainsFunc(s.splits[q.place], func(pieces int) bool {
		for position := range pieces {
			if !s.pieces[piece{q.place, position, pieces}] {
				return false
			}
		}
		return true
	})
}

// overlaps reports whether the set may have any of a quote's text. Two pieces of a place are known
// to be apart only if the place was split alike for both.
func (s *placeSet) overlaps(q quote) bool {
	isOtherSplit := func(pieces int) bool { return pieces != q.pieces }
	if s.pieces[piece{q.place, q.piece, q.pieces}] || slices.ContainsFunc(s.splits[q.place], isOtherSplit) {
		return true
	}
	if q.attribute != "" {
		return s.splits[place{node: q.node}] != nil
	}
	for i := range q.node.Children {
		if s.overlaps(quote{place: place{node: &q.node.Children[i]}, pieces: 1}) {
			return true
		}
	}
	return false
}
