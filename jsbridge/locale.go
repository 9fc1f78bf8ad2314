//go:build js && wasm

package jsbridge

import "github.com/rowan-ui/rowan/jsbridge/internal/wire"

// intl is the browser's seam.Intl. Its other half is loader/locale.ts.
type intl struct{}

func (intl) ViewerLocale() string { return askText("locale", nil) }

func (intl) FormatNumber(locale, numeral, style string, digits int) string {
	return askText("formatNumber", func(request *wire.Writer) {
		request.Text(locale)
		request.Text(style)
		request.Float(float64(digits))
		request.Text(numeral)
	})
}

func (intl) FormatDate(locale string, wallMs int64, style string) string {
	return askText("formatDate", func(request *wire.Writer) {
		request.Text(locale)
		request.Text(style)
		request.Float(float64(wallMs))
	})
}

func (intl) SetLanguage(tag string) {
	if _, err := callJS("language", func(request *wire.Writer) { request.Text(tag) }); err != nil {
		report(err)
	}
}

func askText(name string, write func(request *wire.Writer)) string {
	reply, err := callJS(name, write)
	if err != nil {
		report(err)
		return ""
	}
	return reply.Text()
}
