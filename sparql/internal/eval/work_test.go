package eval

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/plan"
	"github.com/bifolium/bifolium/sparql/internal/syntax"
)

// TestProbesInAnyOrder checks a range against a plain scan, through stepping,
// seeking backwards and being read into memory.
func TestProbesInAnyOrder(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(7, 0))}
	withQuads(t, g.quads(20_000, 300), func(snapshot *rdfstore.Snapshot) {
		query, err := syntax.ParseQuery("ASK {}", prefixes)
		must(t, err)
		m := New(snapshot, query, nil, Options{Budget: 1 << 30})
		link := m.canonical(rdf.IRI("x:q"))
		want := map[id]map[id]bool{}
		for quad := range snapshot.Match(rdfstore.Key{predicate: link}) {
			if want[quad[object]] == nil {
				want[quad[object]] = map[id]bool{}
			}
			want[quad[object]][quad[subject]] = true
		}
		l := m.newLookup(shape{sample: rdfstore.Key{0, link, 1}, varying: [4]bool{object: true}})
		must(t, m.during(t.Context(), func() error {
			var target id = 2
			for range 5000 {
				if target += id(g.IntN(3)); g.IntN(4) == 0 {
					target = id(2 + g.IntN(320))
				}
				found := 0
				l.each(rdfstore.Key{0, link, target}, func(quad rdfstore.Key) {
					if found++; !want[target][quad[subject]] {
						t.Fatalf("%v is not a match for %d", quad, target)
					}
				})
				if found != len(want[target]) {
					t.Fatalf("%d has %d matches, want %d", target, found, len(want[target]))
				}
			}
			return nil
		}))
		if !l.inMemory {
			t.Error("the range was never read into memory")
		}
	})
}

// TestWorkStaysSmall counts the solutions that pass through all the steps of
// queries that should touch only a little of the store.
func TestWorkStaysSmall(t *testing.T) {
	var quads []rdf.Quad
	for i := range 20_000 {
		item, source := rdf.IRI(fmt.Sprint("x:item", i)), rdf.IRI(fmt.Sprint("x:source", i/1000))
		for property, value := range map[string]rdf.Term{
			"x:type": rdf.IRI("x:Record"), "x:id": rdf.String(fmt.Sprint(i)), "x:parent": rdf.IRI(fmt.Sprint("x:item", i/2)),
		} {
			quads = append(quads, rdf.Quad{Subject: item, Predicate: rdf.IRI(property), Object: value, Graph: source})
		}
	}
	withQuads(t, quads, func(snapshot *rdfstore.Snapshot) {
		for text := range strings.Lines(`SELECT * { ?s :type :Record ; ?p ?o ; :id "742" }
			SELECT * { ?s :type :Record OPTIONAL { ?s :parent ?p } ?s :id ?id FILTER (?id IN ("1", "742")) }
			SELECT * { ?s :parent* ?top ; :id "742" MINUS { ?top :id "0" } }
			SELECT * { GRAPH ?g { ?s :type ?t OPTIONAL { ?s :parent ?p } } ?s :id "742" }
			SELECT * { { ?s :type ?o } UNION { ?s :parent ?o } VALUES ?s { :item742 } }
			SELECT * { BIND (IRI(CONCAT("x:item", "742")) AS ?s) ?s ?p ?o }
			SELECT * { ?s :id "742" ; :type ?t FILTER EXISTS { ?other :type ?t FILTER (?other != ?s) } }
			SELECT * { { SELECT ?a { ?s :id ?a } LIMIT 40 } { SELECT ?b { ?t :id ?b } LIMIT 40 } FILTER (LCASE(?a) = STR(?b)) }
			SELECT * { ?s ?p ?o FILTER (STR(?s) = "x:item742") }
			SELECT * { ?s :type ?t ; :id ?id BIND (STR(?id) AS ?text) FILTER (?text IN ("1", "742")) }
			SELECT * { ?s :id "742" OPTIONAL { SELECT ?s (COUNT(*) AS ?n) { ?child :parent ?s } GROUP BY ?s } }
			SELECT DISTINCT ?p { ?s ?p ?o }
			SELECT (COUNT(DISTINCT ?g) AS ?n) { GRAPH ?g { ?s ?p ?o } }
			SELECT * { ?s :id ?id } OFFSET 19990
			SELECT ?t (COUNT(?s) AS ?n) { ?s :type ?t } GROUP BY ?t
			SELECT DISTINCT ?s ?id { ?s :type :Record ; :id ?id } LIMIT 10`) {
			query, err := syntax.ParseQuery(text, prefixes)
			must(t, err)
			m := New(snapshot, query, nil, Options{Budget: 1 << 30})
			steps, err := m.Explain(t.Context(), nil, rdf.Term.String)
			must(t, err)
			if work := m.work(); work == 0 || work > 1000 {
				t.Errorf("%s made %d solutions:\n%s", text, work, steps)
			}
		}
	})
}

