package authority

import (
	"context"
	"errors"

	"github.com/bifolium/bifolium/internal/link/authority/loc"
	"github.com/bifolium/bifolium/internal/osfile"
)

// Fetch downloads one of LC's vocabularies and loads it. It returns nil if LC's file is the one that was
// last loaded. A download that breaks off fails with [loc.ErrService], and the next call goes on from there.
func Fetch(
	ctx context.Context, client *loc.Client, folder string, scheme loc.Scheme, progress Progress,
) (*Loaded, error) {
	download, err := client.Download(ctx, scheme, isLoaded(folder, scheme.Name), func(have, total int64) {
		progress.tell(Downloading, have, total)
	})
	if err != nil || download.Unchanged {
		return nil, err
	}
	file, err := FileAt(download.Path, download.Path)
	if err != nil {
		return nil, err
	}
	loaded, err := Load(ctx, folder, scheme.Name, []File{file}, LoadOptions{Progress: progress})
	switch {
	case err == nil:
		return &loaded, download.Loaded()
	case ctx.Err() != nil || osfile.IsDiskFull(err):
		// The file is not at fault, and may have taken hours to get.
		return nil, err
	}
	return nil, errors.Join(err, download.Discard())
}

// isLoaded reports false of vocabularies that cannot be opened, so that the load says why.
func isLoaded(folder, name string) bool {
	set, err := Open(folder)
	if err != nil {
		return false
	}
	has := set.Has(name)
	return set.Close() == nil && has
}
