package oai

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records"
)

// pageSize is how many records or headers one reply holds.
const pageSize = 250

var errBadToken = &failure{"badResumptionToken", "this repository did not give that token"}

type header struct {
	Status     string `xml:"status,attr,omitempty"`
	Identifier string `xml:"identifier"`
	Datestamp  string `xml:"datestamp"`
	Set        string `xml:"setSpec"`
}

type record struct {
	Header   header    `xml:"header"`
	Metadata *metadata `xml:"metadata"`
	About    *about    `xml:"about"`
}

type metadata struct {
	XML []byte `xml:",innerxml"`
}

type resumption struct {
	Size   int    `xml:"completeListSize,attr,omitempty"`
	Cursor int    `xml:"cursor,attr"`
	Token  string `xml:",chardata"`
}

// SetSpec spells a source's name in the few characters that a set may have (§2.6).
// Any other byte becomes a tilde and two hexadecimal digits.
func SetSpec(source string) string {
	var spec strings.Builder
	for _, c := range []byte(source) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_' || c == '.' {
			spec.WriteByte(c)
		} else {
			fmt.Fprintf(&spec, "~%02X", c)
		}
	}
	return spec.String()
}

// sourceOf reverses SetSpec. A set that it cannot have made gives a name that no source has.
func sourceOf(spec string) string {
	source, err := url.PathUnescape(strings.ReplaceAll(spec, "~", "%"))
	if err != nil || SetSpec(source) != spec {
		return "\x00"
	}
	return source
}

// offer is a record that the feed has, or of whose deletion it tells.
type offer struct {
	*records.Entry
	identifier string
	time       time.Time
	deleted    bool
}

// offersOf returns what the feed has for a record: nothing if no harvester can have had it, and a
// deletion for each identifier that it has lost, as through a change of base. A record that has become a
// page of another counts as deleted.
func offersOf(c *records.Reader, namings records.Namings, entry *records.Entry) (offers []*offer, _ error) {
	if entry == nil || entry.HeldBack() && !entry.Withdrawn() {
		return nil, nil
	}
	isPart, err := c.IsPart(entry)
	if isPart && !entry.StoodAlone || err != nil {
		return nil, err
	}
	for _, kept := range append(slices.Clip(entry.FormerIDs), entry.KeptID) {
		deleted := kept != entry.KeptID || isPart || entry.Withdrawn()
		switch {
		case kept == "":
			offers = append(offers, offersByIRI(c, namings, entry, deleted)...)
		case c.KeeperOf(kept) == entry.Key():
			offers = append(offers, &offer{entry, kept, entry.Modified, deleted})
		}
	}
	return offers, nil
}

// offersByIRI returns what the feed has under a record's IRI, and under the IRIs that it had before.
func offersByIRI(c *records.Reader, namings records.Namings, entry *records.Entry, deleted bool) (offers []*offer) {
	for _, retired := range namings.Retired(entry, func(naming records.Naming) records.Base { return naming.OAI }) {
		offers = append(offers, &offer{entry, retired.Base.Item(entry.Source, entry.ID), retired.Time, true})
	}
	offers = append(offers, &offer{entry, namings.Present().OAI.Item(entry.Source, entry.ID), entry.Modified, deleted})
	// An IRI may live on as a kept identifier, if the records were harvested from another store with this base.
	return slices.DeleteFunc(offers, func(o *offer) bool { return o.deleted && c.KeeperOf(o.identifier) != "" })
}

