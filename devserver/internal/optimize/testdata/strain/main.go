// This program makes the runtime read its function tables in each way that it can, and has loops of many shapes.
package main

import (
	"fmt"
	"iter"
	"reflect"
	"runtime"
	"slices"
)

type link struct{ next *link }

func (l link) length() int {
	if l.next == nil {
		return 1
	}
	return 1 + l.next.length()
}

// deep grows the stack with pointers on it, and collects at the bottom.
func deep(n int, chain *link) int {
	if n == 0 {
		runtime.GC()
		return chain.length()
	}
	return deep(n-1, &link{chain})
}

func recovered(f func()) (failed bool) {
	defer func() { failed = recover() != nil }()
	f()
	return false
}

// afterNil collects and moves its stack while a nil dereference is being recovered from.
//
//go:noinline
func afterNil(kept, missing *link) (length int) {
	for range 2 {
		defer func() {
			_ = recover()
			length += deep(2000, kept)
		}()
	}
	return missing.next.length()
}

func afterExit() (deferred bool) {
	done := make(chan bool)
	go func() {
		defer close(done)
		defer func() { deferred = recovered(func() { panic("within Goexit") }) }()
		runtime.Goexit()
	}()
	<-done
	return deferred
}

// yielded switches goroutines in the middle of a loop.
func yielded() (sum int) {
	next, stop := iter.Pull(slices.Values([]int{1, 20, 300}))
	defer stop()
	for n, ok := next(); ok; n, ok = next() {
		runtime.Gosched()
		sum += n
	}
	return sum
}

//go:noinline
func nested(n int) (sum uint32) {
outer:
	for i := range n {
		for j := i; ; j-- {
			switch {
			case j < 0:
				continue outer
			case sum%97 == 96:
				break outer
			case j%3 == 0:
				sum += uint32(i * j)
			default:
				sum = sum*3 + 1
			}
		}
	}
	return sum
}

// tangled has a loop with two ways in, which cannot be a WebAssembly loop.
//
//go:noinline
func tangled(n int) (steps int) {
	if n%2 == 0 {
		goto even
	}
odd:
	steps += 3
	n--
even:
	if steps++; n > 0 {
		goto odd
	}
	return steps
}

func main() {
	done := make(chan int)
	go func() { done <- deep(500, nil) }()
	var nothing *link
	var measured interface{ length() int } = nothing
	numbers := []int{3, 1, 2}
	slices.Sort(numbers)
	made := reflect.MakeFunc(reflect.TypeFor[func(*link) int](), func(args []reflect.Value) []reflect.Value {
		return []reflect.Value{reflect.ValueOf(deep(100, args[0].Interface().(*link)))}
	})
	fmt.Println(<-done, numbers, made.Interface().(func(*link) int)(&link{}),
		recovered(func() { _ = numbers[numbers[2]] }), recovered(func() { measured.length() }), recovered(func() {}))
	fmt.Println(afterNil(&link{}, nil), afterExit(), yielded())
	for n := range 40 {
		fmt.Print(nested(n), tangled(n), " ")
	}
}
