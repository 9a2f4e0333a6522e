package pages

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// feedAddress returns the address on a form, if the server may fetch from it.
func (s *Site) feedAddress(text string) (*url.URL, error) {
	address, err := url.Parse(webAddress(strings.TrimSpace(text)))
	switch {
	case err != nil || address.Host == "":
		return nil, reply.Errorf(http.StatusBadRequest, "a feed's address should be like https://library.example.org/oai")
	case s.MayFetch(address):
		return address, nil
	case s.IsPersonal:
		return nil, reply.Errorf(http.StatusForbidden,
			"Bifolium fetches only from addresses that you have allowed; add this one under Settings, and try again")
	}
	return nil, reply.Errorf(http.StatusForbidden,
		"this server may not fetch from that address; ask whoever runs it to allow the address")
}

// feedClient follows a redirect only to an address that a form could have given.
func (s *Site) feedClient() *http.Client {
	const mostRedirects = 10
	return &http.Client{CheckRedirect: func(request *http.Request, earlier []*http.Request) error {
		if len(earlier) == mostRedirects {
			return errors.New("the feed redirects in a circle")
		}
		if !s.MayFetch(request.URL) {
			return fmt.Errorf("the feed has moved to %s, which is %w", request.URL.Redacted(), harvest.ErrNotAllowed)
		}
		return nil
	}}
}

type feedChoiceData struct {
	Address, Source, Profile string
	Sets                     []harvest.Set
	Profiles                 []*profile.Profile
}

// chooseSets asks a feed for its sets.
func (s *Site) chooseSets(v visit) (*page, error) {
	address, err := s.feedAddress(v.FormValue("address"))
	if err != nil {
		return nil, err
	}
	data := feedChoiceData{Address: address.String(), Source: address.Hostname(), Profile: s.prefs().Aggregator}
	request := harvest.Request{URL: data.Address, UserAgent: s.Catalog.UserAgent, Client: s.feedClient()}
	sets, waiting, err := computation[[]harvest.Set]{
		cache: &s.feedSets, key: data.Address, title: "Asking the feed for its sets",
		work: func(ctx context.Context, _ *jobs.Job) ([]harvest.Set, error) { return harvest.ListSets(ctx, request) },
	}.result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	for n := 2; s.hasSource(data.Source); n++ {
		data.Source = fmt.Sprintf("%s-%d", address.Hostname(), n)
	}
	data.Sets = sets
	data.Profiles, err = s.Profiles(v.Context())
	return &page{Template: "addfeed", Section: "add", Help: "adding-a-feed", Title: "Harvest a feed", Data: data}, err
}

// harvestFeed has no preview, which would fetch the whole feed twice. The form offers to hide the source instead.
func (s *Site) harvestFeed(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	address, err := s.feedAddress(f.Get("address"))
	if err != nil {
		return nil, err
	}
	if f.text("source") == "" || s.hasSource(f.text("source")) {
		return nil, reply.Errorf(http.StatusBadRequest,
			"give the source a name that no other has; to harvest a source again, use its Manage tab")
	}
	plan, err := s.planAdd(v.Context(), addChoices{Source: f.text("source"), Profile: f.Get("profile")})
	if err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	request := catalog.IngestRequest{
		Inputs: []catalog.Input{{Path: address.String()}}, Source: plan.Source, Base: string(plan.newBase),
		Mapping: catalog.Mapping{Profile: plan.Profile}, OAISets: f.Values["set"], Hidden: f.Has("hidden"),
		Every: f.Get("every"),
	}
	if f.Has("keep_ids") {
		request.OAIIdentifiers = catalog.KeepOAIIdentifiers
	}
	return s.start(v, task{
		Title: "Harvest a feed", Back: "add", After: "records?source=" + url.QueryEscape(plan.Source), do: s.harvest(request),
	})
}

func (s *Site) harvest(request catalog.IngestRequest) doing {
	return func(ctx context.Context, write catalog.Write, job *jobs.Job) (outcome, error) {
		request := request
		request.Write, request.Client = write, s.feedClient()
		request.Harvested = func(count int) { job.Step(report.Plural(count, "record") + " fetched") }
		result, err := s.Catalog.Ingest(ctx, request)
		return outcome{Written: result.Written}, err
	}
}
