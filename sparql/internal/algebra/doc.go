// Package algebra holds the SPARQL algebra (SPARQL 1.1 Query §18): what a query
// means, with no word on how to run it. Nothing changes a tree once it is built.
//
// Variables are numbered. One that a subquery does not project has a number of
// its own, so no later stage needs to think about names or their scope.
package algebra
