package web_test

import (
	"net/url"
	"strings"
	"testing"
)

const marcBook = `<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000cam a2200000 a 4500</leader>
<controlfield tag="001">b1</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="6">880-01</subfield><subfield code="a">Orlov, Ivan</subfield></datafield>
<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Letters</subfield></datafield>
<datafield tag="650" ind1=" " ind2="0"><subfield code="a">Mills</subfield><subfield code="z">Ohio</subfield></datafield>
<datafield tag="880" ind1="1" ind2=" "><subfield code="6">100-01</subfield><subfield code="a">Орлов, Иван</subfield></datafield>
</record>`

func TestAWithheldMARCFieldIsWithheldInEveryScript(t *testing.T) {
	for _, choice := range []string{"private:", "ignore"} {
		s := newSite(t)
		s.add("books.xml", marcBook).store()
		s.get("/item/books/b1").is(200, "Orlov", "Орлов")
		s.visit("/source/books/columns").press("Save the columns", "Field for 100="+choice)
		s.get("/item/books/b1").is(200, "Letters").lacks("Orlov", "Орлов")
	}
}

func TestAMARCFieldIsNotCopiedWholeToEachFieldThatItFeeds(t *testing.T) {
	s := newSite(t)
	s.add("books.xml", marcBook).store()
	s.visit("/source/books/columns").press("Save the columns", "Separator in 650=;").
		is(400, "choose one field for it too")
	s.visit("/source/books/columns").press("Save the columns", "Field for 650=private:")
	s.visit("/item/books/b1").reads("Description Mills--Ohio Private").lacks("<dt>Place")
	s.get("/item/books/b1").is(200).lacks("Ohio")
}

func TestTheSubfieldsOfAPrivateMARCFieldStayPrivate(t *testing.T) {
	const imprint = `<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Quill Press,</subfield>
<subfield code="c">1912</subfield></datafield></record>`
	s := newSite(t)
	s.add("books.xml", strings.Replace(marcBook, "</record>", imprint, 1)).store()
	s.visit("/source/books/columns").press("Save the columns", "Field for 260=private:")
	kept := s.visit("/source/books/columns").press("Save the columns", "Field for 260=").reads("stays private")
	s.get("/item/books/b1").is(200).lacks("Quill", "1912")
	kept.press("the ticked columns", "column="+url.QueryEscape("260 $c")).confirm()
	s.visit("/source/books/columns").press("Save the columns", "Field for 100=ignore")
	s.get("/item/books/b1").is(200, "1912").lacks("Quill")
}

func TestColumnsChoosesJSONMadeFromXML(t *testing.T) {
	s := newSite(t)
	const item = `[{"id": "m1", "sourceResource": {"title": "Harbour"},
		"originalRecord": {"about": {"kind": "local", "#text": "Docks"}}}]`
	s.add("maps.json", item).store("Field for originalRecord/about/#text=subject")
	s.visit("/item/maps/m1").reads("Subject Docks")
}

func TestColumnsSetsTheCentury(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title,date\nm1,Harbour,1/18/50\n")
	s.visit("/item/maps/m1/edit?field=date").reads("set the century under Columns")
	s.visit("/source/maps/columns").press("Save the columns", "century=19").is(400, "is not a year")
	s.visit("/source/maps/columns").press("Save the columns", "century=1900").
		follow("See what changed").reads("Two-digit years: 1900 to 1999")
	s.add("maps.csv", "id,title,date,Note\nm1,Harbour,1/19/50,Torn\n").store("Field for Note=description")
	s.get("/item/maps/m1").is(200, "1950-01-19")
	s.visit("/source/maps/columns").press("Save the columns", "century=")
	s.get("/item/maps/m1").is(200).lacks("1950-01-19")
}

func TestColumnsThatWereKeptPrivateArePublishedOneByOne(t *testing.T) {
	const sheet = "id,title,Giver,Price,description\nm1,Harbour,Mrs Quill,Ten pounds,Torn\n"
	s := newSite(t)
	s.add("maps.csv", sheet).store("Field for Giver=private:", "Field for Price=private:")
	s.visit("/fixes").press(">Preview<", "action=private", "field=description").confirm()
	s.visit("/fixes").press("Remove fix").confirm().reads("stays private", "Choose what to make public in maps")
	kept := s.visit("/source/maps/columns").
		press("Save the columns", "Field for Giver=contributor", "Field for Price=extent").
		follow("Choose what to make public")
	kept.press("the ticked columns").is(400, "no column is ticked")
	preview := kept.press("the ticked columns", "Publish Giver=Giver")
	s.get("/item/maps/m1").is(200).lacks("Quill")
	preview.confirm().lacks("Publish Giver")
	s.get("/item/maps/m1").is(200, "Quill").lacks("Ten pounds", "Torn")

	s.add("maps.csv", sheet+"m2,Mill,Mr Reed,Six pounds,\n").store()
	s.get("/item/maps/m2").is(200, "Reed").lacks("Six pounds")
	s.visit("/source/maps/columns").press("all that is kept private").confirm().lacks(`id="kept"`)
	s.get("/item/maps/m1").is(200, "Quill", "Ten pounds", "Torn")
}

