// Package rdfstore is a quad store in one bbolt file.
//
// A dictionary gives each term an [ID], and five indexes hold every quad's ids
// in a different [Order], so any pattern is one sorted scan. Reads go through a
// [Snapshot], which no later write disturbs; writes go through a [Tx], and take
// effect together or not at all:
//
//	store, err := rdfstore.Open("catalog.db", rdfstore.Options{})
//	...
//	err = store.Update(ctx, func(tx *rdfstore.Tx) error {
//		tx.Add(quad)
//		return nil
//	})
//	err = store.View(func(snapshot *rdfstore.Snapshot) error {
//		for quad := range snapshot.Quads(rdf.Quad{Subject: item}) {
//			...
//		}
//		return nil
//	})
//
// Single reads and writes return no errors. The first failure is remembered,
// reads then come up empty, and View or Update returns it.
//
// A large write goes to a draft copy of the file, which then takes the file's
// place, so it needs little memory but room on the disk.
//
// Beside the quads, a store has tables of keys and values that change in the
// same transactions. docs/store.md describes the file format.
package rdfstore
