package expr

import "fmt"

// Shape is that of a number if it is zero, of a vector if only Rows is set, and otherwise of a matrix.
// A matrix has its elements row by row. Shapes end with the parser: the graph has only numbers.
type Shape struct{ Rows, Columns int }

// IsNumber reports whether the shape is that of one number.
func (s Shape) IsNumber() bool { return s.Rows == 0 }

// IsVector reports whether it is that of a vector.
func (s Shape) IsVector() bool { return s.Rows > 0 && s.Columns == 0 }

// Len returns the number of elements.
func (s Shape) Len() int { return max(s.Rows, 1) * max(s.Columns, 1) }

// String returns the shape in the words of a message.
func (s Shape) String() string {
	switch {
	case s.IsNumber():
		return "a number"
	case s.IsVector():
		return fmt.Sprint("a vector of ", s.Rows)
	}
	return fmt.Sprintf("a %d by %d matrix", s.Rows, s.Columns)
}

// Index returns what follows a name to give element i, such as "[2]" or "[0][1]". It is empty for a number.
func (s Shape) Index(i int) string {
	switch {
	case s.IsNumber():
		return ""
	case s.IsVector():
		return fmt.Sprintf("[%d]", i)
	}
	return fmt.Sprintf("[%d][%d]", i/s.Columns, i%s.Columns)
}
