package view

// The live value and checked of form controls. They are written last, when a control has its type, its bounds and its
// options, and the page writes them only if they differ, which keeps the caret where it is.

import (
	"strconv"
	"strings"
	"time"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// typedText is what the visitor has just put in a bound control.
type typedText struct {
	node patch.Node
	text string
	over bool // its handlers have run; after the next patch, a change of the value comes from elsewhere
}

func isControl(tag string) bool { return tag == "input" || tag == "textarea" || tag == "select" }

func isControlState(name string) bool { return name == "value" || name == "checked" }

// isLive reports whether an attribute stands for a property. A custom element gets both.
func isLive(tag, name string) bool {
	return isControlState(name) && (isControl(tag) || strings.Contains(tag, "-"))
}

// isFirstState reports whether an attribute only says how a bool property starts, so that a hole must set both.
func isFirstState(tag, name string) bool {
	return tag == "option" && name == "selected" || (tag == "video" || tag == "audio") && name == "muted"
}

// boundsValue reports whether an attribute makes a slider round or clamp its value.
func boundsValue(name string) bool { return name == "min" || name == "max" || name == "step" }

func (v *View) checkControl(s site) {
	if n := len(v.controls); n == 0 || v.controls[n-1] != s {
		v.controls = append(v.controls, s)
	}
}

func (v *View) writeControls() {
	for _, s := range v.controls {
		if v.is(s.copy, built) {
			v.gather(s)
			v.writeControl(s, "value")
			v.writeControl(s, "checked")
		}
	}
	v.controls = v.controls[:0]
	if v.typed.over {
		v.typed = typedText{}
	}
}

// controlState gives the gathered hole that decides value or checked.
func (v *View) controlState(name string) *setting {
	for _, kind := range [...]plan.HoleKind{plan.BindHole, plan.PropertyHole, plan.AttributeHole} {
		if s := v.winner(kind, name); s != nil && s.hole != nil {
			return s
		}
	}
	return nil
}

func (v *View) writeControl(s site, name string) {
	state, node := v.controlState(name), v.node(s)
	switch {
	case state == nil:
	case !isControl(v.tagOf(s)):
		v.out.Property(node, name, toScript(state.value))
	case state.kind == plan.BindHole && name == "value" && v.inputType() == "radio":
		v.writeRadio(node, state.value)
	case state.kind == plan.BindHole && name == "value" && v.leavesTypedText(node, state.value):
	default:
		v.out.Property(node, name, v.controlValue(name, state.value))
	}
}

// writeRadio checks a radio button with bind:value when its own value is the bound one.
func (v *View) writeRadio(node patch.Node, bound value.Value) {
	own := patch.OfText("on")
	if s := v.winner(plan.AttributeHole, "value"); s != nil {
		own = v.controlValue("value", s.value)
		v.out.Property(node, "value", own)
	}
	v.out.Property(node, "checked", patch.OfBool(!bound.IsAbsent() && own == v.controlValue("value", bound)))
}

// leavesTypedText reports whether the text just typed is a spelling of the bound value, or on its way to being one.
func (v *View) leavesTypedText(node patch.Node, bound value.Value) bool {
	if node != v.typed.node || bound.Type == value.String {
		return false
	}
	typed := v.parseControl(bound.Type, v.typed.text)
	return typed.IsAbsent() || typed == bound
}

func (v *View) controlValue(name string, shown value.Value) patch.Value {
	switch {
	case name == "checked":
		return patch.OfBool(shown.Bool() || shown.Type != value.Bool && !shown.IsAbsent())
	case shown.IsAbsent() || shown.Type == value.String:
		return patch.OfText(shown.Text)
	case shown.Type == value.Time:
		return patch.OfText(spellTime(v.textOf(shown), v.inputType()))
	}
	return patch.OfText(v.textOf(shown))
}

func (v *View) textOf(shown value.Value) string {
	v.text = library.AppendText(v.text[:0], v.env, shown)
	return string(v.text)
}

// inputType gives the type attribute of the gathered element.
func (v *View) inputType() string {
	if s := v.winner(plan.AttributeHole, "type"); s != nil {
		return strings.ToLower(s.value.Text)
	}
	return ""
}

// spellTime turns "2006-01-02 15:04:05" into the form that an input of that type holds.
func spellTime(local, inputType string) string {
	date, clock, _ := strings.Cut(local, " ")
	clock = strings.TrimSuffix(clock, ":00")
	switch inputType {
	case "date":
		return date
	case "month":
		return date[:len(date)-len("-02")]
	case "time":
		return clock
	case "datetime-local":
		return date + "T" + clock
	case "week":
		day, _ := time.Parse(time.DateOnly, date)
		year, week := day.ISOWeek()
		return strconv.Itoa(year) + "-W" + strconv.Itoa(100 + week)[1:]
	}
	return local
}

// parseControl converts the text of the gathered element.
func (v *View) parseControl(t value.Type, text string) value.Value {
	if t == value.Time {
		switch v.inputType() {
		case "time":
			text = v.boundDate() + " " + text
		case "week":
			text = mondayOf(text)
		}
	}
	return library.Parse(v.env, t, text)
}

// boundDate gives the day that a time of day typed into the gathered element lies on.
func (v *View) boundDate() string {
	if s := v.controlState("value"); s != nil && s.value.Type == value.Time && !s.value.IsAbsent() {
		return spellTime(v.textOf(s.value), "date")
	}
	return "1970-01-01"
}

// mondayOf gives the date on which a week such as "2026-W05" starts.
func mondayOf(week string) string {
	yearText, weekText, _ := strings.Cut(week, "-W")
	year, yearErr := strconv.Atoi(yearText)
	number, weekErr := strconv.Atoi(weekText)
	if yearErr != nil || weekErr != nil {
		return ""
	}
	inFirstWeek := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	sinceMonday := (int(inFirstWeek.Weekday()) + 6) % 7
	return inFirstWeek.AddDate(0, 0, 7*(number-1)-sinceMonday).Format(time.DateOnly)
}

// reassert makes the next patch undo an edit that the control's own handlers did not take over.
func (v *View) reassert(s site, event string, hearsChange bool) {
	if !v.is(s.copy, built) {
		return
	}
	v.gather(s)
	kind := v.inputType()
	// A choice fires input and then change, and the handler of the second must still see it.
	if event == "input" && hearsChange && (kind == "checkbox" || kind == "radio" || v.tagOf(s) == "select") {
		return
	}
	v.checkControl(s)
	if checked := v.controlState("checked"); kind == "radio" && (checked == nil || !checked.value.Bool()) {
		v.checkRadios()
	}
}

// checkRadios finds the button that the browser unchecked, without an event, when another was picked.
func (v *View) checkRadios() {
	for i := range v.program.Blocks {
		b := &v.blocks[i]
		for m := range b.Markup {
			if kind, _ := attribute(&b.Markup[m], "type"); kind != "radio" || !b.defined {
				continue
			}
			table := v.engine.Table(b.Copies)
			for row := range table.All() {
				v.checkControl(site{copyOf(table.Row(row)), int32(m)})
			}
		}
	}
}
