package web_test

import (
	"net/url"
	"strings"
	"testing"
)

func TestANewFileFindsItsSource(t *testing.T) {
	s := newSite(t)
	s.Ingest("export", sheet(40, "Map"))
	s.Ingest("plans", sheet(40, "Plan"))
	s.add("download (3).csv", sheet(45, "Plan")).reads("a new version of the source plans", "5 new records")
	s.add("export.csv", sheet(12, "Plan")).reads("a new version of the source plans", "28 records not in this file")
	// Another collection with the same ids and the same file name replaces nothing.
	s.add("export.csv", sheet(40, "Letter")).reads("the new source export-2").store().reads("Added 40 records")
	s.get("/item/export/r0001").is(200, "Map 1")
	// What a file does to a source that was typed in is shown before it is done.
	s.add("other.csv", sheet(3, "Poster")).store("source=plans").reads("nothing has been stored yet", "Title: 3 changes")
	s.get("/item/plans/r0001").is(200, "Plan 1")
}

func TestConflictsAreSettledWithTheFile(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	for _, id := range []string{"m1", "m2"} {
		s.visit("/item/maps/"+id+"/edit").press(">Save<", "Date=1999")
	}
	next := strings.NewReplacer("1900", "1901", "someday", "1902").Replace(mapSheet)
	done := s.add("june.csv", next).reads("2 conflicts", "Keep mine 1999", "Take the file’s 1902").store("conflict-1=file")
	s.get("/item/maps/m1", asStaff).is(200, "1999").lacks("has a new value for a field")
	s.get("/item/maps/m2").is(200, "1902").lacks("1999")
	s.add("july.csv", next).is(200).lacks("Keep mine")
	done.press(">Undo<")
	s.get("/item/maps/m2").is(200, "1999")
}

func TestColumnsAreChosenInEveryKindOfFile(t *testing.T) {
	for name, file := range map[string]struct{ text, column string }{
		"a.csv": {"id,title,\"Odd: \"\"name\"\"\n---\n#1\"\n1,Map,Dams/Locks\n", "Odd: \"name\" --- #1"},
		"dc.xml": {`<metadata xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier>1</dc:identifier><dc:title>Map</dc:title>` +
			`<dc:description>Dams/Locks</dc:description></metadata>`, "description"},
		"mods.xml": {`<mods xmlns="http://www.loc.gov/mods/v3"><identifier>1</identifier><titleInfo><title>Map</title></titleInfo>` +
			`<abstract>Dams/Locks</abstract></mods>`, "abstract"},
		"marc.xml": {`<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">1</controlfield>` +
			`<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Map</subfield></datafield>` +
			`<datafield tag="520" ind1=" " ind2=" "><subfield code="a">Dams/Locks</subfield></datafield></record>`, "520"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t)
			field, split := "Field for "+file.column+"=", "Separator in "+file.column+"="
			titles := func() answer { return s.query(`SELECT ?o { ?s ?p ?o FILTER isLiteral(?o) }`, asTSV).is(200, "Map") }
			save := func(changes ...string) view {
				return s.visit("/source/a/columns").press("Save the columns", changes...)
			}

			s.add(name, file.text).store("source=a", field+"subject", split+"/")
			titles().is(200, `"Dams"`, `"Locks"`).lacks("Dams/Locks")
			save().reads("nothing to change")
			save(field + "ignore")
			titles().lacks("Dams")
			save(field+"private:", split)
			titles().lacks("Dams")
			s.visit("/source/a/records").reads("Private Dams/Locks")

			// Next month's file has the same choices, and a private column is published only on request.
			s.add("next-"+name, strings.Replace(file.text, "Locks", "Weirs", 1)).store()
			kept := save(field + "genre")
			titles().lacks("Dams")
			kept.follow("Choose what to make public").press("the ticked columns", "column="+url.QueryEscape(file.column)).confirm()
			titles().is(200, "Dams/Weirs")
		})
	}
}

