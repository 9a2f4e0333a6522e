package main

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf/syntax"
)

// holdsRecords reports whether a file of --data is to be mapped before it is checked.
// One that can be read both as records and as RDF, as EDM can, is RDF.
func (a *app) holdsRecords(ctx context.Context, name string) bool {
	switch extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")); {
	case slices.Contains([]string{".csv", ".tsv", ".xlsx", ".mrc", ".marc"}, extension):
		return true
	case !slices.Contains([]string{"", ".xml", ".json", ".jsonl", ".txt", ".mrk", ".zip"}, extension):
		return false
	}
	// A pipe cannot be read twice.
	if info, err := os.Stat(a.path(name)); err != nil || (!info.Mode().IsRegular() && !info.IsDir()) {
		return false
	}
	in, err := mapping.Open(mapping.Options{}, a.path(name))
	if err != nil {
		return false
	}
	for entry, err := range in.Records(ctx) {
		if err == nil && entry.Record != nil {
			root := xmlRoot(entry.File)
			return slices.Contains([]string{"sheet", "mods", "marc"}, entry.Record.Format()) || (root != "" && root != "RDF" && root != "Description")
		}
	}
	return false
}

// xmlRoot returns the local name of a file's first element, or "" if it is not XML.
func xmlRoot(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // It was only read.
	decoder := xml.NewDecoder(io.LimitReader(file, 64<<10))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := decoder.RawToken()
		if text, ok := token.(xml.CharData); ok && strings.Trim(string(text), " \t\r\n\uFEFF") != "" {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start.Name.Local
		}
	}
}

// ingestForCheck ingests records, and returns the request that checks them. Rules that
// are in one file become the records' own profile, so that its crosswalk is used.
func (a *app) ingestForCheck(
	ctx context.Context, c *catalog.Catalog, names []string, check catalog.ValidateRequest,
) (catalog.ValidateRequest, error) {
	var request catalog.IngestRequest
	if len(check.Shapes) <= 1 {
		request.Profile = cmp.Or(append(check.Shapes, check.Profile)...)
		check = catalog.ValidateRequest{Infer: check.Infer}
	}
	for _, name := range names {
		request.Inputs = append(request.Inputs, a.input(name))
	}
	_, err := c.Ingest(ctx, request)
	return check, err
}

// loadForCheck loads the RDF files of --data. A folder, such as an EDM export, stands for those in it.
func (a *app) loadForCheck(ctx context.Context, c *catalog.Catalog, flags validateFlags) error {
	var names []string
	for _, name := range flags.data {
		entries, err := os.ReadDir(a.path(name))
		if err != nil {
			names = append(names, name) // It is a file, or else loading will say what is wrong.
			continue
		}
		before := len(names)
		for _, entry := range entries {
			if _, isRDF := syntax.ForFile(entry.Name()); isRDF && !entry.IsDir() {
				names = append(names, filepath.Join(name, entry.Name()))
			} else {
				a.notice("warning: " + filepath.Join(name, entry.Name()) + " was skipped, because it does not " +
					"have the extension of an RDF file")
			}
		}
		if len(names) == before {
			return fmt.Errorf("%s holds no RDF files", name)
		}
	}
	_, err := a.loadFiles(ctx, c, names, loadOptions{contextFlags: flags.contextFlags})
	return err
}
