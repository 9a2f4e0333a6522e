package harvest

import (
	"context"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/mapping"
)

// feed serves five records, two to a page, and a deletion among any changes.
type feed struct {
	granularity string
	// interfere may answer a ListRecords request itself. It is given their count.
	interfere func(w http.ResponseWriter, query url.Values, n int) bool
	lists     []url.Values
	waits     []time.Duration
}

const tokenStem = "a&b=c%20+d/"

func respond(w http.ResponseWriter, body string) {
	fmt.Fprint(w, `<b>Notice</b>: undefined index<?xml version="1.0"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">`+
		`<responseDate>2024-05-06T07:08:09Z</responseDate>`+body+"</OAI-PMH>\n<br>Warning: headers already sent")
}

func (f *feed) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch query := r.URL.Query(); query.Get("verb") {
	case "Identify":
		respond(w, "<Identify><granularity>"+f.granularity+"</granularity></Identify>")
	case "ListMetadataFormats":
		respond(w, `<ListMetadataFormats><metadataFormat><metadataPrefix>oai_dc</metadataPrefix></metadataFormat>
			<metadataFormat><metadataPrefix>oai_qdc</metadataPrefix></metadataFormat>
			<metadataFormat><metadataPrefix>m</metadataPrefix><metadataNamespace>http://www.loc.gov/mods/v3</metadataNamespace></metadataFormat>
			</ListMetadataFormats>`)
	case "ListIdentifiers":
		respond(w, listing(query))
	default:
		if f.lists = append(f.lists, query); f.interfere == nil || !f.interfere(w, query, len(f.lists)) {
			respond(w, listing(query))
		}
	}
}

func listing(query url.Values) string {
	if query.Has("from") {
		return `<ListRecords><record><header status="deleted"><identifier>oai:x:2</identifier></header></record></ListRecords>`
	}
	start := 0
	if query.Has("resumptionToken") {
		place, ours := strings.CutPrefix(query.Get("resumptionToken"), tokenStem)
		if start, _ = strconv.Atoi(place); !ours || len(query) != 2 {
			return `<error code="badArgument">no</error>`
		}
	}
	body := "<ListRecords>"
	for i := start; i < min(start+2, 5); i++ {
		body += fmt.Sprintf("<record><header><identifier>oai:x:%d</identifier></header>"+
			"<metadata><mods><titleInfo><title>Title\x1B%d</title></titleInfo></mods></metadata></record>", i, i)
	}
	token := ""
	if start+2 < 5 {
		token = html.EscapeString(tokenStem + strconv.Itoa(start+2))
	}
	return body + `<resumptionToken completeListSize="5">` + token + "</resumptionToken></ListRecords>"
}

func (f *feed) request(t *testing.T) Request {
	t.Helper()
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	return Request{URL: server.URL, sleep: func(_ context.Context, d time.Duration) error {
		f.waits = append(f.waits, d)
		return nil
	}}
}

// harvested runs a harvest and reads its pages, giving "-" for a deletion.
func harvested(t *testing.T, folder string, request Request) (Result, string) {
	t.Helper()
	result, err := Run(t.Context(), folder, request)
	if err != nil {
		t.Fatal(err)
	}
	in, err := mapping.Open(mapping.Options{}, result.Pages)
	if err != nil {
		t.Fatal(err)
	}
	var read []string
	for entry, err := range in.Records(t.Context()) {
		if err != nil || entry.Refused() {
			t.Fatal(err, entry.Findings)
		}
		if entry.Deleted != "" {
			read = append(read, "-"+entry.Deleted)
			continue
		}
		for _, title := range entry.Record.Fields() {
			read = append(read, strings.TrimPrefix(title, "Title "))
		}
	}
	return result, strings.Join(read, " ")
}

const all = "0 1 2 3 4"

func TestHarvestThenChanges(t *testing.T) {
	for granularity, from := range map[string]string{"YYYY-MM-DD": "2024-05-06", "YYYY-MM-DDThh:mm:ssZ": "2024-05-06T07:08:09Z"} {
		f, folder := &feed{granularity: granularity}, t.TempDir()
		request := f.request(t)
		request.URL += "?verb=ListRecords&set=maps"
		first, read := harvested(t, folder, request)
		if read != all || !first.Whole || f.lists[0].Encode() != "metadataPrefix=m&set=maps&verb=ListRecords" {
			t.Errorf("read %q after asking %v: %+v", read, f.lists[0], first)
		}
		request.Previous = first.State
		second, read := harvested(t, folder, request)
		if read != "-oai:x:2" || second.Whole || f.lists[3].Get("from") != from {
			t.Errorf("read %q after asking %v: %+v", read, f.lists[3], second)
		}
		request.Everything = true
		if third, read := harvested(t, folder, request); read != all || !third.Whole {
			t.Errorf("read %q: %+v", read, third)
		}
	}
}

