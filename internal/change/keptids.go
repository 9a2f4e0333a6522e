package change

import (
	"cmp"
	"fmt"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
)

// assignKeptIDs brings up to date the identifiers under which the feed offers the records, and marks
// those whose identifier changes. A record that cannot be delivered keeps the identifier that
// harvesters know, for the notice of its deletion.
func (s *Source) assignKeptIDs() error {
	hasOrigins := s.w.hasRows(records.TableOrigins, records.Prefix(s.Name))
	if !hasOrigins && !s.hasKeptIDs {
		return nil
	}
	taken := 0
	for ref := range s.Statuses() {
		record, err := s.Load(ref)
		if err != nil {
			return err
		}
		if !isPublic(&record.Entry) || record.Invalid || !hasOrigins && record.KeptID == "" {
			continue
		}
		identifier, isTaken, err := s.w.claimKeptID(record.Key())
		if err != nil {
			return err
		}
		if isTaken {
			taken++
		}
		if identifier == record.KeptID {
			continue
		}
		record.Keep(identifier)
		record.touched, record.outdated = true, true
		if err := cmp.Or(s.Save(record), s.w.Tx.FlushIfLarge()); err != nil {
			return err
		}
	}
	if taken > 0 {
		s.w.warnings = append(s.w.warnings, mapping.Finding{
			Severity: mapping.Warning, Rule: "oai-identifier-taken", Source: s.Name,
			Message: fmt.Sprintf(
				"In %s, another record already has the OAI identifier of %s, "+
					"so the feed uses the web address instead.",
				s.Name, report.Plural(taken, "record")),
			Advice: "If the same records are in two sources, remove one of the sources.",
		})
	}
	return nil
}

// claimKeptID returns the identifier that a record is to keep. It is "" if the record has none, or if
// another record had it first and still has it.
func (w *Writer) claimKeptID(key string) (identifier string, isTaken bool, _ error) {
	origin, err := w.Origin(key)
	if err != nil || origin.Identifier == "" {
		return "", false, err
	}
	if keeper := w.KeeperOf(origin.Identifier); keeper != "" && keeper != key {
		other, err := w.Origin(keeper)
		if err != nil || other.Identifier == origin.Identifier {
			return "", true, err
		}
	}
	w.Derive(records.TableKeptIDs, origin.Identifier, []byte(key))
	return origin.Identifier, false, nil
}
