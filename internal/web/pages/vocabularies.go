package pages

import (
	"errors"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/authority/loc"
	"github.com/bifolium/bifolium/internal/records"
)

// linkingPage returns one of the pages under Linking, whose tabs are named after their templates.
func linkingPage(template, title string, data any) *page {
	return &page{Template: template, Section: "review", Help: "linking", Title: title, Data: data}
}

// linkingState says which step of linking comes next.
type linkingState struct {
	HasRecords   bool
	Vocabularies []authority.Vocabulary
}

func linkingStateOf(c *records.Reader, set *authority.Set) linkingState {
	return linkingState{HasRecords: !c.Modified().IsZero(), Vocabularies: set.Vocabularies()}
}

func (s *Site) vocabularyFolder() string { return authority.Folder(s.Store.Path()) }

func (s *Site) withVocabularies(use func(*authority.Set) error) error {
	set, err := authority.Open(s.vocabularyFolder())
	if err != nil {
		return err
	}
	return errors.Join(use(set), set.Close())
}

type vocabulariesData struct {
	linkingState
	// Problem says why the loaded vocabularies cannot be read.
	Problem string
	Sources []*records.Source
	Schemes []fetchable
	// Names are the vocabularies that a file may be loaded into, and Fields those that a new one may serve.
	Names  []vocabularyName
	Fields []string
}

type vocabularyName struct{ Name, Title string }

// fetchable is one of LC's vocabularies.
type fetchable struct {
	loc.Scheme
	IsLoaded bool
}

// vocabularies lists what is loaded, with the forms that load more and run the match.
func (s *Site) vocabularies(_ visit, c *records.Reader) (*page, error) {
	sources, err := c.Sources()
	if err != nil {
		return nil, err
	}
	data := vocabulariesData{Sources: sources, Fields: authority.Fields()}
	err = s.withVocabularies(func(set *authority.Set) error {
		data.linkingState = linkingStateOf(c, set)
		return nil
	})
	if err != nil {
		// The forms are still shown, since loading a damaged vocabulary again is what corrects it.
		data.Problem = err.Error()
	}
	var loaded []string
	for _, vocabulary := range data.Vocabularies {
		loaded = append(loaded, vocabulary.Name)
	}
	for _, name := range loc.Names() {
		scheme, _ := loc.SchemeNamed(name)
		data.Schemes = append(data.Schemes, fetchable{scheme, slices.Contains(loaded, name)})
	}
	for _, name := range append(authority.KnownNames(), loaded...) {
		if each := (vocabularyName{name, vocabularyTitle(name)}); !slices.Contains(data.Names, each) {
			data.Names = append(data.Names, each)
		}
	}
	return linkingPage("vocabularies", "Vocabularies", data), nil
}

// vocabularyTitle returns a vocabulary's full name, with the abbreviation that candidates are marked with.
func vocabularyTitle(name string) string {
	title := authority.TitleOf(name)
	if strings.EqualFold(title, name) {
		return title
	}
	return title + " (" + strings.ToUpper(name) + ")"
}
