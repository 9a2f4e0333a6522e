package turtle

import (
	"io"

	"github.com/bifolium/bifolium/rdf"
)

const (
	indent = "    "
	// heldBack is how much a Writer gathers before it writes.
	heldBack = 256 << 10
)

// Writer streams statements out, joining each to the last where they share a
// subject. A short document declares only the prefixes that it uses.
type Writer struct {
	output  io.Writer
	names   *abbreviator
	trig    bool
	text    []byte
	last    rdf.Quad
	started bool
	err     error
}

// NewWriter returns a writer of Turtle, given namespaces by their prefixes. The
// syntax has no place for a quad's graph, so the triples of all graphs come out
// as one.
func NewWriter(output io.Writer, prefixes map[string]string) *Writer {
	return &Writer{output: output, names: newAbbreviator(prefixes)}
}

// NewTriGWriter returns a writer of TriG.
func NewTriGWriter(output io.Writer, prefixes map[string]string) *Writer {
	w := NewWriter(output, prefixes)
	w.trig = true
	return w
}

// Write writes a statement.
func (w *Writer) Write(quad rdf.Quad) error {
	if !w.trig {
		quad.Graph = rdf.Term{}
	}
	margin := ""
	if !quad.Graph.IsZero() {
		margin = indent
	}
	switch {
	case quad.Graph != w.last.Graph || quad.Subject != w.last.Subject:
		w.endSubject(quad.Graph)
		w.startSubject(quad, margin)
	case quad.Predicate != w.last.Predicate:
		w.text = append(append(w.text, " ;\n"+indent...), margin...)
		w.text = w.names.appendVerb(w.text, quad.Predicate)
	default:
		w.text = append(w.text, ',')
	}
	w.text = w.names.appendTerm(append(w.text, ' '), quad.Object)
	w.last = quad
	if len(w.text) >= heldBack {
		w.flush(true)
	}
	return w.err
}

func (w *Writer) startSubject(quad rdf.Quad, margin string) {
	if !w.last.Subject.IsZero() {
		w.text = append(w.text, '\n')
	}
	if quad.Graph != w.last.Graph && !quad.Graph.IsZero() {
		w.text = append(w.names.appendTerm(w.text, quad.Graph), " {\n"...)
	}
	w.text = w.names.appendTerm(append(w.text, margin...), quad.Subject)
	w.text = w.names.appendVerb(append(w.text, ' '), quad.Predicate)
}

func (w *Writer) endSubject(nextGraph rdf.Term) {
	if !w.last.Subject.IsZero() {
		w.text = append(w.text, " .\n"...)
	}
	if nextGraph != w.last.Graph && !w.last.Graph.IsZero() {
		w.text = append(w.text, "}\n"...)
	}
}

func (w *Writer) flush(moreToCome bool) {
	if !w.started {
		w.started = true
		w.text = append(w.names.appendDirectives(nil, moreToCome), w.text...)
	}
	if w.err == nil {
		_, w.err = w.output.Write(w.text)
	}
	w.text = w.text[:0]
}

// Close ends the document. It does not close the output.
func (w *Writer) Close() error {
	w.endSubject(rdf.Term{})
	w.last = rdf.Quad{}
	w.flush(false)
	return w.err
}
