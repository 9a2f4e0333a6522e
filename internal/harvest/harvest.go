package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// Request says what to harvest.
type Request struct {
	// URL is the feed's base URL. Its own set, metadataPrefix, from and until are
	// obeyed, so an address copied from a browser will do.
	URL  string
	Sets []string
	// Prefix names the metadata format. The default is that of Previous, or else
	// the richest that the feed offers, with oai_dc for the records that lack it.
	Prefix string
	// Previous is the state after the last harvest that was ingested.
	Previous State
	// Everything asks for all records, and not only those changed since Previous.
	Everything bool

	UserAgent string
	// Client may be nil.
	Client *http.Client
	// Progress, if set, is told after each page how many records have come, and
	// how many the feed says there are, or 0.
	Progress func(records, total int)
	// Notice, if set, is told of waits, restarts and the like.
	Notice func(message string)

	// sleep stands in for waiting, in tests.
	sleep func(context.Context, time.Duration) error
}

// State is what a source remembers of its feed.
type State struct {
	// URL is the base URL, without any password.
	URL    string   `json:"url"`
	Sets   []string `json:"sets,omitempty"`
	Prefix string   `json:"prefix"`
	// Fallback is the format for records that lack that one. It is Prefix itself if the user
	// named the format, and empty in the state of a release that had no fallback.
	Fallback string `json:"fallback,omitempty"`
	// From is when the harvest began, by the feed's own clock and in its own
	// granularity. It is empty if the harvest was of a range of dates.
	From string `json:"from,omitempty"`
}

// Result is a harvest that reached the end of its list.
type Result struct {
	// Pages is the folder that holds the responses. It has at least one.
	Pages string
	// Records counts the records in them, deleted ones included. None is there twice.
	Records int
	// Whole is set if they are all that the feed has, and not only changes or a
	// range of dates. Only then does a record's absence mean that it has gone.
	Whole bool
	// Doubts says why records may be missing from it, such as that a list ended well short
	// of its announced size. If there are any, Whole is not set and the next harvest asks again.
	Doubts []string
	// State is to be remembered once the pages have been ingested.
	State State
}

// IsURL reports whether an input names a feed, and not a file.
func IsURL(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "http://") || strings.HasPrefix(name, "https://")
}

// IsRepeatable reports whether a [State] keeps all that a feed's address asks for. It keeps neither
// a password nor a range of dates.
func IsRepeatable(address string) bool {
	feed, err := url.Parse(address)
	return err == nil && feed.User == nil && feed.Query().Get("from")+feed.Query().Get("until") == ""
}

// Run harvests into a folder, which it makes if need be. After an error the folder
// holds a partial harvest, which the same request will resume.
func Run(ctx context.Context, folder string, request Request) (Result, error) {
	c, job, err := prepare(request)
	if err != nil {
		return Result{}, err
	}
	h := &harvester{client: c, spool: spool{folder: folder}}
	err = h.run(ctx, job)
	if IsMistake(err) {
		err = errors.Join(err, h.discard())
	} else if err != nil && h.Pages > 0 {
		err = fmt.Errorf("%w; the %d records fetched so far are kept, and the next harvest will carry on from there",
			err, h.Records)
	}
	if err != nil {
		return Result{}, fmt.Errorf("harvesting %s: %w", job.URL, err)
	}
	return h.result()
}

func (h *harvester) result() (Result, error) {
	records, fallbacks, err := h.settle()
	if err != nil {
		return Result{}, err
	}
	if fallbacks > 0 {
		h.notice(fmt.Sprintf("%d of the %d records are not offered in %s, so they came in oai_dc.",
			fallbacks, records, h.Prefixes[0]))
	}
	j := h.Job
	state := State{URL: j.URL, Sets: j.Sets, Prefix: h.Prefixes[0], Fallback: plainPrefix, From: h.Began}
	if j.Named {
		state.Fallback = state.Prefix
	}
	if j.Ranged {
		state.From = ""
	} else if h.Doubts != nil {
		state.From = j.From
	}
	isWhole := j.From == "" && !j.Ranged && h.Doubts == nil
	return Result{Pages: h.pagesFolder(), Records: records, Whole: isWhole, Doubts: h.Doubts, State: state}, nil
}

