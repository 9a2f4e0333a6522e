package eval

import (
	"iter"

	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// table holds the solutions of one side of a hash join.
type table struct {
	vars  []algebra.Var
	rows  int
	cells []id
	held  account

	// shared lists the places in a row that the other side may also bind, and keys
	// those of them that every row binds.
	shared, keys []int
	index        *keyTable
	// first holds a row for each key, and next another with the same key, or -1.
	first, next []int32
}

func (m *Machine) newTable(vars []algebra.Var) *table {
	return &table{vars: vars, held: account{machine: m}}
}

func (t *table) row(row int) []id { return t.cells[row*len(t.vars) : (row+1)*len(t.vars)] }

func (t *table) add(in *batch) error {
	t.cells = reserve(t.cells, in.rows*len(t.vars))
	for row := range in.rows {
		for _, v := range t.vars {
			t.cells = append(t.cells, in.at(v, row))
		}
	}
	t.rows += in.rows
	return t.held.hold((cap(t.cells) + t.rows) * idBytes)
}

// seal indexes the rows by the variables that they share with the other side.
func (t *table) seal(shared algebra.VarSet) error {
	for place, v := range t.vars {
		if !shared.Has(v) {
			continue
		}
		bound := 0
		for bound < t.rows && t.row(bound)[place] != 0 {
			bound++
		}
		if t.shared = append(t.shared, place); bound == t.rows {
			t.keys = append(t.keys, place)
		}
	}
	t.index, t.next = newKeyTable(len(t.keys)), make([]int32, t.rows)
	for row := t.rows - 1; row >= 0; row-- {
		for i, place := range t.keys {
			t.index.tuple[i] = t.row(row)[place]
		}
		key, isNew := t.index.add(t.index.tuple)
		if isNew {
			t.first = append(t.first, -1)
		}
		t.next[row], t.first[key] = t.first[key], int32(row)
		if row%keysPerBlock != 0 {
			continue
		}
		if err := t.held.hold((cap(t.cells)+t.rows)*idBytes + t.index.bytes()); err != nil {
			return err
		}
	}
	return nil
}

// compatible yields the rows that agree with a solution, and whether each has a
// bound variable in common with it.
func (t *table) compatible(in *batch, row int) iter.Seq2[[]id, bool] {
	return func(yield func([]id, bool) bool) {
		candidate, indexed := t.firstCandidate(in, row)
		for candidate >= 0 && candidate < t.rows {
			values := t.row(candidate)
			if agrees, overlaps := t.compare(values, in, row); agrees && !yield(values, overlaps) {
				return
			}
			if indexed {
				candidate = int(t.next[candidate])
			} else {
				candidate++
			}
		}
	}
}

// firstCandidate uses the index, unless the solution leaves a key unbound.
func (t *table) firstCandidate(in *batch, row int) (candidate int, indexed bool) {
	for i, place := range t.keys {
		if t.index.tuple[i] = in.at(t.vars[place], row); t.index.tuple[i] == 0 {
			return 0, false
		}
	}
	if key := t.index.find(t.index.tuple); key >= 0 {
		return int(t.first[key]), true
	}
	return -1, true
}

func (t *table) compare(values []id, in *batch, row int) (agrees, overlaps bool) {
	for _, place := range t.shared {
		if ours, theirs := values[place], in.at(t.vars[place], row); ours != 0 && theirs != 0 {
			if ours != theirs {
				return false, false
			}
			overlaps = true
		}
	}
	return true, overlaps
}

// join adds a solution's matches to an expansion over the table's variables.
func (t *table) join(in *batch, row int, out *expansion, emit sink) error {
	for values := range t.compatible(in, row) {
		if err := out.add(in, row, values, emit); err != nil {
			return err
		}
	}
	return t.held.machine.check()
}

// removes reports whether MINUS drops a solution.
func (t *table) removes(in *batch, row int) bool {
	for _, overlaps := range t.compatible(in, row) {
		if overlaps {
			return true
		}
	}
	return false
}
