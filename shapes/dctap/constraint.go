package dctap

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
	"github.com/bifolium/bifolium/shapes/internal/regex"
)

// The types of value constraint, spelt as DCTAP spells them.
const (
	picklist     = "picklist"
	iriStem      = "IRIstem"
	pattern      = "pattern"
	languageTag  = "languageTag"
	minLength    = "minLength"
	maxLength    = "maxLength"
	minInclusive = "minInclusive"
	maxInclusive = "maxInclusive"
)

// constraint is a row's valueConstraint, read as its type says.
type constraint struct {
	kind string
	// words are the items as the table gives them, and values what they stand for.
	words  []string
	values []rdf.Term
}

func (c *constraint) isRange() bool { return c.kind == minInclusive || c.kind == maxInclusive }

const valueConstraint = "valueConstraint"

func (r *row) constraint(st *statement) *constraint {
	text, kind := r.cell(valueConstraint), r.cell("valueConstraintType")
	kinds := []string{picklist, iriStem, pattern, languageTag, minLength, maxLength, minInclusive, maxInclusive}
	at := slices.IndexFunc(kinds, func(known string) bool { return fold(known) == fold(kind) })
	switch {
	case kind == "" && text == "":
		return nil
	case kind == "":
		return r.picklist(st, []string{text})
	case at < 0:
		r.fail("valueConstraintType", "write one of %s", strings.Join(kinds, ", "))
		return nil
	case len(r.words(valueConstraint)) == 0:
		r.fail(valueConstraint, "the type %s needs a value here", kind)
		return nil
	}
	c := &constraint{kind: kinds[at], words: []string{text}}
	switch {
	case c.kind == picklist:
		return r.picklist(st, r.list(valueConstraint))
	case c.kind == languageTag && st.field.Kind == ontologies.KindLanguage:
		return r.picklist(st, r.tags())
	case c.kind == languageTag:
		c.words = r.tags()
		for _, tag := range c.words {
			c.values = append(c.values, rdf.String(tag))
		}
	case c.kind == iriStem:
		c.words = r.words(valueConstraint)
		c.values = []rdf.Term{r.stems(c.words)}
	case c.kind == pattern:
		c.values = []rdf.Term{r.pattern(text)}
	case c.isRange():
		c.values = []rdf.Term{r.limit(st, text)}
	default:
		if c.values = []rdf.Term{rdf.Typed(text, rdf.XSDInteger)}; strings.Trim(text, "0123456789") != "" || len(text) > 9 {
			r.fail(valueConstraint, "%s needs a whole number", c.kind)
		}
	}
	return c
}

func (r *row) picklist(st *statement, words []string) *constraint {
	c := &constraint{kind: picklist, words: words}
	for _, word := range words {
		switch iri, isIRI := r.expand(word); {
		case isIRI && st.nodeKind != "Literal" && st.datatypes == nil:
			c.values = append(c.values, iri)
		case st.nodeKind == "IRI" && st.field.Name == "":
			c.values = append(c.values, r.iri(valueConstraint, word))
		case len(st.datatypes) > 0:
			c.values = append(c.values, rdf.Typed(word, st.datatypes[0].Value()))
		default:
			c.values = append(c.values, rdf.String(word))
		}
	}
	return c
}

func (r *row) tags() []string {
	tags := r.words(valueConstraint)
	for i := range tags {
		tags[i] = strings.TrimPrefix(tags[i], "@")
	}
	return tags
}

// stems returns a pattern for IRIs that begin with any of them. It takes http and
// https alike, since identifiers are copied from a browser as often as not.
func (r *row) stems(stems []string) rdf.Term {
	alternatives := make([]string, len(stems))
	for i, stem := range stems {
		alternatives[i] = regexp.QuoteMeta(r.iri(valueConstraint, stem).Value())
		if scheme, rest, _ := strings.Cut(alternatives[i], ":"); scheme == "http" || scheme == "https" {
			alternatives[i] = "https?:" + rest
		}
	}
	return rdf.String("^(" + strings.Join(alternatives, "|") + ")")
}

func (r *row) pattern(text string) rdf.Term {
	if len(text) > 2 && text[0] == '/' && text[len(text)-1] == '/' {
		// Between slashes, a slash is escaped; XPath has no such escape.
		text = strings.NewReplacer(`\\`, `\\`, `\/`, "/").Replace(text[1 : len(text)-1])
	}
	if _, err := regex.Compile(text, ""); err != nil {
		r.fail(valueConstraint, "the pattern cannot be used: %v", err)
	}
	return rdf.String(text)
}

// limit reads a number or a date, in the row's own datatype if it fits that.
func (r *row) limit(st *statement, text string) rdf.Term {
	datatypes := []string{rdf.XSDInteger, rdf.XSDDecimal, rdf.XSDDate, rdf.XSDDateTime}
	if st.field.Kind == ontologies.KindDate {
		datatypes = []string{rdf.XSD + "gYear", rdf.XSDDate}
	} else if len(st.datatypes) > 0 && st.datatypes[0].Value() != rdf.XSDString {
		datatypes = slices.Insert(datatypes, 0, st.datatypes[0].Value())
	}
	for _, datatype := range datatypes {
		if _, ok := xsd.Parse(rdf.Typed(text, datatype)); ok {
			return rdf.Typed(text, datatype)
		}
	}
	r.fail(valueConstraint, "a limit is a number such as 12 or 0.5, a year, or a date such as 1921-03-04")
	return rdf.String(text)
}
