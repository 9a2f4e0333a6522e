package pages

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

const (
	changesPerPage     = 50
	differencesPerPage = 200
)

type historyData struct {
	Source, Record string
	Changes        []catalog.Change
	// Unfinished lists the jobs that are running or were interrupted since the latest change.
	Unfinished     []jobs.Status
	Previous, Next string
}

func (s *Site) history(v visit) (*page, error) {
	parameters := v.URL.Query()
	data := historyData{Source: parameters.Get("source"), Record: parameters.Get("record")}
	end := pageNumber(parameters) * changesPerPage
	changes, err := s.Catalog.History(v.Context(), catalog.HistoryRequest{
		Source: data.Source, Record: data.Record, Limit: end + 1,
	})
	if errors.Is(err, catalog.ErrNoSource) || errors.Is(err, catalog.ErrNoRecord) {
		return nil, &reply.Problem{Status: http.StatusNotFound, Err: err}
	}
	data.Changes = changes[min(end-changesPerPage, len(changes)):min(end, len(changes))]
	data.Previous, data.Next = neighbours(parameters, pageNumber(parameters), len(changes) > end)
	data.Unfinished = slices.DeleteFunc(s.jobs.List(), func(job jobs.Status) bool {
		isRecent := len(changes) == 0 || job.Started.After(changes[0].Time)
		return !job.IsRunning() && (job.State != jobs.Interrupted || !isRecent)
	})
	return &page{Template: "history", Section: "history", Help: "history", Title: "History", Data: data}, err
}

type changeData struct {
	catalog.Change
	// Record is set if the page is about one record's part in the change.
	Record         string
	Groups         []differenceGroup
	Previous, Next string
}

var errPageIsFull = errors.New("the page has all its differences")

func changeNumber(v visit) (int, error) {
	number, err := strconv.Atoi(v.PathValue("change"))
	if err != nil || number < 1 {
		return 0, reply.Errorf(http.StatusNotFound, "there is no change %q", v.PathValue("change"))
	}
	return number, nil
}

// showChange lists what one change did.
func (s *Site) showChange(v visit) (*page, error) {
	number, err := changeNumber(v)
	if err != nil {
		return nil, err
	}
	_, err = s.Catalog.Differences(v.Context(), catalog.DifferencesRequest{Change: number})
	if errors.Is(err, catalog.ErrNoChange) {
		return nil, &reply.Problem{Status: http.StatusNotFound, Err: err}
	}
	parameters := url.Values{"record": v.URL.Query()["record"], "page": v.URL.Query()["page"]}
	data, waiting, err := computation[changeData]{
		cache: &s.changes, key: strconv.Itoa(number) + "?" + parameters.Encode(), title: "Comparing the records",
		work: func(ctx context.Context, _ *jobs.Job) (changeData, error) {
			return s.readChange(ctx, number, parameters)
		},
	}.result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	return &page{
		Template: "change", Section: "history", Help: "history", Title: "Change " + strconv.Itoa(number), Data: data,
	}, nil
}

func (s *Site) readChange(ctx context.Context, number int, parameters url.Values) (data changeData, err error) {
	var shown []catalog.Difference
	skipped := (pageNumber(parameters) - 1) * differencesPerPage
	data.Record = parameters.Get("record")
	data.Change, err = s.Catalog.Differences(ctx, catalog.DifferencesRequest{
		Change: number, Record: data.Record,
		Visit: func(d catalog.Difference) error {
			switch {
			case skipped > 0:
				skipped--
			case len(shown) == differencesPerPage:
				return errPageIsFull
			default:
				shown = append(shown, d)
			}
			return nil
		},
	})
	hasMore := errors.Is(err, errPageIsFull)
	if err != nil && !hasMore {
		return data, err
	}
	data.Groups = s.readDifferences(shown)
	data.Previous, data.Next = neighbours(parameters, pageNumber(parameters), hasMore)
	return data, nil
}

// undo takes a change back. The button that follows an action does so at once. From the history it is
// previewed, since later changes may have touched the same things.
func (s *Site) undo(v visit) (*page, error) {
	number, err := changeNumber(v)
	if err != nil {
		return nil, err
	}
	t := task{Title: "Undo change " + strconv.Itoa(number), Back: v.backTo("history"), Confirm: "Undo it"}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		result, err := s.Catalog.Undo(ctx, catalog.UndoRequest{Write: write, Change: number, SkipConflicts: true})
		return outcome{Written: result.Written, Conflicts: result.Skipped}, err
	}
	if v.PostFormValue("now") == "" {
		return s.start(v, t)
	}
	return s.follow(v, s.launch(t, catalog.Write{Who: v.Name, IfLatest: &number}))
}
