// Package pipeline spreads the work on a stream over all processors, and keeps the
// stream's order.
package pipeline

import (
	"iter"
	"runtime"
	"sync"
)

// batchSize is how many values are handed over at once, to make the cost of a
// handover negligible.
const batchSize = 64

type batch[In, Out any] struct {
	in   []In
	out  []Out
	err  error // follows the values
	done chan struct{}
}

// Map returns the results of work on each value of a sequence, in order. The
// sequence is read on a goroutine of its own, only a few batches ahead, and is no
// longer in use once the caller's loop has ended. Its first error ends the results.
func Map[In, Out any](values iter.Seq2[In, error], work func(In) Out) iter.Seq2[Out, error] {
	return MapWithState(values, func() func(In) Out { return work })
}

// Ahead returns the values of a sequence, which it reads on a goroutine of its own, as [Map] does.
func Ahead[T any](values iter.Seq2[T, error]) iter.Seq2[T, error] {
	return Map(values, func(value T) T { return value })
}

// MapWithState is Map for work that keeps state, of which each worker needs its own.
func MapWithState[In, Out any](values iter.Seq2[In, error], newWork func() func(In) Out) iter.Seq2[Out, error] {
	return func(yield func(Out, error) bool) {
		workers := runtime.GOMAXPROCS(0)
		queue, ordered := make(chan *batch[In, Out], 4*workers), make(chan *batch[In, Out], 4*workers)
		stop := make(chan struct{})
		var running sync.WaitGroup
		defer running.Wait()
		defer close(stop)

		for range workers {
			work := newWork()
			running.Go(func() {
				for next := range queue {
					next.out = make([]Out, len(next.in))
					for i, value := range next.in {
						next.out[i] = work(value)
					}
					close(next.done)
				}
			})
		}
		running.Go(func() {
			defer close(queue)
			defer close(ordered)
			feed(values, func(next *batch[In, Out]) bool {
				select {
				case ordered <- next:
					queue <- next
					return true
				case <-stop:
					return false
				}
			})
		})

		for next := range ordered {
			<-next.done
			for _, result := range next.out {
				if !yield(result, nil) {
					return
				}
			}
			if next.err != nil {
				var none Out
				yield(none, next.err)
				return
			}
		}
	}
}

func feed[In, Out any](values iter.Seq2[In, error], send func(*batch[In, Out]) bool) {
	next := &batch[In, Out]{done: make(chan struct{})}
	for value, err := range values {
		if next.err = err; err != nil {
			break
		}
		if next.in = append(next.in, value); len(next.in) == batchSize {
			if !send(next) {
				return
			}
			next = &batch[In, Out]{in: make([]In, 0, batchSize), done: make(chan struct{})}
		}
	}
	send(next)
}
