package record

import "strings"

// A mark is an attribute in which a reader says what it knows of a node. The
// brackets keep its name apart from any that a file could use.
const (
	// MarkID, on the root, is the id that the file's structure gives the record.
	MarkID = "(id)"
	// MarkParent and MarkMember, on the root, each name a related record by its id.
	// That record may well be in no input.
	MarkParent = "(parent)"
	MarkMember = "(member)"
	// MarkPrivate is on a value that its own system does not show to the public.
	MarkPrivate = "(private)"
	// MarkVerbatim, on the root, means that Bifolium wrote the record, so its values need no tidying
	// and those that it lacks are not to be guessed.
	MarkVerbatim = "(verbatim)"
	// MarkDetail is on a cell that holds some detail of a nested object, such as who last
	// changed a subject. The patterns of built-in rules pass it over.
	MarkDetail = "(detail)"
	// MarkHeader is the header of a cell that the reader has renamed. It stands for the
	// cell's name in an id that is made from the record's content.
	MarkHeader = "(header)"
	// MarkDerived is on a child of the root that the reader has brought from elsewhere
	// in the file. It has no part in an id that is made from the record's content.
	MarkDerived = "(derived)"
)

func isMark(attribute string) bool { return strings.HasPrefix(attribute, "(") }

// Set adds an attribute, unless its value is empty.
func (n *Node) Set(name, value string) {
	if value != "" {
		n.Attributes = append(n.Attributes, Attribute{name, value})
	}
}

// Mark adds a mark that needs no value.
func (n *Node) Mark(name string) { n.Set(name, "true") }

// Values returns the value of each attribute with a name.
func (n *Node) Values(name string) (values []string) {
	for _, attribute := range n.Attributes {
		if attribute.Name == name {
			values = append(values, attribute.Value)
		}
	}
	return values
}

// IsPrivate reports whether a reader, MODS or EAD marks the node as not for the public.
func (n *Node) IsPrivate() bool {
	for _, attribute := range n.Attributes {
		switch attribute.Name {
		case MarkPrivate:
			return true
		case "shareable":
			if strings.EqualFold(strings.TrimSpace(attribute.Value), "no") {
				return true
			}
		case "audience":
			if strings.EqualFold(strings.TrimSpace(attribute.Value), "internal") {
				return true
			}
		}
	}
	return false
}

// HoldsPrivate reports whether any node below this one is private.
func (n *Node) HoldsPrivate() bool {
	for i := range n.Children {
		if child := &n.Children[i]; child.IsPrivate() || child.HoldsPrivate() {
			return true
		}
	}
	return false
}
