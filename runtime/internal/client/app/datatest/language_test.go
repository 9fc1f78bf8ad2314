package datatest

import (
	"testing"

	"github.com/rowan-ui/rowan/internal/memlog"
	"github.com/rowan-ui/rowan/internal/native"
)

func TestAStoredNameThatAnEnumLacksIsKeptButHidden(t *testing.T) {
	log := &memlog.Log{}
	const orders = "stored relation order(id: int) => (status: Status)\nstored relation seen(status: Status)\n"
	plain := open(t, log, "stored relation order(id: int) => (status: string)\nstored relation seen(status: string)")
	plain.insert("order", 1, "open")
	plain.insert("order", 2, "sent")
	log.Settle()

	older := open(t, log, orders+"enum Status { open, paid }")
	older.expectProblem(`kept but hidden (1 in all): the column "status" is "sent", which is no name of Status (open, paid)`)
	older.expect("order", "[[1 open]]")

	newer := open(t, log, orders+"enum Status { sent, paid, open }")
	newer.insert("order", 1, "sent")
	newer.insert("order", 3, "paid")
	newer.must(newer.Delete("seen", native.Encode([]any{"sent"})))
	log.Settle()
	older.expectProblem("kept but hidden (2 in all)")
	older.expect("order", "[[3 paid]]")

	older.must(older.Replace("order", native.Encode([]any{4, "open"})))
	log.Settle()
	newer.expect("order", "[[1 sent] [2 sent] [4 open]]")
	plain.expect("order", "[[1 sent] [2 sent] [4 open]]")
}

const seats = "stored undoable relation seat(guest: string) => int\n"

const oneGuestEach = seats + `
relation told(why: string)
refuse "Seat {n} is taken" { seat(a) => n, seat(b) => n, a < b }
on refused(_, why) { insert told(why) }`

func TestStoredRowsThatBreakAConstraintStillOpen(t *testing.T) {
	log := &memlog.Log{}
	lax := open(t, log, seats)
	lax.must(lax.Insert("seat", native.Encode([]any{"a", 1}, []any{"b", 1})))
	log.Settle()

	strict := open(t, log, oneGuestEach)
	lax.insert("seat", "c", 1)
	log.Settle()
	strict.insert("seat", "d", 2)
	strict.insert("seat", "c", 3)
	if strict.Insert("seat", native.Encode([]any{"e", 1})) == nil || strict.Emit("undo", native.Encode([]any{})) == nil {
		t.Error("an insert or an undo has broken the constraint")
	}
	strict.expect("seat", "[[a 1] [b 1] [c 3] [d 2]]")
	strict.expect("told", "[[Seat 1 is taken]]")
}

func TestOfTwoTabsThatBreakAConstraintTogetherTheLaterIsRefused(t *testing.T) {
	log := &memlog.Log{}
	a, b := open(t, log, oneGuestEach), open(t, log, oneGuestEach)
	a.insert("seat", "a", 1)
	b.insert("seat", "b", 1)
	b.insert("seat", "c", 2)
	log.Settle()
	b.expectProblem("taken back")
	a.expect("seat", "[[a 1] [c 2]]")
	b.expect("seat", "[[a 1] [c 2]]")
	a.expect("told", "[]")
	b.expect("told", "[[Seat 1 is taken]]")
}
