package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// sizeOf returns the size of a program's store in bytes a triple, and its number of triples.
func (b *bench) sizeOf(program, path string) (bytesEach, triples float64, _ error) {
	var text bytes.Buffer
	var stats struct{ Quads float64 }
	_, err := b.run(&text, program, "store", "stats", "--json", "--store", path)
	size, sizeErr := fileSize(path)
	if err := errors.Join(err, sizeErr, json.Unmarshal(text.Bytes(), &stats)); err != nil {
		return 0, 0, err
	}
	return size / stats.Quads, stats.Quads, nil
}

// compareSizes measures stores of the workload, and one of the corpus of real records.
func (b *bench) compareSizes() error {
	for _, command := range []string{"load", "ingest"} {
		store, _, err := b.filled(command, b.records)
		if err != nil {
			return err
		}
		size, _, err := b.sizeOf(b.program, b.path(store))
		if err != nil {
			return err
		}
		b.record("size after "+command, "B/triple", size, "", 0)
	}
	ours, err := b.sizeOfCorpus(b.program)
	if err != nil || b.release == "" {
		b.record("size of the corpus", "B/triple", ours, "", 0)
		return err
	}
	theirs, err := b.sizeOfCorpus(b.release)
	b.record("size of the corpus", "B/triple", ours, "the release", theirs)
	return err
}

// sizeOfCorpus ingests the files in the folder "corpus" beside the workload, each as a source, in one command.
func (b *bench) sizeOfCorpus(program string) (float64, error) {
	corpus, store := filepath.Join(filepath.Dir(b.workload), "corpus"), b.path("corpus.db")
	paths, err := fs.Glob(os.DirFS(corpus), "*/*/*")
	if err != nil {
		return 0, err
	}
	_ = os.Remove(store)
	command := b.command(program, append([]string{"ingest", "--store", store}, paths...)...)
	command.Dir = corpus
	if _, err := b.measure(command, nil); err != nil {
		return 0, err
	}
	size, _, err := b.sizeOf(program, store)
	return size, err
}
