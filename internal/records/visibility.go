package records

import (
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// This file is the one rule of who may see what. Pages, search, SPARQL, the graph store,
// the feed, exports and push all read through [Reader.For], and decide nothing themselves.
//
//	a record that is   staff   the public             export and feed
//	hidden             yes     no                     no
//	held back          yes     yes                    only on request
//	public             yes     less private fields    less private fields

// Audience is who is reading.
type Audience int

// The audiences.
const (
	// Staff see everything.
	Staff Audience = iota
	// Public is everyone else: anonymous readers, harvesters, and those who get an export.
	Public
)

// Hiding is a reason for which only staff may see a record.
type Hiding string

// The reasons. Their letters are stored.
const (
	HiddenAtHome     Hiding = "h"
	HiddenByChoice   Hiding = "c"
	HiddenWithSource Hiding = "s"
	HiddenWithParent Hiding = "p"
	HiddenByEmbargo  Hiding = "e"
	HiddenAsInvalid  Hiding = "i"
)

// Reason finishes the sentence "It is hidden because".
func (h Hiding) Reason() string {
	return map[Hiding]string{
		HiddenAtHome:     "it is marked as hidden in the system that it came from",
		HiddenByChoice:   "staff chose to hide it",
		HiddenWithSource: "its source is hidden",
		HiddenWithParent: "it is a part of a hidden record",
		HiddenByEmbargo:  "it is under embargo",
		HiddenAsInvalid:  "it breaks its profile",
	}[h]
}

// Choice is what staff have said of one record: a row of TableHidden.
type Choice string

// Hide is the choice to hide a record.
const Hide Choice = "hide"

const publishDespite = "publish despite "

// PublishDespite is the choice to publish a record that is hidden for some reasons. A reason
// that arises later still hides it.
func PublishDespite(reasons string) Choice { return Choice(publishDespite + reasons) }

// Overrules reports whether the choice is to publish a record despite a reason.
func (c Choice) Overrules(reason Hiding) bool {
	reasons, publishes := strings.CutPrefix(string(c), publishDespite)
	return publishes && strings.Contains(reasons, string(reason))
}

// IsPublic reports whether anyone may see a graph.
func (b Base) IsPublic(graph rdf.Term) bool {
	return !strings.HasPrefix(graph.Value(), string(b)+"private/") && graph != b.DecisionsGraph()
}

// For returns a reader of what an audience may see. For the public, its snapshot has no
// private graph, a hidden record is as if deleted, and one that was never public is not
// there at all.
func (c *Reader) For(audience Audience) *Reader {
	if audience == Staff || c.audience == Public {
		return c
	}
	view := c.Snapshot
	// A snapshot that hides nothing can be counted without being read.
	if slices.ContainsFunc(view.Graphs(), func(graph rdfstore.ID) bool { return !c.Base.IsPublic(view.Term(graph)) }) {
		view = view.Restrict(c.Base.IsPublic)
	}
	public := NewReader(view)
	public.audience = Public
	return public
}

// visibleEntry returns an entry as the reader's audience may know it, or nil.
func (c *Reader) visibleEntry(entry *Entry) *Entry {
	switch {
	case c.audience == Staff:
		return entry
	case entry.NeverPublic:
		return nil
	case entry.Hidden != "":
		return new(entry.Tombstone())
	}
	return entry
}

// visibleSource returns a source as the reader's audience may know it, or nil.
func (c *Reader) visibleSource(source *Source) *Source {
	switch {
	case c.audience == Staff:
		return source
	case source.Hidden > 0 && source.Hidden == source.Records:
		return nil
	}
	source.Records -= source.Hidden
	source.Invalid -= source.HiddenInvalid
	source.Hidden, source.HiddenInvalid, source.Notes, source.Files = 0, 0, nil, nil
	return source
}

// HeldBack reports whether exports and the feed leave out a record that its reader can see.
func (e *Entry) HeldBack() bool { return e.Invalid }

// Withdrawn reports whether someone may hold a copy of the record that they should now
// drop: it was deleted or hidden, or has come to break its profile.
func (e *Entry) Withdrawn() bool {
	return !e.NeverPublic && (e.Deleted || e.Hidden != "" || e.Invalid && e.WasValid)
}

// IsOverdue reports whether only a write can make the public's view what it should be now: an embargo has
// ended, or a store in format 1 shows records that their own systems hide.
func (c *Reader) IsOverdue() bool {
	for key := range c.Snapshot.Range(TableEmbargoes, "", "") {
		return !time.Unix(int64(codec.KeyNumber(key)), 0).After(time.Now())
	}
	if !c.IsFormat1() {
		return false
	}
	sources, _ := c.Sources() // Whatever reads the store next reports its damage.
	return slices.ContainsFunc(sources, func(source *Source) bool {
		return slices.ContainsFunc(source.Rules, func(rule Rule) bool { return rule.Name == "record-unpublished" && rule.Count > 0 })
	})
}