func TestAnElementThatWasKeptPrivateIsMarkedAndCanBePublished(t *testing.T) {
	s := newSite(t)
	s.add("a.xml", modsLetter).store("Field for name/namePart=private:")
	s.get("/item/a/l1").is(200).lacks("Quill", "names/n1")
	page := s.visit("/source/a/columns").press("Save the columns", "Field for name/namePart=").reads("Kept private")
	s.get("/item/a/l1").is(200).lacks("Quill")
	name, _ := attribute(page.find("input", `name="column"`), "value")
	page.press("the ticked columns", "column="+name).confirm()
	s.get("/item/a/l1").is(200, "Quill")
}

const modsLetter = `<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
<recordInfo><recordIdentifier>l1</recordIdentifier></recordInfo><titleInfo><title>Letter</title></titleInfo>
<name valueURI="http://id.loc.gov/authorities/names/n1"><namePart>Quill, Ann</namePart></name>
<accessCondition type="use and reproduction" xlink:href="http://rightsstatements.org/vocab/InC/1.0/">Ask us</accessCondition>
<extension><shelf>Vault</shelf></extension></mods>`

func TestAnAttributeThatIsPublishedSaysSoAndCanBeWithheld(t *testing.T) {
	for _, choice := range []string{"private:", "ignore"} {
		s := newSite(t)
		s.add("a.xml", modsLetter).store()
		s.get("/item/a/l1").is(200, "names/n1", "InC")
		page := s.visit("/source/a/columns").reads("names/n1 Adds to another column", "Vault Not used")
		link, _ := attribute(page.find("select", "Field for name/@valueURI"), "name")
		rights, _ := attribute(page.find("select", "Field for accessCondition/@href"), "name")
		page.press("Save the columns", link+"="+choice, rights+"="+choice)
		s.get("/item/a/l1").is(200, "Quill", "Ask us").lacks("names/n1", "InC")
	}
}

func TestAColumnThatAddsToAnotherIsNotCalledUnused(t *testing.T) {
	s := newSite(t)
	s.add("maps.csv", "id,title,Date,Shelf,Date EDTF\nm1,Harbour,Spring,Vault,\nm2,Mill,Winter,,1950-01\n").
		reads("Vault Not used", "1950-01 Adds to another column")
}

func TestAnyKeyOfJSONCanBeChosen(t *testing.T) {
	for _, key := range []string{"local note", "mods:note", "Note (staff)", "donor's note", ".note"} {
		s := newSite(t)
		item := `[{"id": "m1", "sourceResource": {"title": "Harbour"}, "originalRecord": {"` + key + `": "Docks"}}]`
		s.add("maps.json", item).store("Field for originalRecord/" + key + "=subject")
		s.visit("/item/maps/m1").reads("Subject Docks")
		s.visit("/source/maps/columns").press("Save the columns").reads("nothing to change")
		s.visit("/source/maps/columns").press("Save the columns", "Field for originalRecord/"+key+"=")
		s.get("/item/maps/m1").is(200).lacks("Docks")
	}
}

func TestAnIgnoredColumnStaysSoUnderANewName(t *testing.T) {
	const rows = "\n1,Barn,Ask the donor\n"
	s := newSite(t)
	s.add("a.csv", "id,title,Description"+rows).store("Field for Description=ignore")
	s.add("b.csv", "id,title,Abstract"+rows).reads("The ignored column Description seems to be called Abstract").store()
	s.get("/item/a/1").is(200, "Barn").lacks("donor")

	// The guess is also made if the file's source has to be typed.
	s.add("c.csv", "id,title,Summary\n2,Mill,Ask the donor\n").store("source=a").reads("called Summary").store()
	s.get("/item/a/2").is(200, "Mill").lacks("donor")
}

