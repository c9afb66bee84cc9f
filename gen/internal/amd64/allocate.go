package amd64

import (
	"fmt"
	"slices"
	"strings"
)

const (
	numRegisters = 16
	vectorBytes  = 32
	lanes        = 4
)

// frame hands out the aligned stack memory to which BX points.
type frame struct{ size int }

func (f *frame) reserve(bytes int) (offset int) {
	f.size += bytes
	return f.size - bytes
}

func (f *frame) vector() string { return fmt.Sprintf("%d(BX)", f.reserve(vectorBytes)) }

// allocator prints a block's instructions, giving each value a register. When
// none is free it takes the one whose value is needed last, and spills that.
type allocator struct {
	prefix  string // "Y", or "X" if one lane is enough
	frame   *frame
	lines   []string
	spills  int
	holds   []*value // by register
	where   map[*value]int
	home    map[*value]string // spilled values
	spare   []string          // spill slots that are free again
	freed   []string          // and those that the current instruction reads for the last time
	uses    map[*value][]int  // the positions still to come
	current *value
}

// allocate prints order with the first `registers` vector registers. Values in
// given are already in theirs. It returns the lines and the number of spills.
func allocate(order []*value, registers int, prefix string, f *frame, given map[*value]int) (lines []string, spills int) {
	a := &allocator{
		prefix: prefix, frame: f, holds: make([]*value, registers),
		where: map[*value]int{}, home: map[*value]string{}, uses: map[*value][]int{},
	}
	for v, r := range given {
		a.holds[r], a.where[v] = v, r
	}
	for i, v := range order {
		for _, arg := range v.args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for _, v := range order {
		a.current = v
		a.instruction(v)
		a.spare, a.freed = append(a.spare, a.freed...), nil
	}
	return a.lines, a.spills
}

func (a *allocator) emit(op string, operands ...string) {
	a.lines = append(a.lines, op+" "+strings.Join(operands, ", "))
}

func (a *allocator) name(register int) string { return fmt.Sprint(a.prefix, register) }

func (a *allocator) address(v *value) string {
	if v.form == inMemory {
		return v.address
	}
	return a.home[v]
}

func (a *allocator) inRegister(v *value) bool {
	_, ok := a.where[v]
	return ok
}

// dies reports whether the current instruction is v's last user.
func (a *allocator) dies(v *value) bool {
	n := 0
	for _, arg := range a.current.args {
		if arg == v {
			n++
		}
	}
	return len(a.uses[v]) <= n
}

// take returns a register that holds nothing, and none of the current instruction's arguments.
func (a *allocator) take() int {
	if r := slices.Index(a.holds, nil); r >= 0 {
		return r
	}
	victim, farthest := -1, -1
	for r, v := range a.holds {
		if slices.Contains(a.current.args, v) {
			continue
		}
		// A value that is in memory already goes first: it costs no store.
		next := a.uses[v][0]
		if a.address(v) != "" {
			next += 1 << 20
		}
		if next > farthest {
			victim, farthest = r, next
		}
	}
	v := a.holds[victim]
	if a.address(v) == "" {
		if len(a.spare) == 0 {
			a.spare = append(a.spare, a.frame.vector())
		}
		a.home[v], a.spare = a.spare[len(a.spare)-1], a.spare[:len(a.spare)-1]
		a.emit("VMOVUPD", a.name(victim), a.home[v])
		a.spills++
	}
	delete(a.where, v)
	a.holds[victim] = nil
	return victim
}

// register returns the register with v in it, loading v if need be.
func (a *allocator) register(v *value) string {
	if !a.inRegister(v) {
		r := a.take()
		a.emit("VMOVUPD", a.address(v), a.name(r))
		a.holds[r], a.where[v] = v, r
	}
	return a.name(a.where[v])
}

// operand returns v's register, or else its address.
func (a *allocator) operand(v *value) string {
	if a.inRegister(v) {
		return a.name(a.where[v])
	}
	return a.address(v)
}

// release ends the current instruction's uses of its arguments.
func (a *allocator) release() {
	for _, arg := range a.current.args {
		if a.uses[arg] = a.uses[arg][1:]; len(a.uses[arg]) > 0 {
			continue
		}
		if r, ok := a.where[arg]; ok {
			a.holds[r] = nil
			delete(a.where, arg)
		}
		if slot, ok := a.home[arg]; ok {
			a.freed = append(a.freed, slot)
		}
	}
}

// result returns the register for the current instruction's value.
func (a *allocator) result() string {
	a.release()
	return a.define(a.take())
}

func (a *allocator) define(r int) string {
	if len(a.uses[a.current]) > 0 {
		a.holds[r], a.where[a.current] = a.current, r
	}
	return a.name(r)
}

func (a *allocator) instruction(v *value) {
	args := v.args
	narrow := func(register string) string {
		if v.half {
			return "X" + register[1:]
		}
		return register
	}
	if v.before != "" {
		a.lines = append(a.lines, v.before)
	}
	switch v.form {
	case load:
		a.emit(v.op, v.address, narrow(a.result()))
	case merge:
		a.emit(v.op, v.address, a.register(args[0]), a.result())
	case unary:
		a.emit(v.op, a.register(args[0]), a.result())
	case binary, commutative:
		x, y := args[0], args[1]
		if v.form == commutative && !a.inRegister(x) {
			x, y = y, x
		}
		first := a.register(x)
		a.emit(v.op, a.operand(y), first, a.result())
	case blend:
		mask, no := a.register(args[2]), a.register(args[0])
		a.emit(v.op, mask, a.operand(args[1]), no, a.result())
	case fused:
		a.fused(v.op, args[0], args[1], args[2])
	case store:
		a.emit(v.op, narrow(a.register(args[0])), v.address)
		a.release()
	case accumulate:
		if len(args) == 1 {
			a.emit("VADDPD", a.operand(args[0]), v.address, v.address)
		} else {
			x := a.register(args[0])
			a.emit("VFMADD231PD", a.operand(args[1]), x, v.address)
		}
		a.release()
	case inMemory:
	}
}

// fused prints x*y + z or its kin. These overwrite an operand, so it picks one that is no longer needed.
func (a *allocator) fused(op string, x, y, z *value) {
	spent := func(v *value) bool { return a.inRegister(v) && a.dies(v) }
	if !a.inRegister(x) || spent(y) && !spent(x) {
		x, y = y, x
	}
	var target int
	switch {
	case spent(z):
		target = a.where[z]
		first := a.register(x)
		a.emit("VF"+op+"231PD", a.operand(y), first, a.name(target))
	case spent(x) && a.inRegister(y):
		target = a.where[x]
		a.emit("VF"+op+"213PD", a.operand(z), a.operand(y), a.name(target))
	case spent(x):
		target = a.where[x]
		addend := a.register(z)
		a.emit("VF"+op+"132PD", a.operand(y), addend, a.name(target))
	default:
		first := a.register(x)
		target = a.take()
		a.emit("VMOVUPD", a.operand(z), a.name(target))
		a.emit("VF"+op+"231PD", a.operand(y), first, a.name(target))
	}
	a.release()
	a.define(target)
}
