// Package lex reads the terminals that N-Triples, N-Quads, Turtle and TriG have
// in common: IRIs, strings, language tags and blank node labels.
//
// A [Scanner] holds a run of whole lines as one string, and a token is a
// substring of it unless it has escapes, so most terms cost no allocation.
package lex
