package arm64

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/vector"
)

func v(n int) vector.Operand { return vector.Operand{Kind: vector.Register, Number: n} }

func instruction(op vector.Op, to vector.Operand, args ...vector.Operand) vector.Instruction {
	return vector.Instruction{Op: op, To: to, Args: args}
}

func printed(precision *vector.Precision, code ...vector.Instruction) string {
	p := printer{File: new(asm.File), Target: target(nil, vector.Alone, precision), function: new(vector.Function)}
	p.block(vector.Block{Code: code})
	return p.String()
}

var words = regexp.MustCompile(`WORD \$0x(\w+) // (.*)`)

// The arguments' order is that of Arm's manual.
func TestSelection(t *testing.T) {
	for want, in := range map[string]vector.Instruction{
		"fsub v0.2d, v1.2d, v2.2d":                      instruction(vector.Sub, v(0), v(1), v(2)),
		"fmls v3.2d, v1.2d, v2.2d":                      instruction(vector.NegMulAdd, v(3), v(1), v(2), v(3)),
		"fcmgt v0.2d, v2.2d, v1.2d":                     instruction(vector.Less, v(0), v(1), v(2)),
		"fcmge v0.2d, v2.2d, v1.2d; mvn v0.16b, v0.16b": instruction(vector.NotLessEq, v(0), v(1), v(2)),
		"bic v0.16b, v2.16b, v1.16b":                    instruction(vector.AndNot, v(0), v(1), v(2)),
		"bsl v1.16b, v2.16b, v3.16b":                    instruction(vector.Select, v(1), v(1), v(2), v(3)),
		"bif v2.16b, v3.16b, v1.16b":                    instruction(vector.Select, v(2), v(1), v(2), v(3)),
		"bit v3.16b, v2.16b, v1.16b":                    instruction(vector.Select, v(3), v(1), v(2), v(3)),
	} {
		var got []string
		for _, word := range words.FindAllStringSubmatch(printed(vector.Float64, in), -1) {
			got = append(got, word[2])
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %q", in, got, want)
		}
	}
}

func TestWordsAreWhatTheirCommentsSay(t *testing.T) {
	objdump, err := exec.LookPath("aarch64-linux-gnu-objdump")
	if err != nil {
		t.Skip("binutils for arm64 is not installed")
	}
	var code []vector.Instruction
	for _, r := range [][3]vector.Operand{{v(0), v(0), v(0)}, {v(31), v(31), v(31)}, {v(5), v(10), v(21)}, {v(26), v(1), v(14)}} {
		for op := range encodings {
			if code = append(code, instruction(op, r[0], r[1], r[2])); op == vector.Sqrt {
				code[len(code)-1].Args = r[1:2]
			}
		}
		code = append(code, instruction(vector.NotEqual, r[0], r[1], r[2]), instruction(vector.Negative, r[0], r[1]))
		for _, to := range r {
			code = append(code, instruction(vector.Select, to, r[:]...))
		}
	}
	found := words.FindAllStringSubmatch(printed(vector.Float64, code...)+printed(vector.Float32, code...), -1)
	var image []byte
	for _, word := range found {
		bits, err := strconv.ParseUint(word[1], 16, 32)
		if err != nil {
			t.Fatal(err)
		}
		image = binary.LittleEndian.AppendUint32(image, uint32(bits))
	}
	path := filepath.Join(t.TempDir(), "words")
	if err := os.WriteFile(path, image, 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), objdump, "-D", "-b", "binary", "-m", "aarch64", path).Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := regexp.MustCompile(`(?m):\t\w{8} \t(.*)$`).FindAllStringSubmatch(string(out), -1)
	if len(lines) != len(found) || len(found) < 2*len(code) {
		t.Fatalf("%d instructions gave %d words, and binutils finds %d:\n%s", 2*len(code), len(found), len(lines), out)
	}
	for i, word := range found {
		if got := strings.ReplaceAll(lines[i][1], "\t", " "); got != word[2] {
			t.Errorf("%s is %q to binutils", word[0], got)
		}
	}
}
