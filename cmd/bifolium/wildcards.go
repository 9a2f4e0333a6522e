package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/bifolium/bifolium/internal/harvest"
)

// expandWildcards puts the files that fit an argument with * or ? in its place, as Windows' shells leave
// that to the program. An argument that names a file as it stands is left alone.
func (a *app) expandWildcards(args []string) (names []string, _ error) {
	for _, arg := range args {
		volume := filepath.VolumeName(arg) // It may hold a question mark: \\?\C:
		_, err := os.Lstat(a.path(arg))
		if err == nil || harvest.IsURL(arg) || !strings.ContainsAny(arg[len(volume):], "*?") {
			names = append(names, arg)
			continue
		}
		found := a.matchesOf(volume, filepath.ToSlash(arg[len(volume):]))
		if found == nil {
			return nil, fmt.Errorf("%s: %w", arg, fs.ErrNotExist)
		}
		names = append(names, found...)
	}
	return names, nil
}

// matchesOf returns, in order, the paths that begin with start and go on as a pattern says.
func (a *app) matchesOf(start, pattern string) (paths []string) {
	step, rest, goesOn := strings.Cut(pattern, "/")
	names := []string{step}
	if strings.ContainsAny(step, "*?") {
		names = namesLike(a.path(start+"."), step)
	}
	for _, name := range names {
		if goesOn {
			paths = append(paths, a.matchesOf(start+name+string(filepath.Separator), rest)...)
		} else if _, err := os.Lstat(a.path(start + name)); err == nil {
			paths = append(paths, start+name)
		}
	}
	return paths
}

// namesLike lists the names in a folder that fit a pattern. Like a shell it leaves out hidden files, among which
// are the ones that Excel keeps beside an open workbook.
func namesLike(folder, pattern string) (names []string) {
	expression := "^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$"
	if runtime.GOOS == "windows" {
		expression = "(?i)" + expression
	}
	fits, err := regexp.Compile(expression)
	if err != nil {
		return nil // The pattern is not UTF-8.
	}
	files, _ := os.ReadDir(folder) // What cannot be listed has no matches.
	for _, file := range files {
		name := file.Name()
		isHidden := (strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")) && name[0] != pattern[0]
		if fits.MatchString(name) && !isHidden {
			names = append(names, name)
		}
	}
	return names
}
