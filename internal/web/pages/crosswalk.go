package pages

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/parser"

	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/mapping"
)

// longestCrosswalk is enough for the mapper to see that a crosswalk is over its limit.
const longestCrosswalk = 1<<20 + 1

// crosswalkFile is a crosswalk that was sent with a form.
type crosswalkFile struct {
	Name string
	text []byte
}

func readCrosswalk(u *upload) (*crosswalkFile, error) {
	file, err := os.Open(u.path())
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, longestCrosswalk))
	return &crosswalkFile{u.name, text}, errors.Join(err, file.Close())
}

// parse refuses a crosswalk that extends a file, since that file would be the server's.
func (f *crosswalkFile) parse() (*mapping.Crosswalk, error) {
	if !utf8.Valid(f.text) || bytes.ContainsRune(f.text, 0) {
		return nil, fmt.Errorf(
			"%s is not a crosswalk in UTF-8; choose a .yaml file, such as one from the Columns tab", f.Name)
	}
	text := strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(string(f.text))
	extended, err := extendedBy(text)
	if err != nil {
		return nil, fmt.Errorf("%s is not a crosswalk in YAML: %s", f.Name, yaml.FormatError(err, false, false))
	}
	for _, name := range extended {
		if name != "" && name != "default" && !slices.Contains(mapping.Crosswalks(), name) {
			return nil, fmt.Errorf("%s extends %q, but an uploaded crosswalk may extend only default or a built-in one; "+
				"copy the other's rules into it", f.Name, name)
		}
	}
	return mapping.ParseCrosswalk(f.Name, []byte(text))
}

// extendedBy returns what each document of a crosswalk extends.
func extendedBy(text string) (names []string, _ error) {
	file, err := parser.ParseBytes([]byte(text), 0)
	if err != nil {
		return nil, err
	}
	for _, document := range file.Docs {
		var head struct {
			Extends string `yaml:"extends"`
		}
		if document.Body == nil {
			continue
		}
		if err := yaml.NodeToValue(document.Body, &head); err != nil {
			return nil, err
		}
		names = append(names, head.Extends)
	}
	return names, nil
}

// describeCrosswalk words the lines of a source's crosswalk as the page Columns would. Rules that someone
// has written stay as they are.
func describeCrosswalk(lines []string) (described []string) {
	layers := columns.Read(strings.Join(lines, "\n"))
	for _, column := range slices.Sorted(maps.Keys(layers.Choices)) {
		choice := layers.Choices[column]
		var words []string
		for _, field := range choice.Fields {
			words = append(words, fieldLabel(field))
		}
		if choice.Private {
			words = append(words, "private")
		}
		if choice.Split == "none" {
			words = append(words, "not split")
		} else if choice.Split != "" {
			words = append(words, "split at "+choice.Split)
		}
		described = append(described, column+": "+strings.Join(words, ", "))
	}
	if layers.Century != 0 {
		described = append(described, fmt.Sprintf("Two-digit years: %d to %d", layers.Century, layers.Century+99))
	}
	return slices.AppendSeq(described, strings.Lines(layers.Beneath))
}
