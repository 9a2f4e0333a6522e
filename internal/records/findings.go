package records

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/mapping"
)

// Rule is what the findings of one kind have in common.
type Rule struct {
	Severity mapping.Severity `json:"severity"`
	Name     string           `json:"name"`
	Field    string           `json:"field,omitempty"`
	// Message and Advice are those of one of its findings. A finding with other words stores its own.
	Message string `json:"message"`
	Advice  string `json:"advice,omitempty"`
	// FromProfile is false for a finding made in reading or mapping.
	FromProfile bool `json:"from_profile,omitempty"`
	// Count is how many findings the source has under the rule now.
	Count int `json:"count"`

	// isUnused means that no finding has the rule's wording, so the next finding may replace it.
	isUnused bool
}

// IsOfMissingField reports whether a profile's rule is that a field must or should have a value.
func IsOfMissingField(rule string) bool {
	return strings.HasSuffix(rule, "-required") || strings.HasSuffix(rule, "-recommended")
}

// storedFinding is a finding less what its rule and its record's entry say.
type storedFinding struct {
	rule          int
	column, value string
	// wording is the message and the advice, if they are not the rule's.
	wording []string
}

func (f storedFinding) append(dst []byte) []byte {
	row := codec.Encoder{Data: dst}
	row.Number(uint64(f.rule))
	row.Text(f.column)
	row.Text(f.value)
	row.Texts(f.wording)
	return row.Data
}

// AppendFinding appends a finding to a record's row of findings.
func (s *Source) AppendFinding(row []byte, finding mapping.Finding, fromProfile bool) []byte {
	stored := storedFinding{column: finding.Column, value: finding.Value}
	stored.rule = s.positionOf(&finding, fromProfile)
	rule := &s.Rules[stored.rule]
	if rule.isUnused {
		rule.Message, rule.Advice, rule.isUnused = finding.Message, finding.Advice, false
	}
	if rule.Message != finding.Message || rule.Advice != finding.Advice {
		stored.wording = []string{finding.Message, finding.Advice}
	}
	return stored.append(row)
}

// positionOf returns the position of a finding's rule, which it adds if the source lacks it.
func (s *Source) positionOf(finding *mapping.Finding, fromProfile bool) int {
	for i := range s.Rules {
		if r := &s.Rules[i]; r.Name == finding.Rule && r.Severity == finding.Severity &&
			r.Field == finding.Field && r.FromProfile == fromProfile {
			return i
		}
	}
	s.Rules = append(s.Rules, Rule{
		Severity: finding.Severity, Name: finding.Rule, Field: finding.Field, FromProfile: fromProfile, isUnused: true,
	})
	return len(s.Rules) - 1
}

// Reword gives each rule the wording of its first finding, if none of its findings has the rule's own any
// longer. That happens when a profile or a new release changes a message. It calls put with each row of
// findings that must then be stored anew.
func (s *Source) Reword(rows Rows, put func(key string, row []byte)) error {
	outdated, err := s.outdatedRules(rows)
	if err != nil || len(outdated) == 0 {
		return err
	}
	former := Source{Rules: slices.Clone(s.Rules)}
	for position := range outdated {
		s.Rules[position].isUnused = true
	}
	for key, row := range rows.Range(TableFindings, Prefix(s.Name), "") {
		rewritten, err := former.RewriteFindings(key, row, s)
		if err != nil {
			return err
		}
		if !bytes.Equal(rewritten, row) {
			put(key, rewritten)
		}
	}
	return nil
}

// WithWording returns a row of findings in which those that say the same as a newer finding have its words.
func (s *Source) WithWording(key string, row []byte, newer mapping.Finding) (reworded []byte, err error) {
	findings, err := s.parseFindings(key, row)
	for _, stored := range findings {
		if rule := &s.Rules[stored.rule]; rule.Name == newer.Rule && rule.Field == newer.Field && stored.value == newer.Value {
			stored.wording = []string{newer.Message, newer.Advice}
			if rule.Message == newer.Message && rule.Advice == newer.Advice {
				stored.wording = nil
			}
		}
		reworded = stored.append(reworded)
	}
	return reworded, err
}

// outdatedRules returns the positions of the rules whose findings all have a wording of their own.
func (s *Source) outdatedRules(rows Rows) (map[int]bool, error) {
	outdated := map[int]bool{}
	for position, rule := range s.Rules {
		if rule.Count > 0 {
			outdated[position] = true
		}
	}
	for key, row := range rows.Range(TableFindings, Prefix(s.Name), "") {
		findings, err := s.parseFindings(key, row)
		if err != nil {
			return nil, err
		}
		for _, finding := range findings {
			if finding.wording == nil {
				delete(outdated, finding.rule)
			}
		}
		if len(outdated) == 0 {
			break
		}
	}
	return outdated, nil
}

