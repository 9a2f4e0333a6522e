package mapping

import (
	"bufio"
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

//go:embed crosswalks/*.yaml
var builtIn embed.FS

const (
	// defaultName stands for the built-in crosswalk of each record's format.
	defaultName = "default"
	maxChain    = 10
)

// Crosswalk says which parts of a record go to which fields. It does not change,
// and is safe for concurrent use. A nil *Crosswalk is the default one, which maps
// each record by the built-in crosswalk for its format.
type Crosswalk struct {
	name string
	// chain is the crosswalk and those that it extends, the default apart.
	chain []*crosswalk.Document
	// texts are the files in the chain that are not built in.
	texts []string
	// standalone is set if the chain does not end in the default.
	standalone bool
}

// Rule describes one of a crosswalk's rules.
type Rule struct {
	// Field is a field's name, or another property as the crosswalk writes it.
	Field string
	// Property is empty for the id and the order.
	Property string
	// From lists the columns, paths or MARC fields that the rule takes.
	From       []string
	Private    bool
	Searchable bool
	// Vocabularies are those that the values should be reconciled to.
	Vocabularies []string
	// Public means that the rule says "private: false", and so publishes on purpose.
	Public bool
}

// Crosswalks returns the names of the built-in crosswalks.
func Crosswalks() []string {
	names, _ := fs.Glob(builtIn, "crosswalks/*.yaml") // The pattern is well formed.
	for i, name := range names {
		names[i] = strings.TrimSuffix(strings.TrimPrefix(name, "crosswalks/"), ".yaml")
	}
	return names
}

// LoadCrosswalk returns a built-in crosswalk, or reads one from a file. The names
// "" and "default" give the default crosswalk.
func LoadCrosswalk(nameOrPath string) (*Crosswalk, error) {
	c := &Crosswalk{name: cmp.Or(nameOrPath, defaultName)}
	if err := c.load(c.name, ""); err != nil {
		return nil, err
	}
	return c, nil
}

// ParseCrosswalk reads a crosswalk's text. The name is for messages, and is the
// path from which any file that it extends is found.
func ParseCrosswalk(name string, text []byte) (*Crosswalk, error) {
	c := &Crosswalk{name: name}
	if err := c.parse(name, bytes.NewReader(text), false); err != nil {
		return nil, err
	}
	return c, nil
}

var errNoCrosswalk = errors.New("there is no such file or built-in crosswalk")

func (c *Crosswalk) load(name, folder string) error {
	if name == defaultName {
		return nil
	}
	if text, err := builtIn.ReadFile("crosswalks/" + name + ".yaml"); err == nil {
		return c.parse(name, bytes.NewReader(text), true)
	}
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(folder, name)
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%q: %w; %s", name, errNoCrosswalk, crosswalk.Suggest(name, append(Crosswalks(), defaultName)))
	} else if err != nil {
		return err
	}
	return errors.Join(c.parse(path, file, false), file.Close())
}

// parse adds a file's documents to the chain. In a file of several, each extends
// the next.
func (c *Crosswalk) parse(name string, r io.Reader, isBuiltIn bool) error {
	decoded, err := charset.Decode(bufio.NewReader(r), "", &record.Reading{})
	if err != nil {
		return fmt.Errorf("%s: the crosswalk is not text in UTF-8", name)
	}
	data, err := io.ReadAll(io.LimitReader(decoded, crosswalk.MaxBytes+1))
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	documents, err := crosswalk.Parse(name, text)
	if err != nil {
		return err
	}
	if c.chain = append(c.chain, documents...); !isBuiltIn {
		for _, document := range documents {
			document.Written = true
		}
		c.texts = append(c.texts, strings.TrimPrefix(strings.TrimRight(text, "\n"), "---\n")+"\n")
	}
	last := documents[len(documents)-1]
	last.Default = isBuiltIn && slices.Contains(record.Schemas(), record.Schema(name))
	switch {
	case last.Extends == "" && !slices.ContainsFunc(c.chain, isWhole):
		return nil
	case last.Extends == "", last.Extends == crosswalk.ExtendsNothing:
		c.standalone = true
		return nil
	case len(c.chain) > maxChain:
		return last.ExtendsAt.Errorf("crosswalks extend one another more than %d deep, or in a circle", maxChain)
	}
	err = c.load(last.Extends, filepath.Dir(name))
	if errors.Is(err, errNoCrosswalk) {
		return last.ExtendsAt.Errorf("%s", err)
	}
	return err
}

