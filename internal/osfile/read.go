package osfile

import (
	"fmt"
	"io"
	"os"
)

// ReadUpTo reads a whole file, but refuses one of more than some mebibytes. It does not go by the size that the
// system gives, as a pipe has none.
func ReadUpTo(path string, mebibytes int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	content, err := io.ReadAll(io.LimitReader(file, int64(mebibytes)<<20+1))
	if err == nil && len(content) > mebibytes<<20 {
		return nil, fmt.Errorf("%s is larger than %d MiB; check that it is the right file", path, mebibytes)
	}
	return content, err
}
