package dump

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
)

// The columns of GeoNames' dumps, which have no header.
const (
	geoID, geoName, geoASCIIName, geoOtherNames, geoLatitude, geoLongitude = 0, 1, 2, 3, 4, 5
	geoCode, geoCountry, geoState, geoColumns                              = 7, 8, 10, 19
)

var (
	geoNamesRow = lazyregexp.New(`^\d+\t(?:[^\t\n]*\t){3}-?[\d.]+\t-?[\d.]+\t`)
	// GeoNames' RDF dump has a URI on one line, and a whole RDF/XML document on the next.
	geoNamesDocuments = lazyregexp.New(`^https?://sws\.geonames\.org/\d+/\s+<`)
)

// numberedStates gives, in the order of GeoNames' numbers from 1, the states that it does not know by their
// ISO codes.
var numberedStates = map[string][]string{
	"CA": {"AB", "BC", "MB", "NB", "NL", "", "NS", "ON", "PE", "QC", "SK", "YT", "NT", "NU"},
	"AU": {"ACT", "NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA"},
}

func (r *reader) geoNamesTable(text io.Reader) error {
	return Lines(text, func(line string) error {
		row := strings.Split(line, "\t")
		if strings.TrimSpace(line) == "" {
			return nil
		} else if len(row) < geoColumns || !geoNamesRow.MatchString(line) {
			return &rdf.SyntaxError{Message: "the row does not have the 19 columns of a GeoNames file",
				Hint: "download the file again"}
		}
		h := &heading.Heading{
			URI: "https://sws.geonames.org/" + row[geoID] + "/", Label: row[geoName], Type: heading.Geographic, Whole: true,
			Variants: []string{row[geoASCIIName]}, Latitude: row[geoLatitude], Longitude: row[geoLongitude],
		}
		for name := range strings.SplitSeq(row[geoOtherNames], ",") {
			// The dump does not say which language a name is in, so none can be taken for English.
			h.AddVariant(name, "mul")
		}
		if !strings.HasPrefix(row[geoCode], "PCL") {
			h.Regions = geoNamesRegion(row[geoCountry], row[geoState], row[geoCode] == "ADM1")
		}
		return r.emit(h)
	})
}

// geoNamesRegion returns the code of the region that qualifies a place. A state itself needs none.
func geoNamesRegion(country, state string, isState bool) []string {
	if len(state) == 2 && state[0] <= '9' {
		if i := int(state[0]-'0')*10 + int(state[1]-'0') - 1; i >= 0 && i < len(numberedStates[country]) {
			state = numberedStates[country][i]
		}
	}
	switch {
	case gazetteer.Coded(country+"-"+state) == nil:
		return []string{country}
	case isState:
		return nil
	}
	return []string{country + "-" + state}
}

func (r *reader) geoNamesDocuments(text *bufio.Reader) error {
	for number := 1; ; number++ {
		line, err := text.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if bytes.HasPrefix(line, []byte("<")) {
			fault := r.quads(bytes.NewReader(line), syntax.Options{File: "line.rdf"})
			if syntaxError, ok := errors.AsType[*rdf.SyntaxError](fault); ok {
				syntaxError.Line = number
			}
			if fault != nil {
				return fault
			}
		}
		if err != nil {
			return nil
		}
	}
}

// regions returns the codes of the regions that qualify a place in RDF, as [heading.Heading] has them.
func (n node) regions(h *heading.Heading) (codes []string) {
	for _, text := range n.values(parents) {
		for _, region := range gazetteer.Parse("," + text).Regions {
			if strings.Contains(h.URI, "/tgn/") {
				return []string{region.Code}
			}
		}
	}
	codes = slices.Compact(n.values(country))
	point, isLocated := gazetteer.ParsePoint(h.Latitude, h.Longitude)
	if !isLocated || !slices.Equal(codes, []string{"US"}) {
		return codes
	}
	// The RDF names a state only by its URI. At a border the coordinates cannot settle which it is.
	for _, region := range gazetteer.All() {
		if strings.HasPrefix(region.Code, "US-") && region.MayHold(point) {
			codes = append(codes, region.Code)
		}
	}
	if len(codes) == 2 {
		return codes[1:]
	}
	return codes
}
