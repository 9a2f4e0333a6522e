package crosswalk

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/selector"
)

// Some columns give no value, and only add to another column's: a heading's link, a date's bounds, a subtitle.
// A caller that keeps such a column private has no value to make private. So an evaluation can list
// these loans, and a second one can do without those that the caller refuses.

// Loan is a public value's use of text from another place.
type Loan struct {
	// Column is the user's name for the place, and Into that for the value's own.
	Column, Into string
	place
}

// Loans returns the loans from places that have given no value of their own, if ListsLoans was set.
func (e *Evaluation) Loans() []Loan {
	givers := make(map[Loan]bool, len(e.Values))
	for i := range e.Values {
		v := &e.Values[i]
		givers[Loan{Column: v.Column, place: place{v.node, v.attribute}}] = true
	}
	return slices.DeleteFunc(e.loans, func(loan Loan) bool { return givers[Loan{Column: loan.Column, place: loan.place}] })
}

// borrow reports whether the value that is being made may have a match's text. As with a private column, an
// inherited rule does without a refused loan, and one of the user's own gives a private value.
func (e *Evaluation) borrow(m *selector.Match) bool {
	if !e.ListsLoans && e.Refused == nil || e.private || e.step.Public {
		return true
	}
	loan := Loan{m.Name(), e.into, place{m.Node, m.Attribute}}
	if e.ListsLoans {
		e.loans = append(e.loans, loan)
	}
	if !e.Refused[loan] {
		return true
	}
	if e.step.written || e.step.Setting {
		e.hasRefused = true
		return true
	}
	e.use(m)
	e.lacksPart = true
	return false
}
