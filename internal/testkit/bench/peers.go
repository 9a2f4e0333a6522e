package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// peerRecords is how many records Catmandu is timed on. It streams, so its rate is steady.
const peerRecords = 10_000

func (b *bench) compareLoads() error {
	store, ours, err := b.filled("load", b.records)
	if err != nil {
		return err
	}
	peer, err := b.loadedVirtuoso()
	if err != nil {
		return err
	}
	size, triples, err := b.sizeOf(b.program, b.path(store))
	if err != nil {
		return err
	}
	count, err := b.client(peer.server, benchGraph, "").answer(query{text: "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"})
	if err != nil || !strings.Contains(count[0], fmt.Sprintf(`"%.0f"`, triples)) {
		return errors.Join(err, fmt.Errorf("we hold %.0f triples, and Virtuoso %s", triples, count))
	}
	b.record("load", "s", ours.seconds, "Virtuoso", peer.load.seconds)
	b.record("size", "B/triple", size, "Virtuoso", peer.grown/triples)
	return nil
}

// validating checks a store that "load" has filled, and counts the lines of the report.
func (b *bench) validating(store string, lines *lineCounter) step {
	return func() (usage, error) {
		*lines = 0
		return b.bifolium(lines, store, "validate", "--shapes", b.shapes(), "--format", "csv")
	}
}

func (b *bench) compareValidation() error {
	store, _, err := b.filled("load", b.records)
	if err != nil {
		return err
	}
	var lines lineCounter
	ours, err := median(rounds, b.validating(store, &lines))
	if err != nil {
		return err
	}
	results := int(lines) - 1
	triples, err := b.generated(b.records, "records.nt")
	if err != nil {
		return err
	}
	classes, err := b.jenaClassPath()
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if _, err := b.run(nil, "java", "-Xmx4g", "-cp", classes, "tdb2.tdbloader", "--loc", b.path("tdb"), triples); err != nil {
		return err
	}
	if _, err := b.run(&text, "java", "-Xmx4g", "-cp", classes, b.path("peers/Validate.java"), b.path("tdb"), b.shapes()); err != nil {
		return err
	}
	theirResults, seconds := 0, 0.0
	if _, err := fmt.Fscan(&text, &theirResults, &seconds); err != nil || theirResults != results {
		return errors.Join(err, fmt.Errorf("we find %d results, and Jena %d", results, theirResults))
	}
	b.record("validate", "s", ours.seconds, "Jena, warm", seconds)
	return nil
}

// jenaClassPath finds Debian's Jena. Its core jar keeps Xerces's messages under the
// wrong package name, so they are unpacked to a place where they will be found.
func (b *bench) jenaClassPath() (string, error) {
	const jars = "/usr/share/java"
	if _, err := b.run(nil, "unzip", "-qo", jars+"/jena-core.jar", "org/apache/jena/ext/xerces/*", "-d", b.path("xerces")); err != nil {
		return "", err
	}
	classes := []string{b.path("xerces/org/apache/jena/ext")}
	for jar := range strings.FieldsSeq(`commons-cli commons-codec commons-compress commons-csv commons-io commons-lang3
		dexx.collection gson guava httpclient httpclient-cache httpcore jackson-annotations jackson-core jackson-databind
		jakarta.json-api jena-arq jena-base jena-cmds jena-core jena-dboe-base jena-dboe-index jena-dboe-storage
		jena-dboe-trans-data jena-dboe-transaction jena-iri jena-rdfconnection jena-shacl jena-shex jena-tdb jena-tdb2
		jsonld-java protobuf slf4j-api slf4j-nop thrift titanium-json-ld`) {
		classes = append(classes, filepath.Join(jars, jar+".jar"))
	}
	return strings.Join(classes, string(filepath.ListSeparator)), nil
}

func (b *bench) compareIngests() error {
	_, ours, err := b.filled("ingest", b.records)
	if err != nil {
		return err
	}
	sheet, err := b.generated(peerRecords, "records.csv")
	if err != nil {
		return err
	}
	rows, err := os.ReadFile(sheet)
	if err != nil {
		return err
	}
	var triples lineCounter
	command := exec.CommandContext(b.ctx, "catmandu", "convert", "CSV", "to", "RDF", "--type", "NTriples", "--fix", b.path("peers/records.fix"))
	command.Stdin = bytes.NewReader(rows)
	theirs, err := b.measure(command, &triples)
	if err != nil || triples < 10*peerRecords {
		return errors.Join(err, fmt.Errorf("only %d triples came from Catmandu", triples))
	}
	b.record("ingest", "records/s", float64(b.records)/ours.seconds, "Catmandu", peerRecords/theirs.seconds)
	return nil
}

// exporting exports a store that "ingest" has filled with n records.
func (b *bench) exporting(store string, n int) step {
	return func() (usage, error) {
		var lines lineCounter
		used, err := b.bifolium(&lines, store, "export", "--format", "jsonld", "--all")
		if err == nil && int(lines) < n {
			err = fmt.Errorf("the export of %d records has %d lines", n, lines)
		}
		return used, err
	}
}

func (b *bench) compareExports() error {
	store, _, err := b.filled("ingest", b.records)
	if err != nil {
		return err
	}
	ours, err := median(rounds, b.exporting(store, b.records))
	if err != nil {
		return err
	}
	triples, err := b.generated(b.records, "records.nt")
	if err != nil {
		return err
	}
	modules, err := filepath.Abs(filepath.Join(".ci", "node_modules"))
	if err != nil {
		return err
	}
	command := exec.CommandContext(b.ctx, "node", "--max-old-space-size=8000", b.path("peers/fromrdf.js"), triples)
	command.Env = append(os.Environ(), "NODE_PATH="+modules)
	theirs, err := b.measure(command, new(lineCounter))
	if err == nil {
		b.record("export", "records/s", float64(b.records)/ours.seconds, "npm jsonld", float64(b.records)/theirs.seconds)
	}
	return err
}