// IsMistake reports whether an error from [Run] lies in the request, and so will come again.
func IsMistake(err error) bool { return errors.Is(err, errUnknownSet) }

// job is a request reduced to what decides which records come.
type job struct {
	URL         string
	Sets        []string
	Prefix      string
	From, Until string
	// Ranged is set if the user gave the dates, and Named if the user gave the prefix.
	Ranged, Named bool
}

// lists returns how many lists the job asks for in each format.
func (j job) lists() int { return max(len(j.Sets), 1) }

// arguments returns those that begin one of the lists.
func (j job) arguments(verb, prefix string, list int) url.Values {
	arguments := url.Values{"verb": {verb}, "metadataPrefix": {prefix}}
	if len(j.Sets) > 0 {
		arguments.Set("set", j.Sets[list])
	}
	for name, date := range map[string]string{"from": j.From, "until": j.Until} {
		if date != "" {
			arguments.Set(name, date)
		}
	}
	return arguments
}

func prepare(request Request) (*client, job, error) {
	address, err := url.Parse(request.URL)
	if err != nil || !IsURL(request.URL) || address.Host == "" {
		return nil, job{}, errors.New("the feed's address should be like https://library.example.org/oai")
	}
	query := address.Query()
	j := job{Prefix: request.Prefix, From: query.Get("from"), Until: query.Get("until")}
	j.Sets = slices.Compact(slices.Sorted(slices.Values(slices.Concat(request.Sets, query["set"]))))
	if j.Ranged = j.From+j.Until != ""; j.Prefix == "" {
		j.Prefix = query.Get("metadataPrefix")
	}
	for _, argument := range []string{"verb", "set", "metadataPrefix", "from", "until", "resumptionToken", "identifier"} {
		query.Del(argument)
	}
	address.RawQuery, address.Fragment = query.Encode(), ""
	public := *address
	public.User = nil
	j.URL = public.String()

	j.Named = j.Prefix != ""
	if previous := request.Previous; previous.URL == j.URL {
		if j.Prefix == "" {
			j.Prefix, j.Named = previous.Prefix, previous.Fallback == previous.Prefix
		}
		// A harvest without a fallback may have missed records that have not changed since.
		wasComplete := previous.Fallback != "" || j.Named || j.Prefix == plainPrefix
		isSame := j.Prefix == previous.Prefix && slices.Equal(j.Sets, previous.Sets)
		if !request.Everything && !j.Ranged && isSame && wasComplete {
			j.From = previous.From
		}
	}
	return newClient(address, request), j, nil
}

type harvester struct {
	*client
	spool
}

// maxEmptyPages ends a list that gives new tokens for ever, but no records.
const maxEmptyPages = 1000

var errRepeats = errors.New("the feed keeps sending the same page, because its resumption tokens are broken; " +
	"tell its owner, or harvest one set at a time")

