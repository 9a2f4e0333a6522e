package shapes

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes/internal/regex"
)

// This file has the constraints on the values themselves (SHACL §4.1-4.4, §4.8).

var nodeKinds = map[string]struct {
	words string
	kinds []rdf.Kind
}{
	"IRI":                {"an IRI", []rdf.Kind{rdf.KindIRI}},
	"Literal":            {"a literal", []rdf.Kind{rdf.KindLiteral}},
	"BlankNode":          {"a blank node", []rdf.Kind{rdf.KindBlank}},
	"BlankNodeOrIRI":     {"an IRI or a blank node", []rdf.Kind{rdf.KindIRI, rdf.KindBlank}},
	"BlankNodeOrLiteral": {"a literal or a blank node", []rdf.Kind{rdf.KindLiteral, rdf.KindBlank}},
	"IRIOrLiteral":       {"an IRI or a literal", []rdf.Kind{rdf.KindIRI, rdf.KindLiteral}},
}

func classTest(a argument) *test {
	return eachValue("must be of class "+brief(a.value), a.remembered(a.instanceOf(a.iri())))
}

func datatypeTest(a argument) *test {
	datatype := a.iri().Value()
	return eachValue("must be a valid "+brief(a.value), func(c *checker, value rdfstore.ID) bool {
		if datatype == rdf.XSDString && value < firstForeign {
			return c.data.IsString(value)
		}
		term := c.term(value)
		return term.Datatype() == datatype && xsd.Valid(term)
	})
}

func nodeKindTest(a argument) *test {
	local, ours := strings.CutPrefix(a.value.Value(), sh)
	allowed, known := nodeKinds[local]
	a.must(ours && known, "one of the six node kinds, such as sh:IRI or sh:Literal")
	return eachValue("must be "+allowed.words, func(c *checker, value rdfstore.ID) bool {
		return slices.Contains(allowed.kinds, c.kind(value))
	})
}

func countTest(b bound) func(argument) *test {
	return func(a argument) *test {
		limit := a.number()
		return allValues("must have "+b.of(limit, "value"), func(_ *checker, values []rdfstore.ID) bool {
			return b.allows(cmp.Compare(len(values), limit))
		})
	}
}

func rangeTest(b bound) func(argument) *test {
	return func(a argument) *test {
		a.must(a.value.IsLiteral(), "a literal")
		return eachValue("must be "+b.words+" "+brief(a.value), func(c *checker, value rdfstore.ID) bool {
			return b.holds(c.term(value), a.value)
		})
	}
}

// holds is false for terms that cannot be compared.
func (b bound) holds(left, right rdf.Term) bool {
	x, leftOK := xsd.Parse(left)
	y, rightOK := xsd.Parse(right)
	order, ordered := xsd.Compare(x, y)
	return leftOK && rightOK && ordered && b.allows(cmp.Compare(order, 0))
}

func lengthTest(b bound) func(argument) *test {
	return func(a argument) *test {
		limit := a.number()
		return eachValue("must have "+b.of(limit, "character"), func(c *checker, value rdfstore.ID) bool {
			if !c.hasText(value) {
				return false
			}
			// The number of bytes mostly settles it.
			text := c.text(value)
			allows := func(characters int) bool { return b.allows(cmp.Compare(characters, limit)) }
			return allows(len(text)) && allows(len(text)/utf8.UTFMax) || allows(utf8.RuneCount(text))
		})
	}
}

func patternTest(a argument) *test {
	matches, err := regex.Compile(a.value.Value(), a.single(a.in, a.in.node, "flags").Value())
	if a.must(a.value.IsLiteral(), "a string") && err != nil {
		a.faultIn(a.in, a.in.node, a.parameter, "sh:pattern %s cannot be used: %v", brief(a.value), err)
	}
	return eachValue("must match the pattern "+a.value.Value(), a.remembered(func(c *checker, value rdfstore.ID) bool {
		if !c.hasText(value) || c.err != nil {
			return false
		}
		var found bool
		found, c.err = matches(c.text(value))
		return found
	}))
}

func languageTest(a argument) *test {
	ranges := a.list()
	return eachValue("must be in one of the languages "+listed(ranges), func(c *checker, value rdfstore.ID) bool {
		tag := strings.ToLower(c.language(value))
		// Basic filtering, RFC 4647 §3.3.1.
		return tag != "" && slices.ContainsFunc(ranges, func(wanted rdf.Term) bool {
			return wanted.Value() == "*" || strings.HasPrefix(tag+"-", strings.ToLower(wanted.Value())+"-")
		})
	})
}

func uniqueLanguageTest(a argument) *test {
	if !a.flag(a.in, a.in.node, a.parameter) {
		return nil
	}
	run := func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID) {
		if len(values) < 2 {
			return
		}
		uses := map[string]int{}
		for _, value := range values {
			language := c.language(value)
			if uses[language]++; language != "" && uses[language] == 2 {
				c.fail(t, focus, 0)
			}
		}
	}
	return &test{Constraint: Constraint{Demand: "must have at most one value in each language"}, run: run}
}

func hasValueTest(a argument) *test {
	wanted := a.constant(a.value)
	return allValues("must have the value "+brief(a.value), func(c *checker, values []rdfstore.ID) bool {
		return contains(values, c.ids[wanted])
	})
}

func inTest(a argument) *test {
	members := a.list()
	return eachValue("must be one of "+listed(members), a.oneOf(members))
}

func (c *compiler) oneOf(terms []rdf.Term) predicate {
	allowed := make([]constant, len(terms))
	for i, term := range terms {
		allowed[i] = c.constant(term)
	}
	return c.remembered(func(c *checker, node rdfstore.ID) bool {
		return slices.ContainsFunc(allowed, func(member constant) bool { return c.ids[member] == node })
	})
}