// TestOffsetSkipsExactly compares pages with the whole answer, with and without
// hidden graphs and triples that are in several graphs.
func TestOffsetSkipsExactly(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(3, 0))}
	several := g.quads(3000, 30)
	single := slices.Clone(several)
	for i := range single {
		single[i].Graph = rdf.IRI("x:g1")
	}
	for _, quads := range [][]rdf.Quad{single, several} {
		withQuads(t, quads, func(all *rdfstore.Snapshot) {
			for _, snapshot := range []*rdfstore.Snapshot{all, all.Restrict(func(name rdf.Term) bool { return name == rdf.IRI("x:g1") })} {
				for _, pattern := range []string{"?s ?p ?o", "?s :q ?o", "GRAPH :g1 { ?s ?p ?o }", "GRAPH ?g { ?s :p ?o }"} {
					for _, offset := range []int{1, 127, 128, 300, 700, 5000} {
						query, err := syntax.ParseQuery(fmt.Sprintf("SELECT * { %s } OFFSET %d LIMIT 200", pattern, offset), prefixes)
						must(t, err)
						skipping := New(snapshot, query, nil, Options{Budget: 1 << 30})
						want := answerOf(t, New(snapshot, query, nil, Options{Budget: 1 << 30, Disabled: plan.Skipping}))
						first, again := answerOf(t, skipping), answerOf(t, skipping)
						if !slices.Equal(first, want) || !slices.Equal(again, want) {
							t.Errorf("%s differs at the offset %d", pattern, offset)
						}
					}
				}
			}
		})
	}
}

// TestCountingEarlyIsExact has runs of every length up to several blocks, with and without hidden graphs
// and triples that are in several graphs.
func TestCountingEarlyIsExact(t *testing.T) {
	for _, graphs := range []int{1, 3} {
		var quads []rdf.Quad
		for i := range 6000 {
			class := rdf.IRI(fmt.Sprint("x:class", bits.Len(uint(i%3000))))
			in := rdf.IRI(fmt.Sprint("x:g", 1+i%7%graphs))
			quads = append(quads,
				rdf.Quad{Subject: rdf.IRI(fmt.Sprint("x:item", i%4500)), Predicate: rdf.IRI("x:type"), Object: class, Graph: in},
				rdf.Quad{Subject: class, Predicate: rdf.IRI("x:label"), Object: rdf.String(fmt.Sprint(i % 2)), Graph: in})
		}
		withQuads(t, quads, func(all *rdfstore.Snapshot) {
			first := all.Restrict(func(name rdf.Term) bool { return name == rdf.IRI("x:g1") })
			for text := range strings.Lines(`SELECT ?t (COUNT(?s) AS ?n) { ?s :type ?t } GROUP BY ?t
				SELECT ?s (COUNT(?t) AS ?n) (COUNT(?unbound) AS ?none) { ?s :type ?t } GROUP BY ?s
				SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p
				SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g
				SELECT ?t (COUNT(*) AS ?n) { GRAPH :g1 { ?s :type ?t } } GROUP BY ?t
				SELECT ?t (COUNT(?s) AS ?n) { ?s :type ?t FILTER (?t != :class11) } GROUP BY ?t
				SELECT ?l (COUNT(?s) AS ?n) { ?s :type ?t . ?t :label ?l } GROUP BY ?l
				SELECT (COUNT(*) AS ?n) { ?s :type :class11 }
				SELECT (COUNT(*) AS ?n) { ?s :type :nothing }
				SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`) {
				query, err := syntax.ParseQuery(text, prefixes)
				must(t, err)
				for _, snapshot := range []*rdfstore.Snapshot{all, first} {
					counting := New(snapshot, query, nil, Options{Budget: 1 << 30, Disabled: plan.JoinOrder})
					want := answerOf(t, New(snapshot, query, nil, Options{Budget: 1 << 30, Disabled: plan.Counting}))
					slices.Sort(want)
					for range 2 {
						if got := slices.Sorted(slices.Values(answerOf(t, counting))); !slices.Equal(got, want) {
							t.Errorf("in %d graphs, %s gives %.20q, want %.20q", graphs, text, got, want)
						}
					}
				}
			}
		})
	}
}

