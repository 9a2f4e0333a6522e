// Package oai is an OAI-PMH 2.0 provider of a catalog's records.
//
// It offers what an export would: the public fields of the records that meet their
// profiles, with pages and parts left to their parents. Each source is a set.
package oai

import (
	"encoding/xml"
	"errors"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/internal/weburi"
	"github.com/bifolium/bifolium/rdfstore"
)

const (
	namespace      = "http://www.openarchives.org/OAI/2.0/"
	schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"
	secondsLayout  = "2006-01-02T15:04:05Z"
	maxBody        = 1 << 20
)

// Provider answers for one store.
type Provider struct {
	Store *rdfstore.Store
	// Owner tells harvesters whose repository it is.
	Owner func(*records.Reader) (name, email string)
	// Authorised gives each linked heading its authority's label in place of the typed one.
	Authorised bool
	// Log is told when a harvest goes without records that are invalid in its format.
	Log *slog.Logger
}

// failure is one of the protocol's errors (§3.6), which travel with status 200.
type failure struct {
	Code    string `xml:"code,attr"`
	Message string `xml:",chardata"`
}

func (f *failure) Error() string { return f.Code + ": " + f.Message }

func badArgument(message string) error { return &failure{"badArgument", message} }

type response struct {
	XMLName        xml.Name `xml:"http://www.openarchives.org/OAI/2.0/ OAI-PMH"`
	Instance       string   `xml:"xmlns:xsi,attr"`
	SchemaLocation string   `xml:"xsi:schemaLocation,attr"`
	Date           string   `xml:"responseDate"`
	Request        struct {
		Arguments []xml.Attr `xml:",any,attr"`
		Address   string     `xml:",chardata"`
	} `xml:"request"`

	Error       *failure  `xml:"error"`
	Identify    *identity `xml:"Identify"`
	Formats     *listing  `xml:"ListMetadataFormats"`
	Sets        *listing  `xml:"ListSets"`
	Record      *listing  `xml:"GetRecord"`
	Identifiers *listing  `xml:"ListIdentifiers"`
	Records     *listing  `xml:"ListRecords"`
}

type identity struct {
	Name        string `xml:"repositoryName"`
	Address     string `xml:"baseURL"`
	Version     string `xml:"protocolVersion"`
	Email       string `xml:"adminEmail"`
	Earliest    string `xml:"earliestDatestamp"`
	Deleted     string `xml:"deletedRecord"`
	Granularity string `xml:"granularity"`
	Compression string `xml:"compression"`
}

type listing struct {
	Formats    []format    `xml:"metadataFormat"`
	Sets       []set       `xml:"set"`
	Headers    []header    `xml:"header"`
	Records    []record    `xml:"record"`
	Resumption *resumption `xml:"resumptionToken"`
}

type set struct {
	Spec string `xml:"setSpec"`
	Name string `xml:"setName"`
}

// Serve answers a harvester's request.
func (p *Provider) Serve(w http.ResponseWriter, r *http.Request) error {
	// A harvester begins its next harvest at this date, so it must not be later than the datestamps of
	// a write that this reply cannot see yet.
	date := p.Store.Settled()
	out := &response{
		Instance: schemaInstance, SchemaLocation: namespace + " " + namespace + "OAI-PMH.xsd", Date: stamp(date),
	}
	out.Request.Address = access.CallerOf(r).Root + "oai"
	reply.LimitBody(w, r, maxBody)
	err := badArgument("the arguments cannot be read")
	if r.ParseForm() == nil {
		err = checkArguments(r.Form)
	}
	if err == nil {
		err = p.Store.View(func(snapshot *rdfstore.Snapshot) error {
			return p.answer(out, records.NewReader(snapshot).For(records.Public), r.Form)
		})
	}
	if err != nil && !errors.As(err, &out.Error) {
		return err
	}
	// The arguments are repeated only if they are legal (§3.2).
	if out.Error == nil || out.Error.Code != "badVerb" && out.Error.Code != "badArgument" {
		for _, name := range slices.Sorted(maps.Keys(r.Form)) {
			if value := r.Form.Get(name); fitsSchema(name, value) {
				out.Request.Arguments = append(out.Request.Arguments, xml.Attr{Name: xml.Name{Local: name}, Value: value})
			}
		}
	}
	return reply.Stream(w, r, "text/xml", func(to io.Writer) error {
		_, _ = io.WriteString(to, xml.Header) // it is held back until more comes
		encoder := xml.NewEncoder(to)
		encoder.Indent("", " ")
		return encoder.Encode(out)
	})
}

