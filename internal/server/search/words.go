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

// appendWords appends the words of a text, without case or accents, each followed by
// a space. In the scripts that leave no gaps, every character is a word.
func appendWords(dst, text []byte) []byte {
	gap := func() {
		if dst[len(dst)-1] != ' ' {
			dst = append(dst, ' ')
		}
	}
	dst = append(dst, ' ')
	if slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf }) {
		text = []byte(plainLetters.Replace(strings.ToLower(norm.NFKD.String(string(text)))))
	}
	for _, r := range string(text) {
		switch {
		case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
			dst = append(dst, byte(r))
		case 'A' <= r && r <= 'Z':
			dst = append(dst, byte(r)+'a'-'A')
		case r < utf8.RuneSelf || !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			gap()
		case unicode.Is(unicode.Mn, r) && (r < 0x900 || r >= 0x1AB0):
			// An accent. The marks of Indic and South-East Asian scripts are vowels.
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer):
			gap()
			dst = append(utf8.AppendRune(dst, r), ' ')
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	gap()
	return dst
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
			found = append(found, appendWords(nil, []byte(part)))
			continue
		}
		for word := range strings.FieldsSeq(part) {
			found = append(found, bytes.TrimSuffix(appendWords(nil, []byte(word)), []byte(" ")))
		}
	}
	found = slices.DeleteFunc(found, func(needle []byte) bool { return len(needle) <= 1 })
	return found[:min(len(found), mostWords)]
}

// texts holds the words of every searchable literal, in a shelf for each processor.
type texts struct{ shelves []shelf }

type shelf struct {
	words []byte
	// ends gives where the words of each of ids end.
	ends []int
	ids  []rdfstore.ID
}

func (x *Index) readTexts(snapshot *rdfstore.Snapshot) *texts {
	wanted := make([]bool, len(x.numbers))
	for _, m := range x.mentions {
		wanted[m.value] = true
	}
	for _, label := range x.labels {
		wanted[label.from], wanted[label.to] = false, true
	}
	t := &texts{shelves: make([]shelf, runtime.GOMAXPROCS(0))}
	var readers sync.WaitGroup
	for i := range t.shelves {
		fork, s := snapshot.Fork(), &t.shelves[i]
		readers.Go(func() {
			var text []byte
			for id := rdfstore.ID(len(wanted) * i / len(t.shelves)); id < rdfstore.ID(len(wanted)*(i+1)/len(t.shelves)); id++ {
				if wanted[id] && fork.Kind(id) == rdf.KindLiteral {
					if text = fork.AppendValue(text[:0], id); cap(s.words)-len(s.words) <= len(text) {
						s.words = slices.Grow(s.words, len(s.words)+len(text))
					}
					s.words = appendWords(s.words, text)
					s.ends, s.ids = grown(s.ends, len(s.words)), grown(s.ids, id)
				}
			}
		})
	}
	readers.Wait()
	return t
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
		if at += len(needle); s.words[at-1] == ' ' || s.words[at] == ' ' {
			hits[s.ids[literal]], at = 2, s.ends[literal]
		} else {
			hits[s.ids[literal]] = 1
		}
	}
}

// score adds to each record's score what the best place with each needle counts for.
// A record that lacks one gets 0.
func (x *Index) score(snapshot *rdfstore.Snapshot, needles [][]byte, scores []uint16) error {
	t, err := x.texts.Of(snapshot, func() (*texts, error) { return x.readTexts(snapshot), nil })
	if err != nil {
		return err
	}
	hits, best := make([]uint8, len(x.numbers)), make([]uint8, len(x.items))
	for _, needle := range needles {
		clear(hits)
		clear(best)
		for i := range t.shelves {
			t.shelves[i].mark(needle, hits)
		}
		// A heading is found by its own label, and by that of its authority.
		for _, ties := range [][]tie{x.labels, x.matches} {
			for _, t := range ties {
				hits[t.from] = max(hits[t.from], hits[t.to])
			}
		}
		for _, m := range x.mentions {
			best[m.record] = max(best[m.record], hits[m.value]*m.weight)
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
