package scratch

import (
	"os"
	"path/filepath"
)

// OpenFile is os.OpenFile for a file that may be renamed while it is open. Windows allows that
// only with FILE_SHARE_DELETE, which an os.Root asks for and os.OpenFile does not.
func OpenFile(name string, flag int, mode os.FileMode) (*os.File, error) {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	return openInRoot(filepath.Dir(name), filepath.Base(name), flag, mode)
}

func openInRoot(folder, name string, flag int, mode os.FileMode) (*os.File, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	return root.OpenFile(name, flag, mode)
}
