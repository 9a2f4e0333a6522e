package suite

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// ValidateXML has xmllint check the XML files of a folder against one of the publishers' schemas in
// ../shared/schemas, or the schema at an absolute path, and returns how many files there were.
func ValidateXML(tb testing.TB, schema, folder string) int {
	tb.Helper()
	files, _ := filepath.Glob(filepath.Join(folder, "*.xml")) // The pattern is valid.
	if len(files) == 0 {
		return 0
	}
	if !filepath.IsAbs(schema) {
		schema = Path(tb, "schemas", schema)
	}
	arguments := []string{"--nonet", "--noout", "--schema", schema}
	for _, file := range files {
		arguments = append(arguments, filepath.Base(file))
	}
	command := exec.CommandContext(tb.Context(), Program(tb, "xmllint"), arguments...)
	command.Dir, command.Env = folder, append(os.Environ(), "XML_CATALOG_FILES="+Path(tb, "schemas", "catalog.xml"))
	output, err := command.CombinedOutput()
	if err != nil {
		var faults strings.Builder
		for line := range strings.Lines(string(output)) {
			if strings.Contains(line, "error") {
				faults.WriteString(line)
			}
		}
		tb.Errorf("xmllint, with %s: %v\n%.3000s", schema, err, faults.String())
	}
	return len(files)
}
