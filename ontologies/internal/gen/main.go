// Command gen derives the language table from the JSON files of the iso-codes
// project.
//
//	go run ./internal/gen ISO-CODES-FOLDER OUTPUT
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type entry struct {
	Code          string `json:"alpha_3"`
	TwoLetter     string `json:"alpha_2"`
	Bibliographic string `json:"bibliographic"`
	Name          string `json:"name"`
	InvertedName  string `json:"inverted_name"`
	CommonName    string `json:"common_name"`
}

const heading = `# The codes and English names of ISO 639-2 and ISO 639-3, as compiled by the iso-codes project.
# Written by "go generate"; do not edit.
code	marc	two_letter	label	other_names
`

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: gen ISO-CODES-FOLDER OUTPUT")
	}
	if err := generate(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func generate(folder, output string) error {
	part2, err := read(folder, "639-2")
	if err != nil {
		return err
	}
	part3, err := read(folder, "639-3")
	if err != nil {
		return err
	}
	rest := map[string]entry{}
	for _, language := range part3 {
		rest[language.Code] = language
	}
	table := bytes.NewBufferString(heading)
	for _, language := range part2 {
		if len(language.Code) != 3 { // The range reserved for local use.
			continue
		}
		twin := rest[language.Code]
		delete(rest, language.Code)
		names := append(strings.Split(language.Name, "; "), language.CommonName, twin.Name, twin.InvertedName)
		writeRow(table, language, cmp.Or(language.Bibliographic, language.Code), names)
	}
	for _, language := range part3 {
		if _, left := rest[language.Code]; left {
			writeRow(table, language, "", []string{language.Name, language.InvertedName, language.CommonName})
		}
	}
	return os.WriteFile(output, table.Bytes(), 0o644)
}

func writeRow(table *bytes.Buffer, language entry, marc string, names []string) {
	var others []string
	for _, name := range names[1:] {
		if name != "" && name != names[0] && !slices.Contains(others, name) {
			others = append(others, name)
		}
	}
	row := strings.Join([]string{language.Code, marc, language.TwoLetter, names[0], strings.Join(others, "|")}, "\t")
	fmt.Fprintln(table, strings.TrimRight(row, "\t"))
}

func read(folder, part string) ([]entry, error) {
	data, err := os.ReadFile(filepath.Join(folder, "iso_"+part+".json"))
	if err != nil {
		return nil, err
	}
	var parts map[string][]entry
	err = json.Unmarshal(data, &parts)
	return parts[part], err
}
