package eval

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/plan"
)

// Options says what a query reads, and what it may use.
type Options struct {
	// Dataset, if it is set, overrides the query's own. Without either, the default
	// graph is With if that is set, the unnamed graph if NoUnion is, or else all.
	Dataset *algebra.Dataset
	With    rdf.Term
	NoUnion bool

	// Budget is the memory that the query may hold, in bytes.
	Budget    int64
	Endpoints Endpoints
	Now       time.Time
	Disabled  plan.Pass
}

// Machine runs one query on one snapshot, any number of times but one at a time.
type Machine struct {
	snapshot *rdfstore.Snapshot
	query    *algebra.Query
	options  Options
	// parameters holds the names of the pre-bound variables.
	parameters []string
	plan       *plan.Plan
	root       operator
	seed       *output
	decoders   []decoder
	observed   map[*plan.Step]*observation
	trials     []*Trial
	// watched holds each trial by the expression whose value decides it.
	watched map[*algebra.Expr]*Trial
	losses  []*Loss

	defaultGraphs, namedGraphs *graphSet
	canonicalIDs, privateIDs   map[rdf.Term]id
	made                       []rdf.Term
	serial                     uint64
	blankPrefix                string
	// witnessed holds, by the variable that numbers the solutions of an EXISTS,
	// which of them are known to have a match.
	witnessed [][]bool

	// ctx is that of the run in progress, and nil between runs.
	ctx     context.Context
	spent   int64
	failure error
}

// New plans a query, in which the variables with some names will be pre-bound.
func New(snapshot *rdfstore.Snapshot, query *algebra.Query, parameters []string, options Options) *Machine {
	m := &Machine{
		snapshot: snapshot, query: query, options: options, parameters: parameters,
		observed: map[*plan.Step]*observation{}, canonicalIDs: map[rdf.Term]id{}, privateIDs: map[rdf.Term]id{},
	}
	var preBound algebra.VarSet
	for v, name := range query.Names {
		if name != "" && slices.Contains(parameters, name) {
			preBound = preBound.With(algebra.Var(v))
		}
	}
	m.plan = plan.New(snapshot, query, preBound, options.Disabled)
	m.openDataset()
	m.openTrials()
	m.witnessed, m.seed = make([][]bool, m.plan.Width), m.newOutput()
	m.root = m.pipeline(m.plan.Steps)
	return m
}

// Reusable reports whether the machine can serve another run with some
// parameters. It cannot once it has failed, or gathered too much from earlier runs.
func (m *Machine) Reusable(parameters []string) bool {
	const mostKept = 16 << 20
	return m.ctx == nil && m.failure == nil && m.spent < min(mostKept, m.options.Budget/4) && slices.Equal(parameters, m.parameters)
}

func (m *Machine) pipeline(steps plan.Pipeline) operator {
	if len(steps) == 0 {
		return func(in *batch, emit sink) error { return emit(in) }
	}
	seen := &observation{}
	m.observed[steps[0]] = seen
	first, rest := m.operator(steps[0].Operator, seen), m.pipeline(steps[1:])
	// No operator is entered again before it returns, so one sink can serve each call.
	var downstream sink
	forward := func(out *batch) error {
		if err := m.check(); err != nil {
			return err
		}
		seen.rows += int64(out.rows)
		return rest(out, downstream)
	}
	return func(in *batch, emit sink) error {
		downstream = emit
		seen.fed += int64(in.rows)
		return first(in, forward)
	}
}

func (m *Machine) operator(step plan.Operator, seen *observation) operator {
	switch step := step.(type) {
	case *plan.Scan:
		s := m.newScan(step)
		seen.note = s.note
		return s.run
	case *plan.Skim:
		return m.skim(step)
	case *plan.Tally:
		return m.newTally(step).run
	case *plan.Extremes:
		return m.newExtremes(step).run
	case *plan.Walk:
		return m.newWalk(step).run
	case *plan.Graphs:
		return m.graphs(step.Name)
	case *plan.Filter:
		return m.newFilter(step).run
	case *plan.Extend:
		return m.newExtend(step).run
	case *plan.Union:
		return m.union(step)
	case *plan.Optional:
		return m.optional(step)
	case *plan.Exists:
		return m.newExists(step).run
	case *plan.HashJoin:
		return m.newHashJoin(step).run
	case *plan.Values:
		return m.values(step)
	case *plan.Service:
		return m.newService(step).run
	case *plan.Group:
		return m.group(step)
	case *plan.Sort:
		return m.newSorter(step).run
	case *plan.Distinct:
		return m.distinct(step)
	case *plan.Slice:
		return m.slice(step)
	}
	panic("eval: the plan has an operator that is not known")
}

// errStopped ends a run whose caller wants no more.
var errStopped = errors.New("the caller has stopped")

// during does some work as a run, under a context.
func (m *Machine) during(ctx context.Context, work func() error) error {
	m.ctx = ctx
	defer func() { m.ctx = nil }()
	err := m.check()
	if err == nil {
		err = cmp.Or(work(), m.failure)
	}
	if errors.Is(err, errStopped) {
		err = nil
	}
	// An operator that was interrupted may have kept half a result.
	m.failure = cmp.Or(m.snapshot.Err(), err)
	return m.failure
}

// solve runs the plan, given a term for each parameter.
func (m *Machine) solve(arguments []rdf.Term, emit sink) error {
	m.seed.reset(1)
	for v, name := range m.query.Names {
		if place := slices.Index(m.parameters, name); place >= 0 && name != "" {
			m.seed.column(algebra.Var(v))[0] = m.canonical(arguments[place])
		}
	}
	return m.root(&m.seed.batch, emit)
}

// Select yields the values of the projected variables in each solution, in a
// slice that it reuses.
func (m *Machine) Select(ctx context.Context, arguments []rdf.Term, yield func([]rdf.Term) bool) error {
	vars := m.query.Root.Vars
	for len(m.decoders) < len(vars) {
		m.decoders = append(m.decoders, m.newDecoder())
	}
	terms := make([]rdf.Term, len(vars))
	var order rowSorter
	return m.during(ctx, func() error {
		return m.solve(arguments, func(out *batch) error {
			rows := order.all(out.rows)
			for row := range rows {
				for i, v := range vars {
					if row%lookAhead == 0 {
						m.warm(out.columns[v], rows[row:])
					}
					terms[i] = m.decoders[i].term(out.at(v, row))
				}
				if err := m.check(); err != nil {
					return err
				}
				if !yield(terms) {
					return errStopped
				}
			}
			return nil
		})
	})
}

// Ask reports whether the query has a solution.
func (m *Machine) Ask(ctx context.Context, arguments []rdf.Term) (found bool, err error) {
	err = m.during(ctx, func() error {
		return m.solve(arguments, func(*batch) error {
			found = true
			return errStopped
		})
	})
	return found, err
}

// Explain runs the query's pattern, and describes the plan and how it went. Its
// counts include those of any earlier runs.
func (m *Machine) Explain(ctx context.Context, arguments []rdf.Term, term func(rdf.Term) string) (string, error) {
	err := m.during(ctx, func() error { return m.solve(arguments, func(*batch) error { return nil }) })
	explainer := plan.Explainer{Names: m.query.Names, Term: term, Observed: func(step *plan.Step) (int64, string) {
		seen := m.observed[step]
		if seen.note == nil {
			return seen.rows, ""
		}
		return seen.rows, seen.note()
	}}
	return explainer.Explain(m.plan), err
}
