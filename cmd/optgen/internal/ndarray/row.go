package ndarray

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"strconv"
	"strings"
)

var betweenNumbers = regexp.MustCompile(`\s*[,;]\s*|\s+`)

// Row returns the input as an array if it is a single line of several numbers, as a file of b-values is. Otherwise it returns nil, and reads nothing.
func (in *Input) Row() *Array {
	text := in.start(peekBytes)
	line := strings.Trim(strings.TrimPrefix(string(text), "\ufeff"), " \t\r\n,;")
	if len(text) == peekBytes || strings.ContainsAny(line, "\r\n") {
		return nil
	}
	var numbers []float64
	for _, cell := range splitRow(line) {
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			return nil
		}
		numbers = append(numbers, x)
	}
	raw, err := binary.Append(nil, binary.LittleEndian, numbers)
	if err != nil || len(numbers) < 2 {
		return nil
	}
	element, _ := typeOf("f8", false)
	file := io.NewSectionReader(bytes.NewReader(raw), 0, int64(len(raw)))
	return &Array{Name: in.name, Shape: Shape{len(numbers)}, format: numpyFormat{}, element: element, stream: file, file: file}
}

// splitRow takes a comma for a decimal mark if something else parts the numbers.
func splitRow(line string) []string {
	if strings.ContainsAny(line, "; \t") && !strings.Contains(line, ", ") && !strings.Contains(line, ".") {
		line = strings.ReplaceAll(line, ",", ".")
	}
	return betweenNumbers.Split(line, -1)
}
