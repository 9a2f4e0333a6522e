package plan

import (
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// statistics answers from the store's counts and from small samples, so that
// planning takes no longer on a large store than on a small one.
type statistics struct {
	snapshot *rdfstore.Snapshot
	quads    float64
	spreads  map[rdfstore.ID]spread
}

// spread is the number of different subjects and objects of a predicate.
type spread struct{ subjects, objects float64 }

func (s *statistics) count(order rdfstore.Order, quad rdfstore.Key, n int) float64 {
	return float64(s.snapshot.Estimate(order, order.Arrange(quad), n))
}

func (s *statistics) total() float64 {
	if s.quads == 0 {
		s.quads = max(1, s.count(rdfstore.SPOG, rdfstore.Key{}, 0))
	}
	return s.quads
}

// triple estimates a pattern's matches, and its variables' different values.
func (s *statistics) triple(triple *algebra.Triple, graph algebra.Node) (count float64, values map[algebra.Var]float64) {
	var quad rdfstore.Key
	for i, term := range [...]rdf.Term{triple.Subject.Term, triple.Predicate.Term, triple.Object.Term, graph.Term} {
		if !term.IsZero() {
			if quad[i], _ = s.snapshot.Lookup(term); quad[i] == 0 {
				return 0, nil
			}
		}
	}
	count = s.matches(quad)
	const typicalPredicates, typicalDescription, typicalMentions = 50, 8, 4
	values = map[algebra.Var]float64{triple.Predicate.Var: typicalPredicates}
	switch {
	case quad[0] != 0 || quad[2] != 0:
	case quad[1] != 0:
		spread := s.spread(quad[1])
		values[triple.Subject.Var], values[triple.Object.Var] = spread.subjects, spread.objects
	default:
		values[triple.Subject.Var], values[triple.Object.Var] = count/typicalDescription, count/typicalMentions
	}
	if quad[3] != 0 {
		count = min(count, max(1, count*s.count(rdfstore.GSPO, quad, 1)/s.total()))
	}
	return count, values
}

func (s *statistics) matches(quad rdfstore.Key) float64 {
	switch subject, predicate, object := quad[0] != 0, quad[1] != 0, quad[2] != 0; {
	case subject && object:
		return min(1, s.count(rdfstore.OSPG, quad, 2))
	case subject && predicate:
		return s.count(rdfstore.SPOG, quad, 2)
	case subject:
		return s.count(rdfstore.SPOG, quad, 1)
	case predicate && object:
		return s.count(rdfstore.POSG, quad, 2)
	case predicate:
		return s.count(rdfstore.PSOG, quad, 1)
	case object:
		return s.count(rdfstore.OSPG, quad, 1)
	}
	return s.total()
}

// sample returns a predicate's first quads.
func (s *statistics) sample(predicate rdfstore.ID) []rdfstore.Key {
	sample := make([]rdfstore.Key, 0, 64)
	for quad := range s.snapshot.Match(rdfstore.Key{1: predicate}) {
		if sample = append(sample, quad); len(sample) == cap(sample) {
			break
		}
	}
	return sample
}

// spread judges by a sample. A value that n quads share is n times
// as likely to be drawn as a unique one, so each counts for 1/n of a value.
func (s *statistics) spread(predicate rdfstore.ID) spread {
	const objectsTried = 6
	if known, ok := s.spreads[predicate]; ok {
		return known
	}
	sample := s.sample(predicate)
	var result spread
	count := s.count(rdfstore.PSOG, rdfstore.Key{1: predicate}, 1)
	for i, quad := range sample {
		if i == 0 || quad[0] != sample[i-1][0] {
			result.subjects += count / float64(len(sample))
		}
	}
	tried := min(objectsTried, len(sample))
	for i := range tried {
		result.objects += count / float64(tried) / max(1, s.count(rdfstore.POSG, sample[i*len(sample)/tried], 2))
	}
	if s.spreads == nil {
		s.spreads = map[rdfstore.ID]spread{}
	}
	s.spreads[predicate] = result
	return result
}

// links counts the quads that a path may step along.
func (s *statistics) links(path *algebra.Path) (count float64) {
	switch path.Op {
	case algebra.NegatedSet:
		return s.total()
	case algebra.Link:
		if predicate, known := s.snapshot.Lookup(path.Predicates[0]); known {
			return s.matches(rdfstore.Key{1: predicate})
		}
	default:
		for _, part := range path.Parts {
			count += s.links(part)
		}
	}
	return count
}