func TestChoicesGoOnTopOfAnUploadedCrosswalk(t *testing.T) {
	s := newSite(t)
	const rules = "fields:\n  id: No\n  title: {column: Legend, template: 'Map of {.}'}\n"
	checked := s.add("maps.csv", "No,Legend,Kind,Subject\nm1,Harbour,Charts,Unwanted\n").press(`id="recheck"`, "crosswalk@mine.yaml="+rules)
	s.send("POST "+checked.path+"/sample", "column-2=Kind&field-2=genre", asStaff, asForm).is(200, "Map of Harbour", "Genre", "Charts")
	checked.store("Field for Kind=genre")
	s.get("/item/maps/m1").is(200, "Map of Harbour", "Charts").lacks("Unwanted")
	crosswalk := s.visit("/source/maps/columns").follow("Download them").body
	s.add("plans.csv", "No,Legend,Kind\np1,Hall,Plans\n").store("crosswalk@crosswalk.yaml=" + crosswalk)
	s.get("/item/plans/p1").is(200, "Map of Hall", "Plans")
}

func TestDeliverSaysWhatHoldsRecordsBack(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title,rights,is_shown_at\nm1,Harbour,Ask us,https://example.org/1\n")
	page := s.visit("/deliver").reads("Ready for DPLA0", "A data provider is required", "localhost", "only on this computer")
	page.press("Use this profile").confirm().follow("Fix these").press(">Preview<", "fill=Tallis Library").confirm()
	s.visit("/deliver").reads("Ready for DPLA1", `"name": "Tallis Library"`).follow(">Download<").
		is(200, "Harbour").says("Content-Disposition", "records-dpla.jsonl")
	s.visit("/deliver?to=europeana").reads("Ready for Europeana0")
	s.visit("/deliver?to=jsonld&format=mods").reads("<title>Harbour</title>")
	for _, query := range []string{"to=shapes.ttl", "format=site", "source=none"} {
		s.get("/deliver/download?"+query, asStaff).is(404)
	}
}

func TestTheColumnOfIDsIsChosenOnlyAtFirst(t *testing.T) {
	s := newSite(t)
	checked := s.add("a.csv", "id,title,Code\nsecret,Map,c1\n")
	s.send("POST "+checked.path+"/sample", "column-0=id&field-0=private:", asStaff, asForm).is(200, "Map").lacks("has no id")
	checked.store("Field for id=private:", "Field for Code=id")
	s.get("/item/a/c1").is(200, "Map").lacks("secret")
	s.visit("/source/a/columns").is(200, "addresses are made from it", "100% full", ">Map<").lacks("Field for Code", "has no id")
	s.add("b.csv", "id,title,Code\nsecret,Map,c1\n").reads("a new version of the source a").is(200).lacks("Field for Code")
}

func TestAPrivateColumnStaysSoThroughANameThatIsNotKnown(t *testing.T) {
	const rows = "\n1,Barn,Ann Quill\n2,Mill,Bob Quill\n"
	for name, publish := range map[string]func(*site) view{
		"by a file": func(s *site) view { return s.add("m3.csv", "id,title,Contributor"+rows+"3,Dam,Cy Quill\n").store() },
		"by Columns": func(s *site) view {
			return s.visit("/source/m1/columns").press("Save the", "Field for Gift info=creator")
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.add("m1.csv", "id,title,Donor"+rows).store("Field for Donor=private:")
			s.add("m2.csv", "id,title,Gift info"+rows).store("Field for Gift info=") // not the guess that is offered
			publish(s).reads("Choose what to make public")
			s.query(`SELECT * { ?s ?p ?o }`).is(200, "Barn").lacks("Quill")
		})
	}
}

