package columns

import (
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping"
)

// rule is the part of a crosswalk's rule that choices need.
type rule struct {
	Column  string `yaml:"column,omitempty"`
	Path    string `yaml:"path,omitempty"`
	MARC    string `yaml:"marc,omitempty"`
	Split   string `yaml:"split,omitempty"`
	Private bool   `yaml:"private,omitempty"`
}

// rulesFor returns the rules that select a column, or what stands for one in a record that is not a row.
func rulesFor(column string, sample *mapping.Record) []rule {
	asColumn, asPath := rule{Column: column}, rule{Path: pathOf(column)}
	switch {
	case sample == nil:
		return []rule{asColumn}
	case sample.Format() == "marc":
		return []rule{{MARC: column}}
	case !sample.IsRow() && sample.Format() != "dc":
		return []rule{asPath}
	case strings.Contains(column, "/@"):
		return []rule{asPath}
	case strings.Contains(column, "/") && sample.Format() != "sheet":
		// The slash may be in a cell's name, or lead to a part inside a cell. The rule that is wrong selects nothing.
		return []rule{asColumn, asPath}
	}
	return []rule{asColumn}
}

// name returns the column that a rule of [rulesFor] selects.
func (r rule) name() string {
	steps := strings.Split(r.Path, "/")
	for i, step := range steps {
		if quoted := quotedStep.FindStringSubmatch(step); quoted != nil {
			steps[i] = quoted[1] + quoted[2] + quoted[3]
		}
	}
	return r.Column + strings.Join(steps, "/") + r.MARC
}

var (
	plainName  = lazyregexp.New(`^[\pL\d_#$][\pL\d_#$.-]*$`)
	quotedStep = lazyregexp.New(`(?s)^(@?)(?:'(.*)'|"(.*)")$`)
)

// pathOf writes a column's name as a path. A key of JSON needs quotes if it has a space or a prefix, for instance.
func pathOf(column string) string {
	steps := strings.Split(column, "/")
	for i, name := range steps {
		var axis string
		if isLast := i > 0 && i == len(steps)-1; isLast && strings.HasPrefix(name, "@") {
			axis, name = "@", name[1:]
		}
		switch {
		case plainName.MatchString(name):
		case strings.Contains(name, "'"):
			name = `"` + name + `"`
		default:
			name = "'" + name + "'"
		}
		steps[i] = axis + name
	}
	return strings.Join(steps, "/")
}
