package amd64

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// sumLoop prints the second loop, and returns where each sum's lanes are: in a
// register, for as many as fit, or else in the frame.
func (r *rowKernel) sumLoop() (places []string) {
	sums := r.kernel.Sums
	if len(sums) == 0 {
		return nil
	}
	// A sum without a product costs less in memory, so the others get the registers.
	var ranked []int
	for _, plain := range []bool{false, true} {
		for i, s := range sums {
			if s.B.Is(1) == plain {
				ranked = append(ranked, i)
			}
		}
	}
	inFrame := make([]string, len(sums))
	for i := range inFrame {
		inFrame[i] = r.frame.vector()
	}
	place := func(pinned int) []string {
		places := slices.Clone(inFrame)
		for rank, i := range ranked[:pinned] {
			places[i] = fmt.Sprint("Y", numRegisters-1-rank)
		}
		return places
	}
	// An instruction can need four registers of its own.
	best, shortest := 0, -1
	worthTrying := len(sums) <= 64 && r.kernel.RowOps() <= 500
	for pinned := min(len(sums), numRegisters-4); pinned >= 0 && worthTrying; pinned-- {
		lines, spills := allocate(r.sumBody(place(pinned), false), numRegisters-pinned, "Y", &frame{}, nil)
		if length := len(lines) + spills; shortest < 0 || length < shortest {
			best, shortest = pinned, length
		}
	}
	places = place(best)

	r.emit("// The sums.", "VXORPD X0, X0, X0")
	for _, p := range places {
		if isRegister(p) {
			r.emitf("VXORPD X%s, X%[1]s, X%[1]s", p[1:])
		} else {
			r.emit("VMOVUPD Y0, " + p)
		}
	}
	r.loop("sum", 1, func(_ int, masked bool) []string {
		lines, _ := allocate(r.sumBody(places, masked), numRegisters-best, "Y", &r.frame, nil)
		return lines
	})
	return places
}

func isRegister(place string) bool { return strings.HasPrefix(place, "Y") }

// sumBody returns the instructions that add one group of rows to the sums.
func (r *rowKernel) sumBody(places []string, masked bool) []*value {
	g := r.group(0, masked)
	factor := func(n *expr.Node) *value {
		if n.On(expr.OnRows) {
			return g.existing(g.value(n))
		}
		return g.value(n)
	}
	var roots []*value
	for i, s := range r.kernel.Sums {
		args := []*value{factor(s.A)}
		if !s.B.Is(1) {
			args = append(args, factor(s.B))
		}
		switch {
		case isRegister(places[i]):
			roots = append(roots, &value{form: accumulate, args: args, address: places[i]})
		case len(args) == 1:
			roots = append(roots, g.store(g.add(args[0], g.memory(places[i])), places[i]))
		default:
			roots = append(roots, g.store(g.fma(args[0], args[1], g.memory(places[i])), places[i]))
		}
	}
	return schedule(append(roots, r.noteGivingUp(g.givenUp())...))
}

// finish adds up the lanes of the sums, and makes the kernel's stores.
func (r *rowKernel) finish(places []string) {
	k, l := r.kernel, r.once()
	given := map[*value]int{}
	var results []*value
	for _, p := range places {
		v := l.memory(p)
		if isRegister(p) {
			v = &value{form: load}
			given[v], _ = strconv.Atoi(p[1:])
		}
		results = append(results, v)
	}
	for _, s := range k.Stores {
		results = append(results, l.value(s.Value))
	}
	if r.gaveUp != "" {
		l.giveUp(l.memory(r.gaveUp))
		mask := l.giveUpMask()
		if len(places) == 0 {
			mask = l.acrossLanes(l.or, mask)
		}
		results[0] = l.or(results[0], mask)
	}

	// Four sums are transposed as they are added, and stored together where their slots allow.
	var roots []*value
	for i := 0; i < len(places); {
		slot, run := k.Sums[i].To.Index, 1
		for run < lanes && i+run < len(places) && k.Sums[i+run].To.Index == slot+run {
			run++
		}
		switch run {
		case lanes:
			low, high := l.addPairs(results[i], results[i+1]), l.addPairs(results[i+2], results[i+3])
			total := l.add(l.op(binary, "VBLENDPD $12,", low, high), l.op(binary, "VPERM2F128 $0x21,", low, high))
			roots = append(roots, l.store(total, inState(slot)))
		case 1:
			roots = append(roots, storeLow(l.acrossLanes(l.add, results[i]), slot))
		default:
			run = 2
			pairs := l.addPairs(results[i], results[i+1])
			roots = append(roots, l.store(l.add(pairs, l.swapHalves(pairs)), inState(slot)))
			roots[len(roots)-1].half = true
		}
		i += run
	}
	for i, s := range k.Stores {
		roots = append(roots, storeLow(results[len(places)+i], s.To.Index))
	}
	lines, _ := allocate(schedule(roots, slices.Collect(maps.Keys(given))...), numRegisters, "Y", &r.frame, given)
	r.emit("// The results.")
	r.emit(lines...)
}

// addPairs returns x0+x1, y0+y1, x2+x3, y2+y3, with one shuffle where VHADDPD takes two.
func (b *builder) addPairs(x, y *value) *value {
	return b.add(b.op(binary, "VBLENDPD $10,", x, y), b.op(binary, "VSHUFPD $5,", x, y))
}

func (b *builder) swapHalves(x *value) *value { return b.op(binary, "VPERM2F128 $0x01,", x, x) }

// acrossLanes returns x's four lanes, combined.
func (b *builder) acrossLanes(combine func(_, _ *value) *value, x *value) *value {
	x = combine(x, b.op(binary, "VSHUFPD $5,", x, x))
	return combine(x, b.swapHalves(x))
}