func find(c *records.Reader, identifier string) (*offer, error) {
	namings, err := c.Namings()
	if err != nil {
		return nil, err
	}
	type candidate struct{ key, identifier string }
	var candidates []candidate
	if keeper := c.KeeperOf(identifier); keeper != "" {
		candidates = append(candidates, candidate{keeper, identifier})
	}
	for _, naming := range namings {
		if source, id, ok := naming.OAI.ParseItem(identifier); ok && !strings.Contains(identifier, "#") {
			candidates = append(candidates, candidate{records.Key(source, id), naming.OAI.Item(source, id)})
		}
	}
	for _, wanted := range candidates {
		entry, err := c.Entry(records.SplitKey(wanted.key))
		if err != nil {
			return nil, err
		}
		offers, err := offersOf(c, namings, entry)
		if err != nil {
			return nil, err
		}
		for _, offered := range offers {
			if offered.identifier == wanted.identifier {
				return offered, nil
			}
		}
	}
	return nil, &failure{"idDoesNotExist", "the feed has no such record; ListIdentifiers lists those that it has"}
}

func (o *offer) header() header {
	h := header{Identifier: o.identifier, Datestamp: stamp(o.time), Set: SetSpec(o.Source)}
	if o.deleted {
		h.Status = "deleted"
	}
	return h
}

func (p *Provider) addRecord(l *listing, c *records.Reader, o *offer, f format) error {
	if o.deleted {
		l.Records = append(l.Records, record{Header: o.header()})
		return nil
	}
	whole, err := export.Whole(c, o.Entry)
	if err != nil {
		return err
	}
	if p.Authorised {
		whole.Record = export.Authorised(whole.Record)
	}
	provenance, err := provenanceOf(c, o.Entry)
	l.Records = append(l.Records, record{o.header(), &metadata{f.write(f, whole)}, provenance})
	return err
}

func (p *Provider) getRecord(c *records.Reader, identifier, prefix string) (*listing, error) {
	offered, err := find(c, identifier)
	if err != nil {
		return nil, err
	}
	f, err := formatNamed(c, prefix)
	if err != nil {
		return nil, err
	}
	faults, err := f.faultsOf(c, offered)
	if err != nil {
		return nil, err
	}
	if faults != nil {
		return nil, &failure{
			"cannotDisseminateFormat", "the record would not be valid in " + prefix + ". " + strings.Join(faults, " "),
		}
	}
	one := &listing{}
	return one, p.addRecord(one, c, offered, f)
}

// harvest is what a harvester asked for, and how far it has got. A token is this
// and nothing else, so tokens never expire and outlive the server. Records come in
// order of key, so writes meanwhile make none of the others slip between pages.
type harvest struct {
	Prefix string `json:"p"`
	Source string `json:"s,omitempty"`
	// From and Until are seconds since 1970, both included.
	From  int64 `json:"f"`
	Until int64 `json:"u"`
	// Next is the key of the first record still to come.
	Next   []byte `json:"n"`
	Cursor int    `json:"c"`
	Size   int    `json:"z"`
}

func (h harvest) token() string {
	text, _ := json.Marshal(h) // it has only strings and numbers
	return base64.RawURLEncoding.EncodeToString(text)
}

func parseHarvest(arguments url.Values) (h harvest, err error) {
	if token := arguments.Get("resumptionToken"); token != "" {
		text, err := base64.RawURLEncoding.DecodeString(token)
		if err != nil || json.Unmarshal(text, &h) != nil || len(h.Next) == 0 || h.Cursor <= 0 {
			return h, errBadToken
		}
		return h, nil
	}
	from, until := arguments.Get("from"), arguments.Get("until")
	if from != "" && until != "" && len(from) != len(until) {
		return h, badArgument("from and until must both be days, or both times")
	}
	h = harvest{Prefix: arguments.Get("metadataPrefix"), Source: sourceOf(arguments.Get("set"))}
	if h.From, err = parseBound(cmp.Or(from, "0001-01-01"), "T00:00:00Z"); err != nil {
		return h, err
	}
	if h.Until, err = parseBound(cmp.Or(until, "9999-12-31"), "T23:59:59Z"); err == nil && h.From > h.Until {
		err = badArgument("from is later than until")
	}
	return h, err
}

func parseBound(text, timeOfDay string) (int64, error) {
	if len(text) == len(time.DateOnly) {
		text += timeOfDay
	}
	t, err := time.Parse(secondsLayout, text)
	if err != nil || len(text) != len(secondsLayout) {
		return 0, badArgument("write a date as 2026-01-31, or a time as 2026-01-31T09:30:00Z")
	}
	return t.Unix(), nil
}

