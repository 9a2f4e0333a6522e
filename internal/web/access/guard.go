// Package access decides who a caller is, what they may see and when it is their turn.
package access

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdfstore"
)

// Guard admits requests.
type Guard struct {
	token string
	// public is the address by which a proxy makes the server known, or nil.
	public  *url.URL
	hosts   []string
	origins *http.CrossOriginProtection
	// tickets gives the time at which each unused ticket runs out.
	tickets sync.Map
}

// NewGuard returns a guard that knows staff by a token. It answers to localhost, to
// IP addresses, to the host of public, which may be nil, and to the other hosts given.
func NewGuard(token string, public *url.URL, hosts []string) *Guard {
	g := &Guard{token: token, public: public, hosts: []string{"localhost"}, origins: http.NewCrossOriginProtection()}
	for _, host := range hosts {
		g.hosts = append(g.hosts, hostName(host))
	}
	if public != nil {
		g.hosts = append(g.hosts, hostName(public.Host))
		_ = g.origins.AddTrustedOrigin(public.Scheme + "://" + public.Host) // it has both parts and no other
	}
	return g
}

func hostName(host string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: host}).Hostname()), ".")
}

// Caller is who made a request, and by what address.
type Caller struct {
	// Staff means that the caller has the token.
	Staff bool
	// Name is the one given at sign-in, if any was.
	Name string
	// Root is the server's address as the caller knows it, and Path the path of that.
	// Both end in a slash.
	Root, Path string
	// crossSite means that another site's page had a browser post the request.
	crossSite bool
}

type callerKey struct{}

// CallerOf returns the caller of a request that a guard has admitted.
func CallerOf(r *http.Request) Caller {
	caller, _ := r.Context().Value(callerKey{}).(Caller)
	return caller
}

// Admit passes on the requests that are addressed to this server, each with its Caller.
func (g *Guard) Admit(next http.Handler) http.Handler {
	return reply.Handler(func(w http.ResponseWriter, r *http.Request) error {
		caller, err := g.identify(r)
		if err == nil {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
		}
		return err
	})
}

func (g *Guard) identify(r *http.Request) (Caller, error) {
	// A page that has rebound its own name to this machine still sends that name. An
	// IP address cannot be rebound.
	host := hostName(r.Host)
	if _, err := netip.ParseAddr(host); err != nil && !slices.Contains(g.hosts, host) {
		return Caller{}, reply.Errorf(http.StatusForbidden,
			"this server does not answer to the name %q\nhint: start it with --allow-host or --public-url", host)
	}
	caller := Caller{Root: "http://" + r.Host + "/", Path: "/", crossSite: g.origins.Check(r) != nil}
	if g.public != nil {
		caller.Root, caller.Path = g.public.String(), g.public.EscapedPath()
	} else if r.Header.Get("X-Forwarded-Proto") == "https" {
		caller.Root = "https://" + r.Host + "/"
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		caller.Staff = g.isToken(strings.TrimSpace(token))
		if !caller.Staff {
			return Caller{}, reply.Errorf(http.StatusUnauthorized, "that is not this server's token")
		}
		return caller, nil
	}
	// Many SPARQL clients know only Basic. A wrong password may be meant for a proxy.
	_, password, _ := r.BasicAuth()
	name, hasSession := g.session(r)
	caller.Staff, caller.Name = !caller.crossSite && (g.isToken(password) || hasSession), name
	return caller, nil
}

func (g *Guard) isToken(text string) bool {
	return text != "" && hmac.Equal([]byte(g.sign("token "+text)), []byte(g.sign("token "+g.token)))
}

func (g *Guard) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(g.token))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

// RequireOwnSite returns an error if another site's page posted the request.
func (c Caller) RequireOwnSite() error {
	if c.crossSite {
		return reply.Errorf(http.StatusForbidden, "another site's page may not make changes here")
	}
	return nil
}

// RequireStaff returns an error unless the caller may write, and see what is private.
func (c Caller) RequireStaff() error {
	if err := c.RequireOwnSite(); err != nil || c.Staff {
		return err
	}
	return reply.Errorf(http.StatusUnauthorized,
		"this needs the server's token\nhint: send the header \"Authorization: Bearer TOKEN\", or sign in")
}

// Reader returns a reader of what the caller may see in a snapshot.
func (c Caller) Reader(snapshot *rdfstore.Snapshot) *records.Reader {
	if c.Staff {
		return records.NewReader(snapshot)
	}
	return records.NewReader(snapshot).For(records.Public)
}
