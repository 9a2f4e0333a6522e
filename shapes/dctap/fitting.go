package dctap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/shapes"
)

// lexicalPatterns stand in for datatypes where the record graph keeps plain text.
var lexicalPatterns = map[string]string{
	"integer": `^[+-]?\d+$`, "int": `^[+-]?\d+$`, "nonNegativeInteger": `^\d+$`, "positiveInteger": `^0*[1-9]\d*$`,
	"decimal": decimalPattern, "float": decimalPattern, "double": decimalPattern,
	"boolean": `^(true|false|1|0)$`, "anyURI": uriPattern, "duration": `^P[\dYMDTHS.]+$`,
	"gYear": `^\d{4}$`, "gYearMonth": `^` + monthPattern + `$`, "date": `^` + dayPattern + `$`,
	"dateTime": `^` + dayPattern + `T\d\d:\d\d:\d\d`,
}

const (
	decimalPattern = `^[+-]?(\d+\.?\d*|\.\d+)$`
	uriPattern     = `^[a-zA-Z][a-zA-Z\d+.-]*:\S+$`
	monthPattern   = `\d{4}-(0[1-9]|1[0-2])`
	dayPattern     = monthPattern + `-(0[1-9]|[12]\d|3[01])`
)

// fitting translates a row for the field that holds its property. If the field is
// zero, the translation is literal.
type fitting struct {
	*statement
	field       ontologies.Field
	standardise Standardise
}

// demand is one rule of a row.
type demand struct {
	name, asks, advice string
	severity           string // if not the row's
	constraints        []property
}

func (f fitting) is(kinds ...ontologies.Kind) bool { return slices.Contains(kinds, f.field.Kind) }

// isLabelled reports whether the values are nodes that keep the cell as a label.
func (f fitting) isLabelled() bool {
	return f.is(ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace, ontologies.KindCollection,
		ontologies.KindDate, ontologies.KindLanguage)
}

func (f fitting) isPlainText() bool {
	return f.is(ontologies.KindText, ontologies.KindFormat, ontologies.KindTextOrURL)
}

// isStandardised reports whether a cell's words give way to an IRI.
func (f fitting) isStandardised() bool {
	return f.is(ontologies.KindType, ontologies.KindRights, ontologies.KindLanguage)
}

// path follows the property as the table names it, and as the record graph has it.
func (f fitting) path() node {
	paths, stored := []node{leaf(f.property)}, iri(f.field.Property)
	aggregation := blank(has("inversePath", iri(ontologies.EDMAggregatedCHO)))
	switch f.field.Node {
	case ontologies.NodeAggregation:
		paths = append(paths, list(aggregation, stored))
	case ontologies.NodeFile:
		paths = append(paths, list(iri(ontologies.PCDMHasFile), stored))
	case ontologies.NodePlace:
		paths = append(paths, list(iri(ontologies.DCTerms+"spatial"), stored))
	case ontologies.NodeCollection:
		paths = []node{list(iri(ontologies.DCTerms+"isPartOf"), stored)}
	case ontologies.NodeItem:
		if stored.term != f.property && f.property.Value() != ontologies.EDMRights {
			paths = append(paths, stored)
		}
	}
	if f.is(ontologies.KindRights) {
		paths = append(paths, list(aggregation, iri(ontologies.EDMRights)))
	}
	return anyPath(paths...)
}

func (f fitting) labelPath() node {
	if f.is(ontologies.KindCollection) {
		return iri(ontologies.DCTermsTitle)
	}
	return iri(ontologies.SKOSPrefLabel)
}

// ofText applies a constraint on text to a value's label if it has one, and else
// to the value itself.
func (f fitting) ofText(constraint property) property {
	if !f.isLabelled() {
		return constraint
	}
	unlabelled := has("property", blank(has("path", f.labelPath()), has("maxCount", number(0))))
	return has("or", list(blank(someValue(f.labelPath(), constraint)), blank(unlabelled, constraint)))
}

func (f fitting) demands() []demand {
	var demands []demand
	if f.missing != "" {
		asks := map[string]string{shapes.Violation: "is required", shapes.Warning: "is strongly recommended", shapes.Info: "is recommended"}[f.missing]
		demands = append(demands, demand{
			name: asks[strings.LastIndexByte(asks, ' ')+1:], asks: asks, advice: "Give a value.",
			severity: f.missing, constraints: []property{has("minCount", number(1))},
		})
	}
	if f.single {
		demands = append(demands, demand{name: "repeated", asks: "may have only one value", advice: "Keep only " +
			"one value.", constraints: f.atMostOne()})
	}
	if d, ok := f.nodeKindDemand(); ok {
		demands = append(demands, d)
	}
	if d, ok := f.datatypeDemand(); ok {
		demands = append(demands, d)
	}
	if f.constraint != nil {
		demands = append(demands, f.valueDemand())
	}
	return demands
}

// atMostOne counts only the URIs of rights, since one cell may give wording too.
func (f fitting) atMostOne() []property {
	if f.is(ontologies.KindRights) {
		return []property{has("qualifiedValueShape", blank(has("nodeKind", iri(sh+"IRI")))), has("qualifiedMaxCount", number(1))}
	}
	return []property{has("maxCount", number(1))}
}

