package rdfstore

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
)

func TestAWriteOfTooManyNewTermsIsRefused(t *testing.T) {
	store, err := Open(filepath.Join(t.TempDir(), "a.db"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	err = store.Update(t.Context(), func(tx *Tx) error {
		// The write is made to seem to have room for just one more.
		tx.terms.added.unindexed.first -= maxNewTerms - 1
		tx.Intern(rdf.String("the last"))
		if err := tx.Err(); err != nil {
			t.Errorf("the last term that fits was refused: %v", err)
		}
		tx.Intern(rdf.String("one more"))
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "four billion") {
		t.Errorf("the write ended with %v", err)
	}
}
