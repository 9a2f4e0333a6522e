package ingest

import (
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

func TestTheHistorySaysWhatAnIngestDid(t *testing.T) {
	photos := func(counts Counts) *Outcome {
		return &Outcome{Counts: counts, Source: "photos", Files: []mapping.File{{Name: "may.csv"}}}
	}
	for want, outcomes := range map[string][]*Outcome{
		"Added 12 records from may.csv to photos":                {photos(Counts{Added: 12, Unchanged: 3})},
		"Updated photos from may.csv: 1 record added, 2 removed": {photos(Counts{Added: 1, Removed: 2})},
		"Updated photos from may.csv: 1,200 records changed":     {photos(Counts{Changed: 1200})},
		"Updated photos from may.csv: no records changed":        {photos(Counts{Unchanged: 3})},
		"Added 5 records to 2 sources":                           {photos(Counts{Added: 2}), {Counts: Counts{Added: 3}}},
	} {
		if got := summariseIngest(outcomes); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
