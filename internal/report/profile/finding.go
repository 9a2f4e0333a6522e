package profile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

// usualAdvice serves a shape that has none of its own, by the name of its component.
var usualAdvice = map[string]string{
	"min-count":   "Add a value.",
	"max-count":   "Remove the extra values.",
	"class":       "Use a resource of that class, or give this resource that rdf:type.",
	"datatype":    "Write the value in the standard form for that datatype.",
	"node-kind":   "Replace the value with one of that kind.",
	"in":          "Use one of the listed values, spelt exactly as listed.",
	"pattern":     "Write the value in that form.",
	"min-length":  "Lengthen the value.",
	"max-length":  "Shorten the value.",
	"closed":      "Remove the property, or add it to the shape.",
	"has-value":   "Add that value.",
	"unique-lang": "Keep one value in each language.",
	"language-in": "Tag the value with one of those languages.",
}

// Finding puts a result in a cataloguer's terms. Record is the focus node, and the
// file, row and column are left for the caller, who knows where that came from.
// The snapshot supplies the labels of values.
func (p *Profile) Finding(data *rdfstore.Snapshot, result shapes.Result) mapping.Finding {
	finding := mapping.Finding{
		Severity: severityOf(result.Severity),
		Rule:     p.annotated(result.Shape, "rule"),
		Message:  messageOf(result),
		Advice:   p.annotated(result.Shape, "advice"),
		Record:   nameOf(result.Focus),
		Field:    cmp.Or(p.fieldOf(result.Shape), fieldOnPath(result.Path)),
		Value:    valueOf(data, result),
	}
	// A rule that is written for people says all there is to say, unless its fault
	// lies in a property of the value.
	component := result.Component
	if len(result.Causes) > 0 && (finding.Advice == "" || len(result.Causes[0].Messages) > 0) {
		cause := result.Causes[0]
		component = cause.Component
		finding.Message = strings.TrimSuffix(finding.Message, ".") + ": " + messageOf(cause)
		finding.Advice = cmp.Or(p.annotated(cause.Shape, "advice"), finding.Advice)
		finding.Value = cmp.Or(valueOf(data, cause), finding.Value)
	}
	if finding.Rule == "" {
		finding.Rule = ruleName(result)
	}
	if finding.Advice == "" {
		finding.Advice = cmp.Or(usualAdvice[componentName(component)], "Change the value so that it meets the rule.")
	}
	return finding
}

// Excuses reports whether a result is no fault in a page or part of a compound object. A part is
// described by its parent, so it answers only for the values that it has.
func (p *Profile) Excuses(result shapes.Result) bool {
	return p.excusesParts && len(result.Values) == 0 && (result.Value.IsZero() || result.Value == result.Focus)
}

// Grade returns one of the mapper's findings with the severity that the profile
// gives it.
func (p *Profile) Grade(finding mapping.Finding) mapping.Finding {
	if finding.Severity == mapping.Info && slices.Contains(p.warnsOf, finding.Rule) {
		finding.Severity = mapping.Warning
	}
	return finding
}

// severityOf takes a severity that SHACL does not define for the gravest.
func severityOf(iri string) mapping.Severity {
	switch iri {
	case shapes.Warning:
		return mapping.Warning
	case shapes.Info:
		return mapping.Info
	}
	return mapping.Violation
}

func (p *Profile) annotated(shape rdf.Term, local string) string {
	return p.Shapes.Graph().Object(shape, annotation+local).Value()
}

func (p *Profile) fieldOf(shape rdf.Term) string {
	return cmp.Or(p.annotated(shape, "field"), p.annotated(p.holders[shape], "field"))
}

func fieldOnPath(path *shapes.Path) string {
	if path == nil {
		return ""
	}
	for _, property := range path.Properties() {
		if field, known := fieldWith(property); known {
			return field.Name
		}
	}
	return path.String()
}

func fieldWith(property string) (ontologies.Field, bool) {
	if property == ontologies.EDMRights {
		property = ontologies.DCRights
	}
	for _, field := range ontologies.Fields() {
		if field.Property == property && field.Node != ontologies.NodeCollection {
			return field, true
		}
	}
	return ontologies.Field{}, false
}

func messageOf(result shapes.Result) string {
	if message := inEnglish(result.Messages); message != "" {
		return message
	}
	return result.Describe()
}

// inEnglish chooses among the translations of a text.
func inEnglish(texts []rdf.Term) string {
	if len(texts) == 0 {
		return ""
	}
	at := slices.IndexFunc(texts, func(text rdf.Term) bool {
		return text.Language() == "" || strings.HasPrefix(text.Language()+"-", "en-")
	})
	return texts[max(at, 0)].Value()
}

// ruleName makes a name such as "title-min-count" for a shape that has none.
func ruleName(result shapes.Result) string {
	subject := ""
	if result.Path != nil {
		subject = hyphenated(localName(result.Path.Properties()[0])) + "-"
	} else if result.Shape.IsIRI() {
		subject = hyphenated(localName(result.Shape.Value())) + "-"
	}
	return subject + componentName(result.Component)
}

func componentName(iri string) string {
	return hyphenated(strings.TrimSuffix(localName(iri), "ConstraintComponent"))
}

func localName(iri string) string { return iri[strings.LastIndexAny(iri, "/#:")+1:] }

func hyphenated(camelCase string) string {
	var name []rune
	last := ' '
	for _, r := range camelCase {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			name = append(name, '-')
		}
		name, last = append(name, unicode.ToLower(r)), r
	}
	return string(name)
}

func valueOf(data *rdfstore.Snapshot, result shapes.Result) string {
	if result.Value == result.Focus && result.Path == nil && !result.Value.IsLiteral() {
		return ""
	}
	if !result.Value.IsZero() {
		return labelOf(data, result.Value)
	}
	labels := make([]string, len(result.Values))
	for i, value := range result.Values {
		labels[i] = labelOf(data, value)
	}
	return strings.Join(labels, " | ")
}

// labelOf returns what a cataloguer typed for a value, as near as the data has it.
func labelOf(data *rdfstore.Snapshot, value rdf.Term) string {
	if value.IsLiteral() {
		return value.Value()
	}
	for _, property := range []string{ontologies.SKOSPrefLabel, ontologies.DCTermsTitle} {
		for quad := range data.Quads(rdf.Quad{Subject: value, Predicate: rdf.IRI(property)}) {
			return quad.Object.Value()
		}
	}
	return nameOf(value)
}

func nameOf(node rdf.Term) string {
	if node.IsIRI() {
		return node.Value()
	}
	return node.String()
}