func TestANewColumnIsAnnounced(t *testing.T) {
	s := newSite(t)
	s.add("a.csv", "id,title\n1,Barn\n").store()
	s.add("a.csv", "id,title,Description\n1,Barn,Ask the donor\n").reads("New in this file: Description")
}

func TestACopyThatIsTurnedBackIntoItsSourceIsNotHidden(t *testing.T) {
	const sheet = "id,title\n1,Barn\n"
	s := newSite(t)
	s.add("a.csv", sheet).store()
	copied := s.add("a.csv", sheet).store("source=b").reads("Hidden1")
	updated := copied.store("source=a").reads("1 unchanged")
	updated.lacks("only staff see them")
	updated.store()
	s.get("/item/a/1").is(200)
}

func TestAColumnThatHidesRecordsDoesSoUnlessItIsIgnored(t *testing.T) {
	const suppressed = `<datafield tag="942" ind1=" " ind2=" "><subfield code="n">1</subfield></datafield></record>`
	for _, file := range []struct{ name, column, text string }{
		{"a.csv", "visibility", "id,title,visibility\nb1,Barn,restricted\n"},
		{"a.csv", "Embargo until", "id,title,Embargo until\nb1,Barn,2999-01-01\n"},
		{"a.xml", "942", strings.Replace(marcBook, "</record>", suppressed, 1)},
	} {
		for _, choice := range []string{"private:", "private:extent", "description"} {
			s := newSite(t)
			s.add(file.name, file.text).reads("This column hides records").store("Field for " + file.column + "=" + choice)
			s.visit("/item/a/b1").reads("hidden from the public")
		}
		s := newSite(t)
		checked := s.add(file.name, file.text).store("Field for " + file.column + "=ignore").reads("nothing has been stored yet")
		checked.lacks("only staff see them")
		checked.store()
		s.get("/item/a/b1").is(200)
	}
}

func TestAColumnThatAddsToAnotherStaysPrivateUntilItIsPublished(t *testing.T) {
	mods := func(inner string) string {
		return `<mods xmlns="http://www.loc.gov/mods/v3"><recordInfo><recordIdentifier>ID</recordIdentifier></recordInfo>
			<titleInfo><title>Letter</title><subTitle>TEXT</subTitle></titleInfo>` + inner + `</mods>`
	}
	plain := strings.NewReplacer("<subTitle>TEXT</subTitle>", "")
	for _, c := range []struct{ file, column, record, old, fresh, public string }{
		{"a.csv", "Date EDTF", "id,title,Date,Date EDTF\nID,Mill,Winter,TEXT\n", "1951-02", "1777-03", "Winter"},
		{
			"a.csv", "Subject URI", "id,title,Subject,Subject URI\nID,Mill,Flour,http://id.loc.gov/authorities/subjects/TEXT\n",
			"sh8501", "sh8502", "Flour",
		},
		{"a.xml", "titleInfo/subTitle", mods(""), "Blackmail", "Ransom", "Letter"},
		{
			"a.xml", "name/@valueURI",
			plain.Replace(mods(`<name valueURI="http://id.loc.gov/authorities/names/TEXT"><namePart>Quill</namePart></name>`)),
			"n7901", "n7902", "Quill",
		},
		{
			"a.xml", "subject/topic",
			plain.Replace(mods(`<subject><geographic>Ohio</geographic><topic>TEXT</topic></subject>`)),
			"Asylums", "Prisons", "Ohio",
		},
	} {
		for _, way := range []string{"automatic", "undo"} {
			t.Run(c.column+" "+way, func(t *testing.T) {
				record := func(id, text string) string {
					return strings.NewReplacer("\nID", "\n"+id, ">ID", ">"+id, "TEXT", text).Replace(c.record)
				}
				s := newSite(t)
				s.add(c.file, record("r1", c.old)).store()
				s.get("/item/a/r1").is(200, c.old)
				page := s.visit("/source/a/columns")
				menu, _ := attribute(page.find("select", "Field for "+c.column), "name")
				page = page.press("Save the columns", menu+"=private:")
				if way == "undo" {
					page = page.press(">Undo<")
				} else {
					page = page.press("Save the columns", menu+"=")
				}
				page.reads("stays private")
				if _, sample, _ := strings.Cut(s.visit("/source/a/columns").body, `id="sample"`); strings.Contains(sample, c.old) {
					t.Error("the sample record has the text that is kept private")
				}
				s.get("/item/a/r1").is(200, c.public).lacks(c.old)

				s.add(c.file, record("r2", c.fresh)).store()
				s.get("/item/a/r2").is(200, c.public).lacks(c.fresh)

				s.visit("/source/a/columns").press("the ticked columns", "column="+url.QueryEscape(c.column)).confirm()
				s.visit("/source/a/columns").press("Save the columns", "century=1900").lacks(`id="kept"`)
				s.get("/item/a/r1").is(200, c.old)
				s.get("/item/a/r2").is(200, c.fresh)
			})
		}
	}
}

