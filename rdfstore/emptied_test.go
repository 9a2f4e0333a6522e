package rdfstore_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdfstore"
)

func TestAWriteCanEmptyATableAndFillItAgain(t *testing.T) {
	const rows = 200
	store := openStore(t)
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		for n := range rows {
			tx.Put("notes", strconv.Itoa(n), []byte(strings.Repeat("text ", 50)))
		}
		return nil
	}))
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		for n := range rows {
			tx.Delete("notes", strconv.Itoa(n))
		}
		must(t, tx.Flush())
		tx.Put("notes", "new", []byte("text"))
		return nil
	}))
	var keys []string
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		for key := range snapshot.Range("notes", "", "") {
			keys = append(keys, key)
		}
		return nil
	}))
	if got := strings.Join(keys, " "); got != "new" {
		t.Errorf("the table has %q", got)
	}
}