func (f fitting) nodeKindDemand() (demand, bool) {
	d, constraint := demand{name: "kind"}, has("nodeKind", iri(sh+f.nodeKind))
	switch {
	case f.nodeKind == "":
		return d, false
	case !strings.Contains(f.nodeKind, "Literal"):
		d.asks, d.advice = "must be a URI", "Give the whole address, beginning with http:// or https://."
		if f.nodeKind == "BlankNode" {
			d.asks, d.advice = "must be a blank node",
				"Describe the value inside the record, instead of giving a URI or text."
		}
		if f.isPlainText() {
			constraint = either(constraint, has("pattern", text(uriPattern)))
		} else if f.isLabelled() {
			constraint = has("nodeKind", iri(sh+"BlankNodeOrIRI"))
		}
	case f.isStandardised() || f.is(ontologies.KindURL, ontologies.KindTextOrURL):
		return d, false
	default:
		d.asks, d.advice, constraint = "must be text", "Give text, not a URI.", f.ofText(constraint)
	}
	d.constraints = []property{constraint}
	return d, true
}

func (f fitting) datatypeDemand() (demand, bool) {
	var names []string
	var allowed []property
	for _, datatype := range f.datatypes {
		names, allowed = append(names, ontologies.Abbreviate(datatype.Value())), append(allowed, has("datatype", leaf(datatype)))
		if f.field.Name == "" {
			continue
		}
		lexical, known := lexicalPatterns[strings.TrimPrefix(datatype.Value(), rdf.XSD)]
		if !known || f.isStandardised() {
			// The record graph settles this field's datatype, and any text will do.
			return demand{}, false
		}
		allowed = append(allowed, has("pattern", text(lexical)))
	}
	if allowed == nil {
		return demand{}, false
	}
	return demand{
		name: "datatype", asks: "must be a valid " + strings.Join(names, " or "),
		advice:      "Write it in the standard form, without units or other words: 12, 0.5, 1921 or 1921-03-04.",
		constraints: []property{f.ofText(either(allowed...))},
	}, true
}

func (f fitting) valueDemand() demand {
	c := f.constraint
	d, words, value := demand{name: c.kind}, strings.Join(c.words, ", "), leaf(c.values[0])
	var constraint property
	switch c.kind {
	case picklist:
		d.asks, d.advice, constraint = "must be one of the listed values", "Choose from: "+words+".", f.picklist()
	case iriStem:
		d.asks, d.advice = "must be a URI that begins with "+strings.Join(c.words, " or "), "Give the term's URI in that vocabulary."
		if constraint = has("pattern", value); f.isLabelled() {
			constraint = either(constraint, someValue(anyPath(iri(ontologies.SKOSExactMatch), iri(ontologies.EDMIsShownAt)), constraint))
		}
	case pattern:
		d.asks, d.advice, constraint = "must match the pattern "+c.values[0].Value(), "Write it in that form.", f.ofText(has("pattern", value))
		if f.is(ontologies.KindLanguage) {
			constraint = f.languagePattern(constraint)
		}
	case languageTag:
		d.asks, constraint = "must be tagged with the language "+strings.Join(c.words, " or "), f.ofText(has("languageIn", listOf(c.values)))
		d.advice = fmt.Sprintf("In a sheet, end the column's header with the tag: %s@%s.", f.label, c.words[0])
	case minLength:
		d.asks, d.advice, constraint = "must have at least "+words+" characters", "Make it longer.",
			f.ofText(has(c.kind, value))
	case maxLength:
		d.asks, d.advice, constraint = "must have at most "+words+" characters", "Shorten it.", f.ofText(has(c.kind, value))
	case minInclusive:
		d.asks, d.advice, constraint = "must be at least "+words, "Check the value.", f.limit("<", ontologies.EDMBegin, "-01-01")
	case maxInclusive:
		d.asks, d.advice, constraint = "must be at most "+words, "Check the value.", f.limit(">", ontologies.EDMEnd, "-12-31")
	}
	d.constraints = []property{constraint}
	return d
}

// languagePattern takes any language of ISO 639 as well. Its label is no longer
// the cell's text, so a pattern such as [a-z]{3} could never match it.
func (f fitting) languagePattern(constraint property) property {
	return either(constraint, has("pattern", text(`^http://(id\.loc\.gov|lexvo\.org)/`)))
}

func (f fitting) picklist() property {
	c := f.constraint
	values := slices.Clone(c.values)
	for _, value := range c.values {
		if f.field.Name != "" {
			values = append(values, rdf.String(value.Value()))
		}
		if f.standardise != nil && (f.isStandardised() || f.is(ontologies.KindFormat, ontologies.KindURL, ontologies.KindTextOrURL)) {
			values = append(values, f.standardise(f.field.Name, value.Value())...)
		}
	}
	slices.SortFunc(values, rdf.Compare)
	in := has("in", listOf(slices.Compact(values)))
	if f.isLabelled() {
		return either(in, someValue(anyPath(f.labelPath(), iri(ontologies.SKOSExactMatch)), in))
	}
	return in
}

// limit compares a date by its bound, and a number that is kept as text by its
// value. Beyond is the operator that finds a breach, and day completes a year.
func (f fitting) limit(beyond, bound, day string) property {
	kind, limit := f.constraint.kind, f.constraint.values[0]
	switch {
	case f.is(ontologies.KindDate):
		date := limit.Value()
		if limit.Datatype() != rdf.XSDDate {
			date += day
		}
		inDays := has(kind, leaf(rdf.Typed(date, rdf.XSDDate)))
		return either(has(kind, leaf(limit)), inDays, someValue(iri(bound), inDays))
	case f.isPlainText():
		cast := rdf.XSDDecimal
		if datatype := limit.Datatype(); datatype == rdf.XSDDate || datatype == rdf.XSDDateTime {
			cast = datatype
		}
		query := fmt.Sprintf("SELECT $this ?value { $this $PATH ?value FILTER COALESCE(<%s>(STR(?value)) %s %s, true) }", cast, beyond, rdf.Typed(limit.Value(), cast))
		return has("sparql", blank(has("select", text(query))))
	}
	return has(kind, leaf(limit))
}
