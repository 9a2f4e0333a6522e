package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Options says what a run covers.
type Options struct {
	// Source limits it to the headings of one source.
	Source string
	change.Options
}

// Report says where the headings stand after a run. The first count is the sum of
// the next six.
type Report struct {
	Headings int `json:"headings"`
	Linked   int `json:"linked"`
	InParts  int `json:"parts"`
	Supplied int `json:"supplied"`
	Waiting  int `json:"review"`
	Rejected int `json:"rejected"`
	None     int `json:"none"`
	// New counts the links that the run made, and Records the records that it changed.
	New     int `json:"new"`
	Records int `json:"records"`
	// Missing names the vocabularies that some heading without a link wanted.
	Missing []string `json:"missing"`
	// Unused names the loaded vocabularies in which no heading was looked for.
	Unused  []string `json:"unused"`
	Notices []Notice `json:"notices"`
	// Written is the change that the run made.
	Written change.Result `json:"-"`
}

// Notice is a link that a person should know about.
type Notice struct {
	Heading string `json:"heading"`
	URI     string `json:"uri"`
	// Kind is "disagrees", "changed" or "cancelled".
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

// outcome is what a run makes of one heading.
type outcome struct {
	Decision
	notices []Notice
}

func (o *outcome) notice(h *Heading, uri, kind, format string, args ...any) {
	o.notices = append(o.notices, Notice{cmp.Or(h.Label, h.IRI), uri, kind, fmt.Sprintf(format, args...)})
}

// run is one pass over a store's headings.
type run struct {
	Options
	from authority.Matcher
	// judge works out a heading's outcome. It is called concurrently.
	judge func(context.Context, *Heading) (outcome, error)
	// refresh has the labels and broader terms of unchanged links written again.
	refresh bool
}

// Run links the headings that have a safe match, and queues those that have only
// candidates. It leaves every earlier decision as it is.
func Run(ctx context.Context, store *rdfstore.Store, from authority.Matcher, options Options) (Report, error) {
	r := &run{Options: options, from: from}
	r.judge = r.match
	return r.over(ctx, store)
}

func (r *run) over(ctx context.Context, store *rdfstore.Store) (report Report, err error) {
	var headings []Heading
	err = store.View(func(snapshot *rdfstore.Snapshot) error {
		c := records.NewReader(snapshot)
		n, err := newCensus(ctx, c, r.Source)
		if err != nil {
			return err
		}
		headings, err = n.all()
		if err != nil {
			return err
		}
		markErased(c, headings)
		return n.gatherEvidence(headings)
	})
	if err != nil {
		return report, err
	}
	unused := addServing(headings, r.from)
	outcomes, err := r.judgeAll(ctx, headings)
	if err != nil {
		return report, err
	}
	report = Report{Missing: []string{}, Unused: unused, Notices: []Notice{}}
	report.countRows(headings, outcomes, r.from)
	var b batch
	for i, o := range outcomes {
		h := &headings[i]
		switch {
		case !o.equal(h.Decision):
			err = b.add(ctx, r.from, revision{h.IRI, h.Decision, o.Decision})
		case h.unlinked || h.unstated:
			err = b.add(ctx, r.from, revision{h.IRI, h.Decision, h.Decision})
		case r.refresh:
			err = b.gather(ctx, r.from, o.labels())
		}
		if err != nil {
			return report, err
		}
	}
	summary := fmt.Sprintf("Matched headings to authorities: %d newly linked, %d to review", report.New, report.Waiting)
	if r.refresh {
		summary = "Checked the links against their authorities"
	}
	report.Written, err = b.commit(ctx, store, r.Options.Options, summary, false)
	report.Records = report.Written.Records
	return report, err
}

func (r *run) judgeAll(ctx context.Context, headings []Heading) ([]outcome, error) {
	outcomes := make([]outcome, len(headings))
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var mutex sync.Mutex
	done := 0
	for i := 0; i < len(headings) && inner.Err() == nil; i++ {
		group.Go(func() (err error) {
			outcomes[i], err = r.judge(inner, &headings[i])
			mutex.Lock()
			defer mutex.Unlock()
			if done++; r.Progress != nil {
				r.Progress(float64(done) / float64(len(headings)))
			}
			return err
		})
	}
	return outcomes, cmp.Or(group.Wait(), ctx.Err())
}

// countRows counts the twins of a place as one heading, as the review shows them.
func (r *Report) countRows(headings []Heading, outcomes []outcome, from authority.Matcher) {
	judged, isRow := slices.Clone(headings), map[string]bool{}
	for i := range judged {
		judged[i].Decision = outcomes[i].Decision
	}
	for _, row := range rows(judged) {
		isRow[row.IRI] = true
	}
	for i := range headings {
		if isRow[headings[i].IRI] {
			r.count(&headings[i], outcomes[i], from)
		}
	}
}

func (r *Report) count(h *Heading, o outcome, from authority.Matcher) {
	r.Headings++
	r.Notices = append(r.Notices, o.notices...)
	switch {
	case o.Waits():
		r.Waiting++
	case o.State == Linked:
		r.Linked++
	case o.State == InParts:
		r.InParts++
	case o.State == Supplied:
		r.Supplied++
	case o.State == Rejected:
		r.Rejected++
	default:
		r.None++
	}
	if (h.isOpen() || h.unlinked) && (o.State == Linked || o.State == InParts) {
		r.New++
	}
	if o.State == "" || o.State == Waiting {
		r.Missing = union(r.Missing, slices.DeleteFunc(slices.Clone(h.Vocabularies), from.Has))
	}
}

// trust takes the URI that a heading's source gave, and says if it looks wrong.
func (r *run) trust(ctx context.Context, h *Heading) (o outcome, err error) {
	o.Decision = h.Decision
	if h.isOpen() && (h.State != Supplied || !slices.Contains(h.supplied, h.URI)) {
		o.Decision = Decision{State: Supplied, URI: h.supplied[0], Method: Automatic, Time: time.Now().UTC()}
	}
	for _, uri := range h.supplied {
		record, err := r.from.Lookup(ctx, uri)
		if err != nil {
			return o, err
		}
		if o.State == Supplied && o.Authorised == "" && record != nil {
			o.URI, o.Authorised = uri, record.Label
		}
		switch {
		case record == nil:
		case record.Cancelled:
			o.notice(h, uri, "cancelled", "the URI in the source belongs to %q, which has been cancelled",
				record.Label)
		case h.Label != "" && !authority.Agrees(h.Label, record):
			o.notice(h, uri, "disagrees", "the URI in the source belongs to %q", record.Label)
		case o.State == Linked && !slices.Contains(h.supplied, o.URI):
			o.notice(h, uri, "disagrees", "the URI in the source differs from the heading's earlier link, %s", o.URI)
		}
	}
	if o.State == Supplied {
		o.Note = o.note()
	}
	return o, nil
}

func (o *outcome) note() string {
	if len(o.notices) == 0 {
		return ""
	}
	return o.notices[0].Message
}
