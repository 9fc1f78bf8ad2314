package appdir

import (
	"fmt"
	"regexp"

	"github.com/rowan-ui/rowan/devserver/internal/problem"
)

var languageTag = regexp.MustCompile(`^[a-zA-Z]{2,3}(-[a-zA-Z0-9]{1,8})*$`)

// Locale reads the locale that the app starts in. It is "" if the app names none, or if ConfigFile has an error, which
// Generator reports.
func (d Dir) Locale() string {
	read, err := d.config()
	if err != nil {
		return ""
	}
	return read.Locale
}

func (d Dir) checkLocale(tag string) error {
	if tag == "" || languageTag.MatchString(tag) {
		return nil
	}
	return problem.In(d.Path(ConfigFile), fmt.Sprintf("the locale %q is not a language tag", tag),
		`Write it like "de" or "pt-BR", or leave it out to follow the viewer's.`)
}