func TestATemplateDoesNotPublishAColumnThatWasPrivate(t *testing.T) {
	s := newSite(t)
	s.add("a.csv", "id,title,Giver\n1,Barn,Mrs Quill\n").store("Field for Giver=private:", "data_provider=Gift of {Giver}")
	s.visit("/source/a/columns").press("Save the columns", "Field for Giver=").reads("stays private")
	s.add("a.csv", "id,title,Giver\n2,Mill,Mr Reed\n").store()
	s.get("/item/a/1").is(200).lacks("Quill")
	s.get("/item/a/2").is(200).lacks("Reed")
}

func TestAnEmptyColumnSaysWhereItsValuesWillGo(t *testing.T) {
	const headers = "id,title,Contributor,Publisher,Shelf\n"
	s := newSite(t)
	s.add("a.csv", headers+"1,Barn,,,\n").reads("Empty Contributor (automatic)", "Empty Empty so far").
		store("Field for Publisher=private:")
	s.visit("/source/a/columns").reads("Empty Contributor (automatic)")
	s.add("a.csv", headers+"1,Barn,Mr Reed,Quill Press,Vault\n").store()
	s.get("/item/a/1").is(200, "Reed").lacks("Quill", "Vault")
	s.visit("/item/a/1").reads("Publisher Quill Press Private")
}

func TestARenamedColumnIsFoundThoughOthersHaveMoved(t *testing.T) {
	for _, next := range []string{
		"id,title,Description,Acc\n1,Barn,Reworded for the donor,A2\n",
		"Description,id,Acc,title,Extent\nAsk the donor,1,A1,Barn,Small\n",
	} {
		s := newSite(t)
		s.add("a.csv", "id,Publisher,title,Remarks,Number\n1,Quill,Barn,Ask the donor,A1\n").
			store("Field for Remarks=ignore", "Field for Number=private:")
		s.add("a.csv", next).reads("Remarks seems to be called Description", "Number seems to be called Acc").store()
		s.get("/item/a/1").is(200, "Barn").lacks("donor")
	}
}

func TestAColumnThatHidesNoRecordYetSaysThatItCan(t *testing.T) {
	for _, sheet := range []string{"id,title,visibility\n1,Barn,open\n", "id,title,Embargo until\n1,Barn,\n"} {
		newSite(t).add("a.csv", sheet).reads("This column hides records")
	}
	newSite(t).add("a.csv", "id,title,Shelf\n1,Barn,open\n").lacks("This column hides records")
}

func TestAnIgnoredElementStaysSoUnderANewName(t *testing.T) {
	s := newSite(t)
	letter := strings.Replace(modsLetter, "</mods>", "<note>Ask the donor</note></mods>", 1)
	s.add("a.xml", letter).store("Field for note=ignore")
	s.add("a.xml", strings.ReplaceAll(letter, "note>", "abstract>")).reads("note seems to be called abstract").store()
	s.get("/item/a/l1").is(200, "Letter").lacks("donor")
}

func TestNothingIsSaidToBeLostWithAnIgnoredColumn(t *testing.T) {
	s := newSite(t)
	s.add("a.csv", "id,title,Publisher,Date\n1,Barn,Quill,1950\n").store()
	s.visit("/source/a/columns").press("Save the columns", "Field for Publisher=ignore")
	s.add("a.csv", "id,title\n1,Barn\n").reads("lacks 1 column", "lose those values: Date")
}

func TestAColumnThatStandsInForAnotherIsNotCalledUnused(t *testing.T) {
	const dates = "<originInfo><dateCreated>1948</dateCreated><dateIssued>1951</dateIssued></originInfo></mods>"
	s := newSite(t)
	s.add("a.xml", strings.Replace(modsLetter, "</mods>", dates, 1)).
		reads("1951 Date, if no other column gives it", "Vault Not used").
		store("Field for originInfo/dateCreated=private:", "Field for originInfo/dateIssued=private:")
	s.get("/item/a/l1").is(200).lacks("1948", "1951")
	s.visit("/item/a/l1").lacks("<dt>Description")
}
