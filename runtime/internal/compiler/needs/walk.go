package needs

import (
	"reflect"

	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// eachExpr visits every expression of a program. It goes by reflection, so that it also finds those in a field that
// is added to the plan later: one that it missed would break an app in production only.
func eachExpr(p *plan.Program, visit func(*plan.Expr)) {
	var walk func(reflect.Value)
	walk = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			walk(v.Elem())
		case reflect.Slice, reflect.Array:
			for i := range v.Len() {
				walk(v.Index(i))
			}
		case reflect.Struct:
			if v.Type() == reflect.TypeFor[plan.Expr]() {
				visit(v.Addr().Interface().(*plan.Expr))
			}
			for i := range v.NumField() {
				walk(v.Field(i))
			}
		default:
		}
	}
	walk(reflect.ValueOf(p))
}
