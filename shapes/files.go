package shapes

import (
	"fmt"
	"iter"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/graph"
	"github.com/bifolium/bifolium/rdf/rdfs"
)

const (
	owl        = "http://www.w3.org/2002/07/owl#"
	owlImports = owl + "imports"
)

// File is one file of a shapes graph.
type File struct {
	// Name names the file in errors.
	Name  string
	Quads iter.Seq2[rdf.Quad, error]
	// Line, if set, is where the reader of Quads keeps its line; see syntax.Options.Line.
	Line *int
}

// origin is where a triple was read.
type origin struct {
	file string
	line int
}

// String returns the beginning of a message about the place.
func (o origin) String() string {
	switch {
	case o.file == "":
		return ""
	case o.line == 0:
		return o.file + ": "
	}
	return fmt.Sprintf("%s:%d: ", o.file, o.line)
}

// source is a shapes graph as it was read, with what follows from it.
type source struct {
	triples []rdf.Quad
	origins map[rdf.Quad]origin
}

func (s *source) add(triple rdf.Quad, at origin) {
	triple.Graph = rdf.Term{}
	if _, known := s.origins[triple]; !known {
		s.triples, s.origins[triple] = append(s.triples, triple), at
	}
}

func readFiles(files []File) (*source, error) {
	s := &source{origins: map[rdf.Quad]origin{}}
	for i, file := range files {
		// Each file's blank nodes are its own. The first keeps its labels, so that a
		// shapes graph can also be the data.
		own := func(blank rdf.Term) rdf.Term { return rdf.Blank(fmt.Sprintf("file%d-%s", i+1, blank.Value())) }
		for triple, err := range file.Quads {
			if err != nil {
				return nil, err
			}
			if i > 0 {
				triple.Subject, triple.Object = triple.Subject.ReplaceBlanks(own), triple.Object.ReplaceBlanks(own)
			}
			at := origin{file: file.Name}
			if file.Line != nil {
				at.line = *file.Line
			}
			s.add(triple, at)
			if len(s.triples) > maxTriples {
				return nil, fmt.Errorf("%sthe shapes graph has more than %d triples; "+
					"check that you named the shapes and not the data",
					origin{file: file.Name}, maxTriples)
			}
		}
	}
	s.declareImports(files)
	s.applyRestrictions()
	return s, nil
}

// declareImports says in the graph which imports are among the files, so that the
// graph still says so once it has been saved as one file.
func (s *source) declareImports(files []File) {
	stem := func(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }
	given := map[string]bool{}
	for _, file := range files {
		given[stem(filepath.Base(file.Name))] = file.Name != ""
	}
	for _, triple := range s.triples {
		property, last := triple.Predicate.Value(), path.Base(strings.TrimRight(triple.Object.Value(), "#/"))
		// A file that imports its own name means another file of that name.
		isOwn := stem(last) == stem(filepath.Base(s.origins[triple].file))
		if triple.Object.IsIRI() && (property == owl+"versionIRI" || property == owlImports && given[stem(last)] && !isOwn) {
			ontology := rdf.Quad{Subject: triple.Object, Predicate: rdf.IRI(rdf.RDFType), Object: rdf.IRI(owl + "Ontology")}
			s.add(ontology, s.origins[triple])
		}
	}
}

// applyRestrictions gives a shape the SHACL properties that owl:hasValue gives to the
// instances of its classes. Europeana's shapes share their constraints in this way,
// and without it half of them would ask nothing.
func (s *source) applyRestrictions() {
	g := graph.New(s.triples)
	if g.Subjects(owl+"hasValue", rdf.Term{}) == nil {
		return
	}
	classes := rdfs.New(rdfs.SubClassOf, slices.Values(g.Quads))
	for _, typed := range g.Quads {
		if typed.Predicate.Value() != rdf.RDFType || len(s.triples) > maxTriples {
			continue
		}
		for _, class := range classes.Above(typed.Object) {
			property, value := g.Object(class, owl+"onProperty"), g.Object(class, owl+"hasValue")
			if property.IsIRI() && strings.HasPrefix(property.Value(), sh) && !value.IsZero() {
				s.add(rdf.Quad{Subject: typed.Subject, Predicate: property, Object: value}, s.origins[typed])
			}
		}
	}
}
