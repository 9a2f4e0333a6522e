package gazetteer

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
)

// Place is the name of a place, taken apart.
type Place struct {
	Name string
	// Within names what lies between the place and its region, such as a county, smallest first. If there
	// is no region, Within has all that followed the name.
	Within []string
	// Regions are the states, or else the countries, that the place is said to be in. A river may have several.
	Regions []*Region
	// Kind is what follows a colon in the qualifier, as in "Thebes (Egypt : Extinct city)".
	Kind string
}

// IsBare reports whether nothing says where the place is.
func (p Place) IsBare() bool { return len(p.Within)+len(p.Regions) == 0 }

// Parse takes apart "Xenia (Ohio)", "Xenia, Greene County, Ohio, USA" or "United States--Ohio--Xenia".
// A region counts only if nothing but a continent lies outside it, so "Xenia (Ohio). Police" has none.
func Parse(text string) Place {
	var place Place
	var levels []string
	if strings.Contains(text, "--") {
		levels = strings.Split(text, "--")
		slices.Reverse(levels)
		levels = append(splitLevels(levels[0], &place), levels[1:]...)
	} else {
		levels = splitLevels(text, &place)
	}
	place.Name = strings.TrimSpace(levels[0])
	// The search runs inwards, as a town or a county may have a state's name: "Manhattan, New York, NY".
	for _, level := range slices.Backward(levels[1:]) {
		level = strings.TrimSpace(level)
		named := namedAll(level)
		switch {
		case level == "":
		case len(named) > 0 && len(place.Regions) == 0 && !slices.ContainsFunc(place.Within, isNoContinent):
			place.Regions, place.Within = named, nil
		case len(named) > 0 && len(place.Regions) > 0 && named[0].Country == place.Regions[0]:
			place.Regions = named
		default:
			place.Within = slices.Insert(place.Within, 0, level)
		}
	}
	return place
}

var continent = lazyregexp.New(`(?i)\b(africa|americas?|asia|europe|oceania|middle east|world)$`)

func isNoContinent(name string) bool {
	// Only the end can match, and a search of the rest takes long.
	const longest = len(" middle east")
	return !continent.MatchString(name[max(len(name)-longest, 0):])
}

// splitLevels splits a name at its commas and its qualifier, and notes the qualifier's kind.
func splitLevels(text string, place *Place) []string {
	name, rest, _ := strings.Cut(text, "(")
	qualifier, after, _ := strings.Cut(rest, ")")
	qualifier, kind, _ := strings.Cut(qualifier, ":")
	place.Kind = strings.TrimSpace(kind)
	if fold(qualifier) == "state" {
		qualifier = ""
	}
	return strings.Split(name+","+qualifier+","+strings.Trim(after, ". "), ",")
}

var conjunction = lazyregexp.New(`(?i) and |-`)

// namedAll reads one region, or several as in "Ky. and Tenn." and "Ga.-Tenn.".
func namedAll(text string) (named []*Region) {
	if text == "" {
		return nil
	}
	if region := Named(text); region != nil {
		return []*Region{region}
	}
	for _, name := range conjunction.Split(text, -1) {
		region := Named(name)
		if region == nil {
			return nil
		}
		named = append(named, region)
	}
	return named
}

// Locate returns the regions that a place is, or is said to be in.
func Locate(text string) []*Region {
	if region := Named(text); region != nil {
		return []*Region{region}
	}
	place := Parse(text)
	region := Named(place.Name)
	if region != nil && len(place.Within) == 0 && slices.Contains(place.Regions, region.Country) {
		return []*Region{region}
	}
	return place.Regions
}

// areaWords name natural features and wide areas.
var areaWords = strings.Fields(`
	africa america antarctic arctic asia atlantic basin bay canyon coast creek delta desert europe forest gulf
	island islands lake lakes midwest mountain mountains northwest ocean oceania pacific peninsula plains plateau
	range region reservoir river scandinavia sea southwest states strait trail valley watershed wilderness`)

// IsArea reports whether a name is that of a natural feature or a wide area, which may run through several
// regions.
func IsArea(name string) bool {
	return slices.ContainsFunc(strings.Fields(name), func(word string) bool {
		return slices.Contains(areaWords, fold(word))
	})
}
