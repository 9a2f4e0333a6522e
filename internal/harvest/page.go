package harvest

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/lazyregexp"
)

// page is one response. It is searched and not parsed, because a record that is
// not well formed must cost only itself, and not the rest of the harvest.
type page []byte

var (
	opening = lazyregexp.New(`<\?xml\s|<(\w+:)?OAI-PMH[\s>]`)
	root    = lazyregexp.New(`<(\w+:)?OAI-PMH[\s>]`)
)

// newPage cuts away what a server's scripts print before and after the XML.
func newPage(body []byte) (page, error) {
	if !root.Match(body) {
		return nil, errors.New("the answer is not OAI-PMH; check that this is the feed's base URL, which often ends in /oai")
	}
	end := bytes.LastIndex(body, []byte("OAI-PMH>"))
	if end < root.FindIndex(body)[1] {
		return nil, passing{error: errors.New("the response is cut short")}
	}
	p := page(body[opening.FindIndex(body)[0] : end+len("OAI-PMH>")])
	if head := p[:min(len(p), 8192)]; !bytes.Contains(head, []byte("ListRecords>")) {
		for _, e := range head.elements("error") {
			return p, &protocolError{e.Code, strings.TrimSpace(e.Text)}
		}
	}
	return p, nil
}

// protocolError is an error of OAI-PMH §3.6.
type protocolError struct{ code, text string }

func (e *protocolError) Error() string {
	return fmt.Sprintf("the feed answered %q: %q", e.code, e.text)
}

func isCode(err error, code string) bool {
	e, ok := errors.AsType[*protocolError](err)
	return ok && e.code == code
}

// element has what is wanted of any of the protocol's small elements.
type element struct {
	Text       string `xml:",chardata"`
	Code       string `xml:"code,attr"`
	Size       string `xml:"completeListSize,attr"`
	Status     string `xml:"status,attr"`
	Identifier string `xml:"identifier"`
	Datestamp  string `xml:"datestamp"`
	Prefix     string `xml:"metadataPrefix"`
	Namespace  string `xml:"metadataNamespace"`
	Spec       string `xml:"setSpec"`
	Name       string `xml:"setName"`
	// at is where the element begins in its page.
	at int
}

// longestElement bounds the reading of any one of them.
const longestElement = 16 << 10

// elements returns those with a name, whatever their prefix.
func (p page) elements(name string) (found []element) {
	for at := 0; ; {
		length := bytes.Index(p[at:], []byte(name))
		if length < 0 {
			return found
		}
		start := at + length
		at = start + len(name)
		before := p[max(start-20, 0):start]
		if bytes.HasSuffix(before, []byte(":")) {
			before = bytes.TrimRightFunc(before[:len(before)-1], func(r rune) bool { return r != '<' && r != '/' && r > ' ' })
		}
		if !bytes.HasSuffix(before, []byte("<")) || at == len(p) || !strings.ContainsRune(" \t\r\n/>", rune(p[at])) {
			continue
		}
		e := element{at: bytes.LastIndexByte(p[:start], '<')}
		decoder := xml.NewDecoder(bytes.NewReader(p[e.at:min(at+longestElement, len(p))]))
		decoder.Strict = false
		_ = decoder.Decode(&e) // What was read before a fault is all there is.
		found = append(found, e)
	}
}

// headers returns those of the page's records.
func (p page) headers() (headers []element) {
	for _, header := range p.elements("header") {
		if header.Identifier = strings.TrimSpace(header.Identifier); header.Identifier != "" {
			headers = append(headers, header)
		}
	}
	return headers
}

func (p page) text(name string) string {
	for _, e := range p.elements(name) {
		return strings.TrimSpace(e.Text)
	}
	return ""
}

type list struct {
	records, total int
	token          string
	// signature stands for the page's identifiers.
	signature uint64
}

func readList(p page) (l list) {
	digest := xxhash.New()
	for _, header := range p.headers() {
		l.records++
		_, _ = digest.WriteString(header.Identifier + "\n") // It never fails.
	}
	l.signature = digest.Sum64()
	if tokens := p.elements("resumptionToken"); len(tokens) > 0 {
		last := tokens[len(tokens)-1]
		l.token = strings.TrimSpace(last.Text)
		l.total, _ = strconv.Atoi(last.Size) // It is optional.
	}
	return l
}

type identity struct {
	// now is the feed's time in its own granularity, or "" if it gives none.
	now              string
	reportsDeletions bool
}

func (c *client) identify(ctx context.Context) (identity, error) {
	p, err := c.fetch(ctx, url.Values{"verb": {"Identify"}})
	if _, isProtocol := errors.AsType[*protocolError](err); err != nil && !isProtocol {
		return identity{}, err
	}
	i := identity{reportsDeletions: p.text("deletedRecord") != "no"}
	if now, err := time.Parse(time.RFC3339, p.text("responseDate")); err == nil {
		// Every feed must take days; seconds only if it says so (§3.3.2).
		if i.now = now.UTC().Format(time.DateOnly); strings.Contains(p.text("granularity"), "hh") {
			i.now = now.UTC().Format(time.RFC3339)
		}
	}
	return i, nil
}

// plainPrefix names the format that every feed must offer for every record (§3.4).
const plainPrefix = "oai_dc"

// formats returns the prefixes of the formats that we read, the richest first.
func (c *client) formats(ctx context.Context) (prefixes []string, err error) {
	p, err := c.fetch(ctx, url.Values{"verb": {"ListMetadataFormats"}})
	if _, isProtocol := errors.AsType[*protocolError](err); err != nil && !isProtocol {
		return nil, err
	}
	offered := p.elements("metadataFormat")
	for _, richest := range []struct {
		namespace string
		prefixes  []string
	}{
		{"loc.gov/mods", []string{"mods", "oai_mods"}},
		{"loc.gov/marc21", []string{"marc21", "marcxml"}},
		{"europeana.eu/schemas/edm", []string{"edm"}},
		{"xmlschemas/qdc", []string{"oai_qdc", "qdc", "oai_dcterms", "dcq"}},
		{"xmlns/dspace/dim", []string{"dim"}},
		{"lido-schema.org", []string{"lido"}},
		{"schema.datacite.org", []string{"datacite", "oai_datacite"}},
	} {
		for _, format := range offered {
			prefix := strings.TrimSpace(format.Prefix)
			if strings.Contains(strings.ToLower(format.Namespace), richest.namespace) || slices.Contains(richest.prefixes, strings.ToLower(prefix)) {
				prefixes = append(prefixes, prefix)
			}
		}
	}
	return append(prefixes, plainPrefix), nil
}
