// Package refine offers the loaded vocabularies to OpenRefine and its like, by the
// Reconciliation Service API 0.2.
//
// A type is a vocabulary, such as "lcsh", or a kind of heading, such as "PersonalName".
package refine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
)

const (
	maxBody = 1 << 20
	// mostQueries is the most in one batch, and mostCandidates the most for each.
	mostQueries, mostCandidates = 100, 50
)

// Service answers from the vocabularies in one folder.
type Service struct{ Name, Folder string }

type named struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

type candidate struct {
	named
	Description string  `json:"description"`
	Score       float64 `json:"score"`
	Match       bool    `json:"match"`
	Types       []named `json:"type"`
}

type result struct {
	Result []candidate `json:"result"`
}

type query struct {
	Query      string     `json:"query"`
	Type       typeList   `json:"type"`
	Limit      int        `json:"limit"`
	Properties []property `json:"properties"`
}

// typeList is written as one string or as a list.
type typeList []string

func (l *typeList) UnmarshalJSON(text []byte) error {
	var one string
	if json.Unmarshal(text, &one) == nil {
		*l = typeList{one}
		return nil
	}
	return json.Unmarshal(text, (*[]string)(l))
}

// Serve sends the manifest, answers a batch of queries, extends headings with data, or completes a prefix.
func (s Service) Serve(w http.ResponseWriter, r *http.Request) error {
	reply.LimitBody(w, r, maxBody)
	if err := r.ParseForm(); err != nil {
		return reply.Errorf(http.StatusBadRequest, "the form cannot be read: %w", err)
	}
	return s.withSet(func(set *authority.Set) (err error) {
		var answer any
		switch {
		case r.Form.Has("queries"):
			answer, err = matchAll(r.Context(), set, r.Form.Get("queries"))
		case r.Form.Has("extend"):
			answer, err = extend(r.Context(), set, r.Form.Get("extend"))
		case r.Form.Has("prefix"):
			answer, err = suggest(r.Context(), set, r.Form)
		default:
			answer = s.manifest(set, access.CallerOf(r).Root)
		}
		if err != nil {
			return err
		}
		return sendJSON(w, r, answer)
	})
}

func (s Service) withSet(work func(*authority.Set) error) error {
	set, err := authority.Open(s.Folder)
	if err != nil {
		return err
	}
	return errors.Join(work(set), set.Close())
}

func sendJSON(w http.ResponseWriter, r *http.Request, answer any) error {
	text, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	return reply.Bytes(w, r, "application/json", text)
}

func (s Service) manifest(set *authority.Set, root string) map[string]any {
	types := []named{}
	for _, vocabulary := range set.Vocabularies() {
		types = append(types, named{vocabulary.Name, vocabulary.Title})
	}
	at := func(path string) map[string]string {
		return map[string]string{"service_url": root, "service_path": "reconcile/" + path}
	}
	return map[string]any{
		"versions": []string{"0.2"}, "name": s.Name + " authorities", "defaultTypes": types, "batchSize": mostQueries / 2,
		// An id is a heading's whole URI.
		"identifierSpace": "http://www.ietf.org/rfc/rfc3986", "schemaSpace": ontologies.SKOSConcept,
		"view": map[string]string{"url": root + "reconcile/view?id={{id}}"},
		"preview": map[string]any{
			"url": root + "reconcile/preview?id={{id}}", "width": previewWidth, "height": previewHeight,
		},
		"suggest": map[string]any{"entity": at("suggest"), "property": at("suggest/property")},
		"extend":  map[string]any{"propose_properties": at("properties")},
	}
}

func matchAll(ctx context.Context, set *authority.Set, batch string) (map[string]result, error) {
	var queries map[string]query
	if err := json.Unmarshal([]byte(batch), &queries); err != nil {
		return nil, reply.Errorf(http.StatusBadRequest, `queries must be JSON such as {"q0":{"query":"Floods"}}: %w`, err)
	}
	if len(queries) > mostQueries {
		return nil, reply.Errorf(http.StatusRequestEntityTooLarge,
			"a batch may hold %d queries, and this holds %d", mostQueries, len(queries))
	}
	results := map[string]result{}
	for key, q := range queries {
		found, err := match(ctx, set, q)
		if err != nil {
			return nil, err
		}
		results[key] = found
	}
	return results, nil
}

func suggest(ctx context.Context, set *authority.Set, form url.Values) (result, error) {
	const offered = 10
	skip, _ := strconv.Atoi(form.Get("cursor")) // anything else is the start
	skip = min(max(skip, 0), mostCandidates)
	found, err := match(ctx, set, query{Query: form.Get("prefix"), Type: form["type"], Limit: skip + offered})
	return result{found.Result[min(skip, len(found.Result)):]}, err
}

func match(ctx context.Context, set *authority.Set, q query) (result, error) {
	asked := authority.Query{Term: q.Query, Limit: min(max(q.Limit, 0), mostCandidates)}
	for _, name := range q.Type {
		if slices.Contains(authority.Types(), authority.Type(name)) {
			asked.Type = cmp.Or(asked.Type, authority.Type(name))
		} else if name != "" && name != ontologies.SKOSConcept {
			asked.Vocabularies = append(asked.Vocabularies, name)
		}
	}
	if err := addEvidence(&asked, q.Properties); err != nil {
		return result{}, err
	}
	found, err := set.Match(ctx, asked)
	candidates := []candidate{}
	for i, c := range found.Candidates {
		types := []named{}
		for _, vocabulary := range set.Vocabularies() {
			if vocabulary.Name == c.Vocabulary {
				types = append(types, named{vocabulary.Name, vocabulary.Title})
			}
		}
		if c.Type != "" {
			types = append(types, named{string(c.Type), string(c.Type)})
		}
		// OpenRefine's facets expect scores up to 100.
		candidates = append(candidates, candidate{
			named: named{c.URI, c.Label}, Description: c.Reason, Score: math.Round(100 * c.Score), Types: types,
			Match: i == 0 && found.Status == authority.Matched && !c.Broader,
		})
	}
	return result{candidates}, err
}
