package sheet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// This file knows the habits of the systems that write sheets.

// MarkSystemDates renames the "Date created" that CONTENTdm adds to an export.
// It is the day of uploading, and must not be taken for the date of the item,
// whose column may have the very same name.
func MarkSystemDates(names []string) {
	is := func(name, words string) bool {
		return strings.HasPrefix(strings.ToLower(withoutSpacing.Replace(name)), words)
	}
	if !slices.ContainsFunc(names, func(name string) bool { return is(name, "contentdm") || is(name, "cdmid") }) {
		return
	}
	for i := len(names) - 2; i >= 0; i-- {
		if is(names[i+1], "datemodified") && is(names[i], "datecreated") {
			names[i] += " (CONTENTdm)"
			return
		}
	}
}

// archivesSpaceHeader finds the header of ArchivesSpace's import template: its row of
// field names, which comes just below a row of codes. It returns -1 for any other sheet.
func archivesSpaceHeader(head []row) int {
	for i := 1; i < len(head); i++ {
		if strings.HasPrefix(head[i-1].cells[0], "ArchivesSpace field code") &&
			strings.HasPrefix(head[i].cells[0], "Field name") {
			return i
		}
	}
	return -1
}

// renameLaterPublish renames each column "Publish?" after the first, and returns their old names.
// ArchivesSpace means the first for the record, and the others for the column just before them.
func renameLaterPublish(names []string) map[int]string {
	old, seen := map[int]string{}, false
	for i, name := range names {
		if strings.EqualFold(strings.TrimSuffix(name, "?"), "publish") {
			if seen {
				old[i], names[i] = name, "Publish "+names[i-1]
			}
			seen = true
		}
	}
	return old
}

// outline follows ArchivesSpace's hierarchy, in which each row gives its depth as a
// number and belongs to the nearest row above it that is less deep.
type outline struct {
	// depth, title and publish are the names of those columns.
	depth, title, publish string
	above                 []unit
}

type unit struct {
	depth          int
	title, publish string
}

const maxOutlineDepth = 20

func newOutline(names []string) *outline {
	find := func(prefixes ...string) string {
		for _, name := range names {
			begins := func(prefix string) bool { return strings.HasPrefix(strings.ToLower(name), prefix) }
			if slices.ContainsFunc(prefixes, begins) {
				return name
			}
		}
		return ""
	}
	o := &outline{depth: find("hierarchical relationship", "hierarchy"), title: find("title"), publish: find("publish?")}
	if slices.Contains(names, "publish") {
		o.publish = "publish"
	}
	if o.depth == "" || o.title == "" {
		return nil
	}
	return o
}

// place gives a row the title and the publication mark of each row that it lies within.
func (o *outline) place(root *record.Node) {
	depth, err := strconv.Atoi(root.ChildText(o.depth))
	if err != nil || depth < 0 || depth > maxOutlineDepth {
		return
	}
	o.above = slices.DeleteFunc(o.above, func(u unit) bool { return u.depth >= depth })
	for _, u := range o.above {
		cells := []record.Node{{Name: "Ancestor title", Text: u.title}, {Name: "Ancestor publish", Text: u.publish}}
		for _, n := range cells {
			if n.Text != "" {
				n.Mark(record.MarkDerived)
				root.Children = append(root.Children, n)
			}
		}
	}
	o.above = append(o.above, unit{depth, root.ChildText(o.title), root.ChildText(o.publish)})
}

var withoutSpacing = strings.NewReplacer(" ", "", "-", "", "_", "")