func (h *harvester) run(ctx context.Context, j job) error {
	if h.resume(j) {
		h.notice(fmt.Sprintf("Carrying on from an earlier harvest, after %d records.", h.Records))
	} else if err := h.begin(ctx, j); err != nil {
		return err
	}
	restarted := false
	for h.Set < j.lists() {
		err := h.next(ctx)
		if isCode(err, "badResumptionToken") && h.Token != "" && !restarted {
			h.notice("The feed no longer accepts its resumption token, so the harvest starts again.")
			restarted, err = true, h.begin(ctx, j)
		}
		if err == nil && h.Set == j.lists() {
			err = h.fallBack(ctx)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fallBack begins the lists again in oai_dc, if that may bring more records.
func (h *harvester) fallBack(ctx context.Context) error {
	if h.Job.Named || h.prefix() == plainPrefix {
		return nil
	}
	mayLack, err := h.mayLackRecords(ctx)
	if mayLack && err == nil {
		h.Set, h.RichPages = 0, h.Pages
	}
	return err
}

func (h *harvester) prefix() string {
	if h.RichPages > 0 {
		return plainPrefix
	}
	return h.Prefixes[0]
}

// begin learns what the feed offers, and empties the spool.
func (h *harvester) begin(ctx context.Context, j job) error {
	identity, err := h.identify(ctx)
	if err != nil {
		return err
	}
	if j.From != "" && !identity.reportsDeletions {
		h.notice("The feed does not report deleted records. To find them, harvest all of it now and then, " +
			"and choose to remove the records that it no longer has (a sync).")
	}
	prefixes := []string{j.Prefix}
	if j.Prefix == "" {
		if prefixes, err = h.formats(ctx); err != nil {
			return err
		}
	}
	return h.reset(place{Job: j, Prefixes: prefixes, Began: identity.now})
}

// next fetches one page, and saves the place after it.
func (h *harvester) next(ctx context.Context) error {
	p, err := h.fetch(ctx, h.arguments())
	nothing := isCode(err, "noRecordsMatch")
	// Feeds list formats in which they have no records.
	if (nothing || isCode(err, "cannotDisseminateFormat")) && h.Pages == 0 && len(h.Prefixes) > 1 {
		h.Prefixes = h.Prefixes[1:]
		return nil
	}
	// One set may lack a format that another has, and a feed may break the rule about oai_dc.
	if isCode(err, "cannotDisseminateFormat") && !h.Job.Named && (h.RichPages > 0 || h.prefix() != plainPrefix) {
		p, nothing = emptyList, true
	}
	if err != nil && !nothing {
		return err
	}
	if nothing && h.Token == "" && h.RichPages == 0 && len(h.Job.Sets) > 0 {
		if err := h.checkEmptySet(ctx, h.Job.Sets[h.Set]); err != nil {
			return err
		}
	}
	list := readList(p)
	if h.Empty++; list.records > 0 {
		h.Empty = 0
	}
	repeats := list.token != "" && list.token == h.Token && list.records == 0
	if repeats || h.Empty > maxEmptyPages || (list.records > 0 && slices.Contains(h.Seen, list.signature)) {
		return errRepeats
	}
	h.Token, h.Records, h.Seen = list.token, h.Records+list.records, append(h.Seen, list.signature)
	h.Listed, h.Announced = h.Listed+list.records, cmp.Or(list.total, h.Announced)
	if h.Token == "" {
		h.endList()
	}
	if h.request.Progress != nil {
		h.request.Progress(h.Records, list.total)
	}
	return h.add(p)
}

var emptyList = page(`<OAI-PMH><ListRecords></ListRecords></OAI-PMH>`)

func (h *harvester) checkEmptySet(ctx context.Context, set string) error {
	if h.Job.From != "" && !h.Job.Ranged { // The set is that of an earlier harvest, and has not changed.
		return nil
	}
	exists, err := h.checkSet(ctx, set)
	if !exists && err == nil {
		h.Doubts = append(h.Doubts, fmt.Sprintf("The set %q is empty, and the feed does not say whether it exists.", set))
	}
	return err
}

// endList allows a list to be a tenth short, since a feed's count may be an estimate (§3.5).
func (h *harvester) endList() {
	if h.Listed*10 < h.Announced*9 {
		h.Doubts = append(h.Doubts,
			fmt.Sprintf("The feed said that it had %d records, but sent only %d.", h.Announced, h.Listed))
	}
	h.Set, h.Seen, h.Listed, h.Announced = h.Set+1, nil, 0, 0
}

func (h *harvester) arguments() url.Values {
	if h.Token != "" { // A token is an exclusive argument (OAI-PMH §3.5).
		return url.Values{"verb": {"ListRecords"}, "resumptionToken": {h.Token}}
	}
	return h.Job.arguments("ListRecords", h.prefix(), h.Set)
}
