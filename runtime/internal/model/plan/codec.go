package plan

import (
	"encoding/binary"
	"errors"
	"reflect"
)

// A plan is encoded by walking its fields in order, with varints for numbers and lengths. It is read only by a
// binary built from the same source, so the format has no compatibility to keep; the header catches a mismatch.
const header = "rowan plan 1\n"

var errCorrupt = errors.New("the compiled program is damaged, or was built by another version of Rowan")

// Encode returns p as bytes. Equal programs give equal bytes.
func (p *Program) Encode() []byte {
	e := encoder{data: []byte(header), strings: map[string]int{}}
	e.encode(reflect.ValueOf(p).Elem())
	return e.data
}

type encoder struct {
	data    []byte
	strings map[string]int
}

func (e *encoder) encode(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			e.encode(v.Field(i))
		}
	case kind == reflect.Slice:
		e.number(int64(v.Len()))
		for i := range v.Len() {
			e.encode(v.Index(i))
		}
	case kind == reflect.String:
		e.text(v.String())
	case kind == reflect.Bool && v.Bool():
		e.number(1)
	case kind == reflect.Bool:
		e.number(0)
	case v.CanInt():
		e.number(v.Int())
	default:
		e.number(int64(v.Uint()))
	}
}

func (e *encoder) number(n int64) { e.data = binary.AppendVarint(e.data, n) }

// text writes a new string as its length and bytes, and a repeated one as a negative reference.
func (e *encoder) text(s string) {
	if earlier, ok := e.strings[s]; ok {
		e.number(int64(-1 - earlier))
		return
	}
	e.strings[s] = len(e.strings)
	e.number(int64(len(s)))
	e.data = append(e.data, s...)
}

// Decode reads what Encode wrote.
func Decode(data []byte) (*Program, error) {
	if len(data) < len(header) || string(data[:len(header)]) != header {
		return nil, errCorrupt
	}
	p := new(Program)
	d := decoder{data: data[len(header):]}
	d.decode(reflect.ValueOf(p).Elem())
	if d.failed || len(d.data) > 0 {
		return nil, errCorrupt
	}
	return p, nil
}

type decoder struct {
	data    []byte
	strings []string
	failed  bool
}

func (d *decoder) decode(v reflect.Value) {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			d.decode(v.Field(i))
		}
		return
	}
	switch kind, n := v.Kind(), d.number(); {
	case kind == reflect.Slice:
		length := d.length(n)
		v.Grow(length)
		v.SetLen(length)
		for i := 0; i < length && !d.failed; i++ {
			d.decode(v.Index(i))
		}
	case kind == reflect.String:
		v.SetString(d.text(n))
	case kind == reflect.Bool:
		v.SetBool(n != 0)
	case v.CanInt():
		v.SetInt(n)
	default:
		v.SetUint(uint64(n))
	}
}

func (d *decoder) number() int64 {
	n, size := binary.Varint(d.data)
	if size <= 0 {
		d.failed = true
		return 0
	}
	d.data = d.data[size:]
	return n
}

// length checks a count of items that each take at least a byte.
func (d *decoder) length(n int64) int {
	if n < 0 || n > int64(len(d.data)) {
		d.failed = true
		return 0
	}
	return int(n)
}

func (d *decoder) text(n int64) string {
	if n < 0 && -1-n < int64(len(d.strings)) {
		return d.strings[-1-n]
	}
	length := d.length(n)
	s := string(d.data[:length])
	d.data, d.strings = d.data[length:], append(d.strings, s)
	return s
}
