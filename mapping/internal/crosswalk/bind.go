package crosswalk

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// The words that make a header the companion of another: "Subject URI" gives
// the authority for "Subject", and "Date EDTF" the bounds of "Date".
const (
	wordURI  = "uri"
	wordEDTF = "edtf"
)

// maxRemembered bounds the memory of headers, which XML could make endless.
const maxRemembered = 4096

// column is a header and the rules that take it.
type column struct {
	header *selector.Header
	takers []taker
	// companion is set if the header ends in one of the companions' words.
	companion bool
	// claim is that of the first layer that ignores the column or makes it private, if any does.
	claim claim
	// qualifiesPrivate is set if the column says more about a private one.
	qualifiesPrivate bool
	// governs is the key of the column whose publication this one decides, if any.
	governs string
	// restricts, if set, reports whether a value looks like a restriction.
	restricts func(text string) bool
}

// taker is a step, and the column's place among those that its rule names.
type taker struct{ step, rank int }

func (p *Program) column(name string) *column {
	if c := (*p.columns.Load())[name]; c != nil {
		return c
	}
	c := p.bind(name)
	p.binding.Lock()
	defer p.binding.Unlock()
	known := *p.columns.Load()
	// Such a program may serve many inputs, and has no misspellings to find among the columns.
	if len(known) == maxRemembered && len(p.written) == 0 {
		known = map[string]*column{}
	}
	if len(known) < maxRemembered {
		known = maps.Clone(known)
		known[name] = c
		p.columns.Store(&known)
	}
	return c
}

// bind gives a column to the first layer that names it. Rules for ids and the
// like take columns besides, unless the column is withheld.
func (p *Program) bind(name string) *column {
	header := selector.NewHeader(name)
	c := &column{header: header, governs: governedBy(name)}
	c.companion = header.EndsIn(wordURI) || header.EndsIn(wordEDTF)
	c.qualifiesPrivate = p.qualifiesPrivate(name, header)
	if !p.hidesNothing && !p.isDecided(header) {
		c.restricts = restrictionTest(header)
	}
	var takers []taker
	taken := false
	for start, end := range p.layers(0) {
		isBarred := func(t taker) bool { return c.claim.bars(&p.steps[t.step]) }
		takers = append(takers, slices.DeleteFunc(p.takers(c, start, end, true), isBarred)...)
		if taken {
			continue
		}
		found := p.takers(c, start, end, false)
		takers, taken = append(takers, found...), len(found) > 0
		for _, t := range found {
			if s := &p.steps[t.step]; s.withholds() && !s.lent {
				c.claim = c.claim.with(s, !c.claim.withheld)
			}
		}
	}
	for _, t := range takers {
		for _, t := range p.inPlaceOf(c, t) {
			if !slices.Contains(c.takers, t) {
				c.takers = append(c.takers, t)
			}
		}
	}
	return c
}

// isDecided reports whether the user's crosswalk hides by a column, or sets it aside.
func (p *Program) isDecided(header *selector.Header) bool {
	return slices.ContainsFunc(p.steps, func(s step) bool {
		decides := s.written && (s.withholds() || s.isEssential())
		return decides && slices.ContainsFunc(s.columns(), func(c *selector.Column) bool {
			return slices.ContainsFunc(header.Keys, c.HasKey)
		})
	})
}

// layers gives the bounds of the steps of each layer, from the first one named.
func (p *Program) layers(first int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start, end := 0, 0; start < len(p.steps); start = end {
			for end < len(p.steps) && p.steps[end].layer == p.steps[start].layer {
				end++
			}
			if p.steps[start].layer >= first && !yield(start, end) {
				return
			}
		}
	}
}

// inPlaceOf returns the takers that run for one that names a column. A lent rule does not
// run by itself, and an assignment borrows the inherited rules for its field if there are any.
func (p *Program) inPlaceOf(c *column, t taker) []taker {
	s := &p.steps[t.step]
	if s.lent {
		return nil
	}
	if !s.assigned || s.withholds() || s.Field == FieldID {
		return []taker{t}
	}
	for start, end := range p.layers(s.layer + 1) {
		inherited := p.takers(c, start, end, s.Kind == ontologies.KindKey)
		inherited = slices.DeleteFunc(inherited, func(t taker) bool { return p.steps[t.step].Field != s.Field })
		if len(inherited) > 0 {
			return inherited
		}
	}
	return []taker{t}
}

func (r *Rule) withholds() bool { return r.Private || r.Field == "" }

func (r *Rule) hides() bool { return r.Field == FieldUnpublished || r.Field == FieldEmbargo }

// takers returns the rules that name a column most exactly or, if none does, the
// first whose pattern it fits.
func (p *Program) takers(c *column, start, end int, keys bool) (takers []taker) {
	eligible := func(s step) bool { return s.syntax == selector.ByColumn && (s.Kind == ontologies.KindKey) == keys }
	for _, key := range c.header.Keys {
		if !p.names[key] {
			continue
		}
		for i := start; i < end; i++ {
			rank := slices.IndexFunc(p.steps[i].selectors, func(s selector.Selector) bool {
				column, ok := s.(*selector.Column)
				return ok && column.HasKey(key)
			})
			if rank >= 0 && eligible(p.steps[i]) {
				takers = append(takers, taker{i, rank})
			}
		}
		if len(takers) > 0 {
			return takers
		}
	}
	resembles := func(pattern *selector.Column) bool { return pattern.Resembles(c.header) }
	for i := start; i < end && !c.companion; i++ {
		rank := slices.IndexFunc(p.steps[i].patterns, resembles)
		if rank >= 0 && eligible(p.steps[i]) && !slices.ContainsFunc(p.steps[i].exceptions, resembles) {
			return []taker{{i, len(p.steps[i].selectors) + rank}}
		}
	}
	return nil
}

// Names reports whether a rule has a header's very name, and not just a pattern
// that it fits.
func (p *Program) Names(header string) bool {
	const mostAnswers = 10_000
	p.asking.Lock()
	defer p.asking.Unlock()
	isNamed, asked := p.answers[header]
	if asked {
		return isNamed
	}
	isNamed = slices.ContainsFunc(selector.NewHeader(header).Keys, func(key string) bool { return p.names[key] })
	if p.answers == nil || len(p.answers) == mostAnswers {
		p.answers = map[string]bool{}
	}
	p.answers[strings.Clone(header)] = isNamed
	return isNamed
}