// TestWorkStaysLinear counts the solutions of queries whose parts are tied by
// equal or computed values, and would be square if they met pair by pair.
func TestWorkStaysLinear(t *testing.T) {
	const items = 1000
	var quads []rdf.Quad
	for i := range items {
		for property, value := range map[string]rdf.Term{
			"x:type": rdf.IRI("x:Record"), "x:id": rdf.String(fmt.Sprint(i)), "x:parent": rdf.IRI(fmt.Sprint("x:item", i/2)),
		} {
			quads = append(quads, rdf.Quad{Subject: rdf.IRI(fmt.Sprint("x:item", i)), Predicate: rdf.IRI(property), Object: value})
		}
	}
	withQuads(t, quads, func(snapshot *rdfstore.Snapshot) {
		for text := range strings.Lines(`?a :id ?x OPTIONAL { ?b :id ?y FILTER (LCASE(?x) = LCASE(?y)) }
			?a :id ?x FILTER NOT EXISTS { ?b :id ?y FILTER (?x = ?y && ?a != ?b) }
			?a :id ?x ; :type ?t FILTER EXISTS { ?b :type ?t ; :id ?y FILTER (?x = ?y) }
			?a :id ?x BIND (LCASE(?x) AS ?k) FILTER EXISTS { ?b :id|:label ?y FILTER (STR(?y) = ?k) }
			?a :id ?x . ?b :id ?y OPTIONAL { ?a :parent ?p } FILTER (?x = ?y)
			?a :id ?x ; :type ?t . ?b :id ?y ; :type ?t FILTER (STR(?x) = STR(?y))
			?a :id ?x BIND (LCASE(?x) AS ?k) ?b :id ?y BIND (LCASE(?y) AS ?l) FILTER (?k = ?l)
			{ SELECT (LCASE(?x) AS ?k) { ?a :id ?x } } { SELECT (LCASE(?y) AS ?l) { ?b :id ?y } } FILTER (?k = ?l)
			?a :id ?x BIND (IRI(CONCAT("x:item", ?x)) AS ?b) ?b :type ?t
			?a :id ?x BIND (IRI(CONCAT("x:item", ?x)) AS ?b) ?b :parent/:id ?y
			?a :id ?x BIND (STR(?x) AS ?y) OPTIONAL { ?b :type ?t ; :id ?y }
			?a :id ?x BIND (STR(?x) AS ?y) FILTER NOT EXISTS { ?b :type ?t ; :id ?y FILTER (?a != ?b) }
			?a :id ?x OPTIONAL { ?b :id ?y BIND (STR(?y) AS ?x) }
			?a :id ?x . ?b :id ?y BIND (STR(?y) AS ?k) BIND (UCASE(?k) AS ?l) FILTER (LCASE(?l) = ?x)
			?a :id ?x OPTIONAL { { SELECT (LCASE(?y) AS ?k) { ?b :id ?y } } FILTER (?k = ?x) }
			?a :type ?t OPTIONAL { ?a :id ?x FILTER (STRENDS(?x, "1")) } OPTIONAL { ?b :id ?x . ?a :parent ?b }
			?a :id ?x ; :type ?t FILTER NOT EXISTS { ?b :type ?t ; :id ?y FILTER (?a != ?b && STRLEN(?y) > STRLEN(?x) + 2) }
			?a :id ?x FILTER EXISTS { ?b :id ?y FILTER (?y >= ?x) }
			?a :id ?x OPTIONAL { ?a :parent ?p } ?p :parent/:id ?y`) {
			query, err := syntax.ParseQuery("SELECT * {"+text+"}", prefixes)
			must(t, err)
			m := New(snapshot, query, nil, Options{Budget: 1 << 30})
			steps, err := m.Explain(t.Context(), nil, rdf.Term.String)
			must(t, err)
			if rows, work := m.observed[m.plan.Steps[len(m.plan.Steps)-1]].rows, m.work(); rows != items || work > 20*items {
				t.Errorf("%s gave %d rows from %d solutions:\n%s", text, rows, work, steps)
			}
		}
	})
}

// work counts the solutions that have passed through all the steps.
func (m *Machine) work() (solutions int64) {
	for _, seen := range m.observed {
		solutions += seen.rows
	}
	return solutions
}
