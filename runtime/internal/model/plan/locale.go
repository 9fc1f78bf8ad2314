package plan

// LocaleState is the name that locale() has outside the source, where an app may have a locale of its own.
const LocaleState = "rowan.locale"
