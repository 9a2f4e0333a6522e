// Package dctap turns a DC Tabular Application Profile into SHACL.
//
// [Parse] checks the rows of a table, and [Table.Shapes] gives the shapes graph.
// Besides DCTAP's own columns a table may have severity, message, source column,
// separator, private, vocabulary, target, prefix and namespace.
//
// A table speaks of values as a cataloguer types them, while the record graph
// keeps a creator or a date as a node with a label, and the provider on an
// aggregation. So the first shape that no other refers to is fitted to the record
// graph: its rules hold if they are true of a value or of the value's label.
// Other shapes are translated literally.
package dctap
