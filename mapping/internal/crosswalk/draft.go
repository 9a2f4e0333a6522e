package crosswalk

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Draft writes the "fields" of a crosswalk that does to some columns what the
// program does, with each rule naming just those columns. Its id, unless that is
// empty, is the column given.
func (p *Program) Draft(columns []string, id string) string {
	type named struct {
		rank int
		name string
	}
	taken := make([][]named, len(p.steps))
	for _, name := range columns {
		var last step
		for _, t := range p.column(name).takers {
			// A fallback has nothing to add to a rule that takes all of the same column.
			if s := p.steps[t.step]; !s.fallback || last.Rule == nil || last.slot != s.slot || last.when != nil || last.unless != nil {
				taken[t.step], last = append(taken[t.step], named{t.rank, name}), s
			}
		}
	}
	text, field := "fields:\n", ""
	if id != "" {
		text += "  id: " + scalar(id) + "\n"
	}
	for i, s := range p.steps {
		if len(taken[i]) == 0 || s.Field == FieldID || s.Field == "" {
			continue
		}
		slices.SortStableFunc(taken[i], func(a, b named) int { return cmp.Compare(a.rank, b.rank) })
		names := &node{sequence: true}
		for _, column := range taken[i] {
			names.items = append(names.items, &node{text: column.name})
		}
		if s.Field != field {
			text, field = text+"  "+s.Field+":\n", s.Field
		}
		text += s.draft(names)
	}
	return text
}

func (r *Rule) draft(columns *node) string {
	if len(columns.items) == 1 {
		columns = columns.items[0]
	}
	text := "    - column: " + columns.flow() + "\n"
	for _, p := range r.written.pairs {
		if key := p.key.text; key != "column" && key != "like" && key != "unlike" {
			text += "      " + key + ": " + p.value.flow() + "\n"
		}
	}
	return text
}

// flow writes a node on one line.
func (n *node) flow() string {
	var parts []string
	for _, item := range n.items {
		parts = append(parts, item.flow())
	}
	for _, p := range n.pairs {
		parts = append(parts, p.key.flow()+": "+p.value.flow())
	}
	switch {
	case n.sequence:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return scalar(n.text)
}

var plainScalar = regexp.MustCompile(`^[\pL\d]([\pL\d _.()/-]*[\pL\d.)])?$`)

func scalar(text string) string {
	switch {
	case plainScalar.MatchString(text) && !strings.EqualFold(text, "null"):
		return text
	case strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }):
		return strconv.Quote(text)
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
