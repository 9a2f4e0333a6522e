package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/contexts"
	"github.com/bifolium/bifolium/internal/deliver/remote"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf/jsonld"
	"github.com/bifolium/bifolium/rdfstore"
)

// The exit statuses.
const (
	exitDone    = 0
	exitFlawed  = 1
	exitNotDone = 2
)

// errFlawed is returned by a command that did its work, and has already said
// that records were refused or break the profile.
var errFlawed = errors.New("records were refused or break the profile")

// hintedError is an error with advice on what to do about it.
type hintedError struct {
	error
	hint string
}

func (e hintedError) Unwrap() error { return e.error }

func withHint(err error, format string, args ...any) error {
	return hintedError{err, fmt.Sprintf(format, args...)}
}

// exit reports how a command ended, and returns its exit status.
func (a *app) exit(err error) int {
	var elsewhere ranElsewhere
	switch {
	case errors.As(err, &elsewhere):
		return elsewhere.status
	case err == nil:
		return exitDone
	case errors.Is(err, errFlawed):
		return exitFlawed
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(a.stderr, "bifolium: interrupted; nothing was changed")
		return exitNotDone
	}
	fmt.Fprintln(a.stderr, "bifolium:", err)
	if hint := hintFor(err); hint != "" {
		fmt.Fprintln(a.stderr, "hint:", hint)
	}
	return exitNotDone
}

func hintFor(err error) string {
	var hinted hintedError
	var missing *jsonld.ContextError
	switch {
	case errors.As(err, &hinted):
		return hinted.hint
	case errors.As(err, &missing) && errors.Is(missing.Err, contexts.ErrNoCopy):
		return "add --fetch-contexts to download it, or save it yourself and add --context " + contextArgument(missing)
	case errors.As(err, &missing) && missing.Err != nil:
		return "save the context itself as a file, and add --context " + contextArgument(missing)
	case errors.Is(err, catalog.ErrNoStore):
		return "to start one, run bifolium ingest FILE; to use a store somewhere else, add --store PATH"
	case errors.Is(err, catalog.ErrNoProfile):
		return "bifolium profile list shows all the profiles, including your own; " +
			"you can also name a DCTAP table or a shapes file"
	case errors.Is(err, catalog.ErrNoChange), errors.Is(err, catalog.ErrNothingToUndo):
		return "bifolium history lists the changes"
	case errors.Is(err, catalog.ErrNoFix):
		return "bifolium fix list shows the fixes with their numbers"
	case errors.Is(err, catalog.ErrOtherBase):
		return "to change it, run bifolium store rebase IRI"
	case errors.Is(err, catalog.ErrSourceName):
		return "choose another name with --source"
	case errors.Is(err, catalog.ErrSheetSettings):
		return "leave out --crosswalk and --set; or, to make a new source of the sheet, name one with --source"
	case errors.Is(err, catalog.ErrSyncEmpties):
		return "check that this is the right file; to remove the records anyway, " +
			"add --yes (which keeps the ones you edited) or --force"
	case errors.Is(err, catalog.ErrTooManyRemovals):
		return "check that the file is complete; to remove the records anyway, add --yes, " +
			"or change the limit with --max-removals"
	case errors.Is(err, catalog.ErrHarvest):
		return "nothing was stored; run the same command again, and it carries on from the last page it received"
	case errors.Is(err, mapping.ErrEncoding):
		return "choose the encoding with --encoding"
	case errors.Is(err, mapping.ErrHeaderRow):
		return "check --header-row"
	case errors.Is(err, mapping.ErrNoHeader):
		return "if it is a table, add --format csv"
	case errors.Is(err, mapping.ErrPlainRDF):
		return "to store the triples as they are, use bifolium load"
	case errors.Is(err, mapping.ErrIDColumn):
		return "use --source to name another source"
	case errors.Is(err, remote.ErrLogin), errors.Is(err, remote.ErrLoginInAddress):
		return "give --user, with the password in " + remote.PasswordVariable + "; or put a token in " + remote.TokenVariable
	case errors.Is(err, catalog.ErrOverwrite):
		return "name another file to write to"
	case errors.Is(err, rdfstore.ErrReplaced):
		return "nothing was changed; stop the server and start it again. To go back to a backup, use bifolium store restore"
	case errors.Is(err, catalog.ErrNoRecord):
		return "name a record by its id, as SOURCE/ID or by its IRI; bifolium store stats lists the sources"
	case errors.Is(err, rdfstore.ErrLocked):
		return "wait for the other command to finish, then try again"
	case errors.Is(err, rdfstore.ErrNotAStore):
		return "--store names the file where Bifolium keeps its data; to start a new store, " +
			"give a name that is not in use"
	case errors.Is(err, rdfstore.ErrNewer):
		return "install the latest Bifolium to open it"
	case errors.Is(err, rdfstore.ErrDamaged):
		return "go back to a backup with bifolium store restore FILE, or ingest the records again into a new store"
	case osfile.IsDiskFull(err):
		return "nothing was changed; make room on the disk and try again"
	case osfile.IsInUse(err):
		return "if the file is open in another program, such as Excel, close it there and try again"
	case errors.Is(err, fs.ErrNotExist):
		return "check the spelling, and the folder that you are in"
	}
	return ""
}

func contextArgument(missing *jsonld.ContextError) string {
	return report.Plain(shellWord(missing.Address + "=FILE"))
}
