package patch

// These names stand for what a control has no one DOM property for. Their other half is loader/dom/controls.ts.
const (
	// Selected is a property of a select: the values of the options to pick, each followed by Separator.
	Selected = "rowan:selected"
	// Unconverted is a property of a field. It says that the text just typed does not convert to the bound type, and
	// gives the text of the value that the app still holds. The next edit, or the next value, ends that.
	Unconverted = "rowan:unconverted"
	// Options is a field of a select's event: the value of each option after Picked or Unpicked, joined by Separator.
	Options = "rowan:options"
)

// The punctuation of Selected and Options.
const (
	Separator = "\x00"
	Picked    = "+"
	Unpicked  = "-"
)

// FormSubmit is the type of the event that a page fires at each control of a form that has been submitted.
const FormSubmit = "formsubmit"
