package pages

import (
	"net/http"
	"strings"

	"github.com/bifolium/bifolium/internal/report"
)

type signInData struct {
	// Next is where to go afterwards, below the site's path.
	Next  string
	Wrong bool
}

func signInPage(next string, wrong bool) *page {
	return &page{
		Template: "signin", Section: "signin", Help: "starting", Title: "Sign in", Data: signInData{next, wrong},
		status: http.StatusUnauthorized,
	}
}

// signIn takes the token from the form, or from the link that the server printed.
func (s *Site) signIn(v visit) (*page, error) {
	if err := v.RequireOwnSite(); err != nil {
		return nil, err
	}
	const longestName = 80
	token, next := strings.TrimSpace(v.FormValue("token")), ownPath(v.FormValue("next"))
	name := clip(report.Plain(strings.Join(strings.Fields(v.PostFormValue("name")), " ")), longestName)
	if s.Guard.SignIn(v.w, v.Request, token, name) {
		return v.redirect(next)
	}
	p := signInPage(next, token != "")
	if token == "" {
		p.status = http.StatusOK
	}
	return p, nil
}

func (s *Site) signOut(v visit) (*page, error) {
	if err := v.RequireOwnSite(); err != nil {
		return nil, err
	}
	s.Guard.SignOut(v.w, v.Request)
	return v.redirect("")
}
