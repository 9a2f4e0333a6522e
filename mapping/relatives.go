package mapping

import (
	"encoding/binary"
	"iter"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
)

// relatives is a list with an item for every record of an input. Most inputs turn out not to need
// it, so the items are packed: they then take a tenth of the memory, and none of the collector's time.
type relatives struct {
	packed []byte
	// ties is by place in the list.
	ties   map[int]*ties
	length int
	// labels are what many items have in common, and numbers gives their places.
	labels  []relativeLabel
	numbers map[relativeLabel]int
}

// relativeLabel is a record's format and whether it declares its id, or else a candidate's key and rule.
type relativeLabel struct {
	text     string
	declared bool
	rule     *crosswalk.Rule
}

func (l *relatives) add(r relative) {
	if l.numbers == nil {
		l.numbers, l.ties = map[relativeLabel]int{}, map[int]*ties{}
	}
	if r.ties != nil {
		l.ties[l.length] = r.ties
	}
	l.length++
	l.addLabel(relativeLabel{text: r.format, declared: r.declared})
	for _, text := range [...]string{r.oai, r.given, r.contentID} {
		l.addText(text)
	}
	l.addNumber(len(r.candidates))
	for _, c := range r.candidates {
		l.addLabel(relativeLabel{text: c.key, rule: c.rule})
		l.addText(c.text)
	}
}

func (l *relatives) addNumber(n int) { l.packed = binary.AppendUvarint(l.packed, uint64(n)) }

func (l *relatives) addText(text string) {
	l.addNumber(len(text))
	l.packed = append(l.packed, text...)
}

func (l *relatives) addLabel(label relativeLabel) {
	number, known := l.numbers[label]
	if !known {
		number = len(l.labels)
		l.numbers[label], l.labels = number, append(l.labels, label)
	}
	l.addNumber(number)
}

// all returns the items with their places.
func (l *relatives) all() iter.Seq2[int, relative] {
	return func(yield func(int, relative) bool) {
		rest := l.packed
		number := func() int {
			n, length := binary.Uvarint(rest)
			rest = rest[length:]
			return int(n)
		}
		text := func() string {
			length := number()
			taken := rest[:length]
			rest = rest[length:]
			return string(taken)
		}
		for i := range l.length {
			label := l.labels[number()]
			r := relative{format: label.text, declared: label.declared, ties: l.ties[i]}
			r.oai, r.given, r.contentID = text(), text(), text()
			for range number() {
				label := l.labels[number()]
				r.candidates = append(r.candidates, idCandidate{label.rule, label.text, text()})
			}
			if !yield(i, r) {
				return
			}
		}
	}
}
