package crosswalk

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// A value is private if its rule says so, if the record marks it so, or if it would
// give away another value that is private. This file finds the last two.

// qualifyingWord ends the header of a column that says more about another: "Date EDTF".
var qualifyingWord = lazyregexp.New(
	`(?i)^(.+?)[\s._:(-]*(?:uri|url|edtf|start|begin|end|normali[sz]ed|search|` +
		`latitude|longitude|coordinates)\)?([\s._-]*\d*)$`)

// qualifiesPrivate reports whether a column says more about one that a rule keeps private.
// It goes by names alone, since the private column may be empty in any one record.
func (p *Program) qualifiesPrivate(name string, header *selector.Header) bool {
	var qualified *selector.Header
	if found := qualifyingWord.FindStringSubmatch(name); found != nil {
		qualified = selector.NewHeader(found[1] + found[2])
	}
	for _, s := range p.steps {
		if !s.Private {
			continue
		}
		if names(slices.Concat(s.uri, s.bounds, s.begin, s.end, s.qualifier, s.coordinates), header) {
			return true
		}
		if qualified == nil {
			continue
		}
		resembles := func(pattern *selector.Column) bool { return pattern.Resembles(qualified) }
		if names(s.selectors, qualified) || slices.ContainsFunc(s.patterns, resembles) {
			return true
		}
	}
	return false
}

func names(selectors []selector.Selector, header *selector.Header) bool {
	return slices.ContainsFunc(selectors, func(s selector.Selector) bool {
		column, ok := s.(*selector.Column)
		return ok && slices.ContainsFunc(header.Keys, column.HasKey)
	})
}

// governedBy returns the key of the column that a header such as "Publish Abstract?"
// decides for, or "". ArchivesSpace's codes for the two are p_abstract and n_abstract.
func governedBy(name string) string {
	if note, found := strings.CutPrefix(name, "p_"); found {
		return selector.Fold("n_" + note)
	}
	if key, found := strings.CutPrefix(selector.Fold(name), "publish"); found {
		return key
	}
	return ""
}

// findMarks notes what the record itself marks as private.
func (e *Evaluation) findMarks() {
	root := &e.record.Root
	e.marked = e.record.Schema != record.MARC && root.HoldsPrivate()
	for i, c := range e.columns {
		if c.governs != "" && isNo(root.Children[i].Text) {
			e.unpublished = append(e.unpublished, c.governs)
		}
	}
}

func isNo(text string) bool {
	return slices.Contains([]string{"0", "false", "f", "no", "n"}, strings.ToLower(text))
}

// isPrivate reports whether what the running rule has selected must be private,
// whatever the rule says.
func (e *Evaluation) isPrivate(m *selector.Match) bool {
	if m.Header != nil {
		if e.columns[m.Index].qualifiesPrivate && !e.step.written {
			return true
		}
		if slices.ContainsFunc(e.unpublished, func(key string) bool { return slices.Contains(m.Header.Keys, key) }) {
			return true
		}
	}
	if !e.marked || m.Parent == nil {
		return false
	}
	for at := m; at.Parent != nil; at = at.Parent {
		if at.Node.IsPrivate() {
			return true
		}
	}
	return m.Attribute == "" && m.Node.HoldsPrivate()
}

// hideCoordinates makes private the coordinates that inherited rules have found, if
// they may be those of a private place.
func (e *Evaluation) hideCoordinates(values []Value) {
	isPrivatePlace := func(rule *Rule) bool { return rule.Kind == ontologies.KindPlace && rule.Private }
	if !e.program.hasPrivatePlace && !anyRule(values, isPrivatePlace) {
		return
	}
	for i := range values {
		v := &values[i]
		isPoint := v.Rule.Kind == ontologies.KindPlace && normalise.MayBePoint(v.Text)
		isDegrees := v.Rule.Property == ontologies.GeoLat || v.Rule.Property == ontologies.GeoLong
		if s := &e.program.steps[v.step]; (isPoint || isDegrees) && !s.written && !s.Setting {
			v.Rule = s.private
		}
	}
}

var (
	restrictionHeader = lazyregexp.New(`access|restrict|visib|status|permission|privacy|security|availab|clearance`)
	restrictionValue  = lazyregexp.New(`(?i)^\W*(staff|internal|private|closed|confidential|restricted|sealed|` +
		`embargo(ed)?|hidden|suppressed|unpublished|draft|dark|withdrawn|no (public )?access|not (for )?public|do not)\b|` +
		`\b(staff|campus|admins?|onsite|on-site|reading room) only\b`)
	restrictionFlag = lazyregexp.New(`^(is)?(restricted|restrictions?(apply|flag)?|private|confidential|sensitive|` +
		`hidden|hide|closed|internal|staffonly|donotpublish|withdrawn|unpublished)$`)
	permissionFlag = lazyregexp.New(`^(is|okto|may|can)?(public|published?|share|display|online|visible|release)` +
		`(online|ontheweb|onweb|publicly|able)?$`)
	yes = lazyregexp.New(`(?i)^(1|true|t|yes|y|x)$`)
)

// restrictionTest returns a test of whether a value under a header looks like a
// restriction, or nil if none could.
func restrictionTest(header *selector.Header) func(text string) bool {
	switch {
	case slices.ContainsFunc(header.Keys, restrictionFlag.MatchString):
		return func(text string) bool { return yes.MatchString(text) || restrictionValue.MatchString(text) }
	case slices.ContainsFunc(header.Keys, permissionFlag.MatchString):
		return func(text string) bool { return isNo(text) || restrictionValue.MatchString(text) }
	case restrictionHeader.MatchString(header.Keys[0]) && !strings.Contains(header.Keys[0], "accesspoint"):
		return restrictionValue.MatchString
	}
	return nil
}

// Restrictions visits the cells that look as if they restrict the record, leaving out
// the columns that the user's own crosswalk hides by, ignores or keeps private.
func (e *Evaluation) Restrictions(visit func(column, text string)) {
	for i, c := range e.columns {
		if cell := &e.record.Root.Children[i]; c.restricts != nil && c.restricts(cell.Text) {
			visit(cell.Name, cell.Text)
		}
	}
}
