package pages

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/oai"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/shapes/profiles"
)

// destination is something that records can be delivered to.
type destination struct {
	option
	// Profile is "" for each source's own, and Format is the usual one.
	Profile, Format string
}

// fileFormat is a format of export that is one file.
type fileFormat struct {
	option
	extension, mediaType string
}

func fileFormats() []fileFormat {
	return []fileFormat{
		{option{"dpla", "DPLA’s JSON"}, ".jsonl", "application/x-ndjson"},
		{option{"edm", "Europeana’s EDM"}, ".zip", "application/zip"},
		{option{"mods", "MODS"}, ".xml", "application/xml"},
		{option{"jsonld", "JSON-LD"}, ".jsonld", "application/ld+json"},
		{option{"turtle", "Turtle"}, ".ttl", "text/turtle"},
		{option{"xlsx", "Excel"}, ".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"},
		{option{"csv", "CSV"}, ".csv", "text/csv"},
	}
}

// destinations lists the aggregators, then the other profiles, and then the plain formats.
func (s *Site) destinations(ctx context.Context) ([]destination, error) {
	all := []destination{{option{"dpla", "DPLA"}, "dpla", "dpla"}, {option{"europeana", "Europeana"}, "europeana", "edm"}}
	listed, err := s.Profiles(ctx)
	for _, p := range listed {
		if p.Name != "dpla" && p.Name != "europeana" && p.Name != profiles.Default {
			all = append(all, destination{option{p.Name, p.Title()}, p.Name, "mods"})
		}
	}
	return append(all,
		destination{option{"jsonld", "JSON-LD"}, "", "jsonld"},
		destination{option{"excel", "Excel, for editing"}, "", "xlsx"},
	), err
}

// delivery is what an address asks to deliver.
type delivery struct {
	To      destination
	Format  fileFormat
	Request catalog.ExportRequest
	// Choices lists every destination.
	Choices []destination
}

// IsSheet reports whether the file is for editing, and so has the records that need it most.
func (d delivery) IsSheet() bool { return d.Format.Value == "xlsx" || d.Format.Value == "csv" }

func (s *Site) deliveryOf(v visit) (d delivery, err error) {
	parameters, p := v.URL.Query(), s.prefs()
	if d.Choices, err = s.destinations(v.Context()); err != nil {
		return d, err
	}
	named := func(name string) int {
		return slices.IndexFunc(d.Choices, func(each destination) bool { return each.Value == name })
	}
	to := named(cmp.Or(parameters.Get("to"), d.Choices[max(named(p.Aggregator), 0)].Value))
	if to < 0 {
		return d, reply.Errorf(http.StatusNotFound, "records cannot be delivered to %q", parameters.Get("to"))
	}
	d.To = d.Choices[to]
	name, formats := cmp.Or(parameters.Get("format"), d.To.Format), fileFormats()
	format := slices.IndexFunc(formats, func(each fileFormat) bool { return each.Value == name })
	if format < 0 {
		return d, reply.Errorf(http.StatusNotFound, "there is no format %q", name)
	}
	d.Format = formats[format]
	d.Request = catalog.ExportRequest{
		Format: name, Source: parameters.Get("source"), Profile: d.To.Profile, All: d.IsSheet(),
		SplitSubjects: parameters.Has("split"), Authorised: parameters.Has("authorised"),
	}
	if slices.Contains([]string{"dpla", "edm", "mods"}, name) {
		d.Request.Hub = p.Hub
	}
	if d.Request.Source != "" && !s.hasSource(d.Request.Source) {
		return d, reply.Errorf(http.StatusNotFound, "there is no source %q", d.Request.Source)
	}
	return d, nil
}

// readiness is what an export would hold.
type readiness struct {
	catalog.ExportResult
	// Sample is its first record.
	Sample string
}

type deliverData struct {
	delivery
	readiness
	Formats      []fileFormat
	ChosenFormat string
	Sources      []*records.Source
	Blockers     []blocker
	// Unchecked are the sources whose own profile, which the feed goes by, is not the destination's.
	Unchecked      []string
	Download       string
	Feed, Set      string
	IsFeedOnlyHere bool
}

