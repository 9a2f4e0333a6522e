package web_test

import "testing"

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

func TestAColumnThatWasKeptPrivateCanBePublishedLater(t *testing.T) {
	s := newSite(t)
	s.add("maps.csv", "id,title,Giver,Price\nm1,Harbour,Mrs Quill,Ten pounds\n").
		store("Field for Giver=private:", "Field for Price=private:")
	s.visit("/source/maps/columns").press("Save the columns", "Field for Giver=contributor")
	preview := s.visit("/source/maps/columns").press("Preview publishing")
	s.get("/item/maps/m1").is(200).lacks("Quill")
	preview.confirm()
	s.get("/item/maps/m1").is(200, "Quill").lacks("Ten pounds")
}
