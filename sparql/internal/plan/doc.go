// Package plan decides how to run a query.
//
// A plan is a [Pipeline] of steps, each of which extends, drops or reorders the
// solutions that reach it. Wherever the meaning allows, a pattern is run on the
// solutions found so far, so that it probes the indexes for just those. Where it
// does not, the pattern is run alone and joined by hashing.
//
// Each optimisation is a named [Pass] that can be switched off.
package plan
