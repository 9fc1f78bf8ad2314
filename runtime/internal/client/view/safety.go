package view

// Data is always text. These rules refuse the names and values by which it would become markup or script.

import (
	"strconv"
	"strings"
	"unicode"
)

// attributeRule says how an attribute treats data.
type attributeRule uint8

const (
	plainAttribute attributeRule = iota
	booleanAttribute
	invalidAttribute
	scriptAttribute
	targetAttribute // names the attribute that an SVG animation sets
	urlAttribute
	urlListAttribute  // an SVG animation's values, which may be meant for an href
	documentAttribute // a URL whose content becomes a page
)

const (
	booleanAttributes = " allowfullscreen async autofocus autoplay checked controls default defer disabled" +
		" disablepictureinpicture disableremoteplayback formnovalidate hidden inert ismap itemscope loop multiple muted" +
		" nomodule novalidate open playsinline readonly required reversed selected "
	urlAttributes       = " action background cite codebase data formaction href ping poster src xlink:href "
	animationTags       = " animate animatemotion animatetransform set "
	animationAttributes = " by from to values "
	embeddingTags       = " embed frame iframe object "
	markupProperties    = " innerhtml outerhtml srcdoc "
	// A base element would decide where the page's scripts come from.
	refusedTags = " base script style "
)

// among reports whether word is in a list that has a space on both sides of each.
func among(list, word string) bool {
	for at := 0; word != ""; at++ {
		found := strings.Index(list[at:], word)
		if found < 0 {
			break
		}
		if at += found; at > 0 && list[at-1] == ' ' && strings.HasPrefix(list[at+len(word):], " ") {
			return true
		}
	}
	return false
}

func isURLAttribute(name string) bool { return among(urlAttributes, name) }

// ruleFor gives the rule for an attribute of an element, whose tag is in lower case.
func ruleFor(tag, name string) attributeRule {
	if !isName(name, "_:") {
		return invalidAttribute
	}
	switch name = strings.ToLower(name); {
	case strings.HasPrefix(name, "on") || name == "srcdoc":
		return scriptAttribute
	case among(booleanAttributes, name):
		return booleanAttribute
	case isURLAttribute(name) && among(embeddingTags, tag):
		return documentAttribute
	case isURLAttribute(name):
		return urlAttribute
	case name == "attributename":
		return targetAttribute
	case among(animationTags, tag) && among(animationAttributes, name):
		return urlListAttribute
	}
	return plainAttribute
}

// refuse says why data may not give the attribute this text. It is empty if it may.
func (rule attributeRule) refuse(name, text string) string {
	switch rule {
	case invalidAttribute:
		return "refused the attribute " + quote(name) + ": it is not a valid name"
	case scriptAttribute:
		return "refused the attribute " + quote(name) + ": data never becomes script or markup"
	case targetAttribute:
		if ruleFor("", strings.TrimSpace(text)) == scriptAttribute {
			return "refused to animate " + quote(text) + ": data never becomes script"
		}
	case urlAttribute, documentAttribute:
		return refuseURL(name, text, rule == documentAttribute)
	case urlListAttribute:
		for url := range strings.SplitSeq(text, ";") {
			if problem := refuseURL(name, url, false); problem != "" {
				return problem
			}
		}
	}
	return ""
}

func refuseURL(name, url string, embedded bool) string {
	for _, scheme := range [...]string{"javascript:", "vbscript:", "data:"} {
		if hasScheme(url, scheme) && (embedded || scheme != "data:") {
			return "refused a " + scheme + " URL in " + name + ": data never becomes script or markup"
		}
	}
	return ""
}

// hasScheme reads url as a browser does: in any case, and skipping leading controls and spaces, and any tab or line end.
func hasScheme(url, scheme string) bool {
	matched := 0
	for i := 0; i < len(url) && matched < len(scheme); i++ {
		switch c := url[i]; {
		case c == '\t' || c == '\n' || c == '\r' || c <= ' ' && matched == 0:
		case c == scheme[matched] || 'A' <= c && c <= 'Z' && c+'a'-'A' == scheme[matched]:
			matched++
		default:
			return false
		}
	}
	return matched == len(scheme)
}

func refuseProperty(tag, name, text string) string {
	switch lower := strings.ToLower(name); {
	case among(markupProperties, lower):
		return "refused the property " + name + ": data never becomes markup"
	case lower == "protocol":
		return refuseURL(name, text+":", true)
	case isURLAttribute(lower):
		return refuseURL(name, text, among(embeddingTags, tag))
	}
	return ""
}

func refuseTag(tag string) string {
	switch {
	case !isName(tag, "") || tag[0] > unicode.MaxASCII:
		return "refused the tag " + quote(tag) + ": it is not a valid name"
	case among(refusedTags, strings.ToLower(tag)):
		return "refused a " + strings.ToLower(tag) + " element: data never becomes script or markup"
	}
	return ""
}

// isName reports whether name starts with a letter or one of extra, and goes on with those, digits, "-", "." and "_".
func isName(name, extra string) bool {
	for i, r := range name {
		starts := unicode.IsLetter(r) || strings.ContainsRune(extra, r)
		if !starts && (i == 0 || !strings.ContainsRune("0123456789-._", r)) {
			return false
		}
	}
	return name != ""
}

// quote spells data for a message, cut short if it is long.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(text[:longest]) + "…"
	}
	return strconv.Quote(text)
}
