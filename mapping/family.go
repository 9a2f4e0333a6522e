package mapping

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// family gathers what records say of their parents and members. Which column
// holds the ids is known only at the end, so each record's candidates are kept.
type family struct {
	relatives relatives
	// related is set once any record names another.
	related bool
	pages   pageRun
}

type relative struct {
	format, oai, given string
	declared           bool
	candidates         []idCandidate
	// contentID is set if the record has relatives and so may need it.
	contentID string
	ties      *ties
}

type idCandidate struct {
	rule      *crosswalk.Rule
	key, text string
}

// ties are what one record says about its place among the others.
type ties struct {
	file             string
	row              int
	parents, members []crosswalk.Value
	order            float64
	// isCollection is set if the record stands for a collection, which has the title.
	isCollection bool
	title        string
	// pages is how many of the records just before it are its pages.
	pages int
}

func (f *family) add(entry Entry, e *crosswalk.Evaluation, who identity) {
	tree := &entry.Record.tree
	r := relative{format: who.format, oai: who.oai, given: who.given, declared: who.declared}
	t := ties{file: entry.File, row: entry.Row, order: math.Inf(1)}
	t.parents, t.members = markedRelatives(tree, record.MarkParent), markedRelatives(tree, record.MarkMember)
	for _, v := range who.keys {
		if v.Placeholder {
			continue
		}
		if v.Rule.Field != crosswalk.FieldID {
			v.Text = strings.Clone(v.Text) // Or the whole row stays in memory.
		}
		switch v.Rule.Field {
		case crosswalk.FieldID:
			if r.oai == "" || r.declared {
				r.candidates = append(r.candidates, idCandidate{v.Rule, v.Key, v.Text})
			}
		case crosswalk.FieldParent:
			t.parents = append(t.parents, v)
		case crosswalk.FieldMembers:
			t.members = append(t.members, v)
		case crosswalk.FieldOrder:
			if order, err := strconv.ParseFloat(v.Text, 64); err == nil {
				t.order = order
			}
		case crosswalk.FieldLevel:
			t.isCollection = t.isCollection || strings.EqualFold(v.Text, "collection")
		}
	}
	if t.isCollection && !slices.ContainsFunc(who.keys, hidesRecord) {
		titles := e.Run(func(rule *crosswalk.Rule) bool { return rule.Field == "title" && !rule.Private })
		if len(titles) > 0 && !titles[0].Rule.Private {
			t.title = titles[0].Text
		}
	}
	var mayBePage bool
	t.pages, mayBePage = f.pages.add(entry.File, tree)
	if t.parents != nil || t.members != nil || t.isCollection || t.pages > 0 || !math.IsInf(t.order, 1) {
		r.ties, f.related = new(t), true
	}
	if r.ties != nil || mayBePage || r.given != "" {
		r.contentID = contentID(tree)
	}
	f.relatives.add(r)
}

// markedRelatives returns the records that a reader has named. They come from no rule,
// and it is no fault if they are missing.
func markedRelatives(r *record.Record, mark string) (values []crosswalk.Value) {
	for _, id := range r.Root.Values(mark) {
		values = append(values, crosswalk.Value{Text: id})
	}
	return values
}

func (r *relative) id(choices map[string]idChoice) string {
	i := identity{format: r.format, oai: r.oai, given: r.given, declared: r.declared}
	for _, c := range r.candidates {
		i.keys = append(i.keys, crosswalk.Value{Rule: c.rule, Key: c.key, Text: c.text})
	}
	return i.id(choices, func() string { return r.contentID })
}

// settle fills in the plan's members and collections.
func (f *family) settle(plan *Plan, remembered Plan, whole bool) []Finding {
	if whole {
		remembered = Plan{}
	}
	if !f.related && len(remembered.Members) == 0 && len(remembered.Collections) == 0 {
		return nil
	}
	t := newTree(&f.relatives, idChoices(*plan), remembered)
	for i, id := range t.ids {
		if ties := f.relatives.ties[i]; ties != nil && id != "" {
			t.tie(i, ties)
		}
	}
	plan.Members, plan.Collections = t.members(remembered.Members), t.collections
	return t.findings
}

