// Package bifolium holds the manual, so that the program can show it. To use Bifolium from Go, start
// with the package catalog.
package bifolium

import (
	"embed"
	"io/fs"
)

//go:embed README.md LICENSE docs/*.md docs/images testdata/photos.csv
var manual embed.FS

// Manual returns README.md, LICENSE, the folder docs and the tutorial's sample file. Their names and contents
// may change in any release.
func Manual() fs.FS { return manual }
