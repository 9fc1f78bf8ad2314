//go:build js && wasm

package dom

import (
	"strings"

	"github.com/hack-pad/safejs"

	"github.com/rowan-ui/rowan/internal/patch"
)

// calls makes safejs calls and keeps the first error. A call that fails gives undefined.
type calls struct {
	err error
}

func (c *calls) check(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *calls) result(v safejs.Value, err error) safejs.Value {
	if err != nil {
		c.check(err)
		return safejs.Undefined()
	}
	return v
}

func (c *calls) get(v safejs.Value, name string) safejs.Value { return c.result(v.Get(name)) }

func (c *calls) set(v safejs.Value, name string, x any) { c.check(v.Set(name, keepBOM(x))) }

func (c *calls) call(v safejs.Value, method string, args ...any) safejs.Value {
	keepBOM(args)
	return c.result(v.Call(method, args...))
}

// keepBOM doubles a U+FEFF at the start of a string, because wasm_exec.js drops one. It changes a list in place.
func keepBOM(arg any) any {
	const mark = "\uFEFF"
	switch x := arg.(type) {
	case string:
		if strings.HasPrefix(x, mark) {
			return mark + x
		}
	case []any:
		for i := range x {
			x[i] = keepBOM(x[i])
		}
	}
	return arg
}

func (c *calls) construct(class string, args ...any) safejs.Value {
	return c.result(c.get(safejs.Global(), class).New(args...))
}

func (c *calls) number(v safejs.Value) float64 {
	n, err := v.Float()
	c.check(err)
	return n
}

func (c *calls) text(v safejs.Value) string {
	text, err := v.String()
	c.check(err)
	return text
}

// toScript gives v as an argument for a call.
func (c *calls) toScript(v patch.Value) any {
	switch v.Kind {
	case patch.BoolValue:
		return v.IsTrue()
	case patch.NumberValue:
		return v.Number
	case patch.DateValue:
		return c.construct("Date", v.Number)
	case patch.TextValue:
		return v.Text
	case patch.BigIntValue:
		return c.call(safejs.Global(), "BigInt", v.Text)
	}
	return nil
}

// fromScript reads null, a bool, a number, a string or a Date.
func (c *calls) fromScript(v safejs.Value) patch.Value {
	switch v.Type() {
	case safejs.TypeBoolean:
		b, err := v.Bool()
		c.check(err)
		return patch.OfBool(b)
	case safejs.TypeNumber:
		return patch.OfNumber(c.number(v))
	case safejs.TypeString:
		return patch.OfText(c.text(v))
	case safejs.TypeObject:
		return patch.Value{Kind: patch.DateValue, Number: c.number(c.call(v, "getTime"))}
	}
	return patch.Value{}
}
