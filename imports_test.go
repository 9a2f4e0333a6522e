package bifolium_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/bifolium/bifolium/"

// layers is the table in docs/architecture.md: what each folder may import, besides itself. A package
// belongs to the longest name that it is in.
var layers = map[string][]string{
	"rdf":              {},
	"ontologies":       {"rdf"},
	"mapping":          {"rdf", "ontologies"},
	"rdfstore":         {"rdf"},
	"sparql":           {"rdf", "rdfstore"},
	"shapes":           {"rdf", "ontologies", "rdfstore", "sparql"},
	"internal":         engine,
	"catalog":          append([]string{"internal"}, engine...),
	"internal/web":     append([]string{"internal", "catalog"}, engine...),
	"internal/testkit": append([]string{"internal", "catalog", "internal/web"}, engine...),
	"cmd":              append([]string{"internal", "catalog", "internal/web"}, engine...),
}

var engine = []string{"rdf", "ontologies", "mapping", "rdfstore", "sparql", "shapes"}

// leaves import nothing of ours but one another, so any package may import them.
var leaves = []string{"internal/gazetteer", "internal/lazyregexp", "internal/osfile", "internal/scratch", "internal/weburi"}

func isIn(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func layerOf(path string) (layer string) {
	for name := range layers {
		if isIn(path, name) && len(name) > len(layer) {
			layer = name
		}
	}
	return layer
}

// list returns the words of a line that the go command writes for each package.
func list(t *testing.T, format string) (lines [][]string) {
	t.Helper()
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", format, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		// The package at the root only embeds the manual.
		if inFolder, ok := strings.CutPrefix(line, module); ok {
			lines = append(lines, strings.Fields(inFolder))
		}
	}
	return lines
}

func mayImport(importer, imported string) bool {
	from, to := layerOf(importer), layerOf(imported)
	switch {
	case slices.Contains(leaves, importer):
		return slices.Contains(leaves, imported)
	case to == "internal/testkit" && strings.HasSuffix(importer, "test"):
		return true
	case isIn(imported, "internal/change") && (from == "internal/web" || from == "cmd"):
		// The front ends write through package catalog.
		return false
	}
	return to == from || slices.Contains(leaves, imported) || slices.Contains(layers[from], to)
}

func TestImportsRunOneWay(t *testing.T) {
	checked := 0
	for _, paths := range list(t, `{{.ImportPath}} {{join .Imports " "}}`) {
		for _, path := range paths[1:] {
			if imported, ours := strings.CutPrefix(path, module); ours {
				if checked++; !mayImport(paths[0], imported) {
					t.Errorf("%s must not import %s", paths[0], imported)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no imports were found")
	}
}

// writers may begin a write to a store. The last two write only to temporary stores of their own.
var writers = []string{
	"rdfstore/", "internal/change/", "internal/deliver/remote/", "internal/testkit/",
	"internal/records/validatehidden.go", "shapes/sparql.go",
}

func TestOnlyTheWriterAndThePushLedgerWrite(t *testing.T) {
	found := 0
	for _, names := range list(t, `{{.ImportPath}} {{join .GoFiles " "}}`) {
		for _, name := range names[1:] {
			path := strings.TrimPrefix(names[0]+"/"+name, module)
			file, err := parser.ParseFile(token.NewFileSet(), filepath.FromSlash(path), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for node := range ast.Preorder(file) {
				if call, ok := node.(*ast.CallExpr); ok && beginsWrite(call) {
					found++
					if !slices.ContainsFunc(writers, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
						t.Errorf("%s writes to a store", path)
					}
				}
			}
		}
	}
	if found == 0 {
		t.Error("no writes were found")
	}
}

// beginsWrite reports whether a call has the form of Store.Update or Store.Rewrite.
func beginsWrite(call *ast.CallExpr) bool {
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || len(call.Args) != 2 {
		return false
	}
	switch last := call.Args[1].(type) {
	case *ast.FuncLit:
		return method.Sel.Name == "Update"
	case *ast.CompositeLit:
		kind, ok := last.Type.(*ast.SelectorExpr)
		return ok && kind.Sel.Name == "RewriteOptions"
	}
	return false
}

// terminalWords finds a flag or a command in a message. "--" also divides the parts of a heading.
var terminalWords = regexp.MustCompile(`\s--[a-z][a-z-]+|^"--[a-z][a-z-]+|\bbifolium [a-z]+ `)

// The pages show the libraries' errors and findings, so only cmd may name a flag or a command. The rest are
// about starting the server, about the directions of RDF 1.2 text, or a mark in files of past releases.
var mayNameFlags = []string{
	"cmd/", "internal/testkit/", "internal/web/", "rdf/internal/lex/", "sparql/internal/syntax/",
	"internal/report/profile/table.go",
}

func TestLibrariesNameNoFlagOrCommand(t *testing.T) {
	for _, names := range list(t, `{{.ImportPath}} {{join .GoFiles " "}} {{join .EmbedFiles " "}}`) {
		for _, name := range names[1:] {
			path := strings.TrimPrefix(names[0]+"/"+name, module)
			if slices.ContainsFunc(mayNameFlags, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
				continue
			}
			content, err := os.ReadFile(filepath.FromSlash(path))
			if err != nil {
				t.Fatal(err)
			}
			for _, text := range regexp.MustCompile("\"[^\"\n]*\"|`[^`\n]*`").FindAll(content, -1) {
				if terminalWords.Match(text) {
					t.Errorf("%s has %s", path, text)
				}
			}
		}
	}
}
