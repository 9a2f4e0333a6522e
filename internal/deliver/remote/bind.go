package remote

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql"
)

const (
	variable     = `[?$][\pL\pN\pM_]+`
	doubleQuoted = `"(?:[^"\\]|\\.)*"`
	// opaque is what may hold the likeness of a variable or a call: a string, an IRI, a comment or an escape.
	opaque = `"""(?s:(?:[^\\]|\\.)*?)"""|'''(?s:(?:[^\\]|\\.)*?)'''|` + doubleQuoted + `|'(?:[^'\\]|\\.)*'|` + iriRef + `|#[^\n\r]*|\\.`
)

var (
	variablePart = lazyregexp.New(variable + `|` + opaque)
	// keywordsPart finds a call of bifolium:keywords on a variable and a fixed text.
	keywordsPart = lazyregexp.New(`(?:\bbifolium:keywords|<urn:bifolium:keywords>)\s*\(\s*(` + variable + `)\s*,\s*` +
		`(?:(` + doubleQuoted + `)|(?i:STR)\s*\(\s*(` + doubleQuoted + `|\d+|"\d+"\^\^` + iriRef + `)\s*\))\s*\)|` + opaque)
)

// ErrUnbindable means that a query uses a variable where no value can stand.
var ErrUnbindable = errors.New("with another engine, you cannot give a value to a variable that is selected, " +
	"assigned, grouped or tested with BOUND")

// Bind returns a query with values in the place of some variables. The protocol has no other way to send them.
func Bind(query string, bindings []sparql.Binding, given sparql.Prologue) (string, error) {
	if len(bindings) == 0 {
		return query, nil
	}
	bound := variablePart.ReplaceAllStringFunc(query, func(part string) string {
		i := slices.IndexFunc(bindings, func(binding sparql.Binding) bool { return part == "?"+binding.Name || part == "$"+binding.Name })
		if i < 0 {
			return part
		}
		return " " + bindings[i].Term.String() + " "
	})
	if _, err := sparql.Prepare(bound, given); err != nil {
		return "", ErrUnbindable
	}
	return bound, nil
}

// StandardKeywords replaces calls of bifolium:keywords, which no other engine has, with regular expressions.
// These ignore case, but not accents.
func StandardKeywords(query string) (standard string, replaced bool) {
	standard = keywordsPart.ReplaceAllStringFunc(query, func(part string) string {
		match := keywordsPart.FindStringSubmatch(part)
		search, err := sparql.ParseTerm(match[2]+match[3], sparql.Prologue{})
		if match[1] == "" || err != nil {
			return part
		}
		replaced = true
		tests := []string{"isLITERAL(" + match[1] + ")"}
		isGap := func(r rune) bool { return r != '*' && !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) }
		for _, word := range strings.FieldsFunc(strings.ReplaceAll(search.Value(), "*", "* "), isGap) {
			stem, isBeginning := strings.CutSuffix(word, "*")
			pattern := `(^|\W)` + stem
			if !isBeginning {
				pattern += `(\W|$)`
			}
			tests = append(tests, fmt.Sprintf(`REGEX(STR(%s), %s, "i")`, match[1], rdf.String(pattern)))
		}
		return "(" + strings.Join(tests, " && ") + ")"
	})
	return standard, replaced
}
