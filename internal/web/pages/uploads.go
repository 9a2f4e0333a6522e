package pages

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// mostUploads is how many files the server keeps. One more pushes the oldest out.
const mostUploads = 16

// upload is a file that has been sent with a form.
type upload struct{ id, name, folder string }

// path keeps the file's extensions, by which a reader may go, and nothing else of its name.
func (u *upload) path() string {
	stem := strings.TrimSuffix(strings.ToLower(u.name), ".gz")
	extensions := strings.Map(func(r rune) rune {
		if r == '.' || 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, filepath.Ext(stem)+strings.ToLower(u.name)[len(stem):])
	return filepath.Join(u.folder, "upload"+extensions[:min(len(extensions), 16)])
}

func (u *upload) input() catalog.Input {
	return catalog.Input{Path: u.path(), Name: u.name, IsCopy: true}
}

// explain words an error by the name that the user knows the file by. It leaves nil as it is.
func (u *upload) explain(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the server no longer has %s; choose it again", u.name)
	case err == nil || !strings.Contains(err.Error(), u.path()):
		return err
	}
	return errors.New(strings.ReplaceAll(err.Error(), u.path(), u.name))
}

// using words a task's errors by the file's name, and deletes the file once the task has no more use for it.
func (u *upload) using(do doing) doing {
	return func(ctx context.Context, write catalog.Write, job *jobs.Job) (outcome, error) {
		if _, err := os.Stat(u.path()); err != nil {
			return outcome{}, u.explain(err)
		}
		done, err := do(ctx, write, job)
		if err == nil && !write.DryRun {
			u.discard()
		}
		return done, u.explain(err)
	}
}

// discard deletes the file once it has served. Closing the site tries again.
func (u *upload) discard() { _ = osfile.RemoveAll(u.folder) }

// uploads keeps files between their preview and their confirmation.
type uploads struct {
	lock sync.Mutex
	held []*upload
}

func (s *uploads) save(name string, content io.Reader) (*upload, error) {
	folder, err := os.MkdirTemp("", "bifolium-upload-")
	if err != nil {
		return nil, err
	}
	u := &upload{id: strings.ToLower(rand.Text()), name: name, folder: folder}
	file, err := os.Create(u.path())
	if err == nil {
		_, err = io.Copy(file, content)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return nil, errors.Join(err, osfile.RemoveAll(folder))
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.held = append(s.held, u)
	if len(s.held) > mostUploads {
		s.held[0].discard()
		s.held = slices.Delete(s.held, 0, 1)
	}
	return u, nil
}

func (s *uploads) close() (err error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, u := range s.held {
		err = errors.Join(err, osfile.RemoveAll(u.folder))
	}
	s.held = nil
	return err
}

// form is what was posted, with any files by the names of their fields.
type form struct {
	url.Values
	files map[string]*upload
}

// text returns a field's value without the spaces around it.
func (f form) text(name string) string { return strings.TrimSpace(f.Get(name)) }

// file returns the file that a form must have.
func (f form) file(name string) (*upload, error) {
	if f.files[name] == nil {
		return nil, reply.Errorf(http.StatusBadRequest, "no file was sent; go back and choose one")
	}
	return f.files[name], nil
}

// limitForm bounds what is posted. It reads a form without files at once, since FormValue would take
// one that is too large for an empty one.
func (s *Site) limitForm(v visit) error {
	if strings.HasPrefix(v.Header.Get("Content-Type"), "multipart/") && v.Staff {
		reply.LimitBody(v.w, v.Request, s.MaxUpload)
		return nil
	}
	if v.Method != http.MethodPost {
		return nil
	}
	reply.LimitBody(v.w, v.Request, maxForm)
	if err := v.ParseForm(); err != nil {
		return reply.Errorf(http.StatusBadRequest, "the form cannot be read: %w", err)
	}
	return nil
}

// postedFile returns the file of a form that has nothing else.
func (s *Site) postedFile(v visit) (*upload, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	return f.file("file")
}

// readForm reads a form, and streams its files to the disk.
func (s *Site) readForm(v visit) (f form, err error) {
	parts, err := v.MultipartReader()
	if errors.Is(err, http.ErrNotMultipart) {
		return form{Values: v.PostForm}, nil
	}
	if err == nil {
		f, err = s.readParts(parts)
	}
	if _, ofServer := errors.AsType[*fs.PathError](err); err != nil && !ofServer {
		err = reply.Errorf(http.StatusBadRequest, "the form cannot be read: %w", err)
	}
	return f, err
}

func (s *Site) readParts(parts *multipart.Reader) (form, error) {
	const mostFiles = 2
	f, room := form{Values: url.Values{}, files: map[string]*upload{}}, maxForm
	for room > 0 {
		part, err := parts.NextPart()
		switch {
		case errors.Is(err, io.EOF):
			return f, nil
		case err != nil:
		case part.FileName() == "":
			var text []byte
			text, err = io.ReadAll(io.LimitReader(part, int64(room)))
			f.Add(part.FormName(), string(text))
			room -= len(text) + len(part.FormName()) + 1
		case f.files[part.FormName()] != nil || len(f.files) == mostFiles:
			err = fmt.Errorf("it has a second file, %s; send one at a time", part.FileName())
		default:
			f.files[part.FormName()], err = s.uploads.save(part.FileName(), part)
		}
		if err != nil {
			return f, err
		}
	}
	return f, errors.New("it has too much text")
}
