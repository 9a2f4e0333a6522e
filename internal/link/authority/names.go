package authority

import (
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
)

// vetName doubts a name that may share the term's spelling by chance. Among millions of names, many a common
// word is also a body, an acronym or a title.
func (t *term) vetName(h *hit) {
	if !isProper(h.Heading) || t.query.Field == subdivisionField || isQualified(h.label) {
		return
	}
	kind, words := TypeOf(h.Heading), len(strings.FieldsFunc(h.label, isSeparator))
	isTopical := !t.query.wantsAgent() && t.query.Type == ""
	isAcronym := words == 1 && !strings.ContainsFunc(h.label, unicode.IsLower) && capitals(h.label) > 0
	switch {
	case isTopical && isLowerCase(t.text) && !strings.Contains(t.text, ","):
		h.contradict("the term is written as a common word, and the heading is a name")
	case isAcronym && strings.ContainsFunc(t.text, unicode.IsLower):
		h.contradict("the term is written as a word, and the label is an acronym")
	case kind == Geographic && (words > 1 || !t.query.wantsAgent()), kind == "" && t.query.Type == Geographic:
	case isAcronym:
		h.suspect("an acronym may stand for other names")
	case kind == heading.Title && t.query.Type == "" && !strings.Contains(h.label, ". "):
		h.contradict("the heading is the title of a work")
	case kind == heading.PersonalName && words > 1:
	case words == 1:
		h.suspect("one word may name other things")
	case words == 2 && h.label != h.Label && !isRewording(h.label, h.Label):
		h.suspect("a short variant may name other things")
	case isTopical && capitals(t.text) == 1 && capitals(h.label) > 1:
		h.suspect("the term is written as a topic, and the heading is a name")
	}
}

func isSeparator(r rune) bool { return r == ' ' || r == '-' }

func isLowerCase(text string) bool {
	return strings.ContainsFunc(text, unicode.IsLower) && capitals(text) == 0
}

func capitals(text string) (count int) {
	for _, r := range text {
		if unicode.IsUpper(r) {
			count++
		}
	}
	return count
}
