package web_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// FuzzStaffRequests gives the addresses and forms of the staff's pages to the fuzzer: the grid's filters,
// fixes, clusters, columns and edits. It leaves out the forms that make requests to other servers.
func FuzzStaffRequests(f *testing.F) {
	const fix = `{"action":"replace","field":"title","old":["a"],"new":"b","where":[{"field":"finding","value":"x"}]}`
	const cluster = `{"values":[{"label":"Dams"},{"label":"dams"}],"suggested":"Dams","fields":["subject"]}`
	requests := []struct{ line, parameters string }{
		{"GET /source/photos/records", "is.type=Image&contains.=a&finding.date=&state.=edited&sort=-date&facet=subject&page=2"},
		{"GET /source/photos/query", "is.subject=&contains.title=%22&state.=held+back"},
		{"GET /findings/photos", "rule=date&page=1"},
		{"GET /source/photos/fix", "field=date&rule=date"},
		{"GET /review/table", "field=subject&status=none&page=1"},
		{"GET /headings", "field=subject&q=a"},
		{"GET /history", "source=photos&record=photos/p1&page=1"},
		{"GET /deliver/download", "format=dpla&source=photos&since=2020-01-01"},
		{"GET /reconcile", `extend={"ids":["urn:a"],"properties":[{"id":"broader"}]}`},
		{"GET /reconcile", `queries={"q":{"query":"a","properties":[{"pid":"place","v":[{"id":"x","name":"y"},1]}]}}`},
		{"POST /source/photos/records", "is.type=Image&field=extent&action=set&new=1+box"},
		{"POST /source/photos/fix", "fix=" + url.QueryEscape(fix)},
		{"POST /fixes", "action=replace&field=title&old=(a)&pattern=on&new=$1"},
		{"POST /headings/clusters", "decision-0=merge&keep-0=Dams&cluster-0=" + url.QueryEscape(cluster)},
		{"POST /review/table", "ticked=reject&heading=urn:a+urn:b"},
		{"POST /item/photos/p1/edit", "field-0=title&old-0=&new-0=b&statement="},
		{"POST /source/photos/columns/sample", "column-1=title&field-1=subject&split-1=none&sample=1"},
		{"POST /settings/prune", "before=2020-01-01"},
	}
	for i, request := range requests {
		f.Add(uint8(i), request.parameters)
	}
	shared := newSite(f).withPhotos()
	f.Fuzz(func(t *testing.T, route uint8, parameters string) {
		s := *shared
		s.tb = t
		values, _ := url.ParseQuery(parameters)
		line, body := requests[int(route)%len(requests)].line, values.Encode()
		if strings.HasPrefix(line, "GET") {
			line, body = line+"?"+body, ""
		}
		if got := s.send(line, body, asStaff, asForm); got.err != nil || got.status == http.StatusInternalServerError {
			t.Errorf("%s: status %d, %v\n%.2000s", got.request, got.status, got.err, got.body)
		}
	})
}