func TestSurvivesFaults(t *testing.T) {
	for name, test := range map[string]struct {
		fault func(http.ResponseWriter)
		waits []time.Duration
	}{
		"Retry-After": {func(w http.ResponseWriter) {
			w.Header().Set("Retry-After", "30")
			w.WriteHeader(http.StatusServiceUnavailable)
		}, []time.Duration{30 * time.Second}},
		"a server error":   {func(w http.ResponseWriter) { w.WriteHeader(http.StatusBadGateway) }, []time.Duration{time.Second}},
		"a page cut short": {func(w http.ResponseWriter) { fmt.Fprint(w, "<OAI-PMH><ListRecords><rec") }, []time.Duration{time.Second}},
		"an expired token": {func(w http.ResponseWriter) { respond(w, `<error code="badResumptionToken"/>`) }, nil},
	} {
		f := &feed{interfere: func(w http.ResponseWriter, _ url.Values, n int) bool {
			if n == 2 {
				test.fault(w)
			}
			return n == 2
		}}
		if _, read := harvested(t, t.TempDir(), f.request(t)); read != all || !slices.Equal(f.waits, test.waits) {
			t.Errorf("%s: read %q after waiting %v", name, read, f.waits)
		}
	}
}

func TestResumesAfterABreak(t *testing.T) {
	broken := true
	f, folder := &feed{interfere: func(w http.ResponseWriter, _ url.Values, n int) bool {
		if broken && n > 2 {
			w.WriteHeader(http.StatusInternalServerError)
		}
		return broken && n > 2
	}}, t.TempDir()
	request := f.request(t)
	if result, err := Run(t.Context(), folder, request); err == nil || result.Whole || !strings.Contains(err.Error(), "4 records fetched so far") {
		t.Fatalf("a broken harvest gave %+v, %v", result, err)
	}
	broken, f.lists = false, nil
	if result, read := harvested(t, folder, request); read != all || !result.Whole || len(f.lists) != 1 {
		t.Errorf("read %q in %d requests: %+v", read, len(f.lists), result)
	}
}

func TestStopsClearly(t *testing.T) {
	for want, fault := range map[string]func(http.ResponseWriter){
		"sending the same page": func(w http.ResponseWriter) { respond(w, listing(url.Values{})) },
		"badResumptionToken":    func(w http.ResponseWriter) { respond(w, `<error code="badResumptionToken">expired</error>`) },
		"blocking programs":     func(w http.ResponseWriter) { http.Error(w, "<html>Are you human?", http.StatusForbidden) },
		"not OAI-PMH":           func(w http.ResponseWriter) { fmt.Fprint(w, "<html>Welcome</html>") },
		"to wait 24h": func(w http.ResponseWriter) {
			w.Header().Set("Retry-After", "86400")
			w.WriteHeader(http.StatusTooManyRequests)
		},
	} {
		f := &feed{interfere: func(w http.ResponseWriter, query url.Values, _ int) bool {
			if query.Has("resumptionToken") {
				fault(w)
			}
			return query.Has("resumptionToken")
		}}
		if result, err := Run(t.Context(), t.TempDir(), f.request(t)); err == nil || !strings.Contains(err.Error(), want) || result.Whole {
			t.Errorf("got %+v, %v; want an error with %q", result, err, want)
		}
	}
}

func TestFallsBackToAFormatThatHasRecords(t *testing.T) {
	f := &feed{interfere: func(w http.ResponseWriter, query url.Values, _ int) bool {
		if query.Get("metadataPrefix") == "m" {
			respond(w, `<error code="cannotDisseminateFormat"/>`)
		}
		return query.Get("metadataPrefix") == "m"
	}}
	if result, read := harvested(t, t.TempDir(), f.request(t)); read != all || result.State.Prefix != "oai_qdc" {
		t.Errorf("read %q: %+v", read, result)
	}
}

func TestNoRecordsIsAnEmptyHarvest(t *testing.T) {
	f := &feed{interfere: func(w http.ResponseWriter, _ url.Values, _ int) bool {
		respond(w, `<error code="noRecordsMatch"/>`)
		return true
	}}
	request := f.request(t)
	request.URL, request.Sets = strings.Replace(request.URL, "//", "//me:secret@", 1), []string{"b", "a"}
	result, read := harvested(t, t.TempDir(), request)
	if read != "" || strings.Contains(result.State.URL, "secret") || f.lists[len(f.lists)-2].Get("set") != "b" || result.Whole {
		t.Errorf("read %q after asking %v: %+v", read, f.lists, result)
	}
}

func FuzzPage(f *testing.F) {
	f.Add([]byte("<OAI-PMH>" + listing(url.Values{}) + "</OAI-PMH>"))
	f.Add([]byte(`<o:OAI-PMH ><o:error code="badVerb"/></o:OAI-PMH>`))
	f.Fuzz(func(t *testing.T, body []byte) {
		p, err := newPage(body)
		if err != nil {
			return
		}
		if readList(p).records > len(body) {
			t.Error("there are more records than bytes")
		}
		if !slices.Equal(p.keeping(func(string, int) bool { return true }), p) || len(p.keeping(func(string, int) bool { return false })) > len(p) {
			t.Error("the page was changed where it should have been kept")
		}
	})
}
