package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/bifolium/bifolium/internal/retry"
)

const (
	maxPageBytes = 256 << 20
	pageTimeout  = 5 * time.Minute
	// maxFailures is for faults; a server that asks us to wait may do so maxWaits times.
	maxFailures = 4
	maxWaits    = 20
	longestWait = time.Hour
)

type client struct {
	base    *url.URL
	request Request
}

func newClient(base *url.URL, request Request) *client {
	request.Client = cmp.Or(request.Client, &http.Client{})
	if request.sleep == nil {
		request.sleep = retry.Sleep
	}
	return &client{base, request}
}

func (c *client) notice(message string) {
	if c.request.Notice != nil {
		c.request.Notice(message)
	}
}

// passing is a failure that may not happen again.
type passing struct {
	error
	// wait is how long the server asked for, if isAsked is set.
	wait    time.Duration
	isAsked bool
}

// fetch returns a whole response. If that is an OAI-PMH error, it returns both.
func (c *client) fetch(ctx context.Context, arguments url.Values) (page, error) {
	for failures, waits := 0, 0; ; {
		p, err := c.get(ctx, arguments)
		again, isPassing := errors.AsType[passing](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case !isPassing:
			return p, err
		case again.wait > longestWait:
			return nil, fmt.Errorf("%w, and asks you to wait %s", again.error, again.wait)
		case again.isAsked:
			waits++
		default:
			again.wait = time.Second << failures
			failures++
		}
		if failures == maxFailures || waits > maxWaits {
			return nil, again.error
		}
		c.notice(fmt.Sprintf("Trying again in %s: %v.", again.wait, again.error))
		if err := c.request.sleep(ctx, again.wait); err != nil {
			return nil, err
		}
	}
}

func (c *client) get(ctx context.Context, arguments url.Values) (page, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, pageTimeout, errors.New("there was no complete response within 5 minutes"))
	defer cancel()
	address, query := *c.base, c.base.Query()
	maps.Copy(query, arguments)
	address.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", cmp.Or(c.request.UserAgent, "Bifolium"))
	response, err := c.request.Client.Do(request)
	if err != nil {
		return nil, transportError(err)
	}
	defer func() { _ = response.Body.Close() }() // It was only read.
	body, err := io.ReadAll(io.LimitReader(response.Body, maxPageBytes+1))
	switch {
	case err != nil:
		return nil, passing{error: err}
	case len(body) > maxPageBytes:
		return nil, errors.New("a response is larger than 256 MB")
	}
	p, err := newPage(body)
	// Some servers give an OAI-PMH error a status other than 200.
	if _, isProtocol := errors.AsType[*protocolError](err); isProtocol || response.StatusCode == http.StatusOK {
		return p, err
	}
	return nil, statusError(response)
}

// ErrNotAllowed is the error by which a [Request.Client] refuses an address for good.
var ErrNotAllowed = errors.New("not an allowed address")

// transportError gives up at once on an address that is not allowed, or that nothing answers to.
func transportError(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	if errors.Is(err, ErrNotAllowed) {
		return err
	}
	if operation, ok := errors.AsType[*net.OpError](err); ok && operation.Op == "dial" && !operation.Timeout() {
		return err
	}
	return passing{error: err}
}

func statusError(response *http.Response) error {
	err := fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	switch status := response.StatusCode; {
	case retry.MayPass(status):
		wait, isAsked := retry.After(response.Header)
		return passing{err, wait, isAsked}
	case status == http.StatusForbidden || status == http.StatusUnauthorized:
		return fmt.Errorf("%w; it may be blocking programs, so ask its owner to allow harvesters", err)
	}
	return fmt.Errorf("%w; check that this is the feed's base URL", err)
}
