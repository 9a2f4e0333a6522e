package loc

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/retry"
)

const (
	// Interval is the crawl delay that LC asks of programs.
	Interval = 3 * time.Second
	// cacheLife is how long LC says that its replies may be kept.
	cacheLife = 28 * 24 * time.Hour

	replyTimeout = time.Minute
	maxReply     = 16 << 20
	mostTries    = 5
	longestWait  = 15 * time.Minute
)

// ErrService marks the failure of a request.
var ErrService = errors.New("the request failed")

// Options sets up a client.
type Options struct {
	// URL is that of the service, or of a copy of it.
	URL       string
	UserAgent string
	// Folder is where replies and bulk files are kept.
	Folder string
	// Interval is the least time between requests. At LC's own it is no less than [Interval].
	Interval time.Duration
	// Since, if set, is the time before which kept replies are too old to use.
	Since time.Time
	// Notice, if set, is told of long waits.
	Notice func(message string)
}

// Client asks the service. It is safe for concurrent use, and makes one request at a time.
type Client struct {
	options Options
	// sleep is replaced in tests.
	sleep func(context.Context, time.Duration) error

	mutex sync.Mutex
	next  time.Time
}

// NewClient returns a client. It makes no request.
func NewClient(options Options) (*Client, error) {
	base, err := url.Parse(options.URL)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" || base.RawQuery+base.Fragment != "" {
		return nil, fmt.Errorf("%q is not the address of a service, as %s is", options.URL, DefaultURL)
	}
	if strings.HasSuffix(strings.ToLower(strings.TrimSuffix(base.Hostname(), ".")), "loc.gov") {
		base.Scheme = "https"
		options.URL, options.Interval = base.String(), max(options.Interval, Interval)
	}
	options.URL = strings.TrimSuffix(options.URL, "/") + "/"
	if oldest := time.Now().Add(-cacheLife); options.Since.Before(oldest) {
		options.Since = oldest
	}
	return &Client{options: options, sleep: retry.Sleep}, nil
}

// reply is what is kept of an answer.
type reply struct {
	Status int `json:"status"`
	// URI and Label are those of the heading that the answer is about.
	URI   string `json:"uri,omitempty"`
	Label string `json:"label,omitempty"`
	Body  []byte `json:"body,omitempty"`
}

// ask has read take in the answer to a request, kept or new. An answer is kept only
// if read accepts it, so that a proxy's error page is not believed for a month.
func (c *Client) ask(ctx context.Context, method, path string, read func(reply) error) error {
	address := c.options.URL + path
	name := fmt.Sprintf("%x", sha256.Sum256([]byte(method+" "+address)))
	kept := filepath.Join(c.options.Folder, "replies", name[:2], name[2:32])
	var r reply
	if info, err := os.Stat(kept); err == nil && !info.ModTime().Before(c.options.Since) {
		if data, err := os.ReadFile(kept); err == nil && json.Unmarshal(data, &r) == nil && read(r) == nil {
			return nil
		}
	}
	err := c.exchange(ctx, request{method: method, address: address}, func(response *http.Response) (err error) {
		if r, err = readReply(response); err != nil {
			return err
		}
		return read(r)
	})
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(kept), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(kept, func(w io.Writer) error { return json.NewEncoder(w).Encode(r) })
}

func readReply(response *http.Response) (r reply, err error) {
	r = reply{Status: response.StatusCode, URI: response.Header.Get("X-URI"), Label: response.Header.Get("X-PrefLabel")}
	if label, err := url.PathUnescape(response.Header.Get("X-PrefLabel-Encoded")); err == nil && label != "" {
		r.Label = label
	}
	if r.Status == http.StatusOK {
		if r.Body, err = io.ReadAll(io.LimitReader(response.Body, maxReply+1)); err != nil {
			return r, passing{error: err}
		} else if len(r.Body) > maxReply {
			return r, fmt.Errorf("the reply is longer than %d MB", maxReply>>20)
		}
	}
	return r, nil
}

func unexpected(status int) error {
	return fmt.Errorf("the service answered %d %s", status, http.StatusText(status))
}

type request struct {
	method, address string
	// prepare, if set, adds headers before each try, and has redirects followed.
	prepare func(http.Header)
}

// passing is a failure that may not happen again.
type passing struct {
	error
	// wait is how long the service asked for, if it did.
	wait time.Duration
}

// exchange makes a request in its turn, and again after a passing failure.
func (c *Client) exchange(ctx context.Context, r request, read func(*http.Response) error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for try := 1; ; try++ {
		if err := c.sleep(ctx, time.Until(c.next)); err != nil {
			return err
		}
		err := c.try(ctx, r, read)
		c.next = time.Now().Add(c.options.Interval)
		failure, isPassing := errors.AsType[passing](err)
		switch {
		case err == nil || ctx.Err() != nil:
			return ctx.Err()
		case failure.wait > longestWait:
			return fmt.Errorf("%s: %w: %w, and asks you to wait %s",
				r.address, ErrService, err, failure.wait.Round(time.Minute))
		case !isPassing || try == mostTries:
			return fmt.Errorf("%s: %w: %w", r.address, ErrService, err)
		}
		wait := max(failure.wait, c.options.Interval<<(try-1))
		if c.next = time.Now().Add(wait); c.options.Notice != nil {
			c.options.Notice(fmt.Sprintf("%v; trying again in %s", err, wait.Round(time.Second)))
		}
	}
}

func (c *Client) try(ctx context.Context, r request, read func(*http.Response) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	silence := time.AfterFunc(replyTimeout, cancel)
	defer silence.Stop()
	outgoing, err := http.NewRequestWithContext(ctx, r.method, r.address, nil)
	if err != nil {
		return err
	}
	outgoing.Header.Set("User-Agent", c.options.UserAgent)
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	if r.prepare != nil {
		r.prepare(outgoing.Header)
		client.CheckRedirect = nil
	}
	response, err := client.Do(outgoing)
	if ctx.Err() != nil && err != nil {
		return passing{error: errors.New("the service did not answer")}
	} else if err != nil {
		return passing{error: errors.Unwrap(err)}
	}
	defer func() { _ = response.Body.Close() }()
	if retry.MayPass(response.StatusCode) {
		wait, _ := retry.After(response.Header)
		return passing{unexpected(response.StatusCode), wait}
	}
	response.Body = watchedBody{response.Body, silence}
	return read(response)
}

// watchedBody puts a timer back whenever something arrives.
type watchedBody struct {
	io.ReadCloser
	silence *time.Timer
}

func (w watchedBody) Read(p []byte) (int, error) {
	w.silence.Reset(replyTimeout)
	return w.ReadCloser.Read(p)
}
