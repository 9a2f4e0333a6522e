package catalog

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/records"
)

// addRememberedFeed harvests the feed that the request's source came from.
func (p *preparation) addRememberedFeed(ctx context.Context) error {
	var source *records.Source
	err := p.read(func(reader *records.Reader) (err error) {
		source, err = reader.Source(p.request.Source)
		return err
	})
	if err != nil {
		return err
	}
	last, err := p.lastHarvest(source.Name)
	switch {
	case err != nil:
		return err
	case last.URL == "" && len(source.Files) > 0:
		return fmt.Errorf("the source %s has no feed to harvest; name a file to read, such as its last one, %s",
			source.Name, source.Files[len(source.Files)-1])
	case last.URL == "":
		return fmt.Errorf("the source %s has no feed to harvest; name a file to read", source.Name)
	}
	if len(p.request.OAISets) == 0 {
		p.request.OAISets = last.Sets
	}
	return p.addFeed(ctx, last.URL)
}

// addFeed harvests a feed into a folder, and makes a job of its pages.
func (p *preparation) addFeed(ctx context.Context, address string) error {
	feed, err := url.Parse(address)
	if err != nil {
		return fmt.Errorf("the feed's address cannot be read: %w", errors.Unwrap(err))
	}
	sets := slices.Concat(feed.Query()["set"], p.request.OAISets)
	job := p.job(strings.Join(append([]string{feed.Hostname()}, sets...), "-"))
	if job.Harvest != nil {
		return fmt.Errorf("two feeds would go into the source %s, but a source can harvest only one; "+
			"give each feed its own source, or name several sets of one feed", job.Source)
	}
	request := harvest.Request{
		URL: address, Sets: p.request.OAISets, Prefix: p.request.OAIPrefix, Everything: p.request.Sync,
		UserAgent: p.UserAgent, Notice: p.Notice, Client: p.request.Client,
	}
	if harvested := p.request.Harvested; harvested != nil {
		request.Progress = func(records, _ int) { harvested(records) }
	}
	if request.Previous, err = p.lastHarvest(job.Source); err != nil {
		return err
	}
	if p.request.OAIIdentifiers == KeepOAIIdentifiers {
		// The records that have not changed since the last harvest need their headers too.
		settings, err := p.settingsOf(job.Source)
		if err != nil {
			return err
		}
		request.Everything = request.Everything || !settings.KeepOAI
	}
	// A folder beside the store outlasts this request, so that a broken harvest can resume.
	folder := fmt.Sprintf("%s.harvest-%.6x", p.path, sha256.Sum256([]byte(job.Source)))
	if p.isScheduled {
		folder += "-scheduled" // A person may be harvesting the same source.
	}
	if p.request.DryRun {
		folder = filepath.Join(p.spool.Folder, filepath.Base(folder))
	}
	result, err := harvest.Run(ctx, folder, request)
	if harvest.IsMistake(err) {
		return err
	}
	if err != nil {
		return markedError{err, ErrHarvest}
	}
	for _, doubt := range result.Doubts {
		p.notice("warning: %s Records may be missing, so the next harvest asks for them again.", doubt)
	}
	job.MayLackRecords = len(result.Doubts) > 0
	if job.Sync && !result.Whole {
		job.Sync = false
		p.notice("warning: no record is removed for being missing, because the harvest may be incomplete")
	}
	p.harvests = append(p.harvests, folder)
	job.Feed = cmp.Or(result.State.URL, feed.Redacted())
	p.spool.SetLabel(result.Pages, job.Feed)
	job.Paths = append(job.Paths, result.Pages)
	job.Harvest, err = json.Marshal(result.State)
	return err
}

// settingsOf returns a source's settings, which are empty if there is no such source or no store.
func (c *Catalog) settingsOf(source string) (settings *records.Settings, err error) {
	if c.isMissing() {
		return new(records.Settings), nil
	}
	err = c.read(func(reader *records.Reader) (err error) {
		settings, err = reader.Settings(source)
		return err
	})
	return settings, err
}

func (c *Catalog) lastHarvest(source string) (state harvest.State, _ error) {
	settings, err := c.settingsOf(source)
	if err != nil || settings.Harvest == nil {
		return state, err
	}
	err = json.Unmarshal(settings.Harvest, &state)
	return state, err
}

// clearHarvests deletes the harvested pages, once the store has their records.
func (p *preparation) clearHarvests() {
	for _, folder := range p.harvests {
		_ = osfile.RemoveAll(folder)
	}
}
