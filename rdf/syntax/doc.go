// Package syntax chooses among the RDF syntaxes, for a program that takes
// whichever its user has.
//
// [Read] unpacks gzip, decodes UTF-16 and, unless it is told the syntax, finds it
// from the file's name and content. [Named], [ForMediaType] and [ForFile] look a
// [Syntax] up, and [Syntax.NewWriter] writes it.
package syntax
