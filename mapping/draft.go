package mapping

import (
	"fmt"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// Draft returns a crosswalk to edit, which maps records of a format just as the
// default does. For records that are rows, it gives each of the columns its field, and
// names the plan's id; for any other format it is the whole built-in crosswalk. Either
// way it ends with its "fields".
func Draft(format string, columns []string, plan Plan) ([]byte, error) {
	program, known := defaultPrograms()[record.Schema(format)]
	if !known {
		return nil, fmt.Errorf("there is no format %q", format)
	}
	if record.Schema(format).Base() != record.Sheet {
		return builtIn.ReadFile("crosswalks/" + format + ".yaml")
	}
	id := plan.IDs[format]
	if id == IDFromContent {
		id = ""
	}
	return []byte("format: " + format + "\nextends: none\n" + program().Draft(columns, id)), nil
}
