package protocol

import (
	"cmp"
	"io"
	"iter"
	"net/http"
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

const (
	sd      = "http://www.w3.org/ns/sparql-service-description#"
	formats = "http://www.w3.org/ns/formats/"
)

// describe sends the service description, or sends a browser to the editor.
func (e *Endpoint) describe(w http.ResponseWriter, r *http.Request) error {
	caller := access.CallerOf(r)
	offers := append(GraphOffers(), reply.Offer{Name: "html", MediaType: "text/html"})
	offer, err := reply.Negotiate(w, r, r.URL.Query().Get("format"), offers)
	if err != nil {
		return err
	}
	if offer.Name == "html" {
		http.Redirect(w, r, caller.Path+"query", http.StatusSeeOther)
		return nil
	}
	return e.Store.View(func(snapshot *rdfstore.Snapshot) error {
		triples := e.description(caller.Root+"sparql", caller.Reader(snapshot).Snapshot)
		return SendTriples(w, r, offer, snapshot, slices.Values(triples))
	})
}

func (e *Endpoint) description(address string, visible *rdfstore.Snapshot) (triples []rdf.Quad) {
	say := func(subject rdf.Term, property string, objects ...rdf.Term) {
		for _, object := range objects {
			triples = append(triples, rdf.Quad{Subject: subject, Predicate: rdf.IRI(property), Object: object})
		}
	}
	service, dataset, union := rdf.IRI(address+"#service"), rdf.IRI(address+"#dataset"), rdf.IRI(address+"#default")
	say(service, rdf.RDFType, rdf.IRI(sd+"Service"))
	say(service, sd+"endpoint", rdf.IRI(address))
	say(service, sd+"supportedLanguage", rdf.IRI(sd+"SPARQL11Query"), rdf.IRI(sd+"SPARQL11Update"))
	for _, name := range []string{
		"SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV", "Turtle", "N-Triples",
		"JSON-LD", "RDF_XML",
	} {
		say(service, sd+"resultFormat", rdf.IRI(formats+name))
	}
	say(service, sd+"feature", rdf.IRI(sd+"EmptyGraphs"))
	if !e.Options.NoUnion {
		say(service, sd+"feature", rdf.IRI(sd+"UnionDefaultGraph"))
	}
	if e.Options.Remote.Allow != nil {
		say(service, sd+"feature", rdf.IRI(sd+"BasicFederatedQuery"))
	}
	say(service, sd+"extensionFunction", rdf.IRI(sparql.Keywords))
	say(service, sd+"defaultDataset", dataset)
	say(dataset, rdf.RDFType, rdf.IRI(sd+"Dataset"))
	say(dataset, sd+"defaultGraph", union)
	say(union, rdf.RDFType, rdf.IRI(sd+"Graph"))
	// Clients fetch the description before every query, so it must stay small. The
	// standard does not ask that the list be whole.
	const mostGraphs = 200
	graphs := visible.Graphs()
	for i, graph := range graphs[:min(len(graphs), mostGraphs)] {
		if name := visible.Term(graph); name.IsIRI() {
			node := rdf.Blank("graph" + strconv.Itoa(i))
			say(dataset, sd+"namedGraph", node)
			say(node, sd+"name", name)
		}
	}
	return triples
}

// SendTriples streams triples read from a snapshot, in one of the GraphOffers.
func SendTriples(
	w http.ResponseWriter, r *http.Request, offer reply.Offer, from *rdfstore.Snapshot, triples iter.Seq[rdf.Quad],
) error {
	prefixes := ontologies.Prefixes()
	return reply.Stream(w, r, offer.MediaType, func(to io.Writer) error {
		writer := syntax.Syntax(offer.Name).NewWriter(to, prefixes)
		for triple := range triples {
			triple.Graph = rdf.Term{}
			if err := cmp.Or(writer.Write(triple), r.Context().Err()); err != nil {
				return err
			}
		}
		if err := from.Err(); err != nil {
			return err
		}
		return writer.Close()
	})
}
