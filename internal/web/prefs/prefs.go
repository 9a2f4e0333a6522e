// Package prefs gives names and types to the preferences that the pages keep in a store.
package prefs

import (
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/sparql/saved"
)

// Prefs is what the staff of a library have said of it.
type Prefs struct {
	Institution, Email string
	// Aggregator is the name of the profile that new sources get, and Hub that of the hub that passes records on.
	Aggregator, Hub string
	// Remotes are the addresses that a server on the user's own computer may fetch from.
	Remotes []string
	Queries []saved.Query
}

// The names in the store, which a later release must go on reading.
const (
	nameInstitution = "institution"
	nameEmail       = "email"
	nameAggregator  = "aggregator"
	nameHub         = "hub"
	nameRemotes     = "addresses to fetch from"
	queryPrefix     = "query "
)

// Read returns a store's preferences.
func Read(c *records.Reader) Prefs {
	values := c.Preferences()
	p := Prefs{
		Institution: values[nameInstitution], Email: values[nameEmail], Aggregator: values[nameAggregator],
		Hub: values[nameHub], Remotes: strings.Fields(values[nameRemotes]),
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if name, isQuery := strings.CutPrefix(key, queryPrefix); isQuery {
			p.Queries = append(p.Queries, saved.Query{Name: name, Text: values[key]})
		}
	}
	return p
}

// Values returns all but the queries, as a catalog takes them.
func (p Prefs) Values() map[string]string {
	return map[string]string{
		nameInstitution: p.Institution, nameEmail: p.Email, nameAggregator: p.Aggregator,
		nameHub: p.Hub, nameRemotes: strings.Join(p.Remotes, "\n"),
	}
}

// QueryValues returns one saved query as a catalog takes it. An empty text deletes the query.
func QueryValues(name, text string) map[string]string {
	return map[string]string{queryPrefix + name: text}
}
