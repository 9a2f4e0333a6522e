package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
)

// idSurvey looks for the column that could identify the records of one format.
type idSurvey struct {
	file       string
	declared   bool
	records    int
	candidates map[string]*candidate
	// hasWholeRecord is set once a record is more than a notice of deletion.
	hasWholeRecord bool
}

type candidate struct {
	key, column string
	rank        int
	// hashes has one for each record in which the column is filled.
	hashes     []uint64
	lastRecord int
}

func (s *idSurvey) add(keys []crosswalk.Value) {
	s.records++
	for i := range keys {
		v := &keys[i]
		if v.Rule.Field != crosswalk.FieldID {
			continue
		}
		c := s.candidates[v.Key]
		if c == nil {
			c = &candidate{key: v.Key, column: v.Column, rank: v.Rank}
			if !v.InColumn {
				c.column = cmp.Or(v.Key, v.Rule.Field)
			}
			s.candidates[v.Key] = c
		}
		if c.lastRecord != s.records {
			c.hashes, c.lastRecord = append(c.hashes, xxhash.Sum64String(v.Text)), s.records
		}
	}
}

func (c *candidate) distinct() int {
	slices.Sort(c.hashes)
	return len(slices.Compact(slices.Clone(c.hashes)))
}

func (s *idSurvey) ranked() []*candidate {
	return slices.SortedFunc(maps.Values(s.candidates), func(a, b *candidate) int {
		return cmp.Or(a.rank-b.rank, cmp.Compare(a.key, b.key))
	})
}

func (s *idSurvey) choose(remembered string) (string, error) {
	ranked := s.ranked()
	switch {
	case s.declared && len(ranked) == 0:
		return "", errors.New("no record has a value in the column that the crosswalk or a default value names " +
			"for ids; check the column's name")
	case s.declared:
		return ranked[0].column, nil
	case remembered == IDFromContent:
		return remembered, nil
	case remembered != "":
		if !slices.ContainsFunc(ranked, func(c *candidate) bool { return isColumn(c.key, remembered) }) {
			return "", fmt.Errorf("%w: this source takes its ids from %q, but no record in this file has that; "+
				"put the column back, or add the file as a new source", ErrIDColumn, remembered)
		}
		return remembered, nil
	}
	for _, c := range ranked {
		// A column called "id" says what it is for. If it mostly serves, the rows
		// at fault should be refused, not hidden by a change of column.
		declaresItself := c.key == crosswalk.FieldID && len(c.hashes)*2 >= s.records && c.distinct()*2 >= len(c.hashes)
		if declaresItself || c.distinct() == s.records {
			return c.column, nil
		}
	}
	return IDFromContent, nil
}

func (s *idSurvey) advice() string {
	const remedy = `Add a column called "id", or choose the column that holds the ids.`
	ranked := s.ranked()
	if len(ranked) == 0 {
		return remedy
	}
	c := ranked[0]
	var faults []string
	if empty := s.records - len(c.hashes); empty > 0 {
		faults = append(faults, fmt.Sprint("empty in ", empty))
	}
	if repeated := len(c.hashes) - c.distinct(); repeated > 0 {
		faults = append(faults, fmt.Sprint("repeated in ", repeated))
	}
	if faults == nil {
		return remedy
	}
	return fmt.Sprintf("%q is %s of the %d records. %s", c.column, strings.Join(faults, " and "), s.records, remedy)
}

// isColumn reports whether a value's key is that of a column named in a plan.
func isColumn(key, column string) bool { return key == column || key == selector.Fold(column) }

// identity is all that may become a record's id, before or after the choice.
type identity struct {
	// format is the record's key in Plan.IDs, and given the id that its reader gave it.
	format, oai, given string
	declared           bool
	// keys are the values of the record's key fields.
	keys []crosswalk.Value
}

func identityOf(r *record.Record, program *crosswalk.Program, keys []crosswalk.Value) identity {
	return identity{
		format: string(r.Schema.Base()), oai: r.OAI, given: r.Root.Attribute(record.MarkID),
		declared: program.DeclaresID, keys: keys,
	}
}

// idChoice is what a plan says of one format's ids, ready for use.
type idChoice struct {
	column, key string
	given       bool
}

func idChoices(plan Plan) map[string]idChoice {
	choices := map[string]idChoice{}
	for format, column := range plan.IDs {
		choices[format] = idChoice{column, selector.Fold(column), slices.Contains(plan.GivenIDs, format)}
	}
	return choices
}

// id returns the record's id, or "" if it lacks one. With no choice made, as when
// there has been no survey, it takes the first candidate.
func (i identity) id(choices map[string]idChoice, contentID func() string) string {
	choice, chosen := choices[i.format]
	switch {
	case i.declared:
	case i.given != "" && (choice.given || !chosen):
		return i.given
	case i.given == "" && i.oai != "":
		return i.oai
	case choice.column == IDFromContent:
		return contentID()
	}
	for k := range i.keys {
		v := &i.keys[k]
		if v.Rule.Field == crosswalk.FieldID && (i.declared || !chosen || v.Key == choice.key || v.Key == choice.column) {
			return v.Text
		}
	}
	if !chosen && !i.declared {
		return contentID()
	}
	return i.given
}

// contentID hashes a record so that the order of its columns, the spelling of its
// headers and the encoding of its file make no difference.
func contentID(r *record.Record) string {
	var parts []string
	for name, value := range r.OwnFields() {
		parts = append(parts, selector.Fold(name)+"="+normalise.Text(value))
	}
	slices.Sort(parts)
	return digest(parts...)
}