// blocker is a rule that holds records back, with a link to fix them in each source that has findings under it.
type blocker struct {
	Message string
	Count   int
	Fixes   []link
}

func (s *Site) showDeliver(v visit) (*page, error) {
	d, err := s.deliveryOf(v)
	if err != nil {
		return nil, err
	}
	parameters := v.URL.Query()
	parameters.Set("to", d.To.Value)
	data := &deliverData{
		delivery: d, Formats: fileFormats(), ChosenFormat: parameters.Get("format"),
		Download: s.Path + "deliver/download" + changed(parameters, "cancel"),
		Feed:     v.Root + "oai", Set: oai.SetSpec(d.Request.Source), IsFeedOnlyHere: isLocal(v.Root),
	}
	if data.Sources, err = s.sources(); err != nil {
		return nil, err
	}
	var waiting *page
	data.readiness, waiting, err = computation[readiness]{
		cache: &s.readiness, key: fmt.Sprint(d.Request), title: "Checking which records are ready",
		work: func(ctx context.Context, _ *jobs.Job) (readiness, error) { return s.tryExport(ctx, d.Request) },
	}.result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	s.addBlockers(data)
	return &page{Template: "deliver", Section: "deliver", Help: "delivering", Title: "Deliver", Data: data}, nil
}

func (s *Site) tryExport(ctx context.Context, request catalog.ExportRequest) (ready readiness, err error) {
	const longestSample = 20_000
	request.To = io.Discard
	request.First = func(document []byte) {
		var indented bytes.Buffer
		if json.Indent(&indented, document, "", "  ") == nil {
			document = indented.Bytes()
		}
		ready.Sample = clip(string(document), longestSample)
	}
	if request.Format == "xlsx" {
		request.Format = "csv" // It has the same records, and is quicker.
	}
	ready.ExportResult, err = s.Catalog.Export(ctx, request)
	return ready, err
}

func (s *Site) addBlockers(data *deliverData) {
	for message, count := range data.Reasons {
		data.Blockers = append(data.Blockers, blocker{Message: message, Count: count})
	}
	slices.SortFunc(data.Blockers, func(a, b blocker) int {
		return cmp.Or(b.Count-a.Count, strings.Compare(a.Message, b.Message))
	})
	for _, source := range data.Sources {
		if data.Request.Source != "" && source.Name != data.Request.Source {
			continue
		}
		if data.To.Profile != "" && source.Profile != data.To.Profile {
			data.Unchecked = append(data.Unchecked, source.Name)
		}
		for position, rule := range source.Rules {
			i := slices.IndexFunc(data.Blockers, func(b blocker) bool { return b.Message == rule.Message })
			if i >= 0 && rule.Count > 0 {
				data.Blockers[i].Fixes = append(data.Blockers[i].Fixes, link{source.Name, s.Path + fixPath(source.Name, position)})
			}
		}
	}
}

// isLocal reports whether a web address is one that only this computer or its own network can reach.
func isLocal(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil {
		return true
	}
	host := parsed.Hostname()
	if ip, err := netip.ParseAddr(host); err == nil {
		return !ip.IsGlobalUnicast() || ip.IsPrivate()
	}
	return !strings.Contains(host, ".") || strings.HasSuffix(host, ".local") || strings.HasSuffix(host, ".localhost")
}

// sendExport streams the file, so the browser's own list of downloads shows its progress and can cancel it.
func (s *Site) sendExport(v visit) (*page, error) {
	d, err := s.deliveryOf(v)
	if err != nil {
		return nil, err
	}
	name := cmp.Or(d.Request.Source, "records")
	if d.To.Profile != "" {
		name += "-" + d.To.Value
	}
	return v.download(name+d.Format.extension, d.Format.mediaType, func(to io.Writer) error {
		d.Request.To = to
		_, err := s.Catalog.Export(v.Context(), d.Request)
		return err
	})
}
