package access

import (
	"crypto/hmac"
	"crypto/rand"
	"encoding/hex"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	sessionLength = 14 * 24 * time.Hour
	ticketLength  = 2 * time.Minute
)

// cookieName has the port in it, because browsers share cookies among a host's ports.
func cookieName(r *http.Request) string {
	return strings.TrimSuffix("bifolium-"+(&url.URL{Host: r.Host}).Port(), "-")
}

// session returns the name given at sign-in, and reports whether the request has a session.
func (g *Guard) session(r *http.Request) (name string, ok bool) {
	cookie, err := r.Cookie(cookieName(r))
	if err != nil {
		return "", false
	}
	claim, signature, _ := strings.Cut(cookie.Value, ".")
	if !hmac.Equal([]byte(signature), []byte(g.sign("session "+claim))) {
		return "", false
	}
	end, encoded, _ := strings.Cut(claim, "-")
	seconds, _ := strconv.ParseInt(end, 10, 64) // SignIn wrote both parts.
	decoded, _ := hex.DecodeString(encoded)
	return string(decoded), time.Now().Unix() < seconds
}

// NewTicket returns a text that signs in like the token, but only once, and only if it is used soon. It is
// for the command line of a browser, which a computer's other users can read.
func (g *Guard) NewTicket() string {
	ticket := rand.Text()
	g.tickets.Store(ticket, time.Now().Add(ticketLength))
	return ticket
}

func (g *Guard) takeTicket(ticket string) bool {
	end, found := g.tickets.LoadAndDelete(ticket)
	return found && time.Now().Before(end.(time.Time))
}

// SignIn gives a browser a session under a name, if token is the right one or a ticket. The cookie holds
// its own end, the name and a signature, never the token, and dies when the token is changed.
func (g *Guard) SignIn(w http.ResponseWriter, r *http.Request, token, name string) bool {
	if !g.isToken(token) && !g.takeTicket(token) {
		return false
	}
	claim := strconv.FormatInt(time.Now().Add(sessionLength).Unix(), 10) + "-" + hex.EncodeToString([]byte(name))
	setCookie(w, r, claim+"."+g.sign("session "+claim), int(sessionLength.Seconds()))
	return true
}

// SignOut takes a browser's session away.
func (g *Guard) SignOut(w http.ResponseWriter, r *http.Request) { setCookie(w, r, "", -1) }

func setCookie(w http.ResponseWriter, r *http.Request, value string, seconds int) {
	caller := CallerOf(r)
	http.SetCookie(w, &http.Cookie{
		Name: cookieName(r), Value: value, Path: caller.Path, MaxAge: seconds,
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(caller.Root, "https:"),
	})
}
