package crosswalk

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/ontologies"
)

// RuleFor returns a rule that takes nothing from a record, for values that a person
// gives a field. If a crosswalk in the chain declares the field, the rule has the same
// kind, node and datatype.
func RuleFor(name string, private bool, chain []*Document) (*Rule, error) {
	field, err := resolveField(name, ontologies.Prefixes())
	if strings.Contains(name, ":") && (err != nil || strings.Contains(field.Name, ":")) {
		if declared := declaredRule(name, field.Property, chain); declared != nil {
			rule := newRule(ontologies.Field{
				Name: declared.Field, Property: declared.Property,
				Node: declared.Node, Kind: declared.Kind, Repeatable: declared.Repeatable,
			})
			rule.Datatype, rule.Private = declared.Datatype, private
			return rule, nil
		}
	}
	if err != nil {
		return nil, err
	}
	if field.Kind == ontologies.KindKey {
		return nil, fmt.Errorf("the field %s controls how a record is stored, "+
			"so you can change it only in the source's original file", name)
	}
	rule := newRule(field)
	rule.Private = private
	return rule, nil
}

func declaredRule(name, property string, chain []*Document) *Rule {
	for _, document := range chain {
		for _, rule := range document.Rules {
			if rule.Field == name || property != "" && rule.Property == property {
				return rule
			}
		}
	}
	return nil
}
