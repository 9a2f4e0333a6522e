package search

import (
	"bytes"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// mostWords bounds the work of one search.
const mostWords = 16

// folder takes the case and accents off words. It remembers each character outside
// ASCII that it has met.
type folder map[rune]string

// appendWords appends a space, and then the words of a text, each followed by one.
func (f folder) appendWords(dst, text []byte) []byte {
	dst = append(dst, ' ')
	for len(text) > 0 {
		c, size := text[0], 1
		switch {
		case 'a' <= c && c <= 'z' || '0' <= c && c <= '9':
			dst = append(dst, c)
		case 'A' <= c && c <= 'Z':
			dst = append(dst, c+'a'-'A')
		case c < utf8.RuneSelf:
			dst = appendGap(dst)
		default:
			var r rune
			r, size = utf8.DecodeRune(text)
			folded := f.fold(r)
			if strings.HasPrefix(folded, " ") {
				dst, folded = appendGap(dst), strings.TrimLeft(folded, " ")
			}
			dst = append(dst, folded...)
		}
		text = text[size:]
	}
	return appendGap(dst)
}

func appendGap(dst []byte) []byte {
	if dst[len(dst)-1] == ' ' {
		return dst
	}
	return append(dst, ' ')
}

func (f folder) fold(character rune) string {
	folded, known := f[character]
	if known {
		return folded
	}
	for _, r := range plainLetters.Replace(strings.ToLower(norm.NFKD.String(string(character)))) {
		switch {
		case !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			folded += " "
		case unicode.Is(unicode.Mn, r) && (r < 0x900 || r >= 0x1AB0):
			// An accent. The marks of Indic and South-East Asian scripts are vowels.
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer):
			// These scripts leave no gaps, so every character counts as a word.
			folded += " " + string(r) + " "
		default:
			folded += string(r)
		}
	}
	f[character] = folded
	return folded
}

// plainLetters respells the letters that Unicode does not decompose, and drops the
// primes and half rings of library romanisation.
var plainLetters = strings.NewReplacer(
	"ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th", "ß", "ss", "ς", "σ",
	"ʹ", "", "ʺ", "", "ʻ", "", "ʼ", "",
)

// needles returns what to look for: each word as a beginning, and each quoted phrase whole.
func needles(search string) (found [][]byte) {
	for i, part := range strings.Split(strings.NewReplacer("“", `"`, "”", `"`).Replace(search), `"`) {
		if i%2 == 1 {
			found = append(found, folder{}.appendWords(nil, []byte(part)))
			continue
		}
		for word := range strings.FieldsSeq(part) {
			found = append(found, bytes.TrimSuffix(folder{}.appendWords(nil, []byte(word)), []byte(" ")))
		}
	}
	found = slices.DeleteFunc(found, func(needle []byte) bool { return len(needle) <= 1 })
	return found[:min(len(found), mostWords)]
}

// shelf holds the words of some literals. There are many, so that none has to grow.
type shelf struct {
	words []byte
	// ends gives where the words of each of ids end.
	ends []int
	ids  []rdfstore.ID
}

// texts has the words of some literals. A literal that no record uses any longer is never counted, so
// it may stay.
type texts struct {
	shelves []shelf
	// has says, by id, which terms have been dealt with.
	has []bool
}

// allTexts returns the words of every searchable literal.
func (x *Index) allTexts(snapshot *rdfstore.Snapshot) ([]shelf, error) {
	// Each update adds a shelf or two. Once they are many for their words, it is best to begin again.
	const termsToAShelf, leastShelves = 1000, 64
	x.textLock.Lock()
	defer x.textLock.Unlock()
	if x.hasAllText {
		return x.texts.shelves, nil
	}
	earlier := x.texts
	if len(earlier.shelves) > leastShelves+len(x.numbers)/termsToAShelf {
		earlier = texts{}
	}
	wanted, has := x.searchable(), make([]bool, len(x.numbers))
	copy(has, earlier.has)
	for id := range wanted {
		wanted[id], has[id] = wanted[id] && !has[id], wanted[id] || has[id]
	}
	shelves := slices.Concat(earlier.shelves, readTexts(snapshot, wanted))
	if err := snapshot.Err(); err != nil {
		return nil, err
	}
	x.texts, x.hasAllText = texts{shelves, has}, true
	return shelves, nil
}

