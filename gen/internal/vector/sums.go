package vector

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// factors returns the factors of the sums that depend on the row, each once.
func (r *rowKernel) factors() (factors []*expr.Node) {
	seen := map[*expr.Node]bool{}
	for _, s := range r.Kernel.Sums {
		own := []*expr.Node{s.A, s.B}
		if c, ok := compoundOf(s); ok {
			own = c.arguments
		}
		for _, n := range own {
			if n.On(expr.OnRows) && !seen[n] {
				factors, seen[n] = append(factors, n), true
			}
		}
	}
	return factors
}

// sumLoop makes one loop for all the sums.
func (r *rowKernel) sumLoop() {
	sums := r.Kernel.Sums
	if len(sums) == 0 && !r.carries() {
		return
	}
	l := r.newLoop("sums", "The sums.", 1)
	totals := l.totals(sums)
	body := func(masked bool) Block {
		g := l.group(0, masked)
		var effects []*value
		for i, s := range sums {
			effects = append(effects, g.accumulate(totals[i], s)...)
		}
		return blockOf(slices.Concat(effects, r.noteGivingUp(g.builder, g.givenUpRows()), l.advanceCarries(g))...)
	}
	if l.section.Body = body(false); r.Form != InLanes {
		l.section.Rest = body(true)
	}
}

// total has the variables of one sum. Only a compound sum has a part that is set aside.
type total struct{ sum, aside *value }

// totals returns the variables for the lanes of each sum. They start at zero, and are stored after the loop.
func (l *loop) totals(sums []kernel.Sum) []total {
	b, totals, results := l.newBuilder(), make([]total, len(sums)), make([]*value, len(sums))
	zeroed := func() *value {
		variable := newVariable(false)
		l.setUp = append(l.setUp, assign(variable, b.number(0)))
		return variable
	}
	for i, s := range sums {
		totals[i].sum = zeroed()
		results[i] = totals[i].sum
		if c, ok := compoundOf(s); ok {
			totals[i].aside = zeroed()
			results[i] = b.compounded(totals[i], c)
		}
	}
	if l.Form == InLanes {
		l.section.After = blockOf(l.storeCurveSums(b, sums, results)...)
	} else {
		l.section.After = blockOf(l.storeSums(b, sums, results)...)
	}
	return totals
}

// storeSums returns the effects that add up the lanes of each total, and store that.
func (l *loop) storeSums(b *builder, sums []kernel.Sum, totals []*value) (stores []*value) {
	// Sums in neighbouring slots are transposed as they are added.
	for i := 0; i < len(sums); {
		slot, run := sums[i].To.Index, 1
		for run < l.Target.Lanes && i+run < len(sums) && sums[i+run].To.Index == slot+run {
			run++
		}
		for run&(run-1) != 0 {
			run--
		}
		stores = append(stores, l.storeRun(b, b.addLanes(totals[i:i+run]), slot, run)...)
		i += run
	}
	return stores
}

// storeRun returns the effects that store the first lanes of v in so many slots from the first.
func (f *Function) storeRun(b *builder, v *value, first, slots int) (effects []*value) {
	if f.layout.SlotBytes == b.Bytes {
		return []*value{store(v, f.inState(first), slots)}
	}
	for i := range slots {
		lane := v
		for pair := i / 2; pair > 0; pair /= 2 {
			lane = b.op([...]Op{EvenPairs, OddPairs}[pair%2], lane, lane)
		}
		if i%2 == 1 {
			lane = b.op(OddLanes, lane, lane)
		}
		effects = append(effects, store(lane, f.inState(first+i), 1))
	}
	return effects
}

// addLanes returns a vector whose lane i is the sum of the lanes of vectors[i]. Their number is a power of two.
func (b *builder) addLanes(vectors []*value) *value {
	even, odd := EvenLanes, OddLanes
	for parts := b.target.Lanes; parts > 1; parts /= 2 {
		var halved []*value
		for pair := range slices.Chunk(vectors, 2) {
			x, y := pair[0], pair[len(pair)-1]
			halved = append(halved, b.add(b.op(even, x, y), b.op(odd, x, y)))
		}
		vectors, even, odd = halved, EvenPairs, OddPairs
	}
	return vectors[0]
}

