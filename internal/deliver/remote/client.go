// Package remote works with another SPARQL 1.1 engine: it pushes a store's public
// graphs there, and asks it queries, noticing an answer that the engine cut short.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/retry"
)

const (
	tries = 5
	// longestWait bounds a Retry-After.
	longestWait = 5 * time.Minute
	// requestTimeout allows for a MOVE of a large graph.
	requestTimeout = 30 * time.Minute
	largestAnswer  = 1 << 30
)

// The failures to log in.
var (
	ErrLogin          = errors.New("the engine refused the login")
	ErrLoginInAddress = errors.New("an engine's address must not include a user name or password")
)

// Client makes requests of one engine, one at a time.
type Client struct {
	Login     Login
	UserAgent string
	// Notice, if set, is told of waits and of what was done instead of the usual.
	Notice func(message string)
	// Pause is the wait before the first retry; each later one is twice as long.
	// Zero means one second.
	Pause time.Duration

	challenge *challenge
}

// ParseAddress checks an engine's URL. A password in it would be in the shell's
// history and in every message, so it is refused.
func ParseAddress(address string) (*url.URL, error) {
	parsed, err := url.Parse(address)
	switch {
	case err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https":
		return nil, errors.New("an engine's address must be a URL that begins with http:// or https://")
	case parsed.User != nil:
		return nil, ErrLoginInAddress
	}
	return parsed, nil
}

type request struct {
	method, address     string
	contentType, accept string
	body                []byte
	// once means that the request is not safe to send again if its fate is unknown.
	once bool
}

type response struct {
	header http.Header
	body   []byte
}

// refusal is an answer with a status of failure.
type refusal struct {
	status  int
	message string
	wait    time.Duration
}

func (r *refusal) Error() string { return r.message }

func (r *refusal) Is(target error) bool {
	return target == ErrLogin && (r.status == http.StatusUnauthorized || r.status == http.StatusForbidden)
}

// send makes a request, and tries again after a failure that may pass.
func (c *Client) send(ctx context.Context, r request) (response, error) {
	for try := 1; ; try++ {
		answer, err := c.sendLoggedIn(ctx, r)
		if err == nil || r.once {
			return answer, err
		}
		if err := c.waitToRetry(ctx, try, err); err != nil {
			return response{}, err
		}
	}
}

// waitToRetry returns nil once it is time for the next try, or else the reason to stop.
func (c *Client) waitToRetry(ctx context.Context, try int, failure error) error {
	wait := cmp.Or(c.Pause, time.Second) << (try - 1)
	var refused *refusal
	if errors.As(failure, &refused) {
		wait = max(wait, refused.wait)
		if !retry.MayPass(refused.status) || wait > longestWait {
			return failure
		}
	}
	if try == tries || ctx.Err() != nil {
		return cmp.Or(ctx.Err(), failure)
	}
	c.notice(fmt.Sprintf("%v; trying again in %v", failure, wait))
	return retry.Sleep(ctx, wait)
}

func (c *Client) notice(message string) {
	if c.Notice != nil {
		c.Notice(message)
	}
}

// sendLoggedIn answers a challenge. Digest's can come at any time, as nonces expire.
func (c *Client) sendLoggedIn(ctx context.Context, r request) (response, error) {
	answer, err := c.sendOnce(ctx, r)
	var refused *refusal
	if errors.As(err, &refused) && refused.status == http.StatusUnauthorized && c.Login.User != "" && c.Login.Token == "" {
		if c.challenge = bestChallenge(answer.header.Values("WWW-Authenticate")); c.challenge != nil {
			return c.sendOnce(ctx, r)
		}
	}
	return answer, err
}

func (c *Client) sendOnce(ctx context.Context, r request) (response, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, requestTimeout, errors.New("there was no complete answer within 30 minutes"))
	defer cancel()
	out, err := http.NewRequestWithContext(ctx, r.method, r.address, bytes.NewReader(r.body))
	if err != nil {
		return response{}, err
	}
	for name, value := range map[string]string{
		"Content-Type": r.contentType, "Accept": r.accept, "User-Agent": c.UserAgent,
		"Authorization": c.Login.authorization(c.challenge, out),
	} {
		if value != "" {
			out.Header.Set(name, value)
		}
	}
	// A redirect would turn a write into a read, or take the login elsewhere.
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	in, err := client.Do(out)
	if err != nil {
		return response{}, fmt.Errorf("%s cannot be reached: %w", shown(out.URL), errors.Unwrap(err))
	}
	defer func() { _ = in.Body.Close() }()
	body, err := readAnswer(in.Body)
	answer := response{in.Header, body}
	switch {
	case in.StatusCode >= http.StatusMultipleChoices:
		return answer, c.refusalOf(shown(out.URL), in, body)
	case errors.Is(err, errTooLarge):
		return answer, &refusal{message: "the answer from " + shown(out.URL) + " is larger than 1 GiB; ask for less, with LIMIT"}
	case err != nil:
		return answer, fmt.Errorf("the answer from %s was interrupted: %w", shown(out.URL), err)
	}
	return answer, nil
}

var errTooLarge = errors.New("the answer is too large")

// readAnswer reads a body in pieces, and joins them only if it is within the limit. Joining doubles the memory.
func readAnswer(body io.Reader) ([]byte, error) {
	const pieceSize = 16 << 20
	var pieces [][]byte
	for size := 0; size <= largestAnswer; {
		piece, err := io.ReadAll(io.LimitReader(body, pieceSize))
		pieces, size = append(pieces, piece), size+len(piece)
		if size <= largestAnswer && (err != nil || len(piece) < pieceSize) {
			return bytes.Join(pieces, nil), err
		}
	}
	return nil, errTooLarge
}

// shown leaves out a URL's query, which may be long or hold a key.
func shown(address *url.URL) string { return address.Scheme + "://" + address.Host + address.Path }

func (c *Client) refusalOf(address string, in *http.Response, body []byte) *refusal {
	const mostQuoted = 300
	r := &refusal{status: in.StatusCode, message: address + " answered " + in.Status}
	r.wait, _ = retry.After(in.Header)
	switch {
	case errors.Is(r, ErrLogin):
		r.message += "; check the user and the password, or the token"
	case r.status < http.StatusBadRequest:
		r.message += "; use the address that it redirects to, " + in.Header.Get("Location")
	case !strings.Contains(in.Header.Get("Content-Type"), "html") && len(body) > 0:
		r.message += fmt.Sprintf(": %.*s", mostQuoted, c.Login.hide(strings.TrimSpace(string(body))))
	}
	r.message = report.Plain(c.Login.hide(r.message))
	return r
}
