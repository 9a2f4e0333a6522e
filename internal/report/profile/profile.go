package profile

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/rdffile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/shapes"
	"github.com/bifolium/bifolium/shapes/profiles"
)

const (
	sh         = shapes.Namespace
	annotation = profiles.Namespace
)

// ErrUnknown means that a name is neither a built-in profile's nor a file's.
var ErrUnknown = errors.New("there is no such profile")

// Profile is a metadata profile, ready to use. It is safe for concurrent use.
type Profile struct {
	// Name is a built-in profile's name, or a file's without its extension.
	Name   string
	Shapes *shapes.Set
	// Warnings tell of what a DCTAP table says to no effect.
	Warnings []string

	builtIn   bool
	text      []byte // the shapes in Turtle, if they came as that
	crosswalk *mapping.Crosswalk
	// holders gives the shape that has each property shape.
	holders map[rdf.Term]rdf.Term
	// warnsOf names the mapper's rules whose notes the profile takes for warnings.
	warnsOf []string
	// excusesParts means that a page or part need not have what the profile asks of an item.
	excusesParts bool
}

// Load returns a built-in profile, or reads a DCTAP table or a shapes file. The
// crosswalk of a shapes file is the .yaml file of the same name beside it, if there
// is one. The name "" gives the default profile.
func Load(ctx context.Context, nameOrPath string) (*Profile, error) {
	if name := strings.ToLower(cmp.Or(nameOrPath, profiles.Default)); slices.Contains(profiles.Names(), name) {
		return loadBuiltIn(name)
	}
	if _, err := os.Stat(nameOrPath); errors.Is(err, fs.ErrNotExist) && filepath.Ext(nameOrPath) == "" {
		return nil, fmt.Errorf("%q: %w; the built-in ones are %s", nameOrPath, ErrUnknown, strings.Join(profiles.Names(), ", "))
	}
	if IsTable(nameOrPath) {
		return FromTable(ctx, nameOrPath, NameOf(nameOrPath), mapping.Options{})
	}
	p, err := LoadShapes([]string{nameOrPath}, nil)
	if err != nil {
		return nil, err
	}
	crosswalk := strings.TrimSuffix(nameOrPath, filepath.Ext(nameOrPath)) + ".yaml"
	if _, err = os.Stat(crosswalk); errors.Is(err, fs.ErrNotExist) {
		return p, nil
	}
	if p.crosswalk, err = mapping.LoadCrosswalk(crosswalk); err != nil {
		return nil, err
	}
	return p, nil
}

// NameOf returns the name of the profile in a file.
func NameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// builtIns compiles each built-in profile when it is first used. Every source of an ingest asks for one.
var builtIns = sync.OnceValue(func() map[string]func() (*Profile, error) {
	loaders := map[string]func() (*Profile, error){}
	for _, name := range profiles.Names() {
		loaders[name] = sync.OnceValues(func() (*Profile, error) { return compileBuiltIn(name) })
	}
	return loaders
})

func loadBuiltIn(name string) (*Profile, error) {
	load := builtIns()[name]
	if load == nil {
		return nil, fmt.Errorf("%q: %w", name, ErrUnknown)
	}
	p, err := load()
	if err != nil {
		return nil, err
	}
	return new(*p), nil
}

func compileBuiltIn(name string) (*Profile, error) {
	text, _ := profiles.Turtle(name)
	p, err := fromTurtle(name, text)
	if err != nil {
		return nil, err
	}
	if p.builtIn = true; slices.Contains(mapping.Crosswalks(), name) {
		p.crosswalk, err = mapping.LoadCrosswalk(name)
	}
	return p, err
}

