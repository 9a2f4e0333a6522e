// Command gen derives the MARC-8 table from the Library of Congress's code
// tables, as Perl's MARC::Charset holds them (Debian's libmarc-charset-perl).
//
//	go run ./gen OUTPUT
package main

import (
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const heading = `# The Library of Congress's MARC-8 code tables, read from MARC::Charset.
# Written by "go generate"; do not edit.
# Each line has, in hexadecimal, a set's final character, a code and its Unicode character; then + if it combines.
`

const script = `
use MARC::Charset::Table;
my $table = MARC::Charset::Table->new;
for my $key (grep { /:/ } keys %{$table->db}) {
	my $code = $table->get_code($key);
	print join(" ", $code->charset, $code->marc, $code->ucs || $code->alt, $code->is_combining ? "+" : ()), "\n";
}`

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gen OUTPUT")
	}
	perl := exec.Command("perl", "-e", script)
	perl.Stderr = os.Stderr
	table, err := perl.Output()
	if err != nil {
		log.Fatal(err)
	}
	lines := slices.Compact(slices.Sorted(strings.Lines(string(table))))
	if err := os.WriteFile(os.Args[1], []byte(heading+strings.Join(lines, "")), 0o644); err != nil {
		log.Fatal(err)
	}
}
