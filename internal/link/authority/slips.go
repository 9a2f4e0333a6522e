package authority

import (
	"strings"

	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// slip returns a hit if a heading is the term but for one slip of typing that can hardly be anything else:
// the word as typed is in no vocabulary, and the slip is inside a long word or swaps two letters.
func (s *search) slip(t *term, h *Heading) (found hit, ok bool) {
	typed, meant := strings.Fields(t.key), strings.Fields(naco.Key(h.Label))
	if len(typed) != len(meant) || isName(h) || h.Subdivision || h.Language != "" || strings.HasSuffix(h.Label, " family") {
		return found, false
	}
	differing := -1
	for i := range typed {
		if typed[i] != meant[i] {
			if differing >= 0 {
				return found, false
			}
			differing = i
		}
	}
	if differing < 0 {
		return found, false
	}
	word, right := typed[differing], meant[differing]
	// Many a town is one letter from another.
	isPlace := isProper(h) || looksLikePlace(h.Label)
	if !isPlainSlip(word, right, len(typed) > 1, isPlace) {
		return found, false
	}
	if isWord, canTell := s.library.isWord(naco.Words(word)[0]); isWord || !canTell {
		return found, false
	}
	return hit{Heading: h, stage: habit, how: "typing mistake", label: h.Label}, true
}

// isPlainSlip reports whether a word has one slip of the kinds that seldom make another word.
func isPlainSlip(typed, meant string, hasContext, isPlace bool) bool {
	const shortWord, longWord = 5, 8
	slips, isNear := naco.Slips(typed, meant)
	if !isNear || slips != 1 || typed[0] != meant[0] || typed[len(typed)-1] != meant[len(meant)-1] {
		return false
	}
	if len(typed) != len(meant) {
		return len(meant) >= longWord && !isPlace
	}
	at := commonStart(typed, meant)
	isSwap := typed[at+1] != meant[at+1]
	return isSwap && (len(meant) >= longWord || hasContext && len(meant) >= shortWord)
}
