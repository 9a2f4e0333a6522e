package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping"
)

// run is some findings of one rule in neighbouring rows or, where there are no
// rows, in one record.
type run struct {
	first          mapping.Finding
	lastRow, count int
}

// absorb adds another run to this one, if it follows on.
func (r *run) absorb(next run) bool {
	follows := next.first.Source == r.first.Source && next.first.File == r.first.File &&
		r.first.Row <= next.first.Row && next.first.Row <= r.lastRow+1
	if r.first.Row == 0 {
		follows = byPlace(r.first, next.first) == 0
	}
	if follows {
		r.lastRow, r.count = max(r.lastRow, next.lastRow), r.count+next.count
	}
	return follows
}

func appendRun(runs []run, next run) []run {
	if len(runs) > 0 && runs[len(runs)-1].absorb(next) || len(runs) == examples {
		return runs
	}
	return append(runs, next)
}

// places names the first few rows of a rule: "rows 4, 9-12 and 30 more".
func (g *rule) places(most int) string {
	var runs []run
	for _, next := range slices.SortedStableFunc(slices.Values(g.runs), func(a, b run) int { return byPlace(a.first, b.first) }) {
		runs = appendRun(runs, next)
	}
	first := runs[0].first
	manyFiles := slices.ContainsFunc(runs, func(r run) bool { return r.first.File != first.File })
	var names []string
	shown := 0
	for _, r := range runs[:min(most, len(runs))] {
		if name := r.name(manyFiles); name != "" {
			names = append(names, name)
		}
		shown += r.count
	}
	text := strings.Join(names, ", ")
	if text != "" && first.Row != 0 && !manyFiles {
		rows := "rows "
		if len(runs) == 1 && runs[0].lastRow == first.Row {
			rows = "row "
		}
		if text = rows + text; g.nameFile && first.File != "" {
			text = first.File + ", " + text
		}
	}
	if shown < g.Total && text != "" {
		text += " and " + Number(g.Total-shown) + " more"
	}
	return text
}

func (r *run) name(withFile bool) string {
	switch {
	case r.first.Row == 0 && r.first.Record != "":
		return r.first.Record
	case r.first.Row == 0:
		return r.first.File
	}
	name := strconv.Itoa(r.first.Row)
	if r.lastRow != r.first.Row {
		name += "-" + strconv.Itoa(r.lastRow)
	}
	if withFile {
		name = r.first.File + ":" + name
	}
	return name
}
