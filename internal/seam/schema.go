package seam

// Schema is what a program declares, in source order.
type Schema struct {
	Relations []Relation
	Events    []Signature
	Externs   []Signature
	Enums     []Enum
	HasMain   bool
}

// Relation describes a relation, a state or a view.
type Relation struct {
	Name    string
	Columns []Column // keys, then values
	Keys    int
	View    bool
	State   bool
	Stored  bool
	Builtin bool
	From    string
}

// Signature describes an event or an extern func.
type Signature struct {
	Name    string
	Params  []Column
	Result  string // an extern func's type
	Builtin bool
}

// Column describes a column or a parameter.
type Column struct {
	Name     string // empty for a relation's one unnamed value
	Type     string // "int", "float", "string", "bool" or "time"
	Optional bool
	Enum     string // for a string that is one of an enum's names, the name of that enum
}

// Enum describes an enum.
type Enum struct {
	Name    string
	Members []string
}
