package harvest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

// serve starts a feed that offers MODS and oai_dc, and has the sets maps and letters.
func serve(t *testing.T, list func(query url.Values) string) Request {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch query := r.URL.Query(); query.Get("verb") {
		case "Identify":
			respond(w, "<Identify/>")
		case "ListMetadataFormats":
			respond(w, "<ListMetadataFormats><metadataFormat><metadataPrefix>mods</metadataPrefix></metadataFormat></ListMetadataFormats>")
		case "ListSets":
			respond(w, "<ListSets><set><setSpec>letters</setSpec></set><set><setSpec>maps</setSpec></set></ListSets>")
		default:
			respond(w, list(query))
		}
	}))
	t.Cleanup(server.Close)
	return Request{URL: server.URL}
}

// records writes a list of records, each given as "id day title". The title "-" is a deletion.
func records(token string, specs ...string) string {
	body := "<ListRecords>"
	for _, spec := range specs {
		parts := strings.Fields(spec)
		header := fmt.Sprintf("<identifier>%s</identifier><datestamp>2024-01-0%s</datestamp></header>", parts[0], parts[1])
		if parts[2] == "-" {
			body += `<record><header status="deleted">` + header + "</record>"
		} else {
			body += "<record><header>" + header + "<metadata><record><title>" + parts[2] + "</title></record></metadata></record>"
		}
	}
	return body + token + "</ListRecords>"
}

const nothing = `<error code="noRecordsMatch"/>`

func TestRecordsThatLackTheRichestFormatComeInDublinCore(t *testing.T) {
	request := serve(t, func(query url.Values) string {
		if query.Get("metadataPrefix") == "mods" {
			return records("", "a 1 richA", "d 2 -", "e 1 -")
		}
		return records("", "a 2 plainA", "b 1 plainB", "d 2 plainD", "e 2 plainE")
	})
	result, read := harvested(t, t.TempDir(), request)
	if read != "richA -d plainB plainE" || !result.Whole || result.Records != 4 {
		t.Errorf("read %q: %+v", read, result)
	}
	request.Previous = State{URL: request.URL, Prefix: "mods", From: "2024-01-01"}
	if result, _ := harvested(t, t.TempDir(), request); !result.Whole {
		t.Error("a source that was harvested without a fallback was not harvested whole again")
	}
	request.Prefix = "mods"
	result, _ = harvested(t, t.TempDir(), request)
	request.Prefix, request.Previous = "", result.State
	if _, read := harvested(t, t.TempDir(), request); read != "richA -d -e" {
		t.Errorf("a format that the user had named gave %q", read)
	}
}

func TestRecordThatComesTwiceKeepsItsNewerVersion(t *testing.T) {
	request := serve(t, func(query url.Values) string {
		if query.Has("resumptionToken") {
			return records("", "a 2 newA", "c 2 -", "b 1 oldB")
		}
		return records("<resumptionToken>2</resumptionToken>", "a 1 oldA", "b 2 newB", "c 1 oldC")
	})
	if _, read := harvested(t, t.TempDir(), request); read != "newB newA -c" {
		t.Errorf("read %q", read)
	}
}

func TestShortListIsNotAWholeFeed(t *testing.T) {
	request := serve(t, func(query url.Values) string {
		if query.Has("resumptionToken") {
			return nothing
		}
		return records(`<resumptionToken completeListSize="8">2</resumptionToken>`, "a 1 A", "b 1 B")
	})
	result, read := harvested(t, t.TempDir(), request)
	if read != "A B" || result.Whole || result.State.From != "" || !strings.Contains(strings.Join(result.Doubts, ""), "had 8 records") {
		t.Errorf("read %q: %+v", read, result)
	}
}

func TestUnknownSetIsAMistake(t *testing.T) {
	request := serve(t, func(url.Values) string { return nothing })
	request.Sets = []string{"mpas"}
	if _, err := Run(t.Context(), t.TempDir()+"/spool", request); !IsMistake(err) || !strings.HasSuffix(err.Error(), "include: maps, letters") {
		t.Errorf("a mistyped set gave %v", err)
	}
	request.Sets = []string{"maps"}
	if result, read := harvested(t, t.TempDir(), request); read != "" || !result.Whole {
		t.Errorf("an empty set gave %q: %+v", read, result)
	}
}