func TestASecondCopyIsQuestionedAndHidden(t *testing.T) {
	s := newSite(t)
	s.add("a.csv", "objectid,title,Donor\n1,Barn,Ann Quill\n").store("Field for Donor=private:")
	s.add("b.csv", "objectid,title,Donor\n1,Barn,Ann Quill\n").store("source=b").
		reads("nothing has been stored yet", "already in the source a").store().reads("Hidden1")
	s.get("/item/b/1").is(404)
	s.add("edited.csv", "id,title\n1,Barn\n").lacks("for the new source")
	s.add("a.csv", "objectid,title\n1,Letter\n").reads("the new source a-2", "other titles")
}

func TestAnOldSheetKeepsNewerValuesUnlessToldOtherwise(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title,creator\nm1,Harbour,Ames\n")
	downloaded := s.visit("/deliver/download?to=excel&format=csv").body
	edited := strings.NewReplacer("Harbour", "Haven", "Ames", "Bell").Replace(downloaded)
	s.visit("/item/maps/m1/edit").press(">Save<", "Title=Port")
	s.add("maps.csv", edited).reads("changes 1 value that you have also changed", "record m1: title").store()
	s.get("/item/maps/m1").is(200, "Port", "Bell").lacks("Haven")
	s.add("maps.csv", edited).store("replace_newer=on")
	s.get("/item/maps/m1").is(200, "Haven").lacks("Port")
}

func TestARenamedPrivateColumnKeepsItsField(t *testing.T) {
	s := newSite(t)
	s.add("maps.csv", "id,title,description,Giver,Shown\nm1,Harbour,Folded,Mrs Quill,Fair of 1901\n").
		store("Field for Giver=private:", "Field for Shown=relation")
	downloaded := s.visit("/deliver/download?to=excel&format=csv").body
	s.add("sheet.csv", strings.Replace(downloaded, "Folded", "Rolled", 1)).store()
	s.visit("/item/maps/m1/edit?field=description").reads("A value that you add may be public")
	preview := s.add("maps.csv", "id,title,description,From,Seen\nm1,Harbour,Folded,Mrs Quill,Fair of 1901\n")
	preview.reads("Giver seems to be called From now", "lose those values: Shown", "New in this file: Seen")
	preview.lacks(`id="conflicts"`)
	preview.store()
	s.visit("/item/maps/m1").reads("Rolled", "Mrs Quill Private")
	s.get("/item/maps/m1").is(200, "Rolled").lacks("Quill", "Fair of 1901")
}

func TestAConflictShowsWhatKeepingTheEditGives(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title,description\nm1,Harbour,Folded\n")
	s.visit("/item/maps/m1/edit?field=description").press(">Save<", "new-1=Torn")
	preview := s.add("maps.csv", "id,title,description\nm1,Harbour,Rolled\n")
	_, choices, _ := strings.Cut(preview.text(), "Keep mine")
	mine, _, _ := strings.Cut(choices, "Take the file")
	preview.store()
	stored := s.get("/item/maps/m1").is(200, "Torn").body
	for _, value := range []string{"Folded", "Rolled", "Torn"} {
		if strings.Contains(mine, value) != strings.Contains(stored, value) {
			t.Errorf("Keep mine showed %q, which differs from the record in %s", mine, value)
		}
	}
}

func TestAProgramUpdatesTheSourceNamedAfterItsFile(t *testing.T) {
	s := newSite(t)
	for _, title := range []string{"One", "Uno"} {
		path := s.sendFile("s.csv", "id,title\na,"+title+"\n").is(303).header.Get("Location")
		s.send("POST "+path, "confirm=yes", asStaff, asForm).is(303)
		s.get("/item/s/a").is(200, title)
	}
}

func TestASheetsRowThatIsSkippedIsNotBuriedInTheFindings(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title\nm1,Harbour\nm2,Mill\n")
	edited := strings.ReplaceAll(s.visit("/deliver/download?to=excel&format=csv").body, "Harbour", "Haven")
	s.visit("/item/maps/m1").press(">Remove<").confirm()
	const alert = "About this file Warning The record has been removed"
	s.add("maps.csv", edited).reads(alert).store().reads(alert)
}