func (s *Source) parseFindings(key string, row []byte) (findings []storedFinding, err error) {
	for d := (codec.Decoder{Rest: row}); d.More(); {
		rule := d.Number()
		finding := storedFinding{rule: int(rule), column: d.Text(), value: d.Text(), wording: d.Texts()}
		if d.Failed || rule >= uint64(len(s.Rules)) || len(finding.wording) == 1 {
			return nil, Damaged("findings", key)
		}
		findings = append(findings, finding)
	}
	return findings, nil
}

// CountFindings adds a record's row of findings to the counts of their rules, or with -1
// takes it away.
func (s *Source) CountFindings(key string, row []byte, by int) error {
	findings, err := s.parseFindings(key, row)
	for _, finding := range findings {
		s.Rules[finding.rule].Count += by
	}
	return err
}

// FindingsFrom returns the part of a row of findings that the profile gave, or else the rest, and
// whether that has a violation.
func (s *Source) FindingsFrom(profile bool, key string, row []byte) (part []byte, invalid bool, err error) {
	findings, err := s.parseFindings(key, row)
	for _, finding := range findings {
		if rule := &s.Rules[finding.rule]; rule.FromProfile == profile {
			part, invalid = finding.append(part), invalid || rule.Severity == mapping.Violation
		}
	}
	return part, invalid, err
}

// RewriteFindings returns a row of findings as another summary of the source would store it.
func (s *Source) RewriteFindings(key string, row []byte, other *Source) (rewritten []byte, err error) {
	findings, err := s.parseFindings(key, row)
	for _, stored := range findings {
		rewritten = other.AppendFinding(rewritten, s.restore(stored, &Entry{}), s.Rules[stored.rule].FromProfile)
	}
	return rewritten, err
}

func (s *Source) restore(stored storedFinding, entry *Entry) mapping.Finding {
	rule := &s.Rules[stored.rule]
	finding := mapping.Finding{
		Severity: rule.Severity, Rule: rule.Name, Field: rule.Field, Message: rule.Message, Advice: rule.Advice,
		Column: stored.column, Value: stored.value,
	}
	if stored.wording != nil {
		finding.Message, finding.Advice = stored.wording[0], stored.wording[1]
	}
	entry.locate(&finding)
	return finding
}

// locate fills in where a finding about the record is.
func (e *Entry) locate(finding *mapping.Finding) {
	finding.Source, finding.Record, finding.File, finding.Row = e.Source, e.ID, e.File, e.Row
}

// Findings returns the findings of one record of a source, as of its last change.
func (c *Reader) Findings(source *Source, entry *Entry) ([]mapping.Finding, error) {
	return source.DecodeFindings(entry, c.Snapshot.Get(TableFindings, entry.Key()))
}

// DecodeFindings reads a record's row of findings.
func (s *Source) DecodeFindings(entry *Entry, row []byte) ([]mapping.Finding, error) {
	stored, err := s.parseFindings(entry.Key(), row)
	findings := make([]mapping.Finding, len(stored))
	for i := range stored {
		findings[i] = s.restore(stored[i], entry)
	}
	return findings, err
}

// VisitRules visits each record of a source that has findings, with the positions of their rules. The list
// is used again for the next record.
func (c *Reader) VisitRules(source *Source, visit func(id string, rules []int)) error {
	var rules []int
	for key, row := range c.Snapshot.Range(TableFindings, Prefix(source.Name), "") {
		stored, err := source.parseFindings(key, row)
		if err != nil {
			return err
		}
		rules = rules[:0]
		for _, finding := range stored {
			rules = append(rules, finding.rule)
		}
		_, id := SplitKey(key)
		visit(id, rules)
	}
	return c.Snapshot.Err()
}

// SourceFindings returns a source's findings under the rules that wanted accepts,
// in order of record, from the record with the id start on.
func (c *Reader) SourceFindings(source *Source, start string, wanted func(*Rule) bool) iter.Seq2[mapping.Finding, error] {
	return func(yield func(mapping.Finding, error) bool) {
		for key, row := range c.Snapshot.Range(TableFindings, Prefix(source.Name), Key(source.Name, start)) {
			stored, err := source.parseFindings(key, row)
			var entry *Entry
			for _, finding := range stored {
				if !wanted(&source.Rules[finding.rule]) {
					continue
				}
				if entry == nil {
					if entry, err = c.decodeEntry(key, c.Snapshot.Get(TableEntries, key)); err != nil {
						break
					}
				}
				if !yield(source.restore(finding, entry), nil) {
					return
				}
			}
			if err != nil {
				yield(mapping.Finding{}, err)
				return
			}
		}
	}
}
