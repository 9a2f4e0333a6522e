package mapping

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/dates"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// nestedDates makes one date of two that follow one another in an element and have the
// same bounds, as MODS gives a date once for people and once for machines. It keeps the
// longer label.
func (b *builder) nestedDates(values []*crosswalk.Value) {
	for i, v := range values {
		if i+1 == len(values) || !b.isSameDate(v, values[i+1]) {
			b.date(v)
			continue
		}
		qualifier := cmp.Or(v.Qualifier, values[i+1].Qualifier)
		if len(v.Text) >= len(values[i+1].Text) {
			values[i+1] = v
		}
		values[i+1].Qualifier = qualifier
	}
}

func (b *builder) isSameDate(v, other *crosswalk.Value) bool {
	if v.Rule != other.Rule || v.Verbatim || !v.Beside(other) {
		return false
	}
	first, err := dates.Read(v.Text, b.dateOptions(v))
	second, otherErr := dates.Read(other.Text, b.dateOptions(other))
	return err == nil && otherErr == nil && first.Begin == second.Begin && first.End == second.End
}

func (b *builder) dateOptions(v *crosswalk.Value) dates.Options {
	options := b.program.Dates
	options.Order = cmp.Or(options.Order, dates.Order(b.config.Plan.DateOrders[v.Key]))
	return options
}

// date makes an edm:TimeSpan, which keeps its label whether or not it can be read.
func (b *builder) date(v *crosswalk.Value) {
	name := "time"
	if v.Rule.Field == "date" || v.Rule.Field == "temporal" {
		name = v.Rule.Field
	}
	label := normalise.Label(cmp.Or(v.Text, v.URI))
	node, isNew := b.part(v.Rule.Private, name, label)
	if b.state(v, node); !isNew {
		return
	}
	graph := b.graph(v.Rule.Private)
	graph.addType(node, ontologies.EDMTimeSpan)
	graph.add(node, ontologies.SKOSPrefLabel, rdf.String(label))
	span, err := b.readDate(v, label)
	if err != nil {
		b.reportDate(v, err)
		return
	}
	if v.Qualifier != "" && !dates.IsQualifier(v.Qualifier) {
		b.report(qualifierUnknown, &crosswalk.Value{Rule: v.Rule, Column: v.Rule.QualifierPlace(), Text: v.Qualifier})
	}
	graph.add(node, ontologies.SKOSNotation, rdf.Typed(span.Qualified(v.Qualifier).EDTF, ontologies.EDTF))
	if span.Begin != "" {
		graph.add(node, ontologies.EDMBegin, rdf.Typed(span.Begin, rdf.XSDDate))
	}
	if span.End != "" {
		graph.add(node, ontologies.EDMEnd, rdf.Typed(span.End, rdf.XSDDate))
	}
	if span.EDTF != label && v.Bounds == "" {
		b.report(dateInterpreted.advising("Check that "+span.EDTF+" is what "+strconv.Quote(label)+" means."), v)
	}
}

// readDate prefers bounds that the record gives apart from the label. Where the
// two agree it takes the label's reading, which may say "about" as well.
func (b *builder) readDate(v *crosswalk.Value, label string) (dates.Span, error) {
	options := b.dateOptions(v)
	span, err := dates.Read(label, options)
	if v.Bounds == "" || normalise.IsPlaceholder(v.Bounds) {
		return span, err
	}
	if bounds, err := dates.ReadEDTF(v.Bounds); err == nil && v.Strict {
		return bounds, nil
	}
	bounds, boundsErr := dates.Read(v.Bounds, options)
	if boundsErr != nil && err == nil {
		unread := *v
		unread.Text = v.Bounds
		b.report(boundsUnreadable, &unread)
	}
	if boundsErr != nil || (err == nil && span.Begin == bounds.Begin && span.End == bounds.End) {
		return span, err
	}
	return bounds, nil
}

func (b *builder) reportDate(v *crosswalk.Value, err error) {
	switch {
	case errors.Is(err, dates.ErrTwoDigitYear):
		b.report(dateTwoDigitYear, v)
	case errors.Is(err, dates.ErrAmbiguous):
		b.report(dateAmbiguous, v)
	case errors.Is(err, dates.ErrImpossible):
		b.report(dateImpossible, v)
	case v.Rule.Field != "temporal": // A period may well be a name: "Reconstruction".
		b.report(dateUnreadable, v)
	}
}
