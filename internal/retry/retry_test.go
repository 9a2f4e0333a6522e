package retry_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/retry"
)

func TestAfter(t *testing.T) {
	for value, want := range map[string]struct {
		wait    time.Duration
		isGiven bool
	}{
		"120":                           {2 * time.Minute, true},
		"0":                             {0, true},
		"Sun, 06 Nov 1994 08:49:37 GMT": {time.Second, true},
		"":                              {},
		"-5":                            {},
		"soon":                          {},
		"9223372036854775807":           {},
	} {
		wait, isGiven := retry.After(http.Header{"Retry-After": {value}})
		if wait != want.wait || isGiven != want.isGiven {
			t.Errorf("%q: got %v and %t, want %+v", value, wait, isGiven, want)
		}
	}
}
