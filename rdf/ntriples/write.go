package ntriples

import (
	"bufio"
	"io"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/internal/lex"
)

// Writer writes one statement to a line.
type Writer struct {
	output *bufio.Writer
	graphs bool
}

// NewWriter returns a writer of N-Triples. The syntax has no place for a quad's
// graph, so the triples of all graphs come out as one.
func NewWriter(output io.Writer) *Writer {
	return &Writer{output: bufio.NewWriterSize(output, 64<<10)}
}

// NewQuadWriter returns a writer of N-Quads.
func NewQuadWriter(output io.Writer) *Writer {
	w := NewWriter(output)
	w.graphs = true
	return w
}

// Write writes a statement.
func (w *Writer) Write(quad rdf.Quad) error {
	quad.Subject, quad.Object, quad.Graph = lex.Writable(quad.Subject), lex.Writable(quad.Object), lex.Writable(quad.Graph)
	if !w.graphs {
		quad.Graph = rdf.Term{}
	}
	_, err := w.output.Write(append(quad.Append(w.output.AvailableBuffer()), '\n'))
	return err
}

// Close ends the document. It does not close the output.
func (w *Writer) Close() error { return w.output.Flush() }
