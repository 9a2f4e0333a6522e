package describe

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/rdf"
)

// Order remembers in what order a record gave the values of its repeated fields.
// Triples have no order, but the first title or author means something to a reader.
//
// It is a mark of three bytes for each such value: a hash of property and value.
type Order string

const markSize = 3

// mark leaves out the base, so that an order outlasts a change of base.
func mark(base, property string, value rdf.Term) [markSize]byte {
	text := value.Value()
	if value.IsIRI() {
		text = strings.TrimPrefix(text, base)
	}
	hash := xxhash.Sum64String(property)*31 + xxhash.Sum64String(text)
	return [markSize]byte{byte(hash >> 40), byte(hash >> 48), byte(hash >> 56)}
}

// OrderOf returns the order of the values in some triples of a store with a base. It does
// not depend on the order of the properties.
func OrderOf(base string, triples []rdf.Quad) Order {
	repeated := repeatedIn(triples)
	slices.SortStableFunc(repeated, func(a, b *rdf.Quad) int {
		if order := strings.Compare(a.Subject.Value(), b.Subject.Value()); order != 0 {
			return order
		}
		return strings.Compare(a.Predicate.Value(), b.Predicate.Value())
	})
	marks := make([]byte, 0, markSize*len(repeated))
	for _, triple := range repeated {
		m := mark(base, triple.Predicate.Value(), triple.Object)
		marks = append(marks, m[:]...)
	}
	return Order(marks)
}

// repeatedIn returns the triples whose subject has several values for their property. Of very many
// triples it returns all, rather than compare them.
func repeatedIn(triples []rdf.Quad) (repeated []*rdf.Quad) {
	const mostCompared = 64
	var hasSibling uint64
	if len(triples) <= mostCompared {
		var properties [mostCompared]string
		for i := range triples {
			properties[i] = triples[i].Predicate.Value()
			if properties[i] == rdf.RDFType {
				continue
			}
			for j := i - 1; j >= 0; j-- {
				if haveSameEnd(properties[j], properties[i]) && properties[j] == properties[i] &&
					triples[j].Subject == triples[i].Subject {
					hasSibling |= 1<<i | 1<<j
					break
				}
			}
		}
	}
	for i := range triples {
		if hasSibling>>i&1 == 1 || len(triples) > mostCompared && triples[i].Predicate.Value() != rdf.RDFType {
			repeated = append(repeated, &triples[i])
		}
	}
	return repeated
}

// haveSameEnd tells most IRIs apart more quickly than ==, which begins with their namespaces.
func haveSameEnd(a, b string) bool {
	return len(a) == len(b) && (a == "" || a[len(a)-1] == b[len(a)-1])
}

// Marks is a set of a record's own triples, as a hash of four bytes for each.
type Marks string

const tripleMarkSize = 4

func tripleMark(base string, triple rdf.Quad) string {
	_, fragment, _ := strings.Cut(triple.Subject.Value(), "#")
	text := fragment + " " + triple.Predicate.Value() + " " + strings.TrimPrefix(triple.Object.Value(), base)
	return string(binary.BigEndian.AppendUint32(nil, uint32(xxhash.Sum64String(text))))
}

// MarksOf returns the set of some triples of a store with a base.
func MarksOf(base string, triples []rdf.Quad) Marks {
	var marks strings.Builder
	for _, triple := range triples {
		marks.WriteString(tripleMark(base, triple))
	}
	return Marks(marks.String())
}

// Has reports whether the set has a triple.
func (m Marks) Has(base string, triple rdf.Quad) bool {
	if m == "" {
		return false
	}
	wanted := Marks(tripleMark(base, triple))
	for ; len(m) >= tripleMarkSize; m = m[tripleMarkSize:] {
		if m[:tripleMarkSize] == wanted {
			return true
		}
	}
	return false
}

// place returns a value's place in the order. One that is not in it comes last.
func (o Order) place(base, property string, value rdf.Term) int {
	m := mark(base, property, value)
	for from := 0; ; {
		i := strings.Index(string(o[from:]), string(m[:]))
		if i < 0 {
			return len(o)
		}
		if from += i; from%markSize == 0 {
			return from
		}
		from++
	}
}

// sort puts a property's values in order, and the rest by their text, so that the
// outcome does not depend on the history of the store.
func (o Order) sort(base, property string, values []Value) {
	if len(values) < 2 {
		return
	}
	for i := range values {
		values[i].place = o.place(base, property, values[i].Term)
	}
	slices.SortFunc(values, func(a, b Value) int {
		if a.place != b.place {
			return cmp.Compare(a.place, b.place)
		}
		return rdf.Compare(a.Term, b.Term)
	})
	for i := range values {
		values[i].place = 0
	}
}
