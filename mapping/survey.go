package mapping

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/dates"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/ontologies"
)

// Survey reads the entries once and returns the plan for mapping them, with
// findings about the source as a whole. It keeps to the choices in config.Plan.
//
// If whole is set the entries are all of the source's records. If not, compound
// objects keep the members that the entries do not mention.
func Survey(ctx context.Context, entries iter.Seq2[Entry, error], config Config, whole bool) (Plan, []Finding, error) {
	programs, err := config.compile()
	if err != nil {
		return Plan{}, nil, err
	}
	s := &survey{
		programs: programs, remembered: config.Plan, givenIDs: slices.Clone(config.Plan.GivenIDs),
		ids: map[string]*idSurvey{}, orders: map[string]dates.Order{}, marks: map[string]*marks{},
	}
	for entry, err := range entries {
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return Plan{}, nil, err
		}
		if entry.Record != nil {
			s.add(entry)
		}
	}
	plan := Plan{DateOrders: s.dateOrders(), Separators: s.separators(), GivenIDs: s.givenIDs}
	if plan.IDs, err = s.chooseIDs(); err != nil {
		return Plan{}, nil, err
	}
	s.noteMisspellings()
	s.findings = append(s.findings, s.doubts.findings()...)
	s.findings = append(s.findings, s.family.settle(&plan, config.Plan, whole)...)
	for i := range s.findings {
		s.findings[i].Source = config.Source
	}
	return plan, s.findings, nil
}

type survey struct {
	programs   programs
	remembered Plan
	evaluation crosswalk.Evaluation
	findings   []Finding

	// ids is by format; orders and marks are by column.
	ids    map[string]*idSurvey
	orders map[string]dates.Order
	marks  map[string]*marks
	// givenIDs is the plan's GivenIDs.
	givenIDs []string
	family   family
	doubts   doubts
	// hasSheet is set once a record is a row.
	hasSheet bool
}

// mixedOrders marks a column that proves both orders, and so neither.
const mixedOrders dates.Order = "mixed"

func isKey(rule *crosswalk.Rule) bool { return rule.Kind == ontologies.KindKey }

func (s *survey) add(entry Entry) {
	e, r := &s.evaluation, entry.Record
	program := s.programs[r.tree.Schema]()
	e.Start(program, &r.tree)
	s.hasSheet = s.hasSheet || r.tree.Schema == record.Sheet
	e.Cells(s.countMarks)
	keys := e.Run(isKey)
	who := identityOf(&r.tree, program, keys)
	isDeletion := slices.ContainsFunc(keys, marksDeletion)
	s.addID(entry.File, who, isDeletion)
	s.family.add(entry, e, who)
	for _, v := range e.Run(func(rule *crosswalk.Rule) bool { return rule.Kind == ontologies.KindDate }) {
		for _, text := range []string{v.Text, v.Bounds} {
			if order := dates.Proves(text); order != "" && s.orders[v.Key] != order {
				if s.orders[v.Key] != "" {
					order = mixedOrders
				}
				s.orders[v.Key] = order
			}
		}
	}
	if !isDeletion {
		s.doubts.add(entry, e, keys)
	}
}

func marksDeletion(v crosswalk.Value) bool {
	return v.Rule.Field == crosswalk.FieldDeleted && !v.Placeholder
}

func (s *survey) addID(file string, who identity, isDeletion bool) {
	switch {
	case who.declared, who.given == "" && who.oai == "":
		if s.ids[who.format] == nil {
			s.ids[who.format] = &idSurvey{file: file, declared: who.declared, candidates: map[string]*candidate{}}
		}
		ids := s.ids[who.format]
		ids.add(who.keys)
		ids.hasWholeRecord = ids.hasWholeRecord || !isDeletion
	case who.given != "" && s.remembered.IDs[who.format] == "" && !slices.Contains(s.givenIDs, who.format):
		s.givenIDs = append(s.givenIDs, who.format)
	}
}

// noteMisspellings matters most for a column that was to be ignored or private.
func (s *survey) noteMisspellings() {
	if !s.hasSheet {
		return
	}
	for _, slip := range s.programs[record.Sheet]().Misspellings() {
		s.findings = append(s.findings, Finding{
			Severity: Warning, Rule: "column-misspelt", Column: slip.Header, Value: slip.Name,
			Message: "The crosswalk names a column that no record has, so the rule for that column was skipped.",
			Advice:  "If the column with a similar name was meant, correct the crosswalk and map the source again.",
		})
	}
}

func (s *survey) dateOrders() map[string]string {
	orders := map[string]string{}
	maps.Copy(orders, s.remembered.DateOrders)
	for column, order := range s.orders {
		if orders[column] = string(order); order == mixedOrders {
			delete(orders, column)
		}
	}
	return orders
}

// marks counts a column's cells by what might divide their values.
type marks struct {
	bars, spacedBars, semicolons int
	// telling is set for a column of headings, in which a bar is hardly ever
	// punctuation.
	telling bool
}

func (s *survey) countMarks(rule *crosswalk.Rule, column, text string) {
	bar, semicolon := strings.IndexByte(text, '|') >= 0, strings.IndexByte(text, ';') >= 0
	if !bar && !semicolon {
		return
	}
	m := s.marks[column]
	if m == nil {
		m = &marks{}
		s.marks[column] = m
	}
	m.telling = m.telling || slices.Contains([]string{"subject", "genre", "creator", "contributor", "language", "type", "place", "date", "temporal"}, rule.Field)
	switch {
	case strings.Contains(text, "| ") || strings.Contains(text, " |"):
		m.spacedBars++
	case bar:
		m.bars++
	default:
		m.semicolons++
	}
}

func (s *survey) separators() map[string]string {
	spacedBarsDivide := false
	for _, m := range s.marks {
		spacedBarsDivide = spacedBarsDivide || (m.telling && m.spacedBars > m.semicolons)
	}
	separators := map[string]string{}
	maps.Copy(separators, s.remembered.Separators)
	for column, m := range s.marks {
		switch {
		case m.bars > m.semicolons || (spacedBarsDivide && m.bars+m.spacedBars > m.semicolons):
			separators[column] = "|"
		case m.semicolons > m.bars+m.spacedBars && m.telling:
			delete(separators, column)
		}
	}
	return separators
}

func (s *survey) chooseIDs() (map[string]string, error) {
	chosen := map[string]string{}
	maps.Copy(chosen, s.remembered.IDs)
	for _, format := range slices.Sorted(maps.Keys(s.ids)) {
		ids := s.ids[format]
		column, err := ids.choose(chosen[format])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", ids.file, err)
		}
		// Notices of deletion are no ground for a choice that would hold for every later file.
		if !ids.hasWholeRecord && !ids.declared {
			continue
		}
		chosen[format] = column
		if column == IDFromContent {
			s.findings = append(s.findings, Finding{
				Severity: Warning, Rule: "id-from-content", File: ids.file, Field: crosswalk.FieldID,
				Message: "No id column has a different value for every record, so ids were made from the records' " +
					"content. If a record changes in your file, it will count as a new record.",
				Advice: ids.advice(),
			})
		}
	}
	return chosen, nil
}
