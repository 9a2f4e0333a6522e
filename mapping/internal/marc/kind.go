package marc

import "github.com/bifolium/bifolium/mapping/internal/record"

// Misplaced returns the reason to refuse a record that is in one of MARC 21's other
// formats, by leader/06. One that has a title is taken to have a wrong leader.
func Misplaced(root *record.Node) (problem record.Problem, found bool) {
	const typeOfRecord = 6
	leader := root.ChildText(record.Leader)
	if len(leader) <= typeOfRecord || root.Child("245") != nil {
		return problem, false
	}
	switch leader[typeOfRecord] {
	case 'u', 'v', 'x', 'y':
		problem.Value = "holdings"
	case 'z':
		problem.Value = "authority"
	case 'w':
		problem.Value = "classification"
	default:
		return problem, false
	}
	problem.Rule = "marc-not-bibliographic"
	problem.Message = "The leader says that this is a holdings, authority or classification record, " +
		"not a bibliographic record."
	problem.Advice = "Export only the bibliographic records."
	if number := root.ChildText("001"); number != "" {
		problem.Value += " record " + number
	}
	return problem, true
}
