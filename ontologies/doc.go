// Package ontologies holds the vocabularies that a record is described in.
//
// The constants name the PCDM, EDM, ORE, Dublin Core, DPLA and SKOS terms of
// the record graph, and [Terms] describes them. [Fields] ties the short names
// that cataloguers use, such as "place", to those terms. [RightsStatements],
// [Types] and [Languages] are the controlled values.
//
// Every table is an embedded file under data/. Functions return copies, so
// callers may change what they get.
package ontologies
