package main

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// compareWorkbench times the grid's pages as the first request after a write, when the server has kept nothing,
// and beside that the same request made again.
func (b *bench) compareWorkbench() error {
	const runs = 9
	store, _, err := b.filled("ingest", b.records)
	if err != nil {
		return err
	}
	address, err := freeAddress()
	if err != nil {
		return err
	}
	command := exec.CommandContext(b.ctx, b.program, "serve", "--addr", address, "--store", b.path(store), "--log", "none")
	command.Env = append(os.Environ(), "BIFOLIUM_TOKEN="+workbenchToken)
	served, err := start(command, address)
	if err != nil {
		return err
	}
	defer served.stop()
	client := &workbenchClient{bench: b, root: "http://" + address + "/"}
	// The edit is followed to the grid that shows it, as a browser does.
	edited, err := median(runs, client.edit)
	if err != nil {
		return err
	}
	b.record("workbench: a cell edit, and the grid after it", "ms", edited.seconds*1000, "", 0)
	for _, page := range [][2]string{
		{"the grid", ""}, {"sorted by title", "sort=title"}, {"sorted by date", "sort=date"},
		{"the facet of subjects", "facet=subject"}, {"the facet of dates", "facet=date"}, {"the facet of titles", "facet=title"},
		{"filtered, with a facet", "is.type=Text&facet=creator"},
	} {
		show := func() (usage, error) { return client.send(http.MethodGet, gridPath+"?"+page[1], nil) }
		first, err := median(runs, func() (usage, error) {
			if _, err := client.editFrom("history"); err != nil {
				return usage{}, err
			}
			return show()
		})
		if err != nil {
			return err
		}
		again, err := median(runs, show)
		if err != nil {
			return err
		}
		b.record("workbench: "+page[0]+", after a write", "ms", first.seconds*1000, "again", again.seconds*1000)
	}
	return nil
}

const (
	workbenchToken = "benchmark"
	gridPath       = "source/records/records"
)

type workbenchClient struct {
	*bench
	root  string
	edits int
}

func (c *workbenchClient) edit() (usage, error) { return c.editFrom(gridPath) }

// editFrom adds a value to one record's field, and returns to a page.
func (c *workbenchClient) editFrom(page string) (usage, error) {
	c.edits++
	form := url.Values{"field-0": {"description"}, "new-0": {"Note " + strconv.Itoa(c.edits)}, "back": {page}}
	return c.send(http.MethodPost, "item/records/rec-0000042/edit", form)
}

func (c *workbenchClient) send(method, path string, form url.Values) (usage, error) {
	request, err := http.NewRequestWithContext(c.ctx, method, c.root+path, strings.NewReader(form.Encode()))
	if err != nil {
		return usage{}, err
	}
	request.Header.Set("Authorization", "Bearer "+workbenchToken)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	began := time.Now()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return usage{}, err
	}
	defer func() { _ = response.Body.Close() }() // It was only read.
	page, err := io.ReadAll(response.Body)
	isDone := method == http.MethodGet || strings.Contains(string(page), "Edited the description")
	if err == nil && (response.StatusCode != http.StatusOK || !isDone) {
		err = fmt.Errorf("%s %s: %s: %.300s", method, path, response.Status, page)
	}
	return usage{seconds: time.Since(began).Seconds()}, err
}
