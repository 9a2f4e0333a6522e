package authority

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/internal/lexicon"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// vetPerson doubts a person whom the term does not tell from others of the name. A term with dates or a
// qualifier does.
func (t *term) vetPerson(h *hit, f form, from shelf) {
	// A place is no namesake of a person, unless it is written as a person's name is.
	isPlace := t.query.Type == Geographic && !strings.Contains(h.Label, ",")
	if isPlace || !mayBePerson(h.Heading) || isQualified(f.text) {
		return
	}
	h.contradict(t.query.anachronism(h.Label))
	h.suspect(namesake(from, f, h.Heading))
	if !strings.Contains(h.Label, ",") {
		return
	}
	surname, _, _ := strings.Cut(h.Label, ",")
	isDirect := !strings.Contains(t.text, ",")
	if isDirect && !t.query.wantsAgent() && (t.query.Field != "" || lexicon.Structures.Has(surname)) {
		h.suspect("the term may not be a person's name")
	}
	// A library's own list is of the people in its collections.
	if knownByURI(h.URI) != nil && chanceNamesakes(f.key, from) > mostChanceNamesakes {
		h.suspect("a common name without dates")
	}
}

const (
	// youngestMaker is the age before which a person is not taken to have made anything.
	youngestMaker = 8
	// longestLife stands in for a year of birth or death that a heading lacks.
	longestLife = 100
	// posthumous is how many years after a death new records are unremarkable.
	posthumous = 20
)

// anachronism says why the records cannot be by or about the person with a heading, or returns "".
func (q *Query) anachronism(label string) string {
	bornText, diedText := years(label)
	born, _ := strconv.Atoi(bornText)
	died, _ := strconv.Atoi(diedText)
	earliest, notBefore := q.Evidence.Earliest, q.Evidence.NotBefore
	age := 0
	if q.wantsAgent() {
		age = youngestMaker
	}
	switch {
	case earliest != 0 && born != 0 && earliest < born+age:
		return fmt.Sprintf("the person was born in %d, and a record dates from %d", born, earliest)
	case earliest != 0 && born == 0 && earliest < died-longestLife:
		return fmt.Sprintf("the person died in %d, and a record dates from %d", died, earliest)
	case !q.wantsAgent():
	case died != 0 && notBefore > died+posthumous:
		return fmt.Sprintf("the person died in %d, and the records date from %d", died, notBefore)
	case died == 0 && born != 0 && notBefore > born+longestLife+posthumous:
		return fmt.Sprintf("the person was born in %d, and the records date from %d", born, notBefore)
	}
	return ""
}

// mostChanceNamesakes is the odds of a namesake above which a name without dates is not linked. Most people
// in local collections have no record at all, so even small odds would make many of the links wrong.
const mostChanceNamesakes = 0.002

// chanceNamesakes estimates how many other headings would have all the words of a name, if words were dealt
// out to names at random.
func chanceNamesakes(key string, from shelf) float64 {
	_, size := from.Uses("")
	expected := float64(size)
	for _, word := range naco.Words(key) {
		labels, _ := from.Uses(word)
		expected *= min(1, float64(max(labels-1, 0))/float64(max(size, leastSize)))
	}
	return expected
}

// leastSize keeps the words of a short list of headings from seeming common.
const leastSize = 1000

// mostExtensions is how many longer headings are looked at for a namesake.
const mostExtensions = 40

// namesake returns a doubt if other headings extend a name.
func namesake(from shelf, f form, h *Heading) string {
	others := from.Beginning(f.key+" ", mostExtensions)
	for _, other := range others {
		if other.URI != h.URI && !other.Cancelled && extends(other, f) {
			return "a name without dates, which " + quote(other.Label) + " extends"
		}
	}
	if len(others) == mostExtensions && (h.Type != "" || strings.Contains(h.Label, ",")) {
		return "the name has no dates, and many other names begin the same way"
	}
	return ""
}

// extends reports whether a heading may be a namesake of a form. The name's own works
// ("Smith, Ann. Poems") and subdivisions are not.
func extends(other *Heading, f form) bool {
	if other.Type != "" && other.Type != heading.PersonalName {
		return false
	}
	for _, label := range slices.Concat([]string{other.Label}, other.Former, other.Variants) {
		for i, r := range label {
			if r != ',' && r != ' ' && r != '-' || naco.Key(label[:i]) != f.key {
				continue
			}
			rest := label[i:]
			setOff := strings.HasPrefix(rest, ",") || strings.HasPrefix(rest, " (")
			isWork := strings.HasSuffix(label[:i], ".") && !endsInInitial.MatchString(label[:i]) ||
				strings.HasPrefix(rest, "--")
			if setOff || strings.Contains(label[:i], ",") && !isWork {
				return true
			}
			break
		}
	}
	return false
}

var endsInInitial = lazyregexp.New(`(^|[^\pL\pM])(\pL\pM*|Jr|Sr|Mrs?|Dr)\.$`)

// personalName is the keys of a name's parts, without its dates and qualifier.
type personalName struct {
	surname   string
	forenames []string
}

// readings returns the ways in which a text can be read as a person's name.
func readings(text string) []personalName {
	text = bare(text)
	if surname, rest, inverted := strings.Cut(text, ","); inverted {
		forenames, _, _ := strings.Cut(rest, ",")
		return []personalName{{naco.Key(surname), strings.Fields(naco.Key(forenames))}}
	}
	words := strings.Fields(naco.Key(text))
	if len(words) > 2 && lexicon.Titles.Has(words[0]) {
		words = words[1:]
	}
	last := len(words) - 1
	if last < 1 {
		return nil
	}
	return []personalName{{words[last], words[:last]}, {words[0], words[1:]}}
}

// likeness is from 0 to 1. Two names are alike if they have one surname, and forenames that agree as far as
// both go. Initials agree with names, but say less.
func (n personalName) likeness(other personalName) float64 {
	if n.surname != other.surname || len(n.forenames) == 0 || len(other.forenames) == 0 {
		return 0
	}
	fewer, more := n.forenames, other.forenames
	if len(fewer) > len(more) {
		fewer, more = more, fewer
	}
	score := 0.95
	if len(fewer) < len(more) {
		score = 0.78
	}
	for i, name := range fewer {
		switch {
		case name == more[i]:
		case name[0] == more[i][0] && min(len(name), len(more[i])) == 1:
			score *= 1 - 0.17/float64(len(fewer))
		case len(name) > 1 && slices.Contains(more, name):
			score *= 0.9
		case i > 0 && slices.ContainsFunc(more, func(other string) bool { return other[:1] == name }):
			score *= 0.8
		default:
			return 0
		}
	}
	return score
}