func isWhole(d *crosswalk.Document) bool { return !d.IsCorrection() }

// Name returns the name or path by which the crosswalk was loaded.
func (c *Crosswalk) Name() string {
	if c == nil {
		return defaultName
	}
	return c.name
}

// Text returns YAML from which [ParseCrosswalk] makes the same crosswalk without
// reading any file.
func (c *Crosswalk) Text() []byte {
	if c == nil || len(c.texts) == 0 {
		return []byte("extends: " + c.Name() + "\n")
	}
	return []byte(strings.Join(c.texts, "---\n"))
}

// Rules describes the crosswalk's rules and those that it inherits, leaving out
// the default crosswalk's.
func (c *Crosswalk) Rules() (rules []Rule) {
	if c == nil {
		return nil
	}
	var without []string
	for _, document := range c.chain {
		for _, rule := range document.Rules {
			if rule.Field != "" && !slices.Contains(without, rule.Field) {
				described := Rule(rule.Target)
				described.From, described.Vocabularies = slices.Clone(rule.From), slices.Clone(rule.Vocabularies)
				rules = append(rules, described)
			}
		}
		without = append(without, document.Without...)
	}
	return rules
}

// programs gives the program for each schema, compiled when first wanted.
type programs map[record.Schema]func() *crosswalk.Program

// compile puts the settings, if any, ahead of the crosswalk.
func (c *Crosswalk) compile(settings *crosswalk.Document) programs {
	if c == nil {
		c = &Crosswalk{}
	}
	if len(c.chain) == 0 && !c.standalone && len(settings.Rules) == 0 {
		return defaultPrograms()
	}
	return c.compileAfresh(settings)
}

// defaultPrograms are shared, since compiling takes longer than mapping a small source.
var defaultPrograms = sync.OnceValue(func() programs { return new(Crosswalk).compileAfresh(new(crosswalk.Document)) })

func (c *Crosswalk) compileAfresh(settings *crosswalk.Document) programs {
	all := programs{}
	for _, schema := range record.Schemas() {
		all[schema] = sync.OnceValue(func() *crosswalk.Program {
			chain := slices.Concat([]*crosswalk.Document{settings}, c.chain)
			for _, document := range defaultChain(schema) {
				inherited := *document
				inherited.Lent = c.standalone
				chain = append(chain, &inherited)
			}
			return crosswalk.Compile(schema, chain)
		})
	}
	return all
}

// defaultChains keeps each format's built-in crosswalk once it is parsed.
var defaultChains = sync.OnceValue(func() map[record.Schema]func() []*crosswalk.Document {
	chains := map[record.Schema]func() []*crosswalk.Document{}
	for _, schema := range record.Schemas() {
		chains[schema] = sync.OnceValue(func() []*crosswalk.Document { return mustLoad(schema) })
	}
	return chains
})

func defaultChain(schema record.Schema) []*crosswalk.Document { return defaultChains()[schema]() }

// mustLoad panics only if an embedded file has a mistake, which the tests rule out.
func mustLoad(schema record.Schema) []*crosswalk.Document {
	c, err := LoadCrosswalk(string(schema))
	if err != nil {
		panic(err)
	}
	return c.chain
}

// knows returns a test of whether the crosswalk, or the default, names a header. It is for one
// goroutine at a time.
func (c *Crosswalk) knows() func(header string) bool {
	lenient := &Crosswalk{}
	if c != nil {
		lenient.chain = c.chain
	}
	program := lenient.compile(new(crosswalk.Document))[record.Sheet]
	return func(header string) bool { return program().Names(header) }
}
