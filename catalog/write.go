package catalog

import (
	"cmp"
	"context"
	"os"
	"os/user"
	"sync"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/migrate"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdfstore"
)

// Write is the part of a request that every write has. Its zero value just makes the change.
type Write struct {
	// DryRun does all the work, returns the differences and changes nothing.
	DryRun bool
	// Who is the name for the history. The default is the system's name for the user.
	Who string
	// IfLatest, if set, must be the number of the store's latest change, as [Written.Latest] of a dry
	// run gives it. Otherwise the write fails with [ErrNotLatest].
	IfLatest *int
	// Ask makes a write that may be a mistake fail with a [*QuestionError], where it would otherwise
	// go ahead with a warning. Yes says that a person has confirmed it.
	Ask, Yes bool
	// PublishPrivate lets the write make public what has been private or hidden.
	PublishPrivate bool
	// Progress, if set, is told now and then how far the write has got, from 0 to 1.
	Progress func(share float64)
	// Compare, if set, is given every difference of a dry run, however many there are.
	Compare func(Difference)
}

// Written is the part of a result that every write has.
type Written struct {
	// Change is the number to undo. It is 0 after a dry run, and if there was nothing to change.
	Change  int
	Summary string
	// Changed reports whether anything changed, or would have.
	Changed bool
	// Latest is the number of the store's latest change.
	Latest int
	// Records counts the records that changed, and Invalid those of them that break their profile.
	Records, Invalid int
	// Warnings are about the write as a whole.
	Warnings []mapping.Finding
	// Differences has the first 500 differences of a dry run.
	Differences []Difference
}

// The rules of the warnings about what a write would have published, but for want of
// [Write.PublishPrivate] did not.
const (
	RuleKeptPrivate = change.RuleKeptPrivate
	RuleKeptHidden  = change.RuleKeptHidden
)

// Difference is one field of one record, before and after a change. It may instead be of a source's
// setting, a fix, a heading or a plain statement.
type Difference struct {
	// Record is SOURCE/ID, or else says what the difference is of.
	Record string `json:"record"`
	// Field is "record" for the record itself, which is "public", "hidden" or not there.
	Field string `json:"field"`
	// Before and After are all the field's values.
	Before []string `json:"before"`
	After  []string `json:"after"`
}

var systemUser = sync.OnceValue(func() string {
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return cmp.Or(os.Getenv("USER"), os.Getenv("USERNAME"), "unknown")
})

func (w Write) options() change.Options {
	options := change.Options{
		DryRun: w.DryRun, Who: cmp.Or(w.Who, systemUser()), IfLatest: w.IfLatest,
		Ask: w.Ask, Yes: w.Yes, PublishPrivate: w.PublishPrivate, Progress: w.Progress,
	}
	if w.Compare != nil {
		options.Compare = func(d change.Difference) { w.Compare(publicDifference(d)) }
	}
	return options
}

func written(result change.Result) Written {
	return Written{
		Change: result.Number, Summary: result.Summary, Changed: result.Changed, Latest: result.Latest,
		Records: result.Records, Invalid: result.Invalid, Warnings: result.Warnings,
		Differences: convert(result.Differences, publicDifference),
	}
}

func publicDifference(d change.Difference) Difference {
	d.Before, d.After = append([]string{}, d.Before...), append([]string{}, d.After...)
	return Difference(d)
}

// withWritable gives work the store in the latest format. It upgrades an older store first, or for a
// dry run a copy of it.
func (c *Catalog) withWritable(ctx context.Context, need need, request Write, work func(*rdfstore.Store) error) error {
	if request.DryRun && need == toFill {
		need = toTry
	}
	return publicError(c.withStore(need, func(store *rdfstore.Store) error {
		if request.DryRun {
			return withLatestFormat(ctx, store, work)
		}
		if err := c.upgrade(ctx, store, request.options().Who); err != nil {
			return err
		}
		return work(store)
	}))
}

func (c *Catalog) upgrade(ctx context.Context, store *rdfstore.Store, who string) error {
	isOld, err := migrate.IsNeeded(store)
	if !isOld {
		return err
	}
	done, err := migrate.Run(ctx, store, who, true)
	if done == nil {
		return err
	}
	c.notice("The store has been upgraded to format 2. The old file is kept as %s, and can be deleted once all is well.", done.OldFile)
	if done.Edits > 0 {
		c.notice("The store had %s. Change %d in the history lists them, and you can reset any of them.",
			report.Plural(done.Edits, "edited field"), done.Change)
	}
	if done.Hidden > 0 {
		c.notice("The upgrade hid %s marked as hidden in the system that they came from. "+
			"Harvesters will be told to delete them.", report.Plural(done.Hidden, "record"))
	}
	return nil
}

// write runs an operation in the store's one writer.
func (c *Catalog) write(ctx context.Context, need need, kind history.Kind, request Write, operation func(*change.Writer) error) (Written, error) {
	var result change.Result
	err := c.withWritable(ctx, need, request, func(store *rdfstore.Store) (err error) {
		result, err = change.Run(ctx, store, kind, request.options(), operation)
		return err
	})
	return written(result), err
}
