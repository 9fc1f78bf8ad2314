package files

import (
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// Files that pass between a relation and the visitor.

// CSV implements seam.Data.
func (f *Files) CSV(name string) ([]byte, error) {
	c := f.core
	rows, err := c.Rows(name)
	if err != nil {
		return nil, err
	}
	relation, err := c.DB.FindRelation(name)
	return tabular.WriteCSV(&c.DB.Program.Relations[relation], rows, &c.Env), err
}

func (f *Files) downloadEvent(args []value.Value) error {
	relation := args[0].Text
	if f.visitor != nil {
		f.core.Effect(func() { f.download(relation) })
	}
	_, err := f.core.DB.FindRelation(relation)
	return core.Prefix("download", err)
}

func (f *Files) download(relation string) {
	file, err := f.CSV(relation)
	if err == nil {
		f.visitor.Download(relation+".csv", file)
	}
	f.alert(err)
}

func (f *Files) pickEvent(args []value.Value) error {
	relation := args[0].Text
	if f.visitor != nil {
		f.core.Effect(func() { f.pick(relation) })
	}
	_, err := f.core.DB.FindWritable(relation)
	return core.Prefix("pick_file", err)
}

func (f *Files) pick(relation string) {
	f.visitor.Pick(".csv,.tsv,.txt,.json,.jsonl,.xlsx", func(name string, data []byte, err error) {
		f.loadLocal(relation, name, data, err, func(err error) { f.alert(f.unlessShown(err)) })
	})
}

// alert tells the visitor why something that they asked for did not happen.
func (f *Files) alert(err error) {
	if err != nil {
		f.visitor.Alert(core.AsProblem(err).Message)
	}
}
