package dctap

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/shapes"
)

// row reads the cells of one row, noting each fault with its place.
type row struct {
	*parser
	number int
	cells  map[string]string // by folded header
}

// statement is a row that names a property: DCTAP's statement template.
type statement struct {
	row      *row
	property rdf.Term
	// field is where the record graph keeps the property. It is zero for any other.
	field  ontologies.Field
	label  string
	column Column

	// missing is the severity of having no value, or "" if that is allowed.
	missing    string
	severity   string
	single     bool
	nodeKind   string // a local name in SHACL
	datatypes  []rdf.Term
	constraint *constraint
	valueShape *shape
}

func (st *statement) constrains() bool {
	return st.missing != "" || st.single || st.constraint != nil
}

func (r *row) cell(header string) string { return strings.TrimSpace(r.cells[fold(header)]) }

func (r *row) fail(header, format string, arguments ...any) {
	r.faults = append(r.faults, fmt.Errorf("row %d, %s %.80q: %s", r.number, header, r.cell(header), fmt.Sprintf(format, arguments...)))
}

// list divides a cell at bars and line breaks or, if it has none, at commas.
func (r *row) list(header string) []string {
	text, marks := r.cell(header), "|\r\n"
	if !strings.ContainsAny(text, marks) {
		marks = ","
	}
	var items []string
	for item := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(marks, c) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// words divides a cell whose items cannot hold spaces.
func (r *row) words(header string) []string {
	return strings.FieldsFunc(r.cell(header), func(c rune) bool { return strings.ContainsRune(" \u00A0\t\r\n|,;", c) })
}

func (r *row) boolean(header string) (value, given bool) {
	switch word := strings.ToLower(r.cell(header)); word {
	case "true", "1", "yes", "y", "t", "x":
		return true, true
	case "false", "0", "no", "n", "f":
		return false, true
	case "":
	default:
		r.fail(header, "write true or false, or leave it empty")
	}
	return false, false
}

// expand returns the IRI for a prefixed name or a full IRI.
func (r *row) expand(name string) (rdf.Term, bool) {
	name = strings.TrimSuffix(strings.TrimPrefix(name, "<"), ">")
	prefix, local, found := strings.Cut(name, ":")
	if namespace := cmp.Or(r.prefixes[prefix], r.prefixes[strings.ToLower(prefix)]); found && namespace != "" {
		name = namespace + local
	} else if !strings.HasPrefix(local, "//") && prefix != "urn" && prefix != "info" {
		return rdf.Term{}, false
	}
	return rdf.IRI(name), rdf.ValidIRI(name)
}

func (r *row) iri(header, name string) rdf.Term {
	iri, ok := r.expand(name)
	switch prefix, _, prefixed := strings.Cut(name, ":"); {
	case ok:
	case prefixed && iri.IsZero():
		r.fail(header, "the prefix %q is not known; write the IRI in full, or declare it in columns named prefix and namespace", prefix)
	case header == "propertyID":
		r.fail(header, "name one property, such as dcterms:title or, for one of your own, local:boxNumber")
	default:
		r.fail(header, "this is neither an IRI nor a prefixed name")
	}
	return iri
}

func (r *row) declarePrefix() {
	switch prefix, namespace := r.cell("prefix"), r.cell("namespace"); {
	case prefix == "" && namespace == "":
	case !rdf.ValidIRI(namespace):
		r.fail("namespace", "a prefix needs a full IRI, such as https://example.org/terms/")
	default:
		r.prefixes[strings.TrimSuffix(prefix, ":")] = namespace
	}
}

// addTo adds the row to its shape, which is the current one if it names none.
func (r *row) addTo(current *shape) *shape {
	if id := r.cell("shapeID"); id != "" || current == nil && r.cell("propertyID") != "" {
		id = cmp.Or(id, "default")
		if current = r.shapeNamed(id); current == nil {
			current = &shape{id: id}
			r.shapes = append(r.shapes, current)
		}
	}
	if r.cell("propertyID") != "" {
		current.add(r.statement())
	} else if r.cell("propertyLabel")+r.cell("mandatory")+r.cell("repeatable")+r.cell("valueConstraint")+r.cell("source column") != "" {
		r.fail("propertyID", "the row has rules, but no propertyID to apply them to")
	}
	if current != nil {
		current.label = cmp.Or(current.label, r.cell("shapeLabel"))
		for _, class := range r.words("target") {
			current.classes = append(current.classes, r.iri("target", class))
		}
	}
	return current
}

func (s *shape) add(st *statement) {
	s.statements = append(s.statements, st)
	if st.property.Value() != rdf.RDFType || st.constraint == nil {
		return
	}
	classes := slices.DeleteFunc(slices.Clone(st.constraint.values), rdf.Term.IsLiteral)
	if s.classes = append(s.classes, classes...); len(classes) == 1 {
		st.column.Constant = classes[0].Value()
	}
}

func (r *row) statement() *statement {
	st := &statement{row: r, severity: r.severity(), nodeKind: r.nodeKind()}
	st.property, st.field = r.property()
	id := r.cell("propertyID")
	st.label = cmp.Or(strings.Join(strings.Fields(r.cell("propertyLabel")), " "), st.field.Label, id[strings.LastIndexAny(id, ":/#")+1:], id)
	st.missing = r.obligation(st.severity)
	repeatable, given := r.boolean("repeatable")
	st.single = given && !repeatable
	for _, name := range r.words("valueDataType") {
		if !strings.Contains(name, ":") {
			name = "xsd:" + name
		}
		st.datatypes = append(st.datatypes, r.datatype(name))
	}
	if st.datatypes != nil && st.nodeKind != "" && !strings.Contains(st.nodeKind, "Literal") {
		r.fail("valueDataType", "only a literal has a datatype, and valueNodeType is %s", r.cell("valueNodeType"))
	}
	st.constraint = r.constraint(st)
	st.column = r.column(st)
	return st
}

// property finds the record graph's field for a property. Dublin Core's two
// namespaces count as one.
func (r *row) property() (rdf.Term, ontologies.Field) {
	id, fields := r.cell("propertyID"), ontologies.Fields()
	fields = slices.DeleteFunc(fields, func(f ontologies.Field) bool { return f.Kind == ontologies.KindKey })
	for _, field := range fields {
		if fold(id) == fold(field.Name) && !strings.Contains(id, ":") {
			return rdf.IRI(field.Property), field
		}
	}
	property := r.iri("propertyID", id)
	element := strings.NewReplacer(ontologies.DCTerms, ontologies.DC, ontologies.EDMRights, ontologies.DCRights).Replace
	for _, field := range fields {
		if field.Node != ontologies.NodeCollection && strings.EqualFold(element(field.Property), element(property.Value())) {
			return property, field
		}
	}
	return property, ontologies.Field{}
}

func (r *row) severity() string {
	switch strings.TrimPrefix(fold(r.cell("severity")), "sh") {
	case "warning":
		return shapes.Warning
	case "info", "note":
		return shapes.Info
	case "violation", "error", "":
	default:
		r.fail("severity", "write violation, warning or info")
	}
	return shapes.Violation
}

// obligation also takes the words that libraries' own tables use.
func (r *row) obligation(severity string) string {
	switch fold(r.cell("mandatory")) {
	case "required", "mandatory":
		return severity
	case "stronglyrecommended", "ifapplicable", "mandatoryifapplicable", "requiredifapplicable", "requiredwhenapplicable":
		return shapes.Warning
	case "recommended":
		return shapes.Info
	case "optional":
		return ""
	}
	if mandatory, _ := r.boolean("mandatory"); mandatory {
		return severity
	}
	return ""
}

func (r *row) nodeKind() string {
	allowed := map[string]bool{}
	for _, word := range r.words("valueNodeType") {
		switch fold(word) {
		case "iri", "uri", "url":
			allowed["IRI"] = true
		case "literal":
			allowed["Literal"] = true
		case "bnode", "blanknode", "blank":
			allowed["BlankNode"] = true
		case "or", "node":
		default:
			r.fail("valueNodeType", "write IRI, literal or bnode")
		}
	}
	kinds := slices.DeleteFunc([]string{"BlankNode", "IRI", "Literal"}, func(kind string) bool { return !allowed[kind] })
	if len(kinds) == 3 {
		return ""
	}
	return strings.Join(kinds, "Or")
}

// datatype refuses a misspelt XSD datatype, which no value would ever have.
func (r *row) datatype(name string) rdf.Term {
	const known = `string boolean decimal integer double float date time dateTime dateTimeStamp gYear gMonth gDay gYearMonth gMonthDay
		duration yearMonthDuration dayTimeDuration byte short int long unsignedByte unsignedShort unsignedInt unsignedLong
		positiveInteger nonNegativeInteger negativeInteger nonPositiveInteger hexBinary base64Binary anyURI language
		normalizedString token NMTOKEN Name NCName`
	datatype := r.iri("valueDataType", name)
	local, ofXSD := strings.CutPrefix(datatype.Value(), rdf.XSD)
	for spelling := range strings.FieldsSeq(known) {
		if ofXSD && strings.EqualFold(local, spelling) {
			return rdf.IRI(rdf.XSD + spelling)
		}
	}
	if ofXSD {
		r.fail("valueDataType", "XML Schema has no such datatype; the usual ones are xsd:string, xsd:integer, xsd:decimal, xsd:date and xsd:gYear")
	}
	return datatype
}

func (r *row) column(st *statement) Column {
	column := Column{Field: cmp.Or(st.field.Name, st.property.Value()), Separator: r.cell("separator")}
	column.Private, _ = r.boolean("private")
	for _, name := range r.words("vocabulary") {
		column.Vocabularies = append(column.Vocabularies, strings.ToLower(name))
	}
	// A header may well hold a comma.
	for _, header := range append(strings.Split(r.cell("source column"), "|"), st.label, r.cell("propertyID")) {
		if header = strings.TrimSpace(header); header != "" && !slices.ContainsFunc(column.Headers, func(h string) bool { return fold(h) == fold(header) }) {
			column.Headers = append(column.Headers, header)
		}
	}
	if st.field.Name == "" {
		column.Kind, column.Datatype = st.valueKind()
	}
	return column
}

// valueKind says what the cells of a property outside the record graph become.
func (st *statement) valueKind() (ontologies.Kind, string) {
	c := cmp.Or(st.constraint, &constraint{})
	switch {
	case st.nodeKind == "IRIOrLiteral":
		return ontologies.KindTextOrURL, ""
	case strings.Contains(st.nodeKind, "IRI") || c.kind == iriStem || len(c.values) > 0 && c.values[0].IsIRI():
		return ontologies.KindURL, ""
	case len(st.datatypes) > 0 && st.datatypes[0].Value() != rdf.XSDString && st.datatypes[0].Value() != rdf.RDFLangString:
		return ontologies.KindText, st.datatypes[0].Value()
	case c.isRange() && c.values[0].Datatype() == rdf.XSDInteger:
		return ontologies.KindText, rdf.XSDDecimal
	case c.isRange():
		return ontologies.KindText, c.values[0].Datatype()
	}
	return ontologies.KindText, ""
}
