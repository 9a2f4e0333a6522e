package eval

import (
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

type id = rdfstore.ID

const (
	idBytes        = 8
	firstBatchRows = 64
	mostBatchRows  = 1 << 14
	// mostBatchCells makes the batches of a wide query shorter.
	mostBatchCells = 1 << 20
)

// batch is some solutions, by variable. The id 0 is unbound, and so is a whole
// column that is nil. A batch belongs to the operator that made it: others may
// read it until they return, and never change it.
type batch struct {
	rows    int
	columns [][]id
	// serial, unless it is 0, numbers the first solution. It stays the same along
	// a series of assignments, which is the scope of a label given to BNODE.
	serial uint64
}

// sink receives batches, none of them empty.
type sink func(*batch) error

// operator transforms a batch into any number of others.
type operator func(in *batch, emit sink) error

func (b *batch) at(v algebra.Var, row int) id {
	if column := b.columns[v]; column != nil {
		return column[row]
	}
	return 0
}

// resize returns a slice of length n, whose contents are of no account.
func resize[T any](buffer []T, n int) []T {
	if n > cap(buffer) {
		return make([]T, n, n+n/8)
	}
	return buffer[:n]
}

// reserve makes room for n more elements. It doubles the slice, where append would
// copy a long one five times as often.
func reserve[T any](slice []T, n int) []T {
	if len(slice)+n > cap(slice) {
		return append(make([]T, 0, 2*len(slice)+n), slice...)
	}
	return slice
}

// output is an operator's own batch, with the memory behind it.
type output struct {
	batch
	machine *Machine
	buffers [][]id
	// limit is the number of solutions at which the batch is full.
	limit int
}

func (m *Machine) newOutput() *output { return &output{machine: m, limit: firstBatchRows} }

// reset makes the batch some solutions that bind nothing.
func (o *output) reset(rows int) {
	if o.columns == nil {
		width := o.machine.plan.Width
		o.columns, o.buffers = make([][]id, width), make([][]id, width)
		o.machine.spend(2 * width * 3 * idBytes)
	}
	clear(o.columns)
	o.rows, o.serial = rows, 0
}

// column gives a variable a new column, for the caller to fill.
func (o *output) column(v algebra.Var) []id {
	before := cap(o.buffers[v])
	o.buffers[v] = resize(o.buffers[v], o.rows)
	o.machine.spend((cap(o.buffers[v]) - before) * idBytes)
	o.columns[v] = o.buffers[v]
	return o.columns[v]
}

// share makes the batch the same solutions as another, without copying them.
func (o *output) share(in *batch) {
	o.reset(in.rows)
	copy(o.columns, in.columns)
}

// gather makes the batch some rows of another, in any order and with repeats. It
// may share their columns.
func (o *output) gather(in *batch, rows []int32) {
	if isEveryRow(rows, in.rows) {
		o.share(in)
		return
	}
	o.reset(len(rows))
	for v, source := range in.columns {
		if source != nil {
			pick(o.column(algebra.Var(v)), source, rows)
		}
	}
}

func isEveryRow(rows []int32, count int) bool {
	for i, row := range rows {
		if int(row) != i {
			return false
		}
	}
	return len(rows) == count
}

func pick(column, source []id, rows []int32) {
	for i, row := range rows {
		column[i] = source[row]
	}
}

// repeat makes the batch copies of the only solution in another.
func (o *output) repeat(seed *batch, rows int) {
	o.reset(rows)
	for v, source := range seed.columns {
		if source != nil {
			column := o.column(algebra.Var(v))
			for i := range column {
				column[i] = source[0]
			}
		}
	}
}

// emitRows emits those rows of a batch that are listed, in rising order.
func (o *output) emitRows(in *batch, rows []int32, emit sink) error {
	switch len(rows) {
	case 0:
		return nil
	case in.rows:
		return emit(in)
	}
	o.gather(in, rows)
	return emit(&o.batch)
}

// emitGrowing emits the batch, and if it was full lets the next be larger.
func (o *output) emitGrowing(emit sink) error {
	if o.rows >= o.limit {
		o.limit = min(o.limit*8, mostBatchRows, max(firstBatchRows, mostBatchCells/len(o.columns)))
	}
	return emit(&o.batch)
}

// emitTable emits some solutions, each of them the seed with the values that
// fill puts in the batch for those from first on.
func (o *output) emitTable(seed *batch, rows int, fill func(first int), emit sink) error {
	for first := 0; first < rows; first += o.rows {
		o.repeat(seed, min(rows-first, o.limit))
		fill(first)
		if err := o.emitGrowing(emit); err != nil {
			return err
		}
	}
	return nil
}

// expansion collects solutions that each extend a row of the input with values
// for the same variables.
type expansion struct {
	*output
	vars    []algebra.Var
	parents []int32
	values  []id
}

// add adds a solution. An unbound value leaves the input's in place, and so does
// the zero Var.
func (e *expansion) add(in *batch, row int, values []id, emit sink) error {
	e.parents, e.values = append(reserve(e.parents, 1), int32(row)), append(reserve(e.values, len(values)), values...)
	if len(e.parents) < e.limit {
		return nil
	}
	return e.flush(in, emit)
}

func (e *expansion) flush(in *batch, emit sink) error {
	if len(e.parents) == 0 {
		return nil
	}
	e.gather(in, e.parents)
	for place, v := range e.vars {
		if v == 0 {
			continue
		}
		given := e.columns[v]
		column := e.column(v)
		for i := range column {
			value := e.values[i*len(e.vars)+place]
			if value == 0 && given != nil {
				value = given[i]
			}
			column[i] = value
		}
	}
	e.discard()
	return e.emitGrowing(emit)
}

// discard forgets the solutions collected, such as those that an early stop left.
func (e *expansion) discard() { e.parents, e.values = e.parents[:0], e.values[:0] }
