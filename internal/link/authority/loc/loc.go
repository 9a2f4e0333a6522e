// Package loc is a client of id.loc.gov, the Library of Congress's linked data
// service: its bulk files, its records, and its known-label and suggest2 searches.
package loc

import (
	"slices"

	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
)

// DefaultURL is where the service is.
const DefaultURL = "https://id.loc.gov/"

// Scheme is one of LC's vocabularies.
type Scheme struct {
	Name, Title string
	// Namespace is what the URIs of its headings begin with.
	Namespace string
	// Bulk is the path of the file that has them all.
	Bulk string
	// RoughSize says in words how large that file is.
	RoughSize string
}

// The files are in MADS, since SKOS has no types and does not tell a heading from a subdivision.
var schemes = [...]Scheme{
	{
		"lcsh", "Library of Congress Subject Headings", heading.Subjects,
		"download/authorities/subjects.madsrdf.jsonld.gz", "roughly 100 MB",
	},
	{
		"lcnaf", "LC Name Authority File", heading.Names,
		"download/authorities/names.madsrdf.jsonld.gz", "several GB",
	},
	{
		"tgm", "Thesaurus for Graphic Materials", heading.Graphic,
		"download/vocabulary/graphicMaterials.madsrdf.nt.gz", "a few MB",
	},
	{
		"lcgft", "LC Genre/Form Terms", heading.Genres,
		"download/authorities/genreForms.madsrdf.nt.gz", "a few MB",
	},
}

// Names returns the names of the schemes.
func Names() []string {
	names := make([]string, len(schemes))
	for i, scheme := range schemes {
		names[i] = scheme.Name
	}
	return names
}

// SchemeNamed returns the scheme with a name.
func SchemeNamed(name string) (Scheme, bool) {
	if i := slices.Index(Names(), name); i >= 0 {
		return schemes[i], true
	}
	return Scheme{}, false
}

func (s Scheme) path() string { return s.Namespace[len(heading.LC):] }