// offers returns the records that are still to come.
func (h harvest) offers(c *records.Reader) iter.Seq2[*offer, error] {
	return func(yield func(*offer, error) bool) {
		namings, err := c.Namings()
		if err != nil {
			yield(nil, err)
			return
		}
		isWanted := func(t time.Time) bool { return h.From <= t.Unix() && t.Unix() <= h.Until }
		for entry, err := range c.Entries(h.Source, string(h.Next)) {
			var offers []*offer
			if err == nil && (isWanted(entry.Modified) || len(namings) > 1) {
				offers, err = offersOf(c, namings, entry)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			for _, offered := range offers {
				if isWanted(offered.time) && !yield(offered, nil) {
					return
				}
			}
		}
	}
}

// validOffers is offers without the records that are invalid in a format, which it counts in omitted.
// A harvest of changes is told that they are deleted, since it may have a copy from when they were valid.
func (h harvest) validOffers(c *records.Reader, f format, omitted *int) iter.Seq2[*offer, error] {
	isOfChanges := h.From > time.Time{}.Unix()
	return func(yield func(*offer, error) bool) {
		for offered, err := range h.offers(c) {
			var faults []string
			if err == nil {
				faults, err = f.faultsOf(c, offered)
			}
			if faults != nil {
				*omitted++
				offered.deleted = true
			}
			if (faults == nil || isOfChanges) && !yield(offered, err) {
				return
			}
		}
	}
}

// page returns the next records, and the token that follows them if the list is in parts. The token
// has the size of the list only if that is wanted.
func (h harvest) page(all iter.Seq2[*offer, error], wantsSize bool) (offers []*offer, _ *resumption, _ error) {
	next, remaining := h, 0
	for offered, err := range all {
		if err != nil {
			return nil, nil, err
		}
		remaining++
		// A token names a record, so a page does not end among the offers of one.
		switch isFull := len(offers) >= pageSize && offers[len(offers)-1].Entry != offered.Entry; {
		case !isFull:
			offers = append(offers, offered)
		case remaining == len(offers)+1:
			next.Next = []byte(offered.Key())
		}
		// Only the first page counts the whole list.
		if remaining > len(offers) && (h.Cursor > 0 || !wantsSize) {
			break
		}
	}
	next.Cursor = h.Cursor + len(offers)
	if wantsSize {
		next.Size = max(h.Size, h.Cursor+remaining)
	}
	switch {
	case remaining == 0:
		return nil, nil, &failure{"noRecordsMatch", "no record fits the request"}
	case remaining > len(offers):
		return offers, &resumption{Size: next.Size, Cursor: h.Cursor, Token: next.token()}, nil
	case h.Cursor > 0:
		return offers, &resumption{Size: next.Cursor, Cursor: h.Cursor}, nil
	}
	return offers, nil, nil
}

func (p *Provider) list(c *records.Reader, arguments url.Values, withMetadata bool) (*listing, error) {
	h, err := parseHarvest(arguments)
	if err != nil {
		return nil, err
	}
	f, err := formatNamed(c, h.Prefix)
	if err != nil {
		return nil, err
	}
	// To count the valid records of a format that has faults would mean reading them all.
	omitted := 0
	offers, resume, err := h.page(h.validOffers(c, f, &omitted), f.faults == nil)
	if omitted > 0 {
		p.Log.Warn("a harvester went without records that are invalid in its format; the page /feed says why",
			"format", f.Prefix, "records", omitted)
	}
	if err != nil {
		return nil, err
	}
	page := &listing{Resumption: resume}
	for _, offered := range offers {
		if !withMetadata {
			page.Headers = append(page.Headers, offered.header())
		} else if err := p.addRecord(page, c, offered, f); err != nil {
			return nil, err
		}
	}
	return page, nil
}
