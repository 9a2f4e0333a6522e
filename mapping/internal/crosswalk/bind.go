package crosswalk

import (
	"maps"
	"slices"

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
	// withheld is the first layer that ignores the column or makes it private, or -1.
	withheld int
}

// taker is a step, and the column's place among those that its rule names.
type taker struct{ step, rank int }

func (p *Program) column(name string) *column {
	if c := (*p.columns.Load())[name]; c != nil {
		return c
	}
	c := p.bind(selector.NewHeader(name))
	p.binding.Lock()
	defer p.binding.Unlock()
	if known := *p.columns.Load(); len(known) < maxRemembered {
		known = maps.Clone(known)
		known[name] = c
		p.columns.Store(&known)
	}
	return c
}

// bind gives a column to the first layer that names it. Rules for ids and the
// like take columns besides, unless the column is withheld.
func (p *Program) bind(header *selector.Header) *column {
	c := &column{header: header, withheld: -1}
	c.companion = header.EndsIn(wordURI) || header.EndsIn(wordEDTF)
	taken := false
	for start, end := 0, 0; start < len(p.steps) && c.withheld < 0; start = end {
		for end < len(p.steps) && p.steps[end].layer == p.steps[start].layer {
			end++
		}
		c.takers = append(c.takers, p.takers(c, start, end, true)...)
		if taken {
			continue
		}
		takers := p.takers(c, start, end, false)
		c.takers, taken = append(c.takers, takers...), len(takers) > 0
		if slices.ContainsFunc(takers, func(t taker) bool { return p.steps[t.step].withholds() }) {
			c.withheld = p.steps[start].layer
		}
	}
	return c
}

func (r *Rule) withholds() bool { return r.Private || r.Field == "" }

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
	return slices.ContainsFunc(selector.NewHeader(header).Keys, func(key string) bool { return p.names[key] })
}
