package record

import (
	"encoding/binary"
	"errors"
	"slices"
)

// The binary form is a version byte, the schema's code, the OAI identifier and
// the root. A node is its name, its text, its attributes and its children.
// Strings and lists begin with their length, as a varint.
const version = 1

var errDamaged = errors.New("the stored original is damaged, or was written by a later version")

// AppendBinary appends the record's binary form to dst.
func (r *Record) AppendBinary(dst []byte) []byte {
	dst = append(dst, version, byte(slices.Index(Schemas(), r.Schema)))
	return appendNode(appendString(dst, r.OAI), &r.Root)
}

func appendNode(dst []byte, n *Node) []byte {
	dst = appendString(appendString(dst, n.Name), n.Text)
	dst = binary.AppendUvarint(dst, uint64(len(n.Attributes)))
	for _, attribute := range n.Attributes {
		dst = appendString(appendString(dst, attribute.Name), attribute.Value)
	}
	dst = binary.AppendUvarint(dst, uint64(len(n.Children)))
	for i := range n.Children {
		dst = appendNode(dst, &n.Children[i])
	}
	return dst
}

func appendString(dst []byte, s string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}

// Unmarshal reads what [Record.AppendBinary] wrote. It does not keep data.
func Unmarshal(data []byte) (*Record, error) {
	schemas := Schemas()
	if len(data) < 2 || data[0] != version || int(data[1]) >= len(schemas) {
		return nil, errDamaged
	}
	d := decoder{data: data, text: string(data), at: 2, unclaimed: len(data)}
	r := &Record{Schema: schemas[data[1]], OAI: d.string()}
	d.node(&r.Root, 0)
	if d.failed || d.at != len(data) {
		return nil, errDamaged
	}
	return r, nil
}

type decoder struct {
	data []byte
	// text is data again, so that all the strings share one allocation.
	text string
	at   int
	// unclaimed bounds the sum of all lengths, and so what damage can allocate.
	unclaimed int
	failed    bool
}

func (d *decoder) length() int {
	n, size := binary.Uvarint(d.data[d.at:])
	if d.failed || size <= 0 || n > uint64(min(d.unclaimed, len(d.data)-d.at-size)) {
		d.failed = true
		return 0
	}
	d.at += size
	d.unclaimed -= int(n)
	return int(n)
}

func (d *decoder) string() string {
	n := d.length()
	d.at += n
	return d.text[d.at-n : d.at]
}

func (d *decoder) node(n *Node, depth int) {
	if depth > 2*MaxDepth {
		d.failed = true
	}
	n.Name, n.Text = d.string(), d.string()
	for range d.length() {
		n.Attributes = append(n.Attributes, Attribute{d.string(), d.string()})
	}
	if count := d.length(); count > 0 {
		n.Children = make([]Node, count)
		for i := range n.Children {
			d.node(&n.Children[i], depth+1)
		}
	}
}
