// Package reconcile links a store's headings to authorities, and remembers why.
//
// [Run] matches the headings that have no decision yet, [Queue] lists those that wait
// for a person, [Decide] carries that person's choices out, and [Recheck] finds the
// links whose authority records have changed.
//
// Links are triples in the store's public graph of links. Decisions are in the store's
// tables, under the heading's IRI. That depends only on the label, so both outlive the
// records that use the heading.
package reconcile
