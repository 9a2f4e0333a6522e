package selector

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const maxPathNesting = 20

// pathParser reads this grammar, and keeps its first error:
//
//	path  = ["/"] step {"/" step}
//	step  = (".." | "." | "*" | ["@"] name {"|" name}) {"[" or "]"}
//	name  = word | quoted
//	or    = and {"or" and}
//	and   = test {"and" test}
//	test  = "not(" or ")" | "(" or ")" | number | path ["=" quoted {"|" quoted}]
type pathParser struct {
	text, rest string
	nesting    int
	err        error
}

func parsePath(text string) (Selector, error) {
	p := &pathParser{text: text, rest: text}
	path := p.path()
	if p.rest != "" {
		p.fail(`"/" or the end`)
	}
	path.text = text
	return path, p.err
}

func (p *pathParser) fail(expected string) {
	if p.err == nil {
		p.err = fmt.Errorf("the path %q needs %s at character %d", p.text, expected, len(p.text)-len(p.rest)+1)
	}
	p.rest = ""
}

func (p *pathParser) accept(token string) bool {
	rest, found := strings.CutPrefix(strings.TrimLeft(p.rest, " "), token)
	if found {
		p.rest = rest
	}
	return found
}

func (p *pathParser) expect(token string) {
	if !p.accept(token) {
		p.fail(strconv.Quote(token))
	}
}

func (p *pathParser) path() *pathSelector {
	path := &pathSelector{absolute: p.accept("/")}
	for more := true; more; more = p.accept("/") {
		path.steps = append(path.steps, p.step())
	}
	return path
}

func (p *pathParser) step() (s step) {
	switch {
	case p.accept(".."):
		s.axis = axisParent
	case p.accept("."):
		s.axis = axisSelf
	case p.accept("*"):
	default:
		if p.accept("@") {
			s.axis = axisAttribute
		}
		for more := true; more; more = p.accept("|") {
			s.names = append(s.names, p.name())
		}
	}
	for p.accept("[") {
		s.tests = append(s.tests, p.or())
		p.expect("]")
	}
	return s
}

// name reads a name and drops its prefix. JSON that was made from XML has names such as "#text" and "$t".
// A name in quotes is taken as it is, since a key of JSON may be any text.
func (p *pathParser) name() string {
	p.rest = strings.TrimLeft(p.rest, " ")
	if strings.HasPrefix(p.rest, `'`) || strings.HasPrefix(p.rest, `"`) {
		return p.quoted()
	}
	after := strings.TrimLeftFunc(p.rest, func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-.:#$", r)
	})
	name := strings.TrimSuffix(p.rest, after)
	if p.rest = after; name == "" {
		p.fail("a name")
	}
	return name[strings.LastIndexByte(name, ':')+1:]
}

func (p *pathParser) or() test {
	if p.nesting++; p.nesting > maxPathNesting {
		p.fail("fewer brackets")
	}
	defer func() { p.nesting-- }()
	return p.series("or ", true, func() test { return p.series("and ", false, p.test) })
}

// series reads tests divided by a word. The first to give the deciding answer
// decides.
func (p *pathParser) series(word string, deciding bool, next func() test) test {
	tests := []test{next()}
	for p.accept(word) {
		tests = append(tests, next())
	}
	return func(scope *Scope, m *Match, position int) bool {
		for _, passes := range tests {
			if passes(scope, m, position) == deciding {
				return deciding
			}
		}
		return !deciding
	}
}

func (p *pathParser) test() test {
	if negated := p.accept("not("); negated || p.accept("(") {
		inner := p.or()
		p.expect(")")
		return func(scope *Scope, m *Match, position int) bool { return inner(scope, m, position) != negated }
	}
	after := strings.TrimLeft(p.rest, "0123456789")
	if wanted, err := strconv.Atoi(strings.TrimSuffix(p.rest, after)); err == nil {
		p.rest = after
		return func(_ *Scope, _ *Match, position int) bool { return position == wanted }
	}
	path := p.path()
	var values []string
	for more := p.accept("="); more; more = p.accept("|") {
		values = append(values, p.quoted())
	}
	return func(scope *Scope, m *Match, _ int) bool {
		return slices.ContainsFunc(path.Select(nil, scope, m), func(found Match) bool {
			text := found.Text()
			if values == nil {
				return text != ""
			}
			// Records converted from MARC keep its punctuation: a role of "author,".
			bare := strings.TrimRight(text, ".,")
			return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, text) || strings.EqualFold(value, bare) })
		})
	}
}

func (p *pathParser) quoted() string {
	for _, quote := range []string{`'`, `"`} {
		if p.accept(quote) {
			value, rest, closed := strings.Cut(p.rest, quote)
			if p.rest = rest; !closed {
				p.fail("a closing quote")
			}
			return value
		}
	}
	p.fail("a value in quotes")
	return ""
}
