package loc

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/bifolium/bifolium/internal/atomicfile"
)

// Download is a scheme's bulk file, on its way to being loaded.
type Download struct {
	// Path is where the file is, and Name what LC calls it.
	Path, Name string
	// Unchanged means that the file is the one last loaded, and was not sent.
	Unchanged bool

	notes    downloadNotes
	progress func(have, total int64)
}

// downloadNotes are kept beside a download, for the next run.
type downloadNotes struct {
	// Partial is the version of which some or all is on disk, and Loaded the last
	// that was loaded.
	Partial version `json:"partial"`
	Loaded  version `json:"loaded"`
}

// version tells one state of a file from another (RFC 9110 §8.8).
type version struct {
	ETag     string `json:"etag,omitempty"`
	Modified string `json:"modified,omitempty"`
}

// Download fetches a scheme's bulk file, going on from where an earlier try stopped.
// If ifChanged is set, it does not fetch the version that was last loaded. Progress
// is told the bytes so far and their total, which is -1 if it is unknown.
func (c *Client) Download(ctx context.Context, scheme Scheme, ifChanged bool, progress func(have, total int64)) (*Download, error) {
	d := &Download{Name: path.Base(scheme.Bulk), progress: progress}
	d.Path = filepath.Join(c.options.Folder, "downloads", d.Name)
	if err := os.MkdirAll(filepath.Dir(d.Path), 0o777); err != nil {
		return nil, err
	}
	if data, err := os.ReadFile(d.Path + ".json"); err == nil && json.Unmarshal(data, &d.notes) != nil {
		d.notes = downloadNotes{}
	}
	if !ifChanged {
		d.notes.Loaded = version{}
	}
	return d, c.exchange(ctx, request{http.MethodGet, c.options.URL + scheme.Bulk, d.prepare}, d.receive)
}

// Size asks how many bytes a scheme's bulk file has. It returns -1 if the service does not say.
func (c *Client) Size(ctx context.Context, scheme Scheme) (int64, error) {
	size := int64(-1)
	followRedirects := func(http.Header) {}
	head := request{http.MethodHead, c.options.URL + scheme.Bulk, followRedirects}
	err := c.exchange(ctx, head, func(response *http.Response) error {
		if response.StatusCode == http.StatusOK && !isWebPage(response) {
			size = response.ContentLength
		}
		return nil
	})
	return size, err
}

func isWebPage(response *http.Response) bool {
	return strings.HasPrefix(response.Header.Get("Content-Type"), "text/html")
}

func (d *Download) size() int64 {
	info, err := os.Stat(d.Path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (d *Download) prepare(header http.Header) {
	// The file is gzipped already, and ranges count its bytes as they are.
	header.Set("Accept-Encoding", "identity")
	partial, loaded := d.notes.Partial, d.notes.Loaded
	if strings.HasPrefix(partial.ETag, "W/") {
		partial.ETag = "" // a weak tag cannot vouch for a range
	}
	switch validator := cmp.Or(partial.ETag, partial.Modified); {
	case validator != "" && d.size() > 0:
		header.Set("Range", fmt.Sprintf("bytes=%d-", d.size()))
		header.Set("If-Range", validator)
	case loaded.ETag != "":
		header.Set("If-None-Match", loaded.ETag)
	case loaded.Modified != "":
		header.Set("If-Modified-Since", loaded.Modified)
	}
}

func (d *Download) receive(response *http.Response) error {
	have, sent := d.size(), response.Header.Get("Content-Range")
	switch status := response.StatusCode; {
	case status == http.StatusNotModified:
		d.Unchanged = true
		return nil
	case status == http.StatusRequestedRangeNotSatisfiable && sent == fmt.Sprint("bytes */", have):
		return nil
	case status == http.StatusPartialContent && strings.HasPrefix(sent, fmt.Sprintf("bytes %d-", have)):
	case status == http.StatusPartialContent, status == http.StatusRequestedRangeNotSatisfiable:
		return passing{error: errors.Join(errors.New("the download cannot be resumed"), d.Discard())}
	case status == http.StatusOK && isWebPage(response):
		return errors.New("a web page came instead of the file; you may need to sign in to your network, " +
			"or the service may be blocking programs")
	case status == http.StatusOK:
		// The old bytes go before the notes speak of new ones.
		if err := d.Discard(); err != nil {
			return err
		}
		have, d.notes.Partial = 0, version{response.Header.Get("ETag"), response.Header.Get("Last-Modified")}
		if err := d.saveNotes(); err != nil {
			return err
		}
	default:
		return unexpected(status)
	}
	file, err := os.OpenFile(d.Path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	total := response.ContentLength
	if total >= 0 {
		total += have
	}
	return errors.Join(d.copy(file, response.Body, have, total), file.Close())
}

func (d *Download) copy(file io.Writer, body io.Reader, have, total int64) error {
	buffer := make([]byte, 256<<10)
	for {
		n, err := body.Read(buffer)
		if _, err := file.Write(buffer[:n]); err != nil {
			return err
		}
		have += int64(n)
		d.progress(have, total)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return passing{error: fmt.Errorf("the download was interrupted: %w", err)}
		}
	}
}

// Loaded notes that the file has been loaded, and removes it.
func (d *Download) Loaded() error {
	d.notes = downloadNotes{Loaded: d.notes.Partial}
	return errors.Join(d.saveNotes(), d.Discard())
}

// Discard removes the file, so that the next download starts afresh.
func (d *Download) Discard() error {
	if err := os.Remove(d.Path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (d *Download) saveNotes() error {
	return atomicfile.Write(d.Path+".json", func(w io.Writer) error { return json.NewEncoder(w).Encode(d.notes) })
}
