// Package saved keeps queries by name: those that come with Bifolium, and those in
// users' files.
//
// In a file, each query begins at a line "# tag: name". The comments that follow
// describe it, but for "# bind: name", which names a variable that it must be
// given. Declarations before the first tag apply to all the queries:
//
//	PREFIX dcterms: <http://purl.org/dc/terms/>
//
//	# tag: by-creator
//	# The records of one creator.
//	# bind: creator
//	SELECT ?item { ?item dcterms:creator ?creator }
package saved
