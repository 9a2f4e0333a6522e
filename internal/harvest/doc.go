// Package harvest fetches the records of an OAI-PMH 2.0 feed into a folder, a
// page to a file, for the mapping package to read.
//
// [Run] keeps its place in that folder, so a harvest that breaks off goes on from
// its last page when it is run again. The [State] that it returns makes the next
// harvest ask only for what has changed.
package harvest
