package headless

// The constraints that HTML puts on the value of a control.

import (
	"cmp"
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rowan-ui/rowan/internal/patch"
)

var emailAddress = regexp.MustCompile(`^[\w.!#$%&'*+/=?^{|}~` + "`" + `-]+@(?i:[a-z\d]([a-z\d-]*[a-z\d])?(\.[a-z\d]([a-z\d-]*[a-z\d])?)*)$`)

// Invalid says why a control keeps its form from being submitted: the message of its use:invalid, or the name of the
// attribute that its value does not satisfy. It gives "" for a valid one.
func (d *Document) Invalid(n *Node) string {
	kind := strings.ToLower(n.attribute("type"))
	if n.isDisabled() || n.has("readonly") || slices.Contains([]string{"hidden", "button", "reset"}, kind) {
		return ""
	}
	if message := d.customMessage(n); message != "" {
		return message
	}
	_, isUnconverted := n.properties[patch.Unconverted]
	switch {
	case n.has("required") && d.isMissing(n):
		return "required"
	case isUnconverted:
		return "bind:value"
	case n.Value() == "" || n.isChoice() || n.Tag == "select" || n.Tag == "button" || kind == "range":
		return ""
	case kind == "number":
		return n.numberFault()
	case slices.Contains([]string{"date", "datetime-local", "month", "time", "week"}, kind):
		return n.timeFault()
	}
	return n.textFault(kind)
}

func (d *Document) customMessage(n *Node) string {
	for _, action := range d.actions {
		if action.Name == "invalid" && action.Element == n && len(action.Args) > 0 {
			return action.Args[0].Text
		}
	}
	return ""
}

func (d *Document) isMissing(n *Node) bool {
	switch {
	case n.attribute("type") == "radio":
		return !slices.ContainsFunc(d.radioGroup(n), (*Node).Checked)
	case n.isChoice():
		return !n.Checked()
	case n.Tag == "select" && n.has("multiple"):
		return len(n.picked()) == 0
	}
	return n.Value() == ""
}

func (n *Node) number(attribute string) (float64, bool) {
	f, err := strconv.ParseFloat(n.attribute(attribute), 64)
	return f, err == nil
}

func (n *Node) numberFault() string {
	f, err := strconv.ParseFloat(n.Value(), 64)
	if err != nil {
		return "type"
	}
	base, hasMin := n.number("min")
	if hasMin && f < base {
		return "min"
	}
	if most, hasMax := n.number("max"); hasMax && f > most {
		return "max"
	}
	if !hasMin {
		base, _ = n.number("value")
	}
	step, _ := n.number("step")
	// Browsers allow for the error of binary fractions, so that 0.3 is three steps of 0.1.
	steps := (f - base) / cmp.Or(max(step, 0), 1)
	if !strings.EqualFold(n.attribute("step"), "any") && math.Abs(steps-math.Round(steps)) > 1e-7 {
		return "step"
	}
	return ""
}

// timeFault compares text, since each kind of date and time is written so that it sorts.
func (n *Node) timeFault() string {
	text, least, most := n.Value(), n.attribute("min"), n.attribute("max")
	isEarly, isLate := text < least, most != "" && text > most
	wrapsMidnight := n.attribute("type") == "time" && most != "" && most < least
	switch {
	case wrapsMidnight && (!isEarly || !isLate):
		return ""
	case isEarly:
		return "min"
	case isLate:
		return "max"
	}
	return ""
}

func (n *Node) textFault(kind string) string {
	values := []string{n.Value()}
	if kind == "email" && n.has("multiple") {
		values = strings.Split(n.Value(), ",")
	}
	for _, text := range values {
		if kind == "email" || kind == "url" {
			text = strings.TrimSpace(text)
		}
		switch {
		case kind == "email" && !emailAddress.MatchString(text), kind == "url" && !isAbsoluteURL(text):
			return "type"
		case n.Tag == "input" && n.has("pattern") && !fitsPattern(n.attribute("pattern"), text):
			return "pattern"
		}
	}
	return n.lengthFault()
}

func isAbsoluteURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && parsed.IsAbs() && (parsed.Host != "" || !strings.HasPrefix(parsed.Scheme, "http"))
}

// fitsPattern ignores a pattern that Go cannot read, such as one with a lookahead.
func fitsPattern(pattern, text string) bool {
	fits, err := regexp.MatchString("^(?:"+pattern+")$", text)
	return fits || err != nil
}

// lengthFault is for typed text alone: a browser does not hold the length of the app's own text against it.
func (n *Node) lengthFault() string {
	length := float64(len(utf16.Encode([]rune(n.Value()))))
	if least, ok := n.number("minlength"); ok && n.edited && length < least {
		return "minlength"
	}
	if most, ok := n.number("maxlength"); ok && n.edited && length > most {
		return "maxlength"
	}
	return ""
}
