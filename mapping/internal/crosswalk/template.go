package crosswalk

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/selector"
)

// template is text with selectors in braces. It has one more literal than it has
// selectors.
type template struct {
	literals  []string
	selectors []selector.Selector
}

func parseTemplate(syntax selector.Syntax, text string) (*template, error) {
	t := &template{literals: []string{""}}
	for rest := text; rest != ""; {
		last := &t.literals[len(t.literals)-1]
		switch {
		case strings.HasPrefix(rest, "{{"), strings.HasPrefix(rest, "}}"):
			*last, rest = *last+rest[:1], rest[2:]
		case rest[0] == '{':
			inside, after, closed := strings.Cut(rest[1:], "}")
			if !closed || strings.TrimSpace(inside) == "" {
				return t, fmt.Errorf(`%q needs a name and a "}" after its "{"; write "{{" for a brace itself`, text)
			}
			s, err := selector.Parse(syntax, inside)
			if err != nil {
				return t, err
			}
			t.selectors, t.literals, rest = append(t.selectors, s), append(t.literals, ""), after
		default:
			end := strings.IndexAny(rest[1:]+"{", "{}") + 1
			*last, rest = *last+rest[:end], rest[end:]
		}
	}
	return t, nil
}

// hasSelf reports whether the template holds the value that its rule selects.
func (t *template) hasSelf() bool { return slices.ContainsFunc(t.selectors, selector.IsSelf) }

// fill returns the template's text, or "" if any of its selectors finds nothing.
// The selector "." is value.
func (e *Evaluation) fill(t *template, from *selector.Match, value string) string {
	text := t.literals[0]
	for i, s := range t.selectors {
		found := value
		if !selector.IsSelf(s) {
			found = strings.Join(e.texts(from, s), ", ")
		}
		if found == "" && s.String() == FieldID {
			found = e.ID
		}
		if found == "" {
			return ""
		}
		text += found + t.literals[i+1]
	}
	return text
}
