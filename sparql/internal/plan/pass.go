package plan

import "strings"

// Pass is an optimisation, or a set of them. None changes an answer.
type Pass uint

// The passes.
const (
	// JoinOrder orders the parts of a join by their estimated cost.
	JoinOrder Pass = 1 << iota
	// Probing runs a compound pattern on the solutions so far, not alone.
	Probing
	// JoinHoisting runs joins before the OPTIONAL, MINUS and BIND written first.
	JoinHoisting
	// FilterPushdown tests each condition as soon as its variables are bound.
	FilterPushdown
	// EqualityLookup turns a test for certain IRIs or strings into a look-up.
	EqualityLookup
	// EqualityJoin hashes patterns that a test of equality or a BIND ties together.
	EqualityJoin
	// TextSieve tests the bytes of a text before the term is decoded.
	TextSieve
	// TopK sorts only as many solutions as LIMIT and OFFSET need.
	TopK
	// ComputedFilters tests a BIND's expression in place of its variable, so that the test need not wait.
	ComputedFilters
	// SubqueryProbing runs a subquery only for the few values that will be joined to it.
	SubqueryProbing
	// ExtremeValues answers EXISTS with an inequality from the least or the greatest values.
	ExtremeValues
	// Skipping passes over the keys of an index that OFFSET or DISTINCT would drop.
	Skipping
	// Counting counts the matches of a pattern before they are joined, where COUNT is all that needs them.
	Counting

	// AllPasses is the set of them all.
	AllPasses Pass = 1<<iota - 1
	// Thrift, when it is disabled, has the passes that weigh their cost apply wherever
	// they are correct. Tests use it to reach them with small stores.
	Thrift Pass = AllPasses + 1
)

// String names the passes in the set.
func (p Pass) String() string {
	var names []string
	for i, name := range [...]string{
		"join order", "probing", "join hoisting", "filter pushdown", "equality lookup", "equality join", "text sieve", "top-k",
		"computed filters", "subquery probing", "extreme values", "skipping", "counting",
	} {
		if p>>i&1 != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
