package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/testkit/suite"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bifolium": main, "call-catalog": callCatalog})
}

// TestScripts runs testdata/script/*.txtar. There, $SAMPLES is the project's
// testdata folder, and "status N ARGS..." runs bifolium and checks its exit status.
func TestScripts(t *testing.T) {
	runScripts(t, "script", "SAMPLES", filepath.Join(suite.Root(t), "testdata"))
}

// TestPublishersShapes runs the scripts that need the publishers' schemas, as $SCHEMAS.
func TestPublishersShapes(t *testing.T) {
	runScripts(t, "schemas", "SCHEMAS", suite.Path(t, "schemas"))
}

func runScripts(t *testing.T, folder, variable, path string) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", folder),
		Setup: func(env *testscript.Env) error {
			env.Setenv(variable, path)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": runWithStatus},
	})
}

func runWithStatus(script *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := script.Exec("bifolium", args[1:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		script.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	var check func(*cobra.Command)
	check = func(command *cobra.Command) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s --help shows no example of it", command.CommandPath())
		}
		for _, child := range command.Commands() {
			check(child)
		}
	}
	check(newApp().rootCommand())
}
