package shapes

type component struct{}

func (c *compiler) declareComponents()       {}
func (c *compiler) addComponentTests(*shape) {}

func sparqlTest(a argument) *test {
	a.fault(a.in, "sh:sparql is not supported")
	return nil
}
