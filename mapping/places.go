package mapping

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// located is a place, and the values that made it.
type located struct {
	node
	name, north, east *crosswalk.Value
}

// places gives coordinates to the places that they belong to. Where there is no
// telling which that is, the coordinates are a place of their own.
func (b *builder) places(values []*crosswalk.Value) {
	var named, points []located
	var names, latitudes, longitudes, others []*crosswalk.Value
	for _, v := range values {
		switch {
		case v.Rule.Kind == ontologies.KindPlace:
			if place := b.place(v); place.label == "" && place.link == "" {
				points = append(points, place)
			} else {
				named, names = append(named, place), append(names, v)
			}
		case v.Rule.Property == ontologies.GeoLat:
			latitudes = append(latitudes, v)
		case v.Rule.Property == ontologies.GeoLong:
			longitudes = append(longitudes, v)
		default:
			others = append(others, v)
		}
	}
	points = append(points, b.points(latitudes, longitudes)...)
	for i, point := range points {
		at := partner(names, cmp.Or(point.north, point.name), i, len(points))
		if at < 0 || named[at].latitude != "" || named[at].private != point.private {
			named = append(named, point)
			continue
		}
		place := &named[at]
		place.latitude, place.longitude = point.latitude, point.longitude
		place.north, place.east = cmp.Or(point.north, point.name), point.east
	}
	b.tellNamesakesApart(named)
	b.statePlaces(named, others)
}

// tellNamesakesApart notes the region of each bare name, if the record names one state or country as a place
// of its own. The Springfield of "Springfield; Ohio" is then not that of "Springfield; Illinois". A private
// place does not count, as the IRI would give it away.
func (b *builder) tellNamesakesApart(places []located) {
	if len(places) < 2 {
		return
	}
	var regions []*gazetteer.Region
	var bare []*located
	for i := range places {
		place := &places[i]
		if place.private || place.label == "" {
			continue
		}
		name := b.placeNames.read(place.label)
		regions = append(regions, name.regions...)
		if name.isBare {
			bare = append(bare, place)
		}
	}
	// The United States alone tells no town from another.
	if region := gazetteer.Narrowest(regions); region != nil && region.Code != "US" {
		for _, place := range bare {
			place.region = strings.ToLower(region.Code)
		}
	}
}

// placeName is what a place's label is: the name of some regions, a name with no region, or neither.
type placeName struct {
	regions []*gazetteer.Region
	isBare  bool
}

// placeNames remembers recent labels, since a collection names the same few places again and again.
type placeNames map[string]placeName

func (known *placeNames) read(label string) placeName {
	const mostKnown, longestKnown = 1 << 12, 256
	name, isKnown := (*known)[label]
	if isKnown {
		return name
	}
	if parsed := gazetteer.Parse(label); gazetteer.Named(parsed.Name) != nil && len(parsed.Within) == 0 {
		name.regions = gazetteer.Locate(label)
	} else {
		name.isBare = parsed.IsBare() && !gazetteer.IsArea(label)
	}
	if *known == nil || len(*known) == mostKnown {
		*known = placeNames{}
	}
	if len(label) <= longestKnown {
		(*known)[strings.Clone(label)] = name
	}
	return name
}

// statePlaces gives further properties, unless they came with another, to the
// first public place that has coordinates, or else to the first.
func (b *builder) statePlaces(places []located, others []*crosswalk.Value) {
	var chief rdf.Term
	chiefIsLocated := false
	for _, place := range places {
		term := b.mint(place.node)
		if place.name != nil {
			b.state(place.name, term)
			others = b.annotateBeside(term, place.name, others)
		} else {
			b.graph(place.private).add(b.self, ontologies.DCTerms+"spatial", term)
		}
		if place.north != nil {
			b.origin(place.north, ontologies.GeoLat, rdf.Typed(place.latitude, rdf.XSDDecimal))
		}
		if place.east != nil {
			b.origin(place.east, ontologies.GeoLong, rdf.Typed(place.longitude, rdf.XSDDecimal))
		}
		if !place.private && (chief.IsZero() || (place.latitude != "" && !chiefIsLocated)) {
			chief, chiefIsLocated = term, place.latitude != ""
		}
	}
	b.annotate(chief, others)
}

func (b *builder) place(v *crosswalk.Value) located {
	place := located{name: v}
	if normalise.MayBePoint(v.Text) {
		if latitude, longitude, ok := normalise.Point(v.Text); ok {
			return located{name: v, node: point(latitude, longitude, v.Rule.Private)}
		}
	}
	place.node = b.named(v, "place", ontologies.DPLAPlace)
	if v.Coordinates == "" {
		return place
	}
	if latitude, longitude, ok := normalise.Point(v.Coordinates); ok {
		place.latitude, place.longitude = latitude, longitude
	} else {
		unread := *v
		unread.Text = v.Coordinates
		b.report(coordinatesUnreadable, &unread)
	}
	return place
}

func point(latitude, longitude string, private bool) node {
	return node{kind: "place", class: ontologies.DPLAPlace, latitude: latitude, longitude: longitude, private: private}
}

// points pairs latitudes with longitudes. One that is alone may hold both.
func (b *builder) points(latitudes, longitudes []*crosswalk.Value) (points []located) {
	pairs := min(len(latitudes), len(longitudes))
	for _, v := range slices.Concat(latitudes[pairs:], longitudes[pairs:]) {
		if latitude, longitude, ok := normalise.Point(v.Text); ok && normalise.MayBePoint(v.Text) {
			points = append(points, located{north: v, node: point(latitude, longitude, v.Rule.Private)})
		} else {
			b.report(coordinatesUnpaired, v)
		}
	}
	for i := range pairs {
		north, east := latitudes[i], longitudes[i]
		latitude, northOK := normalise.Degrees(north.Text, normalise.MaxLatitude)
		longitude, eastOK := normalise.Degrees(east.Text, normalise.MaxLongitude)
		switch {
		case !northOK:
			b.report(coordinatesUnreadable, north)
		case !eastOK:
			b.report(coordinatesUnreadable, east)
		default:
			points = append(points, located{north: north, east: east, node: point(latitude, longitude, north.Rule.Private || east.Rule.Private)})
		}
	}
	return points
}
