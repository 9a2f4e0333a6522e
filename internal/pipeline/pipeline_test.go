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

func TestOverlapTakesWorkedValuesInOrderUpToAnError(t *testing.T) {
	broken := errors.New("broken")
	for _, failAt := range []int{0, 100, 2990, 5000} {
		type square struct{ n, result int }
		numbers := func(yield func(*square, error) bool) {
			for n := 0; n < 3000 && yield(&square{n: n}, nil); {
				n++
			}
		}
		taken := 0
		err := pipeline.Overlap(numbers, func(s *square) { s.result = s.n * s.n }, func(s *square) error {
			if s.result != taken*taken {
				t.Fatalf("result %d is %d", taken, s.result)
			}
			if taken == failAt {
				return broken
			}
			taken++
			return nil
		})
		if taken != min(failAt, 3000) || errors.Is(err, broken) != (failAt < 3000) {
			t.Errorf("failing at %d: %d taken, error %v", failAt, taken, err)
		}
	}
}
