package pages

import (
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/oai"
)

// feed tells staff which records each of the feed's formats leaves out, and why.
func (s *Site) feed(v visit, c *records.Reader) (*page, error) {
	coverages, err := s.coverages.Of(c.Snapshot, func() ([]oai.Coverage, error) { return oai.Survey(v.Context(), c) })
	return &page{
		Template: "feed", Section: "deliver", Help: "delivering", Title: "What the feed serves", Data: coverages,
	}, err
}
