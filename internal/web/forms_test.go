package web_test

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// view is a page as a signed-in person has it before them, without scripts.
type view struct {
	answer
	site *site
	path string
}

func (s *site) arrive(a answer, path string) view {
	s.tb.Helper()
	for a.status == http.StatusSeeOther {
		path = a.header.Get("Location")
		a = s.get(path, asStaff)
	}
	return view{a, s, path}
}

// visit opens a page, and follows redirects.
func (s *site) visit(path string) view {
	s.tb.Helper()
	return s.arrive(s.get(path, asStaff), path)
}

func attribute(node *html.Node, name string) (string, bool) {
	for _, a := range node.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func textOf(node *html.Node) (text string) {
	for each := range node.Descendants() {
		if each.Type == html.TextNode {
			text += each.Data
		}
	}
	return text
}

// find returns the first element of a kind whose markup has a text.
func (v view) find(kind, text string) *html.Node {
	v.tb.Helper()
	document, err := html.Parse(strings.NewReader(v.body))
	must(v.tb, err)
	for node := range document.Descendants() {
		var markup strings.Builder
		if node.Data == kind && html.Render(&markup, node) == nil && strings.Contains(markup.String(), text) {
			return node
		}
	}
	v.tb.Fatalf("%s (%d) has no %s with %q:\n%.3000s", v.path, v.status, kind, text, v.text())
	return nil
}

// text returns what the page says, with single spaces.
func (v view) text() string {
	_, main, _ := strings.Cut(v.body, "<main")
	document, err := html.Parse(strings.NewReader("<main" + main))
	must(v.tb, err)
	return strings.Join(strings.Fields(textOf(document)), " ")
}

func (v view) reads(texts ...string) view {
	v.tb.Helper()
	for _, text := range texts {
		if !strings.Contains(v.text(), text) {
			v.tb.Errorf("%s (%d) does not say %q:\n%.2500s", v.path, v.status, text, v.text())
		}
	}
	return v
}

func (v view) resolve(address string) string {
	here, err := url.Parse(v.path)
	must(v.tb, err)
	there, err := here.Parse(address)
	must(v.tb, err)
	return there.RequestURI()
}

// follow takes the first link whose markup has a text.
func (v view) follow(text string) view {
	v.tb.Helper()
	href, _ := attribute(v.find("a", text), "href")
	return v.site.visit(v.resolve(href))
}

// press sends the form of the first button whose markup has a text, with its fields as the page has them. A change
// is NAME=VALUE, or for a file NAME@FILE=CONTENT, and must be to a field that the form has. The label of a field
// may stand for its name.
func (v view) press(button string, changes ...string) view {
	v.tb.Helper()
	pressed := v.find("button", button)
	form := pressed
	for form.Data != "form" {
		form = form.Parent
	}
	fields, names := fieldsOf(form)
	if name, named := attribute(pressed, "name"); named {
		value, _ := attribute(pressed, "value")
		fields.Add(name, value)
	}
	var files []formFile
	for _, change := range changes {
		key, value, _ := strings.Cut(change, "=")
		key, file, isFile := strings.Cut(key, "@")
		switch {
		case names[key] == "":
			v.tb.Fatalf("the form on %s has no field %q", v.path, key)
		case isFile:
			files = append(files, formFile{names[key], file, value})
		default:
			fields.Set(names[key], value)
		}
	}
	return v.submit(form, pressed, fields, files)
}

func (v view) submit(form, pressed *html.Node, fields url.Values, files []formFile) view {
	v.tb.Helper()
	either := func(name string) string {
		own, _ := attribute(pressed, "form"+name)
		usual, _ := attribute(form, name)
		return cmp.Or(own, usual)
	}
	path := v.resolve(either("action"))
	switch {
	case either("method") != "post":
		path, _, _ = strings.Cut(path, "?")
		return v.site.visit(path + "?" + fields.Encode())
	case either("enctype") == "":
		return v.site.arrive(v.site.send("POST "+path, fields.Encode(), asStaff, asForm), path)
	}
	var pairs []string
	for name, values := range fields {
		for _, value := range values {
			pairs = append(pairs, name+"="+value)
		}
	}
	return v.site.arrive(v.site.sendForm(path, files, pairs...), path)
}

// fieldsOf returns what a form would send, and the name of each of its fields by name and by label.
func fieldsOf(form *html.Node) (url.Values, map[string]string) {
	fields, names := url.Values{}, map[string]string{}
	for node := range form.Descendants() {
		name, named := attribute(node, "name")
		if !named || node.Data == "button" {
			continue
		}
		names[name] = name
		if label, labelled := attribute(node, "aria-label"); labelled && names[label] == "" {
			names[label] = name
		}
		if value, isSent := valueOf(node); isSent {
			fields.Add(name, value)
		}
	}
	return fields, names
}

func valueOf(control *html.Node) (value string, isSent bool) {
	kind, _ := attribute(control, "type")
	value, _ = attribute(control, "value")
	switch {
	case control.Data == "textarea":
		return strings.ReplaceAll(textOf(control), "\n", "\r\n"), true
	case control.Data == "select":
		options := slices.DeleteFunc(slices.Collect(control.Descendants()), func(node *html.Node) bool { return node.Data != "option" })
		chosen := slices.IndexFunc(options, func(option *html.Node) bool {
			_, isSelected := attribute(option, "selected")
			return isSelected
		})
		return attribute(options[max(chosen, 0)], "value")
	case kind == "checkbox" || kind == "radio":
		_, isChecked := attribute(control, "checked")
		return cmp.Or(value, "on"), isChecked
	}
	return value, kind != "file"
}

// confirm goes ahead from a preview.
func (v view) confirm() view {
	v.tb.Helper()
	return v.reads("nothing has changed yet").press(`id="confirm"`)
}

// add checks a file on the page Add.
func (s *site) add(name, text string) view {
	s.tb.Helper()
	return s.visit("/add").press("Check the file", "file@"+name+"="+text)
}

func (v view) store(changes ...string) view {
	v.tb.Helper()
	return v.press("Store the records", changes...)
}
