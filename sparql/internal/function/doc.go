// Package function evaluates SPARQL expressions (SPARQL 1.1 Query §17): the
// operators, the built-in functions, the casts and the order of ORDER BY.
//
// A [Compiler] turns an expression into an [Eval]. The package knows terms but
// not ids or stores: its caller supplies the values of variables.
package function