// tree resolves references between records.
type tree struct {
	ids []string
	// named finds an id by itself or by any other candidate of its record.
	named       map[string]string
	present     map[string]bool
	order       map[string]float64
	children    map[string][]string
	parents     map[string][]string
	collections map[string]string
	findings    []Finding
}

func newTree(relatives *relatives, choices map[string]idChoice, remembered Plan) *tree {
	t := &tree{
		named: map[string]string{}, present: map[string]bool{}, order: map[string]float64{},
		children: map[string][]string{}, parents: map[string][]string{}, collections: map[string]string{},
	}
	maps.Copy(t.collections, remembered.Collections)
	for _, r := range relatives.all() {
		id := r.id(choices)
		t.ids, t.present[id] = append(t.ids, id), true
		delete(t.collections, id)
		if r.given != "" {
			t.named[r.given] = id
		}
		for _, c := range r.candidates {
			t.named[c.text] = cmp.Or(t.named[c.text], id)
		}
	}
	for _, id := range slices.Concat(t.ids, slices.Collect(maps.Keys(remembered.Members)), slices.Collect(maps.Keys(remembered.Collections))) {
		t.named[id] = id
	}
	return t
}

func (t *tree) tie(i int, ties *ties) {
	id := t.ids[i]
	if !math.IsInf(ties.order, 1) {
		t.order[id] = ties.order
	}
	if ties.isCollection {
		t.collections[id] = ties.title
	}
	report := func(n note, v crosswalk.Value) {
		if v.Rule == nil {
			return
		}
		finding := n.about(&v)
		finding.File, finding.Row, finding.Record = ties.file, ties.row, id
		t.findings = append(t.findings, finding)
	}
	for _, v := range ties.parents {
		if parent := t.named[v.Text]; parent == "" {
			report(parentMissing, v)
		} else if !t.link(parent, id) {
			report(parentCircular, v)
		}
	}
	for _, v := range ties.members {
		if member := t.named[v.Text]; member == "" {
			report(memberMissing, v)
		} else if !t.link(id, member) {
			report(parentCircular, v)
		}
	}
	for _, page := range t.ids[i-ties.pages : i] {
		if page != "" {
			t.link(id, page)
		}
	}
	if ties.pages > 0 {
		t.findings = append(t.findings, Finding{
			Severity: Info, Rule: "pages-assumed", File: ties.file, Row: ties.row, Record: id, Value: strconv.Itoa(ties.pages) + " pages",
			Message: "The rows before a CONTENTdm compound object were treated as its pages.",
			Advice:  `The export does not say where the pages begin. If this is wrong, add a "parent" column.`,
		})
	}
}

// maxAncestors bounds the search for a circle.
const maxAncestors = 1000

// link makes one record a member of another, unless that would close a circle.
func (t *tree) link(parent, child string) bool {
	ancestors := []string{parent}
	for i := 0; i < len(ancestors); i++ {
		if ancestors[i] == child || i == maxAncestors {
			return false
		}
		ancestors = append(ancestors, t.parents[ancestors[i]]...)
	}
	if !slices.Contains(t.parents[child], parent) {
		t.parents[child], t.children[parent] = append(t.parents[child], parent), append(t.children[parent], child)
	}
	return true
}

// members orders each record's members, and keeps those that an earlier input
// gave it and this one does not mention.
func (t *tree) members(remembered map[string][]string) map[string][]string {
	members := map[string][]string{}
	position := func(id string) float64 {
		if order, found := t.order[id]; found {
			return order
		}
		return math.Inf(1)
	}
	for parent, children := range t.children {
		slices.SortStableFunc(children, func(a, b string) int { return cmp.Compare(position(a), position(b)) })
		members[parent] = children
	}
	for parent, earlier := range remembered {
		if !slices.ContainsFunc(earlier, func(id string) bool { return !t.present[id] }) {
			continue
		}
		kept, isKept := []string{}, map[string]bool{}
		for _, id := range slices.Concat(earlier, members[parent]) {
			if !isKept[id] && (!t.present[id] || slices.Contains(t.parents[id], parent)) {
				kept, isKept[id] = append(kept, id), true
			}
		}
		members[parent] = kept
	}
	return members
}