// LoadShapes reads shapes files in any RDF syntax, as one profile with no crosswalk.
// Contexts, which may be nil, is as syntax.Options.Context.
func LoadShapes(paths []string, contexts func(address string) ([]byte, error)) (*Profile, error) {
	var files []shapes.File
	var names, dropped []string
	for _, path := range paths {
		options := syntax.Options{
			File: path, Base: rdffile.IRI(path), Line: new(int), Context: contexts,
			Warn: func(message string) { dropped = append(dropped, path+": "+message) },
		}
		files = append(files, shapes.File{Name: path, Line: options.Line, Quads: readFile(path, options)})
		names = append(names, NameOf(path))
	}
	p, err := compile(strings.Join(names, ", "), files...)
	if err != nil {
		return nil, err
	}
	p.Warnings = dropped
	return p, nil
}

func readFile(path string, options syntax.Options) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(rdf.Quad{}, err)
			return
		}
		defer func() { _ = file.Close() }() // It was only read.
		syntax.Read(file, options)(yield)
	}
}

func fromTurtle(name string, text []byte) (*Profile, error) {
	p, err := compile(name, shapes.File{Quads: turtle.Read(bytes.NewReader(text), "")})
	if err != nil {
		return nil, fmt.Errorf("profile %s: %w", name, err)
	}
	p.text = text
	return p, nil
}

func compile(name string, files ...shapes.File) (*Profile, error) {
	set, err := shapes.CompileFiles(files...)
	if err != nil {
		return nil, err
	}
	p := &Profile{Name: name, Shapes: set, holders: map[rdf.Term]rdf.Term{}}
	for _, triple := range set.Graph().Quads {
		switch triple.Predicate.Value() {
		case sh + "property":
			p.holders[triple.Object] = triple.Subject
		case annotation + "excusesParts":
			p.excusesParts = triple.Object.Value() == "true"
		case annotation + "warnsOf":
			p.warnsOf = append(p.warnsOf, triple.Object.Value())
		}
	}
	return p, nil
}

// Crosswalk returns the profile's crosswalk, or nil if the default one serves.
func (p *Profile) Crosswalk() *mapping.Crosswalk { return p.crosswalk }

// SeesPrivate reports whether the profile is to be shown the private fields of a source
// that has, or has not, adopted it. A built-in one describes what a recipient gets,
// unless it is the source's own and has private fields itself.
func (p *Profile) SeesPrivate(adopted bool) bool {
	return !p.builtIn || adopted && p.crosswalk != nil &&
		slices.ContainsFunc(p.crosswalk.Rules(), func(rule mapping.Rule) bool { return rule.Private })
}

// Turtle returns the profile's shapes file.
func (p *Profile) Turtle() []byte {
	if p.text != nil {
		return slices.Clone(p.text)
	}
	prefixes := ontologies.Prefixes()
	prefixes["sh"], prefixes["profile"] = sh, annotation
	return turtle.Format(p.Shapes.Graph().Quads, prefixes)
}

// saved is a profile as a store keeps it. A built-in one is kept by name alone, so
// that its sources get the corrections of later releases.
type saved struct {
	Name      string `json:"name"`
	Shapes    string `json:"shapes,omitempty"`
	Crosswalk string `json:"crosswalk,omitempty"`
}

// MarshalBinary returns what [Unmarshal] needs to make the profile again without
// reading any file.
func (p *Profile) MarshalBinary() ([]byte, error) {
	s := saved{Name: p.Name}
	if !p.builtIn {
		// The line end tells an empty shapes file from none.
		s.Shapes = string(p.Turtle()) + "\n"
		if p.crosswalk != nil {
			s.Crosswalk = string(p.crosswalk.Text())
		}
	}
	return json.Marshal(s)
}

// Unmarshal reverses [Profile.MarshalBinary].
func Unmarshal(data []byte) (*Profile, error) {
	var s saved
	if err := json.Unmarshal(data, &s); err != nil {
		return nil, fmt.Errorf("the stored profile cannot be read: %w", err)
	}
	if s.Shapes == "" {
		return loadBuiltIn(s.Name)
	}
	p, err := fromTurtle(s.Name, []byte(strings.TrimSuffix(s.Shapes, "\n")))
	if err == nil && s.Crosswalk != "" {
		p.crosswalk, err = mapping.ParseCrosswalk(s.Name, []byte(s.Crosswalk))
	}
	return p, err
}
