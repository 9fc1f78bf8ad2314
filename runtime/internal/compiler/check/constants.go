package check

// Some built-in functions take a string in a small language of its own. Where that is a constant, it is checked here.

import (
	"errors"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/diag"
	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

func (e *Expr) isKnown() bool { return e.isConstant() && !e.Optional }

func (x *context) checkConstants(call *syntax.Expr, args []*Expr) {
	if len(args) < 2 || !args[1].isKnown() || args[1].Type != value.String {
		return
	}
	switch given, at := args[1].Value.Text, call.Args[1].Span; call.Name.Text {
	case "matches", "extract", "replace_matches":
		if re := x.checkPattern(given, at); re != nil && len(args) > 2 && args[2].isKnown() {
			x.checkGroups(re, call, args[2].Value)
		}
	case "format_time", "parse_time":
		x.checkLayout(given, at)
	case "format_date":
		x.checkDateStyle(given, at)
	case "format_money":
		if !library.IsCurrency(given) {
			x.errorf(at, "%q is not the code of a currency", given).Hintf(`give its three letters, such as "EUR" or "USD"; the locale chooses the symbol`)
		}
	}
}

func (x *context) checkPattern(pattern string, at diag.Span) *regexp.Regexp {
	if len(pattern) > library.MaxPattern {
		x.errorf(at, "this pattern is longer than %d bytes", library.MaxPattern).Hintf("for one of many words, keep them in a relation")
		return nil
	}
	re, err := regexp.Compile(pattern)
	var fault *resyntax.Error
	switch {
	case errors.As(err, &fault):
		x.errorf(at, "this pattern has an error: %s: %s", fault.Code, fault.Expr).Hint = patternHint(fault)
	case strings.Contains(pattern, "\b"):
		x.warnf(at, `in quotes, \b is the backspace character`).Hintf("for the edge of a word, write the pattern in `backquotes`")
	case slashedPattern.MatchString(pattern):
		x.warnf(at, "the slashes around this pattern are part of it").Hintf("leave them out; a flag goes first, as in (?i)")
	}
	return re
}

// slashedPattern fits JavaScript's /^…$/ and /…/i, but no path such as /api/.
var slashedPattern = regexp.MustCompile(`^/(\^.*/[gimsu]*|.*\$/[gimsu]*|.+/(gi|ig|g|i))$`)

func patternHint(fault *resyntax.Error) string {
	switch text := fault.Expr; {
	case strings.HasPrefix(text, "(?=") || strings.HasPrefix(text, "(?!") || strings.HasPrefix(text, "(?<=") || strings.HasPrefix(text, "(?<!"):
		return "patterns run in linear time, so they cannot look ahead or behind: join several matches(…) with && and !"
	case fault.Code == resyntax.ErrInvalidEscape && len(text) == 2 && '1' <= text[1] && text[1] <= '9':
		return "patterns run in linear time, so they cannot refer back to a group: extract the parts and compare them"
	case fault.Code == resyntax.ErrMissingRepeatArgument:
		return `* and + repeat what stands before them: write .* for any text, and \* or \+ for the character`
	}
	return "patterns have the syntax of Go's regexp; in `backquotes`, a backslash makes any punctuation stand for itself"
}

// groupReference fits what regexp's Expand replaces.
var groupReference = regexp.MustCompile(`\$\$|\$([\pL\d_]+)|\$\{([\pL\d_]+)\}`)

// checkGroups checks that the groups which a call's third argument names are in its pattern.
func (x *context) checkGroups(re *regexp.Regexp, call *syntax.Expr, third value.Value) {
	names := []string{strings.Trim(third.String(), `"`)}
	if call.Name.Text == "replace_matches" {
		names = nil
		for _, reference := range groupReference.FindAllStringSubmatch(third.Text, -1) {
			if reference[0] != "$$" {
				names = append(names, reference[1]+reference[2])
			}
		}
	}
	for _, name := range names {
		number, err := strconv.Atoi(name)
		byNumber := err == nil && (third.Type == value.Int || call.Name.Text == "replace_matches")
		if byNumber && 0 <= number && number <= re.NumSubexp() || re.SubexpIndex(name) >= 0 {
			continue
		}
		d := x.errorf(call.Args[2].Span, "the pattern has no group %s", name)
		if letters := strings.TrimLeft(name, "0123456789"); letters != name && letters != "" {
			d.Hintf("to put text right after a group, write `${%s}%s`, in backquotes", strings.TrimSuffix(name, letters), letters)
		} else if !d.Suggest(name, re.SubexpNames()) {
			d.Hintf("it has %s in parentheses; one is named by writing (?P<name>…)", counted(re.NumSubexp(), "group"))
		}
	}
}

func (x *context) checkDateStyle(style string, at diag.Span) {
	if slices.Contains(library.DateStyles, style) {
		return
	}
	d := x.errorf(at, "format_date has no style %q", style)
	if layout := goLayout(style); layout != style || strings.Contains(style, "06") {
		d.Hintf(`the locale chooses the layout, as in format_date(t, "short"); for a fixed one, write format_time(t, %q)`, layout)
	} else if !d.Suggest(style, library.DateStyles) {
		d.Hintf("the styles are %s", strings.Join(library.DateStyles, ", "))
	}
}

func (x *context) checkLayout(layout string, at diag.Span) {
	if meant := goLayout(layout); meant != layout {
		x.warnf(at, "a layout shows how 2 January 2006, 15:04:05 is written, so these letters stand only for themselves").Hintf("write %q", meant)
	}
}

var (
	// foreignLayout fits the sure signs of a layout of Java, Moment, Excel or strftime.
	foreignLayout = regexp.MustCompile(`\b(YY|yy|DD\b|dd\b|MM|HH|hh:)|%[YdmHb]`)
	foreignParts  = strings.NewReplacer(strings.Fields(`
		YYYY 2006  yyyy 2006  YY 06  yy 06  MMMM January  MMM Jan  MM 01  dddd Monday  ddd Mon  EEEE Monday  EEE Mon
		DD 02  dd 02  HH 15  hh 03  :mm :04  :MM :04  mm 01  ss 05  :SS :05  .SSS .000
		%Y 2006  %y 06  %m 01  %d 02  %e 2  %B January  %b Jan  %A Monday  %a Mon  %H 15  %I 03  %M 04  %S 05  %p PM  %z -0700`)...)
	loneLetter = regexp.MustCompile(`\b[DdMHhAa]\b`)
)

// goLayout translates a layout from another language's notation, and gives any other text as it is.
func goLayout(layout string) string {
	if !foreignLayout.MatchString(layout) || strings.Contains(layout, "2006") {
		return layout
	}
	lone := strings.NewReplacer("D", "2", "d", "2", "M", "1", "H", "15", "h", "3", "A", "PM", "a", "pm")
	return loneLetter.ReplaceAllStringFunc(foreignParts.Replace(strings.ReplaceAll(layout, "'T'", "T")), lone.Replace)
}
