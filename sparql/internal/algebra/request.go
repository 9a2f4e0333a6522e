package algebra

import "github.com/bifolium/bifolium/rdf"

// Form is one of the four forms of query.
type Form uint8

// The forms of query.
const (
	SelectForm Form = iota
	AskForm
	ConstructForm
	DescribeForm
)

// Query is a parsed query, or the WHERE clause of an update.
type Query struct {
	Form Form
	Root *Select
	// Names holds each variable's name, by number. It is empty for those that
	// stand for blank nodes, steps of paths and aggregates.
	Names []string
	// Dataset is nil unless the query has FROM, or the update USING.
	Dataset *Dataset
	// Template is what CONSTRUCT builds, and Described what DESCRIBE names.
	Template  []Quad
	Described []Node
	// Prefixes holds the prefixes that the query's text declares.
	Prefixes map[string]string
	// Warnings tell of things that are legal, but can never have a value.
	Warnings []string
}

// Dataset lists the graphs that a query reads. The zero term stands for the
// store's unnamed graph.
type Dataset struct{ Default, Named []rdf.Term }

// Quad is a line of a template. A blank node in it stands for a new one.
type Quad struct{ Subject, Predicate, Object, Graph Node }

// Operation is one step of an update: a pointer to one of the types below.
type Operation interface{ isOperation() }

// Modify is DELETE and INSERT in all their forms.
type Modify struct {
	Delete, Insert []Quad
	// With is the graph that WITH names, if any.
	With  rdf.Term
	Where *Query
}

// Load is LOAD.
type Load struct {
	Source, Into rdf.Term
	Silent       bool
}

// Create is CREATE.
type Create struct {
	Graph  rdf.Term
	Silent bool
}

// Clear is CLEAR, or DROP. It applies to Graph if that is set, else to the
// unnamed graph, the named graphs or both.
type Clear struct {
	Graph          rdf.Term
	Unnamed, Named bool
	Drop, Silent   bool
}

// Transfer is ADD, COPY (which replaces) or MOVE (which also drops the source).
type Transfer struct {
	From, To            rdf.Term
	Replace, DropSource bool
	Silent              bool
}

func (*Modify) isOperation()   {}
func (*Load) isOperation()     {}
func (*Create) isOperation()   {}
func (*Clear) isOperation()    {}
func (*Transfer) isOperation() {}
