package export

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/piprate/json-gold/ld"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/bifolium/bifolium/internal/osfile"
)

// Shape is an aggregator's own JSON-LD context or frame.
type Shape struct {
	name string
	// document is decoded anew for each record, since json-gold may change it.
	document []byte
	context  []byte
	isFrame  bool
}

// NewContext reads a context, with or without its "@context" wrapper. The name is
// for messages.
func NewContext(name string, text []byte) (*Shape, error) { return newShape(name, text, false) }

// NewFrame reads a frame.
func NewFrame(name string, text []byte) (*Shape, error) { return newShape(name, text, true) }

func newShape(name string, text []byte, isFrame bool) (*Shape, error) {
	var content any
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\uFEFF")), &content); err != nil {
		return nil, fmt.Errorf("%s is not JSON: %w", name, err)
	}
	document, isObject := content.(map[string]any)
	if contexts, isList := content.([]any); isList && !isFrame {
		document = map[string]any{"@context": contexts}
	} else if !isObject {
		return nil, fmt.Errorf("%s is not a JSON object", name)
	}
	if _, wrapped := document["@context"]; !wrapped && !isFrame {
		document = map[string]any{"@context": document}
	} else if !wrapped {
		document["@context"] = map[string]any{}
	}
	s := &Shape{name: name, isFrame: isFrame}
	// What has been decoded can be encoded.
	s.document, _ = json.Marshal(document)
	s.context, _ = json.Marshal(document["@context"])
	if _, err := s.apply([]byte(`{}`)); err != nil {
		return nil, fmt.Errorf("%s cannot be used: %w", name, err)
	}
	return s, nil
}

// recast returns a record in the shape, without its context.
func (s *Shape) recast(record *Record) (encoded, error) {
	shape := *s
	// No frame would match the notice of a deletion, and it must not be lost.
	shape.isFrame = s.isFrame && !record.Notice
	object, err := shape.apply(Document(record.Record))
	nodes := topNodes(object)
	if err == nil && len(nodes) == 0 {
		err = errors.New(`the frame matches nothing in it; match on "@type": "http://www.openarchives.org/ore/terms/Aggregation"`)
	}
	if err != nil {
		return encoded{}, fmt.Errorf("record %s/%s cannot be shaped by %s: %w", record.Source, record.ID, s.name, err)
	}
	data, err := json.Marshal(nodes)
	return encoded{data: bytes.Trim(data, "[]"), list: len(nodes) > 1}, err
}

// topNodes takes a document's nodes out of its "@graph", which inside the export's
// own would make a named graph of them. The context may have an alias for that key;
// but a node would have an id beside it.
func topNodes(document map[string]any) []any {
	for _, value := range document {
		if nodes, isList := value.([]any); isList && len(document) == 1 {
			return nodes
		}
	}
	if len(document) == 0 {
		return nil
	}
	return []any{document}
}

func (s *Shape) apply(input []byte) (object map[string]any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is not valid JSON-LD (%v)", cause)
		}
	}()
	var record, shape map[string]any
	if err := errors.Join(json.Unmarshal(input, &record), json.Unmarshal(s.document, &shape)); err != nil {
		return nil, err
	}
	options := ld.NewJsonLdOptions("")
	options.DocumentLoader = offline{}
	if s.isFrame {
		// Otherwise only one of the places that name an agent would have its label.
		options.Embed = ld.EmbedAlways
		object, err = ld.NewJsonLdProcessor().Frame(record, shape, options)
	} else {
		object, err = ld.NewJsonLdProcessor().Compact(record, map[string]any{"@context": shape["@context"]}, options)
	}
	delete(object, "@context")
	return object, err
}

// offline stands in for json-gold's loader, which would open any URL or file.
type offline struct{}

func (offline) LoadDocument(address string) (*ld.RemoteDocument, error) {
	return nil, fmt.Errorf("the context %s is not downloaded automatically; download it, "+
		"and replace its address with its content", address)
}

// LoadShape reads a context or a frame from the file at whichever path is set. For neither it returns nil.
func LoadShape(contextPath, framePath string) (*Shape, error) {
	path, newShape := contextPath, NewContext
	switch {
	case contextPath != "" && framePath != "":
		return nil, errors.New("an export takes a context or a frame, not both")
	case framePath != "":
		path, newShape = framePath, NewFrame
	case contextPath == "":
		return nil, nil
	}
	const maxMiB = 16
	text, err := osfile.ReadUpTo(path, maxMiB)
	if err != nil {
		return nil, err
	}
	if text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return newShape(filepath.Base(path), text)
}
