package eval

import (
	"math"

	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// tally counts the runs of a pattern's matches.
type tally struct {
	*plan.Tally
	machine *Machine
	shape   shape
	// place is that of By in the pattern.
	place int
	out   *expansion
}

func (m *Machine) newTally(step *plan.Tally) *tally {
	t := &tally{Tally: step, machine: m, shape: shape{named: !step.Quad[graph].IsZero()}}
	t.out = &expansion{output: m.newOutput(), vars: []algebra.Var{step.By, step.Count}}
	for place, n := range step.Quad {
		t.shape.sample[place] = m.canonical(n.Term)
		if n.Var != 0 && n.Var == step.By {
			t.place, t.shape.byObject = place, place == object
		}
	}
	return t
}

func (t *tally) run(seed *batch, emit sink) error {
	t.out.discard()
	l, pattern := t.machine.newLookup(t.shape), t.shape.sample
	// Without By, the mask makes all the matches one run.
	column, mask := l.column(t.place)&3, ^id(0)
	if t.By == 0 {
		mask = 0
	}
	l.start(&pattern)
	mayLeap := l.more && (t.By == 0 || column == l.prefix) && l.everyKeyMatches()
	var value id
	var count int64
	for l.more && t.machine.check() == nil {
		keys := l.next()
		for i := range keys {
			if keys[i][column]&mask != value && count > 0 {
				if err := t.out.add(seed, 0, []id{value, countID(count)}, emit); err != nil {
					return err
				}
				count = 0
			}
			value = keys[i][column] & mask
			count++
		}
		const longRun = 4 * keysPerBlock
		if mayLeap && l.more && len(keys) > 0 && count >= longRun {
			count += t.leap(l, keys[len(keys)-1])
		}
	}
	if count > 0 {
		if err := t.out.add(seed, 0, []id{value, countID(count)}, emit); err != nil {
			return err
		}
	}
	return t.out.flush(seed, emit)
}

// leap moves a lookup past the rest of the run that has a key, and returns how many keys that is.
func (t *tally) leap(l *lookup, last rdfstore.Key) int64 {
	columns := l.prefix
	if t.By == 0 {
		l.more = false
	} else {
		columns++
		l.target[l.prefix] = last[l.prefix] + 1
		l.seek(&l.target)
	}
	last[3]++
	cursor := t.machine.snapshot.Cursor(l.order)
	cursor.SeekFrom(last, columns)
	return int64(cursor.Skip(math.MaxInt))
}
