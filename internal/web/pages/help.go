package pages

import (
	"bytes"
	"io/fs"
	"net/http"
	"slices"
	"time"

	"github.com/bifolium/bifolium"
	"github.com/bifolium/bifolium/internal/web/manual"
)

type helpData struct {
	manual.Page
	Pages []manual.Page
}

func (s *Site) renderManual() ([]manual.Page, error) {
	return manual.Render(bifolium.Manual(), s.Path+"help")
}

// help shows a page of the manual, beside a list of them all.
func (s *Site) help(v visit) (*page, error) {
	pages, err := s.manual()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(pages, func(p manual.Page) bool { return p.Name == v.PathValue("page") })
	if i < 0 {
		return notFound(v)
	}
	return &page{Template: "help", Section: "help", Title: pages[i].Title, Data: helpData{pages[i], pages}}, nil
}

func helpImage(v visit) (*page, error) {
	name := v.PathValue("name")
	content, err := fs.ReadFile(bifolium.Manual(), "docs/images/"+name)
	if err != nil {
		return notFound(v)
	}
	http.ServeContent(v.w, v.Request, name, time.Time{}, bytes.NewReader(content))
	return nil, nil
}
