// Package reply holds what every route needs in order to answer: problems that have
// a status, content negotiation, and a stream that never passes for complete when it is not.
package reply

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql"
)

// StatusGone is logged for a client that left before its answer, as nginx does.
const StatusGone = 499

// Problem is an error with the status that tells of it.
type Problem struct {
	Status int
	Err    error
}

func (p *Problem) Error() string { return p.Err.Error() }
func (p *Problem) Unwrap() error { return p.Err }

// Plain returns the message without its hint, which is for whoever starts the server or writes a client.
func (p *Problem) Plain() string {
	message, _, _ := strings.Cut(p.Error(), "\nhint: the server's ")
	return message
}

// Errorf returns a Problem.
func Errorf(status int, format string, args ...any) error {
	return &Problem{Status: status, Err: fmt.Errorf(format, args...)}
}

// ProblemOf gives any error its status. One that it does not know is the server's fault.
func ProblemOf(err error) *Problem {
	var problem *Problem
	var syntax *rdf.SyntaxError
	var tooLarge *http.MaxBytesError
	switch {
	case errors.As(err, &tooLarge):
		return &Problem{
			http.StatusRequestEntityTooLarge, fmt.Errorf("the request is larger than the limit of %d MiB", tooLarge.Limit>>20),
		}
	case errors.As(err, &problem):
		return problem
	case errors.As(err, &syntax):
		return &Problem{http.StatusBadRequest, err}
	case errors.Is(err, sparql.ErrForbidden):
		return &Problem{
			http.StatusForbidden,
			fmt.Errorf("%w\nhint: the server's --allow-remote flag lists what SERVICE and LOAD may reach", err),
		}
	case errors.Is(err, sparql.ErrBudget):
		return &Problem{
			http.StatusUnprocessableEntity, fmt.Errorf("%w\nhint: the server's --memory flag sets the budget", err),
		}
	case errors.Is(err, os.ErrDeadlineExceeded):
		return &Problem{http.StatusRequestTimeout, errors.New("the request took too long to arrive")}
	case errors.Is(err, context.DeadlineExceeded):
		return &Problem{
			http.StatusServiceUnavailable,
			errors.New("the time limit ran out; narrow the query\nhint: the server's --timeout flag sets the limit"),
		}
	case errors.Is(err, context.Canceled):
		return &Problem{StatusGone, errors.New("the request was cancelled")}
	}
	return &Problem{http.StatusInternalServerError, err}
}

// Handler is a route for programs. Its error is sent as plain text.
type Handler func(http.ResponseWriter, *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		problem := Announce(w, err)
		http.Error(w, problem.Error(), problem.Status)
	}
}

// Announce logs an error and sets the headers that its status calls for. The caller
// sends the status and the body.
func Announce(w http.ResponseWriter, err error) *Problem {
	problem := ProblemOf(err)
	note(w, problem)
	w.Header().Del("Content-Disposition")
	if problem.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Bearer realm="bifolium"`)
	}
	if problem.Status == http.StatusInternalServerError {
		// The cause may name the server's files.
		return &Problem{problem.Status, errors.New("the server could not answer; its log says why")}
	}
	return problem
}

// Recorder remembers how a request was answered, for the log.
type Recorder struct {
	http.ResponseWriter
	Status int
	Bytes  int64
	Err    error
}

// WriteHeader sends the status.
func (r *Recorder) WriteHeader(status int) {
	r.Status = status
	r.ResponseWriter.WriteHeader(status)
}

func (r *Recorder) Write(data []byte) (int, error) {
	n, err := r.ResponseWriter.Write(data)
	r.Bytes += int64(n)
	return n, err
}

// Unwrap lets an http.ResponseController reach the connection.
func (r *Recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

func note(w http.ResponseWriter, err error) {
	if recorder, ok := w.(*Recorder); ok {
		recorder.Err = err
	}
}
