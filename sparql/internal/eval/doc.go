// Package eval runs plans against a snapshot of the store.
//
// Solutions travel in batches, as columns of ids, and each operator pushes its
// batches to the next. A term is decoded only when an expression or the caller
// needs it. The first batch of every operator is small and later ones grow, so a
// query with a LIMIT stops early and a long one works in bulk.
//
// Every operator that keeps anything declares it to an account of the memory
// budget, and every loop that can be long checks for cancellation.
package eval