var setSpecs = lazyregexp.New(`^[\w.!~*'()-]+(:[\w.!~*'()-]+)*$`)

// fitsSchema reports whether a reply that repeats an argument is valid.
func fitsSchema(name, value string) bool {
	switch name {
	case "metadataPrefix":
		return setSpecs.MatchString(value) && !strings.Contains(value, ":")
	case "set":
		return setSpecs.MatchString(value)
	case "identifier":
		return weburi.AnyURI(value) == value
	case "from", "until":
		return !strings.HasPrefix(value, "0000")
	}
	return true
}

// checkArguments holds a request to what its verb requires and allows (§4).
func checkArguments(arguments url.Values) error {
	selective := []string{"from", "until", "set", "resumptionToken"}
	rules, known := map[string]struct{ required, optional []string }{
		"Identify":            {},
		"ListMetadataFormats": {nil, []string{"identifier"}},
		"ListSets":            {nil, []string{"resumptionToken"}},
		"GetRecord":           {[]string{"identifier", "metadataPrefix"}, nil},
		"ListIdentifiers":     {[]string{"metadataPrefix"}, selective},
		"ListRecords":         {[]string{"metadataPrefix"}, selective},
	}[arguments.Get("verb")]
	if !known || len(arguments["verb"]) > 1 {
		return &failure{
			"badVerb", "give one verb: Identify, ListMetadataFormats, ListSets, GetRecord, ListIdentifiers or ListRecords",
		}
	}
	for name, values := range arguments {
		if name != "verb" && !slices.Contains(rules.required, name) && !slices.Contains(rules.optional, name) {
			return badArgument("this verb does not take the argument " + name)
		}
		if len(values) > 1 || values[0] == "" {
			return badArgument(name + " must have one value")
		}
	}
	if arguments.Has("resumptionToken") {
		if len(arguments) > 2 {
			return badArgument("a resumptionToken goes with the verb alone")
		}
		return nil
	}
	if slices.ContainsFunc(rules.required, func(name string) bool { return !arguments.Has(name) }) {
		return badArgument("this verb needs " + strings.Join(rules.required, " and "))
	}
	return nil
}

func (p *Provider) answer(out *response, c *records.Reader, arguments url.Values) (err error) {
	switch arguments.Get("verb") {
	case "Identify":
		out.Identify, err = p.identify(c, out.Request.Address)
	case "ListMetadataFormats":
		available := formats(c)
		if arguments.Has("identifier") {
			available, err = formatsOf(c, arguments.Get("identifier"))
		}
		if err == nil {
			out.Formats = &listing{Formats: available}
		}
	case "ListSets":
		if arguments.Has("resumptionToken") {
			return errBadToken
		}
		out.Sets, err = listSets(c)
	case "GetRecord":
		out.Record, err = p.getRecord(c, arguments.Get("identifier"), arguments.Get("metadataPrefix"))
	case "ListIdentifiers":
		out.Identifiers, err = p.list(c, arguments, false)
	case "ListRecords":
		out.Records, err = p.list(c, arguments, true)
	}
	return err
}

func (p *Provider) identify(c *records.Reader, address string) (*identity, error) {
	earliest := time.Now()
	for entry, err := range c.Entries("", "") {
		if err != nil {
			return nil, err
		}
		if entry.Modified.Before(earliest) {
			earliest = entry.Modified
		}
	}
	name, email := p.Owner(c)
	return &identity{
		Name: name, Address: address, Version: "2.0", Email: email, Earliest: stamp(earliest),
		Deleted: "persistent", Granularity: "YYYY-MM-DDThh:mm:ssZ", Compression: "gzip",
	}, nil
}

func listSets(c *records.Reader) (*listing, error) {
	sources, err := c.Sources()
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, &failure{"noSetHierarchy", "there are no sources yet"}
	}
	sets := &listing{}
	for _, source := range sources {
		sets.Sets = append(sets.Sets, set{SetSpec(source.Name), source.Name})
	}
	return sets, nil
}

func stamp(t time.Time) string { return t.UTC().Format(secondsLayout) }
