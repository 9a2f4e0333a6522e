package pipeline

import (
	"iter"
	"runtime"
	"sync"
)

// overlapBatches is how many batches [Overlap] has read and not yet given to be taken.
const overlapBatches = 16

// Overlap runs work on each value of a sequence on all processors, and then gives the values
// to take, in order. Unlike [Map] it reads the sequence on the caller's goroutine, between the
// calls to take, so the two can share a transaction. The first error ends it.
func Overlap[T any](values iter.Seq2[T, error], work func(T), take func(T) error) error {
	o := &overlap[T]{work: work, take: take, queue: make(chan *task[T], overlapBatches)}
	defer o.stop()
	var next []T
	for value, err := range values {
		if err != nil {
			return err
		}
		next = append(next, value)
		if len(next) < batchSize {
			continue
		}
		o.start(next)
		o.addWorker()
		next = make([]T, 0, batchSize)
		if err := o.takeUntil(overlapBatches - 1); err != nil {
			return err
		}
	}
	o.start(next)
	return o.takeUntil(0)
}

type overlap[T any] struct {
	work func(T)
	take func(T) error
	// started holds, in order, the tasks that have not been taken, and queue those that nobody has begun.
	started []*task[T]
	queue   chan *task[T]
	workers int
	running sync.WaitGroup
}

// task is a batch of values to work on.
type task[T any] struct {
	values []T
	done   chan struct{}
}

func (o *overlap[T]) start(values []T) {
	t := &task[T]{values, make(chan struct{})}
	o.started = append(o.started, t)
	o.queue <- t
}

// addWorker leaves a processor to the caller's goroutine, on which all else waits.
func (o *overlap[T]) addWorker() {
	if o.workers >= runtime.GOMAXPROCS(0)-1 {
		return
	}
	o.workers++
	o.running.Go(func() {
		for t := range o.queue {
			o.run(t)
		}
	})
}

func (o *overlap[T]) run(t *task[T]) {
	for _, value := range t.values {
		o.work(value)
	}
	close(t.done)
}

// takeUntil takes the oldest tasks until no more than a number are left.
func (o *overlap[T]) takeUntil(left int) error {
	for len(o.started) > left {
		t := o.started[0]
		o.started[0], o.started = nil, o.started[1:]
		o.helpUntil(t.done)
		for _, value := range t.values {
			if err := o.take(value); err != nil {
				return err
			}
		}
	}
	return nil
}

// helpUntil works on queued tasks for as long as it would otherwise wait.
func (o *overlap[T]) helpUntil(done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		default:
		}
		select {
		case <-done:
			return
		case t := <-o.queue:
			o.run(t)
		}
	}
}

// stop drops the tasks that nobody has begun, and waits for the others.
func (o *overlap[T]) stop() {
	close(o.queue)
	for range o.queue {
		continue
	}
	o.running.Wait()
}
