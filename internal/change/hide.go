package change

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

// Hide hides the records that some names stand for. Their parts are hidden with them.
func (w *Writer) Hide(names []string) error {
	for _, name := range names {
		entry, err := w.Find(name)
		if err != nil {
			return err
		}
		if err := w.Put(records.TableHidden, entry.Key(), []byte(records.Hide)); err != nil {
			return err
		}
		w.Change.Summary = "Hid " + entry.Name() + andOthers(len(names)-1)
	}
	return nil
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return " and " + report.Plural(n, "other record")
}

// Publish brings records out of hiding, whatever hides them now.
func (w *Writer) Publish(names []string) error {
	editor := w.NewEditor()
	var entries []*records.Entry
	for _, name := range names {
		entry, err := w.Find(name)
		if err != nil {
			return err
		}
		record, err := editor.Open(entry.Source, entry.ID)
		if err != nil {
			return err
		}
		var choice records.Choice
		unchosen := strings.NewReplacer(string(records.HiddenByChoice), "", string(records.HiddenWithParent), "")
		if reasons := unchosen.Replace(record.Built.Reasons); reasons != "" {
			choice = records.PublishDespite(reasons)
		}
		if err := w.Put(records.TableHidden, entry.Key(), []byte(choice)); err != nil {
			return err
		}
		entries = append(entries, entry)
		w.Change.Summary = "Published " + entry.Name() + andOthers(len(names)-1)
	}
	if err := w.Rebuild(); err != nil {
		return err
	}
	for _, entry := range entries {
		source, err := w.Touch(entry.Source)
		if err != nil {
			return err
		}
		now, err := source.entry(entry.ID)
		if err != nil {
			return err
		}
		if now.Hidden == records.HiddenWithParent {
			return fmt.Errorf("%s is a part of the hidden record %s/%s; publish that record too",
				now.Name(), now.Source, now.Parent)
		}
	}
	return nil
}

// HideSource hides all of a source's records, now and to come, or only those that break its profile.
func (w *Writer) HideSource(name string, onlyInvalid bool) error {
	settings, err := w.existingSettings(name)
	if err != nil {
		return err
	}
	if onlyInvalid {
		settings.HideInvalid = true
		w.Change.Summary = "Hid the records of " + name + " that break its profile"
		return w.PutSettings(name, settings)
	}
	settings.Hidden = true
	w.Change.Summary = "Hid the source " + name
	// Hiding a source again takes back the exceptions that were made for single records.
	for key, row := range w.Tx.Range(records.TableHidden, records.Prefix(name), "") {
		if records.Choice(row).Overrules(records.HiddenWithSource) {
			if err := w.Put(records.TableHidden, key, nil); err != nil {
				return err
			}
		}
	}
	return w.PutSettings(name, settings)
}

// PublishSource ends the hiding of a source or, if onlyInvalid is set or the source is not
// hidden as a whole, of its invalid records. Records that are hidden for other reasons stay so.
func (w *Writer) PublishSource(name string, onlyInvalid bool) error {
	settings, err := w.existingSettings(name)
	if err != nil {
		return err
	}
	if onlyInvalid || !settings.Hidden {
		settings.HideInvalid = false
		w.Change.Summary = "Stopped hiding the records of " + name + " that break its profile"
	} else {
		settings.Hidden = false
		w.Change.Summary = "Published the source " + name
	}
	return w.PutSettings(name, settings)
}

func (w *Writer) existingSettings(source string) (*records.Settings, error) {
	if _, err := w.Source(source); err != nil {
		return nil, err
	}
	return w.Settings(source)
}
