package pipeline_test

import (
	"errors"
	"testing"

	"github.com/bifolium/bifolium/internal/pipeline"
)

func TestMapKeepsOrderUpToAnErrorOrABreak(t *testing.T) {
	broken := errors.New("broken")
	for _, stopAt := range []int{0, 100, 5000} {
		reading := false
		numbers := func(yield func(int, error) bool) {
			reading = true
			defer func() { reading = false }()
			for n := range 3000 {
				if !yield(n, nil) {
					return
				}
			}
			yield(0, broken)
		}
		var last error
		seen := 0
		for square, err := range pipeline.Map(numbers, func(n int) int { return n * n }) {
			if last = err; err != nil || seen == stopAt {
				break
			}
			if square != seen*seen {
				t.Fatalf("result %d is %d", seen, square)
			}
			seen++
		}
		if reading || seen != min(stopAt, 3000) || errors.Is(last, broken) != (stopAt > 3000) {
			t.Errorf("stopping at %d: %d results, error %v, still reading: %v", stopAt, seen, last, reading)
		}
	}
}
