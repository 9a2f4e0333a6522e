package mapping_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/mapping"
)

func TestIDsComeFromTheFirstColumnThatServes(t *testing.T) {
	first := mapText(t, setup{}, "Identifier,Call Number,title\nx,c1,A\nx,c2,B\n")
	same(t, first.ids(), "c1", "c2")

	later := mapText(t, setup{plan: first.plan}, "identifier,call_number,title\ny,c3,C\nz,,D\n")
	same(t, later.ids(), "c3", "")
	same(t, later.warnings(), "id-missing@3")
	wantError(t, setup{plan: first.plan}, "identifier,title\ny,C\n", `takes its ids from "Call Number"`)
}

func TestAColumnCalledIDIsDeclared(t *testing.T) {
	same(t, mapText(t, setup{}, "id,identifier\na,1\na,2\n,3\nb,4\n").ids(), "a", "a", "", "b")
	same(t, mapText(t, setup{}, "id,identifier\na,1\n,2\n,3\n").ids(), "1", "2", "3")
	same(t, mapText(t, setup{set: map[string]string{"id": "{box}-{item}"}}, "id,box,item\na,1,2\nb,1,\n").ids(), "1-2", "")
	wantError(t, setup{crosswalk: "fields: {id: Number}"}, cleanSheet, "no record has a value in the column that the crosswalk")
}

func TestIDsFromContent(t *testing.T) {
	a, b := mapText(t, setup{}, "title,date\nA,1921\nB,1922\n"), mapText(t, setup{}, "DATE;TITLE\n1922;B\n1921;A\n")
	same(t, a.ids(), b.ids()...)
	same(t, a.warnings(), "id-from-content")
	if a.ids()[0] == a.ids()[1] {
		t.Error("two records have one id")
	}
}

// pagesOf follows a compound object's proxies from first to last.
func pagesOf(item *mapping.Item) (ids []string) {
	object := func(subject, property string) string {
		for _, t := range item.Public {
			if t.Subject.Value() == subject && strings.HasSuffix(t.Predicate.Value(), "/"+property) {
				return t.Object.Value()
			}
		}
		return ""
	}
	for proxy := object(item.IRI, "first"); proxy != ""; proxy = object(proxy, "next") {
		_, id, _ := mapping.ParseItemIRI(base, object(proxy, "proxyFor"))
		ids = append(ids, id)
	}
	return ids
}

func wantPages(t *testing.T, item *mapping.Item, want ...string) {
	t.Helper()
	if checkShape(t, item); !slices.Equal(pagesOf(item), want) {
		t.Errorf("%s has the pages %v, want %v", item.ID, pagesOf(item), want)
	}
}

func TestCompoundObjects(t *testing.T) {
	r := mapText(t, setup{}, "objectid,parentid\np2,book\nbook,\np1,book\nstray,nobody\nloop,loop\n")
	wantPages(t, r.items[1], "p2", "p1")
	same(t, outline(r.items[0]), "memberOf <book>")
	same(t, r.warnings(), "parent-missing@5", "parent-circular@6")
	if r.items[0].Parent != "book" || r.items[3].Parent != "" {
		t.Errorf("the parents are %q and %q", r.items[0].Parent, r.items[3].Parent)
	}

	wantPages(t, mapText(t, setup{plan: r.plan}, "objectid,parentid\nbook,\np3,book\n").items[0], "p2", "p1", "p3")
	wantPages(t, mapText(t, setup{plan: r.plan}, "objectid,parentid\nbook,\np2,\n").items[0], "p1")
	wantPages(t, mapText(t, setup{plan: r.plan.Without("p1")}, "objectid,title\nbook,A\n").items[0], "p2")
	wantPages(t, mapText(t, setup{}, "id,parent,order\nb,,\nx,b,10\ny,b,9\n").items[0], "y", "x")
	wantPages(t, mapText(t, setup{}, "id,children\nb,y|x\nx,\ny,\n").items[0], "y", "x")
	wantPages(t, mapText(t, setup{set: map[string]string{"parent": "{book}"}}, "id,book\nb,\nx,b\n").items[0], "x")
}

func TestMembersOfACollectionAreNotPages(t *testing.T) {
	r := mapText(t, setup{}, "id,parent,model,title\nc,,Collection,Maps\nw,c,Work,Ohio\n")
	wantPages(t, r.items[0])
	if same(t, outline(r.items[1]), "title Ohio", "isPartOf {Maps}", "memberOf {Maps}"); r.items[1].Parent != "" {
		t.Errorf("the work has the parent %q", r.items[1].Parent)
	}
}

func TestCONTENTdmExport(t *testing.T) {
	r := mapText(t, setup{}, strings.ReplaceAll(`Title,Creator,Date Created,Date created,Date modified,CONTENTdm number,CONTENTdm file name
Depot in 1920,Hale,1920,2010-01-01,2010-01-01,0,1.jpg
Front,,,2010-01-01,2010-01-01,1,2.jpg
Back,,,2010-01-01,2010-01-01,2,3.jpg
A postcard,Hale,1921,2010-01-01,2010-01-01,3,4.cpd
`, ",", "\t"))
	wantPages(t, r.items[3], "1", "2")
	same(t, outline(r.items[1]), "title Front", "hasFile {2.jpg}", "memberOf <3>")
	same(t, outline(r.items[0]), "title Depot in 1920", "creator {Hale}", "hasFile {1.jpg}", "date {1920 | 1920 | 1920-01-01 | 1920-12-31}")
}
