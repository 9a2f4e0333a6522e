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
	return sendManualFile(v, "docs/images/"+v.PathValue("name"))
}

// helpSample sends the tutorial's file, which someone who has only the program gets in no other way.
func helpSample(v visit) (*page, error) {
	v.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	v.w.Header().Set("Content-Disposition", `attachment; filename="photos.csv"`)
	return sendManualFile(v, "testdata/photos.csv")
}

func sendManualFile(v visit, name string) (*page, error) {
	content, err := fs.ReadFile(bifolium.Manual(), name)
	if err != nil {
		return notFound(v)
	}
	http.ServeContent(v.w, v.Request, name, time.Time{}, bytes.NewReader(content))
	return nil, nil
}
