// Package retry has what the HTTP clients share when they try a request again. How often and how long
// to try is up to each client, since a feed, id.loc.gov and a SPARQL engine each have their own rules.
package retry

import (
	"context"
	"net/http"
	"strconv"
	"time"
)

// MayPass reports whether the same request may succeed later, after an answer with a status.
func MayPass(status int) bool {
	return status == http.StatusTooManyRequests || status == http.StatusRequestTimeout ||
		status >= http.StatusInternalServerError && status != http.StatusNotImplemented
}

// After returns how long an answer asks its client to wait, in seconds or until a date
// (RFC 9110 §10.2.3). It reports false if the answer does not say.
func After(header http.Header) (wait time.Duration, isGiven bool) {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second, true
	}
	if date, err := http.ParseTime(value); err == nil {
		// A date has only whole seconds, so one more makes sure that it has passed.
		return max(time.Until(date), 0).Round(time.Second) + time.Second, true
	}
	return 0, false
}

// Sleep waits for a time, or returns the context's error as soon as it ends.
func Sleep(ctx context.Context, wait time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(wait):
		return nil
	}
}
