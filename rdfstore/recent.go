package rdfstore

import "encoding/binary"

// recentIRIs remembers the ids of the IRIs that a transaction was last given. Most IRIs are properties,
// classes, or nodes of the record at hand, and here they are found without being encoded and hashed.
// It keeps copies, as an IRI may be part of a much longer string.
type recentIRIs [1 << recentBits]recentIRI

const recentBits = 9

type recentIRI struct {
	id     ID
	length uint8
	text   [119]byte
}

// slot returns the one place that an IRI can have, or nil if the IRI is too short or too long to be kept.
// It goes by length and end, as IRIs mostly begin alike.
func (r *recentIRIs) slot(iri string) *recentIRI {
	const endLength, scatter = 8, 0x9E3779B97F4A7C15
	if len(iri) < endLength || len(iri) > len(r[0].text) {
		return nil
	}
	end := binary.BigEndian.Uint64([]byte(iri[len(iri)-endLength:]))
	return &r[(end*scatter+uint64(len(iri)))*scatter>>(64-recentBits)]
}

func (r *recentIRI) holds(iri string) bool { return string(r.text[:r.length]) == iri }

func (r *recentIRI) set(iri string, id ID) {
	r.id, r.length = id, uint8(copy(r.text[:], iri))
}
