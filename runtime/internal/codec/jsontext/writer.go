package jsontext

import "github.com/rowan-ui/rowan/runtime/internal/model/library"

// AppendString appends s as a JSON string, from which a Reader gives back exactly s.
func AppendString(dst []byte, s string) []byte { return library.AppendJSONString(dst, s) }
