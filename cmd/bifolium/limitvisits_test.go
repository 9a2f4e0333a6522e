//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

// These are the cases of limits that only a long wait, or several requests, can pass.

func waiting(c limitCase) limitCase {
	c.isWait = true
	return c
}

// silent never answers.
func silent(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice that its client has gone.
	<-r.Context().Done()
}

func waitLimits() map[string][]limitCase {
	unanswered := func(command, want string) []limitCase {
		return []limitCase{waiting(limitCase{peer: silent, command: command, status: exitNotDone, want: want})}
	}
	const online = "b reconcile --online --loc-url $PEER"
	return map[string][]limitCase{
		"An OAI-PMH response": unanswered("b ingest $PEER --oai-prefix oai_dc --source maps", "5 minutes"),
		"JSON-LD contexts named by their addresses": unanswered(
			`echo "{\"@context\": \"$PEER\"}" | b load --fetch-contexts -`, "no complete reply within 1m"),
		"One SERVICE or LOAD request": unanswered(`b query "SELECT * { SERVICE <$PEER> { ?a ?b ?c } }"`, "no complete reply within 1m"),
		"A request to id.loc.gov":     unanswered(online, "(?s)(trying again.*){4}did not answer"),
		"A request to another engine (push, --endpoint)": {waiting(limitCase{
			// It would go on for four more tries.
			peer: silent, command: "timeout 1810 bifolium query --endpoint $PEER 'ASK {}' || true", want: "30 minutes; trying again",
		})},
		"Requests to id.loc.gov": {waiting(limitCase{
			peer: impatient(3 * time.Second), command: online, status: exitNotDone, want: "(?s)in 3s.*503",
		})},
	}
}

// impatient is always busy, and bans a client that comes back too soon.
func impatient(interval time.Duration) http.HandlerFunc {
	last := make(chan time.Time, 1)
	last <- time.Time{}
	return func(w http.ResponseWriter, _ *http.Request) {
		status := http.StatusServiceUnavailable
		if time.Since(<-last) < interval {
			status = http.StatusForbidden
		}
		last <- time.Now()
		w.WriteHeader(status)
	}
}

func visitLimits() map[string][]limitCase {
	const endless = "SELECT (SUM(RAND()) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p . ?q ?r ?s }"
	const post = "POST /sparql HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/sparql-query\r\n"
	return map[string][]limitCase{
		"A silent client": {
			waiting(limitCase{status: http.StatusOK, want: "^$", visit: func(s served) (int, string) {
				return http.StatusOK, s.hear(s.begin("GET / HTTP/1.1\r\n"))
			}}),
			waiting(limitCase{status: http.StatusOK, want: "^HTTP/1.1 408", visit: func(s served) (int, string) {
				return http.StatusOK, s.hear(s.begin(post + "Content-Length: 100\r\n\r\nASK"))
			}}),
		},
		"Requests under way when it is stopped": {waiting(limitCase{
			status: http.StatusServiceUnavailable, want: "^$|^HTTP/1.1 5",
			visit: func(s served) (int, string) {
				update := "INSERT DATA { <x:a> <x:b> 1 }; INSERT { <x:a> <x:b> ?n } WHERE { " + endless + " }"
				request := strings.Replace(post, "query", "update", 1) + "Authorization: Bearer " + limitsToken
				connection := s.begin(fmt.Sprintf("%s\r\nContent-Length: %d\r\n\r\n%s", request, len(update), update))
				time.Sleep(time.Second)
				catalogtest.Must(s.t, s.stop())
				return http.StatusServiceUnavailable, s.hear(connection)
			},
		})},
		"Queries, graph downloads and reconciliation batches at once": {waiting(limitCase{
			status: http.StatusServiceUnavailable, want: "busy",
			visit: func(s served) (int, string) {
				for range 8 {
					connection := s.begin(fmt.Sprintf("%sContent-Length: %d\r\n\r\n%s", post, len(endless), endless))
					defer func() { _ = connection.Close() }()
				}
				time.Sleep(5 * time.Second)
				return s.ask("GET /sparql?query=" + url.QueryEscape("ASK {}"))
			},
		})},
		"An uploaded file or graph": {{
			status: http.StatusNotFound, want: "no longer has this file",
			visit: func(s served) (int, string) {
				_, _, first := s.follow(uploadOf("id,title\n1,A\n"))
				for range 16 {
					s.ask(uploadOf("id,title\n1,A\n"))
				}
				return s.ask("GET " + first + asStaff)
			},
		}},
		"The list of jobs": {large(limitCase{
			status: http.StatusNotFound, want: "History",
			visit: func(s served) (int, string) {
				const preview = "POST /item/photos/p1/manage\nAccept: text/html" + asStaff + formHead + "do=remove"
				_, _, first := s.follow(preview)
				for range 100 {
					s.ask(preview)
				}
				return s.ask("GET " + first + asStaff)
			},
		})},
		"The conflicts of a new file": {large(limitCase{
			files:  files{"a.csv": "id,title\n«600×a№,Map №\n»"},
			setup:  "b ingest a.csv; b export --source a --all --format csv | sed s/Map/Chart/ | b ingest - || [ $? = 1 ]",
			status: http.StatusOK, want: `(?s)600 conflicts.*the first 500\b`,
			request: uploadOf("id,title\n«600×a№,Plan №\n»"),
		})},
	}
}

func uploadOf(content string) string {
	return uploadHead + formPart(`name="file"; filename="a.csv"`) + content + uploadEnd
}

// begin sends the server some bytes, and leaves the connection open.
func (s served) begin(request string) net.Conn {
	connection, err := new(net.Dialer).DialContext(s.t.Context(), "tcp", s.host)
	catalogtest.Must(s.t, err)
	_, err = io.WriteString(connection, request)
	catalogtest.Must(s.t, err)
	return connection
}

// hear returns all that the server says until it hangs up, which it must do within 45 seconds.
func (s served) hear(connection net.Conn) string {
	catalogtest.Must(s.t, connection.SetDeadline(time.Now().Add(45*time.Second)))
	said, err := io.ReadAll(connection)
	catalogtest.Must(s.t, errors.Join(err, connection.Close()))
	return string(said)
}
