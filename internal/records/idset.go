package records

import (
	"math/bits"

	"github.com/bifolium/bifolium/rdfstore"
)

// IDSet is a bit for each id, in pages that are made as they are needed.
type IDSet []*idPage

type idPage [idsInPage / 64]uint64

const idsInPage = 1 << 13

// Has reports whether the set has an id.
func (s IDSet) Has(id rdfstore.ID) bool {
	n := int(id / idsInPage)
	return n < len(s) && s[n] != nil && s[n][id%idsInPage/64]>>(id%64)&1 == 1
}

// Add adds an id, and reports whether the id is new to the set.
func (s *IDSet) Add(id rdfstore.ID) bool {
	if s.Has(id) {
		return false
	}
	n := int(id / idsInPage)
	if missing := n + 1 - len(*s); missing > 0 {
		*s = append(*s, make(IDSet, missing)...)
	}
	if (*s)[n] == nil {
		(*s)[n] = new(idPage)
	}
	(*s)[n][id%idsInPage/64] |= 1 << (id % 64)
	return true
}

// List returns the ids in ascending order.
func (s IDSet) List() (ids []rdfstore.ID) {
	for n, page := range s {
		for i := 0; page != nil && i < len(page); i++ {
			for word := page[i]; word != 0; word &= word - 1 {
				ids = append(ids, rdfstore.ID(n*idsInPage+i*64+bits.TrailingZeros64(word)))
			}
		}
	}
	return ids
}
