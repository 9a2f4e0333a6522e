package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/shapes/profiles"
)

func (a *app) profileCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "profile",
		Short: "List, describe and add metadata profiles",
		Long: `A profile is a set of rules that records are checked against (SHACL shapes), with a
crosswalk for its columns.

Wherever a command takes a profile, you can name a built-in one, a local one (in the folder
"profiles" beside the store), a DCTAP table or a shapes file.`,
		Example: "  bifolium profile list",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.profileListCommand(), a.profileShowCommand(), a.profileTemplateCommand(), a.profileDocCommand(), a.profileImportCommand())
	return command
}

// profileFolder is where local profiles are kept.
func (a *app) profileFolder() string { return profile.Folder(a.storePath()) }

// loadProfile returns the profile that the user named, or the default for "".
func (a *app) loadProfile(ctx context.Context, name string) (*profile.Profile, error) {
	p, err := profile.Find(ctx, a.nameOrPath(name), a.profileFolder())
	if err != nil {
		return nil, err
	}
	a.printProfileWarnings(p.Warnings)
	return p, nil
}

func (a *app) printProfileWarnings(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(a.stderr, "warning:", report.Plain(warning))
	}
}

// withProfile is the body of a command whose one argument is a profile.
func (a *app) withProfile(run func(*profile.Profile) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		p, err := a.loadProfile(command.Context(), args[0])
		if err != nil {
			return err
		}
		a.printProfileWarnings(p.Shapes.Warnings())
		return run(p)
	}
}

func (a *app) profileListCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the built-in and local profiles",
		Example: "  bifolium profile list",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, name := range append(profiles.Names(), profile.Local(a.profileFolder())...) {
				kind := "local"
				if name == profiles.Default {
					kind = "default"
				} else if slices.Contains(profiles.Names(), name) {
					kind = "built in"
				}
				title := "cannot be read; bifolium profile show says why"
				if p, err := a.loadProfile(command.Context(), name); err == nil {
					title = p.Title()
				}
				fmt.Fprintf(table, "%s\t%s\t%s\n", report.Plain(name), kind, report.Plain(title))
			}
			return table.Flush()
		},
	}
}

func (a *app) profileShowCommand() *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "show PROFILE",
		Short: "Show a profile's fields, its shapes or its crosswalk",
		Example: `  bifolium profile show ppc
  bifolium profile show ppc --format shapes > our-rules.ttl`,
		Args: cobra.ExactArgs(1),
		RunE: a.withProfile(func(p *profile.Profile) (err error) {
			switch format {
			case "text":
				err = showFields(a.stdout, p)
			case "shapes", "turtle":
				_, err = a.stdout.Write(p.Turtle())
			case "crosswalk", "yaml":
				_, err = a.stdout.Write(p.Crosswalk().Text())
			default:
				err = fmt.Errorf("--format %q: use text, shapes or crosswalk", format)
			}
			return err
		}),
	}
	command.Flags().StringVar(&format, "format", "text", "text, shapes or crosswalk")
	return command
}

func showFields(w io.Writer, p *profile.Profile) error {
	fmt.Fprintf(w, "%s\n%s\n\n", report.Plain(p.Title()), report.Plain(p.Summary()))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "field\tobligation\trepeatable\tproperty")
	for _, field := range p.Fields() {
		repeatable, property := "no", field.Property
		if field.Repeatable {
			repeatable = "yes"
		}
		if field.Private {
			property += " (private)"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", report.Plain(field.Label), strings.ToLower(field.Obligation), repeatable, report.Plain(property))
	}
	return table.Flush()
}

func (a *app) profileTemplateCommand() *cobra.Command {
	var output string
	command := &cobra.Command{
		Use:   "template PROFILE",
		Short: "Make a blank Excel workbook with a profile's columns",
		Example: `  bifolium profile template ppc -o photos.xlsx
  bifolium ingest --profile ppc photos.xlsx`,
		Args: cobra.ExactArgs(1),
		RunE: a.withProfile(func(p *profile.Profile) error {
			name := cmp.Or(output, p.Name+"-template.xlsx")
			if name != "-" && !strings.EqualFold(filepath.Ext(name), ".xlsx") {
				return fmt.Errorf("a template is a workbook, so the name %q must end in .xlsx", name)
			}
			// By now it may hold someone's week of cataloguing.
			if _, err := os.Stat(a.path(name)); err == nil {
				return withHint(fmt.Errorf("%s already exists", name), "remove it, or give another name with -o")
			}
			if err := a.output(name, p.WriteWorkbook); err != nil || name == "-" {
				return err
			}
			fmt.Fprintf(a.stderr, "Wrote %s. Required columns are orange, and each header has a note.\n", name)
			return nil
		}),
	}
	command.Flags().StringVarP(&output, "output", "o", "", "the workbook's `FILE` (default PROFILE-template.xlsx)")
	return command
}

