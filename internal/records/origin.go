package records

import (
	"slices"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/mapping"
)

// A source may keep the OAI identifiers under which its records were harvested. Each such record has
// a row in TableOrigins. The writer copies the identifier to [Entry.KeptID] when the record can first
// be delivered under it, and notes in TableKeptIDs which record the feed means by that identifier.

// EncodeOrigin returns a row of TableOrigins.
func EncodeOrigin(origin *mapping.OAIOrigin) []byte {
	var row codec.Encoder
	for _, text := range originTexts(origin) {
		row.Text(*text)
	}
	return row.Data
}

func originTexts(o *mapping.OAIOrigin) [5]*string {
	return [...]*string{&o.Identifier, &o.Datestamp, &o.Namespace, &o.BaseURL, &o.ResponseDate}
}

// Origin returns where a record that keeps its OAI identifier was harvested. It is zero for any other record.
func (c *Reader) Origin(key string) (origin mapping.OAIOrigin, _ error) {
	row := c.Rows.Get(TableOrigins, key)
	if row == nil {
		return origin, nil
	}
	d := codec.Decoder{Rest: row}
	for _, text := range originTexts(&origin) {
		*text = d.Text()
	}
	if d.Failed {
		return origin, Damaged("OAI origin", key)
	}
	return origin, nil
}

// KeeperOf returns the key of the record that the feed means by a kept identifier, or "".
func (c *Reader) KeeperOf(identifier string) string {
	return string(c.Rows.Get(TableKeptIDs, identifier))
}

// Keep has the feed offer the record under another identifier, or under its IRI for "".
func (e *Entry) Keep(identifier string) {
	former := slices.DeleteFunc(slices.Clone(e.FormerIDs), func(id string) bool { return id == identifier })
	if e.WasValid {
		former = append(former, e.KeptID)
	}
	e.KeptID, e.FormerIDs = identifier, former
}
