package catalog

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
)

// RememberRequest gives some preferences new values.
type RememberRequest struct {
	Write
	// Values has the texts by name. An empty text deletes a preference.
	Values map[string]string
}

// Remember keeps a front end's preferences in the store, such as the institution's name and saved
// queries. They change no record, and are backed up, restored and undone like all else.
func (c *Catalog) Remember(ctx context.Context, request RememberRequest) (Written, error) {
	const maxName = 200
	return c.write(ctx, toFill, history.Remember, request.Write, func(w *change.Writer) error {
		var changed []string
		for _, name := range slices.Sorted(maps.Keys(request.Values)) {
			if name == "" || len(name) > maxName {
				return fmt.Errorf("the name of a preference must have 1 to %d bytes", maxName)
			}
			if string(w.Rows.Get(records.TablePreferences, name)) != request.Values[name] {
				changed = append(changed, name)
			}
			if err := w.Put(records.TablePreferences, name, []byte(request.Values[name])); err != nil {
				return err
			}
		}
		w.Change.Summary = "Changed the settings: " + strings.Join(changed, ", ")
		return nil
	})
}
