package catalog

import (
	"context"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/shapes"
)

// ValidateRequest says what to check, and against what. With neither Profile nor Shapes, each source is
// checked against its own profile, and what was found in mapping it is reported too.
type ValidateRequest struct {
	// Source is "" for the whole store.
	Source string
	// Profile is as in [Mapping].
	Profile string
	// Shapes holds the paths of files of SHACL shapes, which are applied together, and Contexts is for
	// those in JSON-LD.
	Shapes   []string
	Contexts Contexts
	// Infer is as in [shapes.Options].
	Infer bool
	// Found, if set, is given each finding. Otherwise the result's report has SHACL's results.
	Found func(mapping.Finding)
}

// ValidateResult sums up a check.
type ValidateResult struct {
	Report *shapes.Report
	// Profiles names those that were used.
	Profiles []string
	// Sources and Records count what was checked, and Filled the public records that have each field.
	// The last two are set only if the request has Found.
	Sources, Records int
	Filled           map[string]int
}

// Validate checks records against a profile, or any RDF against shapes. It changes nothing.
func (c *Catalog) Validate(ctx context.Context, request ValidateRequest) (result ValidateResult, err error) {
	var rules *profile.Profile
	if len(request.Shapes) > 0 {
		rules, err = c.warnOf(profile.LoadShapes(request.Shapes, c.contextSupplier(ctx, request.Contexts)))
	} else {
		rules, err = c.profile(ctx, request.Profile)
	}
	if err != nil {
		return result, err
	}
	err = c.read(func(reader *records.Reader) error {
		checks, err := reader.Checks(request.Source, rules)
		if err != nil {
			return err
		}
		for _, check := range checks {
			check.Infer = request.Infer
			if request.Found != nil {
				check.Found = func(_ *records.Entry, finding mapping.Finding) { request.Found(finding) }
			}
			outcome, err := reader.Validate(ctx, check)
			if err != nil {
				return err
			}
			result.add(outcome)
		}
		sources, err := reader.Select(request.Source)
		if result.Sources = len(sources); err != nil || request.Found == nil {
			return err
		}
		result.Records, result.Filled, err = reader.Completeness(ctx, request.Source, ontologies.Fields())
		return err
	})
	return result, err
}

func (r *ValidateResult) add(outcome records.Checked) {
	r.Profiles = appendNew(r.Profiles, outcome.Profile)
	if r.Report == nil {
		r.Report = outcome.Report
		return
	}
	r.Report.Results = append(r.Report.Results, outcome.Results...)
	r.Report.Checked += outcome.Checked
	r.Report.Warnings = appendNew(r.Report.Warnings, outcome.Warnings...)
	r.Report.Skipped = appendNew(r.Report.Skipped, outcome.Skipped...)
}

// appendNew appends the texts that a list does not have yet.
func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// profile returns the profile that a request names, or nil for "".
func (c *Catalog) profile(ctx context.Context, name string) (*profile.Profile, error) {
	if name == "" {
		return nil, nil
	}
	return c.warnOf(profile.Find(ctx, name, profile.Folder(c.path)))
}

// warnOf passes on the warnings of a profile that has just been read.
func (c *Catalog) warnOf(rules *profile.Profile, err error) (*profile.Profile, error) {
	if err != nil {
		return nil, err
	}
	for _, warning := range rules.Warnings {
		c.notice("warning: %s", warning)
	}
	return rules, nil
}
