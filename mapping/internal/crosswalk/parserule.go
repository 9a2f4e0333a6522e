package crosswalk

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

func newRule(field ontologies.Field) *Rule {
	return &Rule{
		Target: Target{Field: field.Name, Property: field.Property, Searchable: true},
		Kind:   field.Kind, Node: field.Node, Repeatable: field.Repeatable,
		syntax: selector.ByColumn, split: splitting{auto: true},
	}
}

// rules reads a rule or a list of them. A bare name is short for a column.
func (p *documentParser) rules(field ontologies.Field, n *node) (rules []*Rule) {
	for _, item := range n.list() {
		if !item.mapping {
			item = &node{at: item.at, mapping: true, pairs: []pair{{&node{text: "column"}, item}}}
		}
		rules = append(rules, p.rule(field, item))
	}
	return rules
}

// assignment reads a line under "columns": a header, and the fields that it goes to.
func (p *documentParser) assignment(entry pair) (rules []*Rule) {
	words := entry.value.list()
	rule := &node{at: entry.key.at, mapping: true, pairs: []pair{{&node{text: "column"}, entry.key}}}
	isPrivate := func(word *node) bool { return word.text == "private" }
	if at := slices.IndexFunc(words, isPrivate); at >= 0 {
		rule.pairs = append(rule.pairs, pair{words[at], &node{at: words[at].at, text: "true"}})
		words = slices.DeleteFunc(slices.Clone(words), isPrivate)
	}
	if len(words) == 0 || p.text(words[0]) == "" {
		p.fail(entry.key.at, `name the column's field, as in "subject" or "[description, private]", or write "ignore"`)
		return nil
	}
	for _, word := range words {
		var field ontologies.Field
		if word.text != "ignore" {
			field = p.field(word)
		}
		assigned := p.rule(field, rule)
		assigned.assigned = true
		rules = append(rules, assigned)
	}
	return rules
}

func (p *documentParser) rule(field ontologies.Field, n *node) *Rule {
	r := ruleParser{documentParser: p, Rule: newRule(field), keys: p.keyed(n,
		"column", "like", "unlike", "path", "marc", "format", "when", "unless", "parts", "join", "split", "punctuation",
		"replace", "lookup", "template", "value", "default", "take", "fallback", "language", "uri", "bounds",
		"begin", "end", "qualifier", "coordinates", "kind", "datatype", "on", "private", "searchable", "vocabulary")}
	r.Rule.schema = p.schema
	r.selection()
	r.editing()
	r.companions()
	r.destination(field)
	if r.From == nil && r.template == nil && r.parts == nil && r.otherwise == "" {
		p.fail(n.at, `the rule needs one of "column", "like", "path", "marc", "value", "template" and "default"`)
	}
	return r.Rule
}

type ruleParser struct {
	*documentParser
	*Rule
	keys map[string]*node
}

// with calls read if the rule has a key.
func (r *ruleParser) with(key string, read func(n *node)) {
	if n := r.keys[key]; n != nil {
		read(n)
	}
}

func (r *ruleParser) selection() {
	for _, syntax := range []selector.Syntax{selector.ByColumn, selector.ByPath, selector.ByMARC} {
		r.with(string(syntax), func(n *node) {
			if r.From != nil || (syntax != selector.ByColumn && r.keys["like"] != nil) {
				r.fail(n.at, `a rule can have only one of "column", "path" and "marc"; make this a second rule`)
			}
			r.syntax, r.From = syntax, r.texts(n)
			r.selectors = r.selectorList(n)
		})
	}
	r.with("like", func(n *node) {
		for _, pattern := range r.texts(n) {
			r.From, r.patterns = append(r.From, pattern), append(r.patterns, selector.NewColumn(pattern))
		}
	})
	r.with("unlike", func(n *node) {
		if r.patterns == nil {
			r.fail(n.at, `"unlike" makes exceptions to "like", which the rule does not have`)
		}
		for _, pattern := range r.texts(n) {
			r.exceptions = append(r.exceptions, selector.NewColumn(pattern))
		}
	})
	r.split.auto, r.isbd = r.syntax == selector.ByColumn, r.syntax == selector.ByMARC
	r.with("format", func(n *node) { r.Rule.schema = r.format(n) })
	r.with("when", func(n *node) { r.when = r.conditions(n) })
	r.with("unless", func(n *node) { r.unless = r.conditions(n) })
	r.with("take", func(n *node) { r.take = r.oneOf(n, "first", "last") })
	r.with("fallback", func(n *node) { r.fallback = r.boolean(n) })
}

func (r *ruleParser) selectorList(n *node) (selectors []selector.Selector) {
	for _, item := range n.list() {
		if r.text(item) == "" {
			r.fail(item.at, "name a column, a path or a MARC field here")
			continue
		}
		s, err := selector.Parse(r.syntax, item.text)
		if err != nil {
			r.fail(item.at, "%v", err)
		}
		selectors = append(selectors, s)
	}
	return selectors
}

func (r *ruleParser) conditions(n *node) (conditions []condition) {
	for _, item := range n.list() {
		if !item.mapping {
			conditions = append(conditions, condition{selectors: r.selectorList(item)})
			continue
		}
		var c condition
		keys := r.keyed(item, "select", "is", "matches")
		if n := keys["select"]; n != nil {
			c.selectors = r.selectorList(n)
		}
		if n := keys["is"]; n != nil {
			c.is = r.texts(n)
		}
		if n := keys["matches"]; n != nil {
			c.matches = r.pattern(n)
		}
		conditions = append(conditions, c)
	}
	return conditions
}

func (r *ruleParser) pattern(n *node) *regexp.Regexp {
	pattern, err := regexp.Compile(r.text(n))
	if err != nil {
		r.fail(n.at, "%v", err)
	}
	return pattern
}

