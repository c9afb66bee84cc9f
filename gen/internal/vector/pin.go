package vector

import (
	"cmp"
	"slices"
)

// leastFree is the number of registers that a loop keeps for its own values: one instruction can need so many.
const leastFree = 4

// longestTried bounds the loops in which pins are tried, since each try allocates the loop's registers.
const longestTried = 1500

// pin chooses the variables and constants that stay in registers throughout each loop.
func (f *Function) pin() {
	for _, s := range f.Sections {
		if s.Rows == 0 || len(s.Body.order) > longestTried {
			continue
		}
		ranked, least := f.rankOperands(s.Body.order), -1
		for n := min(len(ranked), f.Target.Registers-leastFree); n >= 0; n-- {
			a := f.newAllocator(ranked[:n], true)
			a.run(s.Body.order)
			// A spill counts twice, since its reload waits for it.
			if cost := len(a.code) + a.spills; least < 0 || cost < least {
				s.pinned, least = ranked[:n], cost
			}
			if a.spills == 0 && a.reloads == 0 {
				break
			}
		}
	}
}

// rankOperands returns the operands of a loop, first those that gain most from a register.
func (f *Function) rankOperands(order []*value) (ranked []*value) {
	// A total in memory costs a load and a store on the loop's critical path.
	const written = 1000
	gain := map[*value]int{}
	for _, v := range order {
		for i, arg := range v.args {
			if !arg.isOperand() || f.inMaskRegister(arg) {
				continue
			}
			if gain[arg] == 0 {
				ranked = append(ranked, arg)
			}
			switch gain[arg]++; {
			case v.op == opAssign && i == 0:
				gain[arg] += written
			case v.op == MulAdd || !f.Target.Shape(v.op).InMemory.has(i):
				// From memory it may take an instruction of its own.
				gain[arg]++
			}
		}
	}
	slices.SortStableFunc(ranked, func(u, v *value) int { return cmp.Compare(gain[v], gain[u]) })
	return ranked
}

// pinRegister returns the register of a section's pinned operand i. They are taken from the top.
func (f *Function) pinRegister(i int) Operand {
	return Operand{Kind: Register, Number: f.Target.Registers - 1 - i}
}

func (f *Function) inMaskRegister(v *value) bool { return v.mask && f.Target.Masks > 0 }
