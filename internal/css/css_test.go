package css_test

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/css"
)

func TestIsConfined(t *testing.T) {
	for want, texts := range map[bool][]string{
		true: {
			"", "color: red !important", "width: calc((1px + 2%) * 3)", `content: "a;b\"{"`, "grid-area: [a] 1fr /* ; */",
			"background: url(data:image/png;base64,AA/*==)", `background: URL( 'a);b' ), url(a[1].png)`, `font-family: "O'Neil"`,
		},
		false: {
			"color: red; top: 0", "color: red;", "color: rgb(1", `content: "a`, "color: red /*", `color: red\`, "color: red } a {",
			"content: \"a\n; top: 0; --a: \"", `background: url(a"); top: 0; --a: (")`, `background: u\72l(a"); top: 0; --a: (")`,
			"background: url(a); top: 0; --a: (b)", "width: 1url([)", "width: (]",
		},
	} {
		for _, text := range texts {
			if css.IsConfined(text) != want {
				t.Errorf("IsConfined(%q) is %t", text, !want)
			}
		}
	}
}