// accumulate returns the effects that add the group's terms of a sum to its total.
func (g *group) accumulate(t total, s kernel.Sum) []*value {
	if c, ok := compoundOf(s); ok {
		return g.compoundInto(t, c)
	}
	return []*value{assign(t.sum, g.added(t.sum, s))}
}

func (g *group) added(sum *value, s kernel.Sum) *value {
	if g.mask != nil && g.target.Masks > 0 {
		return g.op(MulAddWhere, g.value(s.A), g.value(s.B), sum, g.mask)
	}
	if g.mask == nil && s.B.Is(1) {
		return g.plus(sum, s.A)
	}
	a := g.existing(g.value(s.A))
	switch {
	case s.B.Is(1):
		return g.add(a, sum)
	case s.B.On(expr.OnRows):
		return g.fma(a, g.existing(g.value(s.B)), sum)
	}
	return g.fma(a, g.value(s.B), sum)
}

// plus returns sum + n. Each product in n that nothing else needs takes one fused operation.
func (g *group) plus(sum *value, n *expr.Node) *value {
	switch {
	case g.fusible(n):
		return g.fma(g.value(n.Args[0]), g.value(n.Args[1]), sum)
	case n.Op == expr.Add && g.uses[n] == 1 && !g.isGiven(n):
		return g.plus(g.plus(sum, n.Args[0]), n.Args[1])
	}
	return g.add(g.value(n), sum)
}

// A tile has the sums of tileHeight factors A times some factors B. Its totals, its factors
// A and one factor B fill the registers, so each load serves several multiplications.
const tileHeight = 3

// tileWidth is a multiple of four, so that the totals are stored in long runs.
func (r *rowKernel) tileWidth() int { return max(4, (r.Target.Registers-tileHeight-1)/tileHeight&^3) }

// mostUntiled is the number of sums up to which one loop is faster, even with most of its totals in memory.
const mostUntiled = 40

// tiles divides the sums into tiles, or returns nil if one loop is better. Nothing is assumed of
// the sums, but the tiles are full only if they form a matrix, as those of JᵀJ do.
func (r *rowKernel) tiles() (tiles [][]kernel.Sum) {
	sums := r.Kernel.Sums
	// Tiles gain by using each factor many times.
	if len(sums) <= mostUntiled || len(sums) < 2*len(r.factors()) {
		return nil
	}
	// The factors are numbered from the last sum, where a triangle has its longest row.
	// Its columns then have consecutive numbers, as they have consecutive slots.
	rows, columns := map[*expr.Node]int{}, map[*expr.Node]int{}
	for _, s := range slices.Backward(sums) {
		if _, ok := rows[s.A]; !ok {
			rows[s.A] = len(rows)
		}
		if _, ok := columns[s.B]; !ok {
			columns[s.B] = len(columns)
		}
	}
	byPlace := map[[2]int][]kernel.Sum{}
	for _, s := range sums {
		place := [2]int{columns[s.B] / r.tileWidth(), rows[s.A] / tileHeight}
		byPlace[place] = append(byPlace[place], s)
	}
	// Tiles with the same factors B follow each other, so those stay in the nearest cache.
	for _, place := range slices.SortedFunc(maps.Keys(byPlace), func(p, q [2]int) int { return slices.Compare(p[:], q[:]) }) {
		tiles = append(tiles, byPlace[place])
	}
	return tiles
}

// tileLoop makes the loop for one tile. The buffers are padded, so it needs no mask.
func (r *rowKernel) tileLoop(number int, sums []kernel.Sum) {
	l := r.newLoop(fmt.Sprint("tile", number), "A tile of the sums.", 1)
	totals, g := l.totals(sums), l.group(0, false)
	// Each factor B is finished with before the next is loaded.
	order := make([]int, len(sums))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sums[i].B.ID, sums[j].B.ID) })
	var effects []*value
	for _, i := range order {
		effects = append(effects, g.accumulate(totals[i], sums[i])...)
	}
	l.section.Body = blockOf(effects...)
}
