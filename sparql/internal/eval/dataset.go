package eval

import (
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// graphSet is the graphs that make up the default graph, or the named graphs.
type graphSet struct {
	// all says that every graph of the store is a member, but for the unnamed
	// graph if this is the set of named graphs. If not, list holds them in order.
	all  bool
	list []id
}

func (s *graphSet) has(name id) bool {
	if s.all {
		return name != rdfstore.UnnamedGraph
	}
	_, found := slices.BinarySearch(s.list, name)
	return found
}

func (m *Machine) openDataset() {
	dataset := m.options.Dataset
	if dataset == nil {
		dataset = m.query.Dataset
	}
	if dataset != nil {
		m.defaultGraphs, m.namedGraphs = m.graphSetOf(dataset.Default), m.graphSetOf(dataset.Named)
		m.namedGraphs.list = slices.DeleteFunc(m.namedGraphs.list, func(name id) bool { return name == rdfstore.UnnamedGraph })
		return
	}
	m.defaultGraphs, m.namedGraphs = &graphSet{all: true}, &graphSet{all: true}
	switch {
	case !m.options.With.IsZero():
		m.defaultGraphs = m.graphSetOf([]rdf.Term{m.options.With})
	case m.options.NoUnion:
		m.defaultGraphs = &graphSet{list: []id{rdfstore.UnnamedGraph}}
	}
}

// graphSetOf leaves out the graphs that do not exist or cannot be seen.
func (m *Machine) graphSetOf(names []rdf.Term) *graphSet {
	set := &graphSet{}
	for _, name := range names {
		if known, ok := m.snapshot.Lookup(name); ok && m.snapshot.HasGraph(known) {
			set.list = append(set.list, known)
		}
	}
	slices.Sort(set.list)
	set.list = slices.Compact(set.list)
	return set
}

// graphs binds a variable to each named graph, or checks that a name is one.
func (m *Machine) graphs(name algebra.Node) operator {
	out := &expansion{output: m.newOutput(), vars: []algebra.Var{name.Var}}
	names, given := m.namedGraphs.list, m.resolve(name)
	return func(in *batch, emit sink) error {
		out.discard()
		for row := range in.rows {
			candidates := []id{given.at(in, row)}
			if candidates[0] == 0 {
				if names == nil && m.namedGraphs.all {
					names = m.snapshot.Graphs()
				}
				candidates = names
			} else if !m.namedGraphs.has(candidates[0]) || !m.snapshot.HasGraph(candidates[0]) {
				continue
			}
			for i := range candidates {
				if err := out.add(in, row, candidates[i:i+1], emit); err != nil {
					return err
				}
			}
		}
		return out.flush(in, emit)
	}
}

// node is an algebra.Node with the id of its term.
type node struct {
	variable algebra.Var
	constant id
}

func (m *Machine) resolve(n algebra.Node) node {
	return node{variable: n.Var, constant: m.canonical(n.Term)}
}

func (n node) at(in *batch, row int) id {
	if n.variable == 0 {
		return n.constant
	}
	return in.at(n.variable, row)
}
