package catalog_test

import (
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

func TestCellsThatNameFieldsAreNotTakenForTheHeader(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("shelf", "id,title,subject\na,Mill,Topic\nb,Weir,Date\nc,Barn,Places\n")
	c := catalog.Use(store.Store)
	fixed, err := c.Fix(t.Context(), catalog.FixRequest{Import: inputOf("field,old value,new value\nsubject,Topic,Title\n")})
	if err != nil || fixed.Records != 1 {
		t.Errorf("the sheet of fixes changed %d records: %v", fixed.Records, err)
	}
	const clusters = "cluster,decision,keep,value,fields\n1,accept,Date,Date,subject\n1,,,Places,subject\n"
	merged, err := c.Merge(t.Context(), catalog.MergeRequest{Review: inputOf(clusters)})
	if err != nil || merged.Records != 1 {
		t.Errorf("the sheet of clusters changed %d records: %v", merged.Records, err)
	}
}
