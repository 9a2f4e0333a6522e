// Package change is the one writer of a store.
//
// A record's triples are computed, never patched. So a write changes only inputs, and the
// writer does the rest. [Run] takes every write through the same steps:
//
//  1. The operation writes its inputs with [Writer.Put], which keeps each row's old value
//     and queues the records that the row affects (inputs.go, steps.go).
//  2. Those records are built again by package build, in parallel, unless their inputs
//     are as they were (rebuild.go). Their state waits in a log (record.go).
//  3. The difference from their stored triples is written (graphs.go), and shared nodes and
//     links follow (shared.go, links.go). What was private stays so (privacy.go,
//     privatecolumns.go, withheld.go, predecessors.go).
//  4. They are validated (validation.go), and given their visibility and datestamps (entries.go).
//  5. The change is added to the history and committed. A dry run stops before that.
//
// The operations are functions of a [Writer]: the small ones are here, and those that read
// files or RDF are in the subpackages ingest, capture and migrate.
package change
