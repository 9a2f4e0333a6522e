package rdf

// Quad is a triple and the graph that holds it. A zero Graph is the unnamed
// graph, so a Quad also serves as a plain triple.
type Quad struct {
	Subject, Predicate, Object, Graph Term
}

// String returns the quad as a line of N-Quads, without the line end.
func (q Quad) String() string { return string(q.Append(nil)) }

// Append appends the quad to dst as a line of N-Quads, without the line end.
func (q Quad) Append(dst []byte) []byte {
	dst = append(q.Subject.Append(dst), ' ')
	dst = append(q.Predicate.Append(dst), ' ')
	dst = append(q.Object.Append(dst), ' ')
	if !q.Graph.IsZero() {
		dst = append(q.Graph.Append(dst), ' ')
	}
	return append(dst, '.')
}

// CompareQuads orders quads by graph, subject, predicate and object, each by
// [Compare].
func CompareQuads(a, b Quad) int {
	if order := Compare(a.Graph, b.Graph); order != 0 {
		return order
	}
	if order := Compare(a.Subject, b.Subject); order != 0 {
		return order
	}
	if order := Compare(a.Predicate, b.Predicate); order != 0 {
		return order
	}
	return Compare(a.Object, b.Object)
}
