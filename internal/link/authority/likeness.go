package authority

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// likeness measures how like a term the labels on a shelf are.
type likeness struct {
	*term
	from  shelf
	words []string
	pairs []uint16
	// bare is the stems of the term without its qualifier and dates.
	bare   []string
	people []personalName
	place  gazetteer.Place
	// isKnown says which of the term's words are true words, and weights keeps how rare any word is.
	isKnown map[string]bool
	weights map[string]float64
}

func newLikeness(t *term, from shelf, isKnown map[string]bool) likeness {
	return likeness{
		term: t, from: from, words: naco.Words(t.key), pairs: letterPairs(t.key), bare: naco.Words(bareKey(t.text)),
		people: readings(t.text), place: gazetteer.Parse(t.text), isKnown: isKnown, weights: map[string]float64{},
	}
}

// candidate scores a heading. It returns the zero Candidate for one that is nothing like the term.
func (l likeness) candidate(h *Heading) Candidate {
	measure := l.ofWords
	if TypeOf(h) == heading.PersonalName && strings.Contains(h.Label, ",") {
		measure = l.ofPerson
	}
	score, reason := measure(h.Label)
	for _, label := range slices.Concat(h.Former, h.Variants, h.Narrower) {
		if other, _ := measure(label); 0.97*other > score {
			score, reason = 0.97*other, "like its variant "+quote(label)
		}
	}
	if bestNear*score < leastNear {
		return Candidate{}
	}
	if factor, against := l.weighEvidence(h); factor < 1 {
		score, reason = factor*score, against
	}
	score = math.Round(1000*bestNear*score) / 1000
	return Candidate{
		URI: h.URI, Label: h.Label, Score: score, Reason: "near: " + reason, Vocabulary: h.Vocabulary, Type: h.Type,
	}
}

// weighEvidence returns a factor below 1, and the reason, if something but its words is against a heading.
func (l likeness) weighEvidence(h *Heading) (factor float64, reason string) {
	q, regions := l.query, gazetteer.Parse(h.Label).Regions
	isApart := func(others ...*gazetteer.Region) bool {
		return len(regions) > 0 && len(others) > 0 && others[0] != nil &&
			!slices.ContainsFunc(others, func(r *gazetteer.Region) bool { return slices.ContainsFunc(regions, r.Overlaps) })
	}
	anachronism := ""
	if mayBePerson(h) && !isQualified(l.text) {
		anachronism = q.anachronism(h.Label)
	}
	switch {
	case h.Subdivision:
		return 0.9, "a subdivision"
	case datesConflict(l.text, h.Label):
		// One year in common points to a slip, and none to another person.
		born, died := years(l.text)
		if born != "" && strings.Contains(h.Label, born) || died != "" && strings.Contains(h.Label, died) {
			return 0.85, "its dates differ"
		}
		return 0.6, "its dates differ"
	case anachronism != "":
		return 0.6, anachronism
	case q.Field == "place" && q.Evidence.elsewhere(h) != "":
		return 0.5, q.Evidence.elsewhere(h)
	case isApart(l.place.Regions...):
		return 0.6, "it is in " + regions[0].Heading
	case l.place.IsBare() && isApart(q.Evidence.Region):
		return 0.75, "the record's places are in " + q.Evidence.Region.Heading
	case isLowerCase(l.text) && !q.wantsAgent() && q.Type == "" && (isProper(h) || len(regions) > 0):
		return 0.7, "the term is written as a common word"
	case h.Type == heading.Title || h.Type == heading.NameTitle:
		return 0.8, "the title of a work"
	}
	return 1, ""
}

// ofPerson returns the likeness of a person's name from 0 to 1. Only names that can be one person's are
// worth a review, however close the spelling of others.
func (l likeness) ofPerson(label string) (score float64, reason string) {
	for _, name := range readings(label) {
		for _, reading := range l.people {
			score = max(score, reading.likeness(name))
		}
	}
	born, died := years(l.text)
	otherBorn, otherDied := years(label)
	spelling, _ := l.ofWords(label)
	switch {
	case (born != "" && born == otherBorn || died != "" && died == otherDied) && (score > 0 || spelling > 0.8):
		return 0.95 + 0.05*spelling, "its dates agree"
	case score == 0:
		return 0.6 * spelling, "similar words"
	case isQualified(label) && !isQualified(l.text) && score > 0.9:
		return score, "it adds dates or a qualifier"
	}
	return score, "the names may be one person's"
}

