package testenv

import "errors"

// Must returns value, and panics if a test's set-up gave an error with it.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check panics if any step of a test's set-up gave an error.
func Check(errs ...error) {
	if err := errors.Join(errs...); err != nil {
		panic(err)
	}
}