func (r *ruleParser) editing() {
	r.with("parts", func(n *node) {
		for _, item := range n.list() {
			if strings.Contains(item.text, "{") {
				r.parts = append(r.parts, part{template: r.templateAt(item)})
			} else if selectors := r.selectorList(item); len(selectors) > 0 {
				r.parts = append(r.parts, part{selector: selectors[0]})
			}
		}
	})
	r.with("join", func(n *node) { r.join = new(r.text(n)) })
	r.with("split", r.splitting)
	r.with("punctuation", func(n *node) { r.isbd = r.oneOf(n, "trim", "keep") == "trim" })
	r.with("replace", r.replacing)
	r.with("lookup", func(n *node) { r.lookup = r.table(n) })
	r.with("template", func(n *node) { r.template = r.templateAt(n) })
	r.with("value", func(n *node) {
		if r.template != nil {
			r.fail(n.at, `a rule can have only one of "template" and "value"; make this a second rule`)
		}
		r.template = &template{literals: []string{r.text(n)}}
	})
	r.with("default", func(n *node) { r.otherwise = r.text(n) })
}

func (r *ruleParser) splitting(n *node) {
	switch n.text {
	case "auto":
		r.split = splitting{auto: true}
	case "none", "false", "no":
		r.split = splitting{}
	default:
		if r.split = (splitting{marks: r.texts(n)}); slices.Contains(r.split.marks, "") {
			r.fail(n.at, `split needs a separator in quotes, such as ";", or one of the words auto and none`)
		}
	}
}

func (r *ruleParser) replacing(n *node) {
	for _, item := range n.list() {
		keys := r.keyed(item, "find", "with")
		if keys["find"] == nil {
			r.fail(item.at, `a replacement needs "find", and may have "with"`)
			continue
		}
		find, with := r.pattern(keys["find"]), cmp.Or(keys["with"], &node{})
		if r.replacements = append(r.replacements, replacement{find, r.text(with)}); find != nil {
			r.checkGroups(find, with)
		}
	}
}

var groupReference = lazyregexp.New(`\$\$|\$\{([\pL\pN_]+)\}|\$([\pL\pN_]+)|\\([1-9])`)

// checkGroups refuses a reference that Go would replace with nothing, or leave as it is.
func (r *ruleParser) checkGroups(find *regexp.Regexp, with *node) {
	for _, match := range groupReference.FindAllStringSubmatch(with.text, -1) {
		name := match[1] + match[2]
		switch number, err := strconv.Atoi(name); {
		case match[3] != "" && find.NumSubexp() > 0:
			r.fail(with.at, "write ${%s} for a group, not %s", match[3], match[0])
		case name != "" && find.SubexpIndex(name) < 0 && (err != nil || number > find.NumSubexp()):
			r.fail(with.at, `"find" has no group %s; write ${1} if text follows the number, and $$ for a dollar sign`, match[0])
		}
	}
}

func (r *ruleParser) templateAt(n *node) *template {
	t, err := parseTemplate(r.syntax, r.text(n))
	if err != nil {
		r.fail(n.at, "%v", err)
	}
	return t
}

func (r *ruleParser) companions() {
	r.with("language", func(n *node) {
		if r.language = r.templateAt(n); !strings.Contains(n.text, "{") && normalise.Tag(n.text) == "" {
			r.fail(n.at, "%q is not a language; give a code such as fr, or a column in braces", n.text)
		}
	})
	r.with("uri", func(n *node) { r.uri = r.selectorList(n) })
	r.with("bounds", func(n *node) { r.bounds = r.selectorList(n) })
	r.with("begin", func(n *node) { r.begin = r.selectorList(n) })
	r.with("end", func(n *node) { r.end = r.selectorList(n) })
	r.with("qualifier", func(n *node) { r.qualifier = r.selectorList(n) })
	r.with("coordinates", func(n *node) { r.coordinates = r.selectorList(n) })
}

func (r *ruleParser) destination(field ontologies.Field) {
	for _, key := range []string{"kind", "datatype", "on"} {
		if n := r.keys[key]; n != nil && !strings.Contains(field.Name, ":") {
			r.fail(n.at, "%q is only for other properties; the field %s has its own", key, field.Name)
		}
	}
	r.with("kind", func(n *node) {
		r.Kind = ontologies.Kind(r.oneOf(n, "text", "text_or_url", "url", "integer", "decimal", "format",
			"agent", "concept", "place", "date", "language", "type", "rights"))
	})
	r.with("datatype", func(n *node) {
		var err error
		if r.Datatype, err = expand(r.text(n), r.prefixes); err != nil {
			r.fail(n.at, "%v", err)
		}
	})
	r.with("on", func(n *node) {
		r.Node = ontologies.Node(r.oneOf(n, "item", "aggregation", "file", "collection", "place"))
		if r.onShared() && !slices.Contains([]ontologies.Kind{"text", "text_or_url", "url", "integer", "decimal", "format"}, r.Kind) {
			r.fail(n.at, "a property on a %s can hold only text, a URL or a number", r.Node)
		}
	})
	r.with("private", func(n *node) {
		r.Private = r.boolean(n)
		r.Public = !r.Private
		if r.Private && r.Kind == ontologies.KindKey {
			r.fail(n.at, "%s cannot be private, because the records' public web addresses are made from it",
				field.Name)
		}
	})
	r.with("searchable", func(n *node) { r.Searchable = r.boolean(n) })
	r.with("vocabulary", func(n *node) { r.Vocabularies = r.texts(n) })
}

func (r *Rule) onShared() bool {
	return r.Node == ontologies.NodeCollection || r.Node == ontologies.NodePlace
}
