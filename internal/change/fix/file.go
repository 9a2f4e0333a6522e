package fix

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
)

// The limits of a file of fixes.
const maxFile, maxNesting = 8 << 20, 8

// Write writes fixes as YAML, each under a comment that says what it does.
func Write(w io.Writer, fixes []Numbered) error {
	var text bytes.Buffer
	text.WriteString("# Fixes, in the order in which they run. Import this file to add them to another store.\n")
	for _, f := range fixes {
		// Every text is quoted, so that 007, yes and 1950-06 come back as they are.
		item, err := yaml.MarshalWithOptions([]Fix{f.Fix}, yaml.IndentSequence(false),
			yaml.CustomMarshaler(func(text string) ([]byte, error) { return yaml.MarshalWithOptions(text, yaml.JSON()) }))
		if err != nil {
			return err
		}
		fmt.Fprintf(&text, "\n# %s\n%s", strings.Join(strings.Fields(f.Summary()), " "), item)
	}
	_, err := text.WriteTo(w)
	return err
}

var yamlStart = regexp.MustCompile(`\A(\s*(#.*|---)\n)*\s*(-\s|\z)`)

// Read reads the YAML that [Write] writes, or a sheet with the columns field, old value and new value.
func Read(ctx context.Context, name string, content io.Reader) ([]Fix, error) {
	data, err := io.ReadAll(io.LimitReader(content, maxFile+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFile {
		return nil, fmt.Errorf("%s is larger than %d MiB; divide it into several files", name, maxFile>>20)
	}
	// What PowerShell saves of a program's output is in UTF-16, with Windows' line ends.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	if extension := strings.ToLower(filepath.Ext(name)); extension == ".yaml" || extension == ".yml" || yamlStart.Match(text) {
		return readYAML(name, string(text))
	}
	return readSheet(ctx, name, data)
}

func readYAML(name, text string) (fixes []Fix, _ error) {
	tokens := lexer.Tokenize(text)
	position := func(at *token.Token) string { return fmt.Sprintf("%s, line %d", name, at.Position.Line) }
	fault := func(err error) error {
		syntax, ok := errors.AsType[yaml.Error](err)
		if !ok || syntax.GetToken() == nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return fmt.Errorf("%s: %s; %s", position(syntax.GetToken()), syntax.GetMessage(), adviceFor(syntax.GetMessage()))
	}
	if at := firstUnsafe(tokens); at != nil {
		return nil, fmt.Errorf("%s: a file of fixes cannot have YAML aliases or deep nesting; if this is a value, "+
			"put it in quotes", position(at))
	}
	file, err := parser.Parse(tokens, 0)
	if err != nil {
		return nil, fault(err)
	}
	for _, document := range file.Docs {
		if document.Body == nil || document.Body.Type() == ast.CommentType {
			continue
		}
		list, ok := document.Body.(*ast.SequenceNode)
		if !ok {
			return nil, fmt.Errorf(`%s: this is not a list of fixes; begin each with a line such as "- fix: replace"`, position(document.Body.GetToken()))
		}
		for _, node := range list.Values {
			var f Fix
			if err := yaml.NodeToValue(node, &f, yaml.Strict(), yaml.CustomUnmarshaler(readText), yaml.CustomUnmarshaler(readTexts)); err != nil {
				return nil, fault(err)
			}
			f.Position = position(node.GetToken())
			fixes = append(fixes, f)
		}
	}
	return fixes, nil
}

// readText takes a value as it was typed, where YAML would make 7 of 007.
func readText(text *string, data []byte) error {
	tokens := lexer.Tokenize(string(data))
	if len(tokens) == 1 {
		*text = tokens[0].Value
		return nil
	}
	return yaml.Unmarshal(data, text)
}

// readTexts takes a list of values, or one alone.
func readTexts(texts *[]string, data []byte) error {
	if start := bytes.TrimSpace(data); bytes.HasPrefix(start, []byte("[")) || bytes.HasPrefix(start, []byte("- ")) {
		return yaml.UnmarshalWithOptions(data, texts, yaml.CustomUnmarshaler(readText))
	}
	*texts = make([]string, 1)
	return readText(&(*texts)[0], data)
}

// firstUnsafe finds what could make a small file take much memory.
func firstUnsafe(tokens token.Tokens) *token.Token {
	depth, dashes := 0, 0
	for _, t := range tokens {
		switch t.Type {
		case token.AliasType:
			return t
		case token.SequenceStartType, token.MappingStartType:
			depth++
		case token.SequenceEndType, token.MappingEndType:
			depth--
		case token.SequenceEntryType:
			dashes++
		default:
			dashes = 0
		}
		if depth+dashes > maxNesting {
			return t
		}
	}
	return nil
}

func adviceFor(message string) string {
	if strings.Contains(message, "unknown field") {
		return "the keys of a fix are fix, field, old, pattern, new, keep_links, mark, to, source and where; " +
			`the keys of a condition are "field" and "is"`
	}
	return "check the indentation, and put each value in quotes"
}

func readSheet(ctx context.Context, name string, data []byte) (fixes []Fix, _ error) {
	rows, headers, err := sheet.ReadTable(ctx, name, bytes.NewReader(data),
		"field", "old", "old value", "new", "new value", "source")
	if err != nil {
		return nil, err
	}
	column := func(word string) string {
		isIt := func(header string) bool { return strings.TrimRight(strings.TrimSuffix(header, "value"), " _") == word }
		if i := slices.IndexFunc(headers, isIt); i >= 0 {
			return headers[i]
		}
		return ""
	}
	field, old, replacement := column("field"), column("old"), column("new")
	if field == "" || old == "" || replacement == "" {
		return nil, fmt.Errorf(`%s is neither YAML nor a sheet with the columns "field", "old value" and "new value"`, name)
	}
	for _, row := range rows {
		fixes = append(fixes, Fix{
			Action: Replace, Field: row.Cells[field], Old: []string{row.Cells[old]}, New: row.Cells[replacement],
			Source: row.Cells["source"], Position: row.Position,
		})
	}
	return fixes, nil
}