// ofWords returns a label's likeness from 0 to 1. Shared words count for most, and rare words more than
// common ones. Shared pairs of letters allow for other spellings and other divisions into words.
func (l likeness) ofWords(label string) (score float64, reason string) {
	key := naco.Key(label)
	words := naco.Words(key)
	letters := overlap(l.pairs, letterPairs(key))
	ofTerm, hasRarest := l.covered(l.words, words)
	ofLabel, isRarestWanted := l.covered(words, l.words)
	score = 0.2*letters + 0.8*(0.6*ofTerm+0.4*ofLabel)
	isSubdivided := strings.Contains(label, "--") || strings.Contains(l.text, "--")
	isSameBare := !isSubdivided && ofTerm > 0 && isQualified(label) != isQualified(l.text) &&
		slices.Equal(naco.Words(bareKey(label)), l.bare)
	switch {
	case strings.Join(words, "") == strings.Join(l.words, ""):
		return max(score, 0.97), "similar words"
	case isSameBare && !isQualified(l.text):
		return max(score, 0.85+0.1*score), "it adds dates or a qualifier"
	case isSameBare && !isQualified(label) && len(l.place.Regions) == 0 && strings.HasSuffix(l.text, ")"):
		return max(score, 0.8+0.1*score), "it lacks the term's qualifier"
	case strings.HasPrefix(key, l.key+" AND "), strings.HasPrefix(key, l.key+" & "):
		return max(0.79*score, 0.72+0.15*score), "it begins with the term"
	case strings.HasPrefix(l.text, label+"--"), strings.HasPrefix(l.text, label+" --"):
		return 0.7 + 0.08*score, "the term begins with it"
	case !hasRarest && !isRarestWanted:
		return min(score, letters*letters*letters), "similar words"
	}
	// A heading that has a telling word more or less than the term is seldom the same thing.
	// For a subdivided heading, a place, a family or a number, any word is telling.
	enough := 0.75
	if isSubdivided || len(l.place.Regions) > 0 && len(words) != len(l.words) ||
		strings.HasSuffix(label, " family") || digits(key) != digits(l.key) {
		enough = 0.93
	}
	if min(ofTerm, ofLabel) < enough {
		score = min(0.88*score, 0.7+0.09*score)
	}
	if strings.HasPrefix(key, l.key) {
		return max(score, 0.4+0.3*score), "it begins with the term"
	} else if strings.HasPrefix(l.key, key+" ") {
		return score + 0.05*(1-score), "the term begins with it"
	}
	return score, "similar words"
}

func digits(key string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, key)
}

// weight grows with the rarity of a word on the shelf.
func (l likeness) weight(word string) float64 {
	weight, isKept := l.weights[word]
	if !isKept {
		labels, size := l.from.Uses(word)
		weight = math.Log(2 + float64(max(size, leastSize))/float64(labels+3))
		l.weights[word] = weight
	}
	return weight
}

// covered returns the share of some words, by weight, that others have or nearly have, and whether the
// rarest word is among those.
func (l likeness) covered(words, others []string) (share float64, hasRarest bool) {
	var found, total, greatest float64
	for _, word := range words {
		best := 0.0
		for _, other := range others {
			best = max(best, l.ofWord(word, other))
		}
		weight := l.weight(word)
		if weight > greatest {
			greatest, hasRarest = weight, best > 0
		}
		found, total = found+best*weight, total+weight
	}
	return found / max(total, 1), hasRarest
}

// ofWord returns the likeness of two words, one of which is the term's.
func (l likeness) ofWord(a, b string) float64 {
	if a == b {
		return 1
	}
	slips, isNear := naco.Slips(a, b)
	shared := commonStart(a, b)
	switch isKnown := l.isKnown[a] || l.isKnown[b]; {
	case isNear && !isKnown && min(len(a), len(b)) > 4*slips:
		return 0.88
	case shared >= 3 && naco.Root(a) == naco.Root(b):
		return 0.72
	case isNear && !isKnown:
		return 0.65
	case shared >= 4:
		return 0.8 * float64(shared) / float64(max(len(a), len(b)))
	}
	return 0
}

func commonStart(a, b string) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// letterPairs returns each two bytes that follow each other in a key, spaces aside, in order.
func letterPairs(key string) []uint16 {
	pairs, last := make([]uint16, 0, len(key)), uint16(0)
	for i := range len(key) {
		if key[i] != ' ' {
			last = last<<8 | uint16(key[i])
			pairs = append(pairs, last)
		}
	}
	slices.Sort(pairs)
	return pairs
}

// overlap is Dice's coefficient of two sorted lists.
func overlap(a, b []uint16) float64 {
	shared := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return 2 * float64(shared) / float64(max(1, len(a)+len(b)))
}
