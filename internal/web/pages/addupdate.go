package pages

import (
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
)

const (
	// recordsListed is how many records each list of an update names.
	recordsListed = 100
	// conflictsListed is how many conflicts can be settled on the form. Any others stay as findings.
	conflictsListed   = 500
	ruleConflict      = "edit-conflict"
	ruleColumnMissing = "column-missing"
	ruleChangedTwice  = "cell-changed-twice"
)

// updateReport is what a new file would do to a source's records.
type updateReport struct {
	New, Missing recordList
	// Changed has the differences of each field, in the order in which the fields were met.
	Changed []*fieldChanges
	// Conflicts are the first of ConflictCount.
	Conflicts     []conflict
	ConflictCount int
	// MissingEdited counts the missing records that have edits, which a sync leaves.
	MissingEdited int

	// Overwritten are the first of OverwrittenCount cells of an editing sheet whose records have newer values.
	Overwritten      []mapping.Finding
	OverwrittenCount int

	// adding is the new record whose fields are being told of.
	adding string
	// conflictAt gives the place in Conflicts of each record and field.
	conflictAt map[[2]string]int
}

// recordList has the first records of some number.
type recordList struct {
	Count   int
	Records []listedRecord
}

type listedRecord struct {
	link
	Title string
}

func (l *recordList) add(record listedRecord) {
	l.Count++
	if len(l.Records) < recordsListed {
		l.Records = append(l.Records, record)
	}
}

type fieldChanges struct {
	Field       string
	Count       int
	Groups      []differenceGroup
	differences []catalog.Difference
}

// conflict is a field that was edited here, and that the file has changed in another way.
type conflict struct {
	listedRecord
	Field string
	// Mine is what the field will have if the edit is kept. The file may still change the values that it left alone.
	Mine    []string
	InFile  string
	finding mapping.Finding
}

func (u *updateReport) addDifference(d catalog.Difference) {
	switch {
	case d.Field == "record" && len(d.Before) == 0:
		u.adding = d.Record
		u.New.add(listedRecord{link: link{Text: d.Record}})
	case d.Record != u.adding:
		u.addChange(d)
	case d.Field == "title" && len(d.After) > 0 && u.New.Count == len(u.New.Records):
		u.New.Records[u.New.Count-1].Title = d.After[0]
	}
}

func (u *updateReport) addChange(d catalog.Difference) {
	if at, isConflict := u.conflictAt[[2]string{d.Record, d.Field}]; isConflict {
		u.Conflicts[at].Mine = d.After
	}
	i := slices.IndexFunc(u.Changed, func(field *fieldChanges) bool { return field.Field == d.Field })
	if i < 0 {
		i, u.Changed = len(u.Changed), append(u.Changed, &fieldChanges{Field: d.Field})
	}
	field := u.Changed[i]
	field.Count++
	if len(field.differences) < recordsListed {
		field.differences = append(field.differences, d)
	}
}

func (u *updateReport) addFinding(finding mapping.Finding) {
	if finding.Rule == ruleChangedTwice {
		u.OverwrittenCount++
		if len(u.Overwritten) < recordsListed {
			u.Overwritten = append(u.Overwritten, finding)
		}
	}
	if finding.Rule != ruleConflict {
		return
	}
	u.ConflictCount++
	if len(u.Conflicts) < conflictsListed {
		u.conflictAt[[2]string{finding.Source + "/" + finding.Record, finding.Field}] = len(u.Conflicts)
		u.Conflicts = append(u.Conflicts, conflict{Field: finding.Field, InFile: finding.Value, finding: finding})
	}
}

// completeUpdate adds what the store now has of the records in a report.
func (s *Site) completeUpdate(c *records.Reader, u *updateReport, missing []*records.Entry) error {
	for _, entry := range missing {
		listed := listedRecord{}
		if u.Missing.Count < recordsListed {
			listed = s.listed(c, entry)
		}
		u.Missing.add(listed)
		if entry.Edited {
			u.MissingEdited++
		}
	}
	for _, field := range u.Changed {
		field.Groups = s.groupDifferences(c, field.differences)
	}
	for i := range u.Conflicts {
		conflict := &u.Conflicts[i]
		entry, err := c.Entry(conflict.finding.Source, conflict.finding.Record)
		if err != nil {
			return err
		}
		if !entry.Exists() {
			continue
		}
		conflict.listedRecord = s.listed(c, entry)
		if conflict.Mine != nil {
			continue
		}
		for _, value := range c.DescribeWhole(entry).ByField()[conflict.Field] {
			text := describe.LabelOf(value)
			if value.Private {
				text += privateMark
			}
			conflict.Mine = append(conflict.Mine, text)
		}
	}
	return nil
}

func (s *Site) listed(c *records.Reader, entry *records.Entry) listedRecord {
	return listedRecord{link{entry.Name(), s.Path + itemPath(entry)}, titleOf(c.DescribeWhole(entry), entry)}
}

// resolutions reads the choices on a form. The report may be nil.
func (u *updateReport) resolutions(f form) (resolved []catalog.Resolution) {
	if u == nil {
		return nil
	}
	for i, conflict := range u.Conflicts {
		if choice := f.Get("conflict-" + strconv.Itoa(i)); choice != "" && conflict.Text != "" {
			resolved = append(resolved, catalog.Resolution{
				Record: conflict.Text, Field: conflict.Field, TakeFile: choice == "file",
			})
		}
	}
	return resolved
}

// TakesFile reports whether the form has chosen the file's value in a conflict.
func (c addChoices) TakesFile(record, field string) bool {
	return slices.Contains(c.Resolve, catalog.Resolution{Record: record, Field: field, TakeFile: true})
}
