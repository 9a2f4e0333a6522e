package xmlrecord

import "github.com/bifolium/bifolium/mapping/internal/record"

// omekaRecord names the values of Omeka Classic's XML as its own sheets do.
func omekaRecord(item *record.Node) (root record.Node) {
	add := func(name, text string) {
		if text != "" {
			root.Children = append(root.Children, record.Node{Name: name, Text: text})
		}
	}
	add("Item Id", item.Attribute("itemId"))
	for _, set := range below(item, "elementSetContainer", "elementSet") {
		for _, element := range below(set, "elementContainer", "element") {
			for _, text := range below(element, "elementTextContainer", "elementText", "text") {
				add(set.ChildText("name")+":"+element.ChildText("name"), text.AllText())
			}
		}
	}
	for _, itemType := range below(item, "itemType") {
		add("Item Type", itemType.ChildText("name"))
		for _, element := range below(itemType, "elementContainer", "element") {
			for _, text := range below(element, "elementTextContainer", "elementText", "text") {
				add("Item Type Metadata:"+element.ChildText("name"), text.AllText())
			}
		}
	}
	for _, collection := range below(item, "collection") {
		add("Collection", omekaTitle(collection))
	}
	for _, tag := range below(item, "tagContainer", "tag", "name") {
		add("Tags", tag.Text)
	}
	for _, file := range below(item, "fileContainer", "file", "src") {
		add("File URL", file.Text)
	}
	return root
}

func omekaTitle(collection *record.Node) string {
	for _, element := range below(collection, "elementSetContainer", "elementSet", "elementContainer", "element") {
		if texts := below(element, "elementTextContainer", "elementText", "text"); element.ChildText("name") == "Title" && texts != nil {
			return texts[0].AllText()
		}
	}
	return collection.ChildText("name")
}

// below returns the nodes at the end of a path of names.
func below(from *record.Node, path ...string) (found []*record.Node) {
	if len(path) == 0 {
		return []*record.Node{from}
	}
	for i := range from.Children {
		if child := &from.Children[i]; child.Name == path[0] {
			found = append(found, below(child, path[1:]...)...)
		}
	}
	return found
}