// searchable says, by id, which terms a word may be found in.
func (x *Index) searchable() []bool {
	wanted := make([]bool, len(x.numbers))
	for _, p := range x.properties {
		for _, u := range p.uses {
			wanted[u.value] = wanted[u.value] || u.weight > 0
		}
	}
	for _, labels := range x.labels {
		for _, label := range labels {
			wanted[label.from], wanted[label.to] = false, true
		}
	}
	return wanted
}

// readTexts shelves the wanted literals, on all processors.
func readTexts(snapshot *rdfstore.Snapshot, wanted []bool) []shelf {
	parts := make([][]shelf, runtime.GOMAXPROCS(0))
	var readers sync.WaitGroup
	for i := range parts {
		fork, from, to := snapshot.Fork(), len(wanted)*i/len(parts), len(wanted)*(i+1)/len(parts)
		readers.Go(func() { parts[i] = shelve(fork, wanted[:to], rdfstore.ID(from)) })
	}
	readers.Wait()
	return slices.Concat(parts...)
}

func shelve(snapshot *rdfstore.Snapshot, wanted []bool, from rdfstore.ID) (shelves []shelf) {
	const room = 256 << 10
	var text []byte
	var s *shelf
	for id, fold := from, (folder{}); id < rdfstore.ID(len(wanted)); id++ {
		if !wanted[id] || snapshot.Kind(id) != rdf.KindLiteral {
			continue
		}
		text = snapshot.AppendValue(text[:0], id)
		if s == nil || len(s.words)+2*len(text) > room {
			shelves = append(shelves, shelf{words: make([]byte, 0, room)})
			s = &shelves[len(shelves)-1]
		}
		s.words = fold.appendWords(s.words, text)
		s.ends, s.ids = append(s.ends, len(s.words)), append(s.ids, id)
	}
	return shelves
}

// mark sets hits, by id, to 2 for a literal that has the needle as whole words, and
// to 1 for one in which it only begins a word. Two spaces part one literal from the
// next, so no phrase runs across.
func (s *shelf) mark(needle []byte, hits []uint8) {
	for at, literal := 0, 0; ; {
		found := bytes.Index(s.words[at:], needle)
		if found < 0 {
			return
		}
		for at += found; s.ends[literal] <= at; {
			literal++
		}
		at += len(needle)
		if s.words[at-1] == ' ' || s.words[at] == ' ' {
			hits[s.ids[literal]], at = 2, s.ends[literal]
		} else {
			hits[s.ids[literal]] = 1
		}
	}
}

// score adds to each record's score what the best place with each needle counts for.
// A record that lacks one gets 0.
func (x *Index) score(snapshot *rdfstore.Snapshot, needles [][]byte, scores []uint16) error {
	shelves, err := x.allTexts(snapshot)
	if err != nil {
		return err
	}
	hits, best := make([]uint8, len(x.numbers)), make([]uint8, len(x.items))
	for _, needle := range needles {
		clear(hits)
		clear(best)
		for i := range shelves {
			shelves[i].mark(needle, hits)
		}
		// A heading is found by its own label, and by that of its authority.
		for _, ties := range slices.Concat(x.labels, x.matches) {
			for _, t := range ties {
				hits[t.from] = max(hits[t.from], hits[t.to])
			}
		}
		for _, p := range x.properties {
			for _, u := range p.uses {
				best[u.record] = max(best[u.record], hits[u.value]*u.weight)
			}
		}
		for record, points := range best {
			if points == 0 || scores[record] == 0 {
				scores[record] = 0
			} else {
				scores[record] += uint16(points)
			}
		}
	}
	return nil
}