func (a *app) profileDocCommand() *cobra.Command {
	var format, output string
	command := &cobra.Command{
		Use:   "doc PROFILE",
		Short: "Write a profile's data dictionary",
		Example: `  bifolium profile doc ppc
  bifolium profile doc ppc -o guidelines.html`,
		Args: cobra.ExactArgs(1),
		RunE: a.withProfile(func(p *profile.Profile) error {
			switch {
			case format == "html" || format == "" && strings.HasPrefix(strings.ToLower(filepath.Ext(output)), ".htm"):
				return a.output(output, p.WriteHTML)
			case format == "" || format == "markdown" || format == "md":
				return a.output(output, p.WriteMarkdown)
			}
			return fmt.Errorf("--format %q: use markdown or html", format)
		}),
	}
	command.Flags().StringVar(&format, "format", "",
		"markdown or html (default: from the file's extension, or markdown)")
	command.Flags().StringVarP(&output, "output", "o", "", "write to this `FILE`")
	return command
}

func (a *app) profileImportCommand() *cobra.Command {
	var name, folder string
	var reading mapping.Options
	command := &cobra.Command{
		Use:   "import TABLE",
		Short: "Make a local profile from a DCTAP table (.csv or .xlsx)",
		Example: `  bifolium profile import our-rules.csv
  bifolium ingest --profile our-rules photos.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			name := cmp.Or(name, profile.NameOf(args[0]))
			if slices.Contains(profiles.Names(), strings.ToLower(name)) || strings.ContainsAny(name, `./\`) {
				return withHint(fmt.Errorf("a local profile cannot be called %q", name),
					"use --name to choose a name that is not a built-in profile's, and has no dot or slash")
			}
			p, err := profile.FromTable(command.Context(), a.path(args[0]), name, reading)
			if err != nil {
				return err
			}
			a.printProfileWarnings(append(p.Warnings, p.Shapes.Warnings()...))
			stem, use := filepath.Join(a.profileFolder(), name), name
			if folder != "" {
				stem, use = a.path(filepath.Join(folder, name)), filepath.Join(folder, name+".ttl")
			}
			if err := saveProfile(p, stem); err != nil {
				return err
			}
			fmt.Fprintf(a.stderr, "Wrote %s.ttl and %[1]s.yaml: %s.\nNext: bifolium ingest --profile %s FILE\n", stem, report.Plural(len(p.Fields()), "field"), use)
			return nil
		},
	}
	command.Flags().StringVar(&name, "name", "",
		"the profile's `NAME` (default: the table's file name, without its extension)")
	command.Flags().StringVarP(&folder, "output", "o", "",
		"write to this `FOLDER` instead of \"profiles\" beside the store")
	command.Flags().StringVar(&reading.Encoding, "encoding", "",
		"the table's encoding, such as windows-1251 (default: automatic)")
	command.Flags().StringVar(&reading.Sheet, "sheet", "", "the workbook's sheet, by `NAME` or number")
	return command
}

// saveProfile replaces only files that an earlier import wrote.
func saveProfile(p *profile.Profile, stem string) error {
	files := map[string][]byte{stem + ".ttl": p.Turtle(), stem + ".yaml": p.Crosswalk().Text()}
	for path := range files {
		if old, err := os.ReadFile(path); err == nil && !bytes.HasPrefix(old, []byte(strings.TrimSpace(profile.Generated))) {
			return withHint(fmt.Errorf("%s already exists, and was not made by profile import, so it is not replaced",
				path), "move it away, or choose another --name")
		}
	}
	if err := os.MkdirAll(filepath.Dir(stem), 0o777); err != nil {
		return err
	}
	for path, content := range files {
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
