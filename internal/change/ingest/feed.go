package ingest

import (
	"context"
	"iter"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/mapping"
)

// feed is records that can be read more than once.
type feed struct {
	entries iter.Seq2[mapping.Entry, error]
	// share tells how much of them the current reading has had.
	share func() float64
	// isOfFiles means that reading them needs nothing of the store.
	isOfFiles bool
}

func (job Job) label(path string) string {
	if job.Label == nil {
		return path
	}
	return job.Label(path)
}

// feed returns the records of a job's files.
func (job Job) feed(ctx context.Context, input *mapping.Input) feed {
	entries := func(yield func(mapping.Entry, error) bool) {
		for entry, err := range input.Records(ctx) {
			entry.File = job.label(entry.File)
			if !yield(entry, err) {
				return
			}
		}
	}
	if input.Size() <= smallInput {
		if all, ok := collectFew(entries); ok {
			return feedOf(all)
		}
	}
	share := func() float64 { return float64(input.BytesRead()) / float64(max(input.Size(), 1)) }
	return feed{entries: entries, share: share, isOfFiles: true}
}

// A small input is read once and held, since finding out how to read a file takes longer than reading so
// little. An archive may be small and still have many records.
const smallInput, fewEntries = 64 << 10, 1000

// collectFew returns all the entries, unless they are many or cannot be read.
func collectFew(entries iter.Seq2[mapping.Entry, error]) (all []mapping.Entry, ok bool) {
	for entry, err := range entries {
		if err != nil || len(all) == fewEntries {
			return nil, false
		}
		all = append(all, entry)
	}
	return all, true
}

func feedOf(all []mapping.Entry) feed {
	return feed{
		share: func() float64 { return 1 },
		entries: func(yield func(mapping.Entry, error) bool) {
			for _, entry := range all {
				if !yield(entry, nil) {
					return
				}
			}
		},
	}
}

// reporting tells a writer of the reading of a feed, as progress between two shares of the whole.
func (f feed) reporting(w *change.Writer, from, to float64) iter.Seq2[mapping.Entry, error] {
	const every = 256
	entries := f.entries
	if f.isOfFiles {
		entries = pipeline.Ahead(entries)
	}
	return func(yield func(mapping.Entry, error) bool) {
		n := 0
		for entry, err := range entries {
			if n++; n%every == 0 {
				w.Report(from + (to-from)*f.share())
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}
