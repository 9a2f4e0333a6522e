package eval

import (
	"errors"
	"fmt"

	"github.com/bifolium/bifolium/sparql/internal/remote"
)

// ErrBudget is the failure of a query that needs more memory than it may use.
var ErrBudget = errors.New("the query needs more memory than its limit")

// BudgetError returns the error for going over a budget of some bytes.
func BudgetError(budget int64) error {
	return fmt.Errorf("%w of %s: narrow its patterns, check that they share variables, or add a LIMIT",
		ErrBudget, remote.Size(budget))
}

// spend records memory that is taken, or given back. The next check fails if
// the budget has been passed.
func (m *Machine) spend(bytes int) {
	if m.spent += int64(bytes); m.spent > m.options.Budget {
		m.fail(BudgetError(m.options.Budget))
	}
}

// room returns how much of the budget is left.
func (m *Machine) room() int { return int(min(m.options.Budget-m.spent, 1<<31-1)) }

func (m *Machine) fail(err error) {
	if m.failure == nil {
		m.failure = err
	}
}

// check returns the reason why the query must stop, if there is one.
func (m *Machine) check() error {
	if m.failure != nil {
		return m.failure
	}
	return m.ctx.Err()
}

// account follows the size of something that an operator keeps for a time.
type account struct {
	machine *Machine
	held    int
}

// hold declares the present size, and checks whether the query may go on.
func (a *account) hold(bytes int) error {
	a.machine.spend(bytes - a.held)
	a.held = bytes
	return a.machine.check()
}

func (a *account) release() {
	a.machine.spend(-a.held)
	a.held = 0
}
