package ingest

import (
	"cmp"
	"net/url"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/weburi"
	"github.com/bifolium/bifolium/mapping"
)

// putOrigin notes where a record was harvested, in a source that keeps its OAI identifiers. A record that
// comes again as it was keeps the date of its first harvest.
func (r *run) putOrigin(record *change.Record, a *arrival, isNewVersion bool) error {
	if !r.settings.KeepOAI || a.Origin == nil || len(a.Origin.Identifier) > maxID {
		return nil
	}
	r.origins++
	old, err := r.w.Origin(record.Key())
	if err != nil {
		return err
	}
	origin := *a.Origin
	origin.Identifier = weburi.AnyURI(origin.Identifier)
	origin.BaseURL = withoutSecrets(cmp.Or(origin.BaseURL, r.outcome.Feed))
	if !isNewVersion && origin.Identifier == old.Identifier && origin.Datestamp == old.Datestamp {
		return nil
	}
	return r.w.Put(records.TableOrigins, record.Key(), records.EncodeOrigin(&origin))
}

// withoutSecrets takes the login and the query out of an address that is to be published.
func withoutSecrets(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return (&url.URL{Scheme: parsed.Scheme, Host: parsed.Host, Path: parsed.Path, RawPath: parsed.RawPath}).String()
}

// settleOrigins forgets the origins of a source that no longer keeps its OAI identifiers, and warns of
// an input that has none to keep.
func (r *run) settleOrigins() error {
	if !r.settings.KeepOAI {
		return r.w.DeleteRows(records.TableOrigins, records.Prefix(r.source.Name))
	}
	if r.origins == 0 && len(r.order) > 0 {
		r.warn(mapping.Finding{
			Rule: "oai-identifiers-missing",
			Message: "The source is set to keep its OAI identifiers, but none of these records has one, " +
				"because they have no OAI-PMH header.",
			Advice: "Harvest the feed, or add its saved responses.",
		})
	}
	return nil
}
