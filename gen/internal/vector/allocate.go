package vector

import "slices"

// allocate gives every value its place, and so turns each block into instructions.
func (f *Function) allocate() {
	var spare []Address // the spill slots, which every block can use afresh
	run := func(a *allocator, b *Block) {
		a.spare = spare
		a.run(b.order)
		b.Code, spare = a.code, a.spare
	}
	for _, s := range f.Sections {
		run(f.newAllocator(s.pinned, false), &s.Before)
		run(f.newAllocator(s.pinned, false), &s.Body)
		run(f.newAllocator(s.pinned, false), &s.Rest)
		// After the loop a pinned register is free as soon as its value has been used.
		after := f.newAllocator(nil, false)
		for i, v := range s.pinned {
			if s.After.uses(v) {
				after.placeOf(v).temporary = true
				after.hold(v, f.pinRegister(i))
			}
		}
		run(after, &s.After)
		f.movePinned(s)
	}
}

// movePinned loads the pinned operands that the section does not assign itself, and stores the one that outlives it.
func (f *Function) movePinned(s *Section) {
	for i, v := range s.pinned {
		if v == f.gaveUp || !s.Before.uses(v) || v.op != opVariable {
			s.Before.Code = slices.Insert(s.Before.Code, 0, move(v.home, f.pinRegister(i)))
		}
		if v == f.gaveUp {
			s.After.Code = slices.Insert(s.After.Code, 0, move(f.pinRegister(i), v.home))
		}
	}
}

func (b *Block) uses(v *value) bool {
	return slices.ContainsFunc(b.order, func(user *value) bool { return slices.Contains(user.args, v) })
}

func move(from, to Operand) Instruction { return Instruction{Op: Move, To: to, Args: []Operand{from}} }

// place says where a value is, during one block.
type place struct {
	register  Operand // zero if it is in none
	memory    Operand // likewise
	uses      []int   // the positions still to come
	pinned    bool    // the register is not the allocator's
	temporary bool    // it is in memory only if it has been spilled
	loaded    bool    // it has been brought from memory before
}

// allocator gives registers to the values of one block. When none is free it
// takes the one whose value is needed last, and spills that.
type allocator struct {
	*Function
	trial           bool // the code is only counted, so it gets no memory in the frame
	code            []Instruction
	spills, reloads int
	places          map[*value]*place
	holds           map[Kind][]*value // by register
	spare           []Address         // spill slots that are free
	freed           []Address         // and those that the current operation reads for the last time
	current         *value
}

func (f *Function) newAllocator(pinned []*value, trial bool) *allocator {
	a := &allocator{Function: f, trial: trial, places: map[*value]*place{}}
	masks := f.Target.Masks
	if f.gaveUp != nil && masks > 0 {
		masks--
		a.places[f.gaveUp] = &place{register: Operand{Kind: MaskRegister, Number: masks}, pinned: true}
	}
	for i, v := range pinned {
		a.places[v] = &place{register: f.pinRegister(i), pinned: true}
	}
	a.holds = map[Kind][]*value{Register: make([]*value, f.Target.Registers-len(pinned)), MaskRegister: make([]*value, masks)}
	return a
}

func (a *allocator) placeOf(v *value) *place {
	p := a.places[v]
	if p == nil {
		p = &place{temporary: !v.isOperand()}
		a.places[v] = p
	}
	return p
}

func (a *allocator) run(order []*value) {
	for i, v := range order {
		for _, arg := range v.args {
			p := a.placeOf(arg)
			p.uses = append(p.uses, i)
		}
	}
	for v, p := range a.places {
		if !p.pinned && !p.temporary {
			p.memory = v.home
		}
	}
	for i, v := range order {
		for _, arg := range v.args {
			a.house(arg)
		}
		switch a.current = v; {
		case v.op == opAssign:
			a.assign(v.args[0], v.args[1])
		case i+1 < len(order) && order[i+1].op == opAssign && order[i+1].args[1] == v && len(a.placeOf(v).uses) == 1:
			a.operation(a.placeOf(order[i+1].args[0]))
		default:
			a.operation(&place{})
		}
		a.spare, a.freed = append(a.spare, a.freed...), a.freed[:0]
	}
}

// house gives memory to a variable that is not pinned and has none yet.
func (a *allocator) house(v *value) {
	if p := a.places[v]; !p.pinned && !p.temporary && p.memory.Kind == 0 {
		if p.memory = (Operand{Kind: Memory, At: a.newSlot()}); !a.trial {
			v.home = p.memory
		}
	}
}

func (a *allocator) newSlot() Address {
	if a.trial {
		return Address{Base: Frame}
	}
	return a.reserve(a.Target.Bytes())
}

func (a *allocator) hold(v *value, register Operand) {
	a.holds[register.Kind][register.Number], a.placeOf(v).register = v, register
}

// vacate takes v out of its register, unless it is pinned there.
func (a *allocator) vacate(v *value) {
	if p := a.places[v]; p.register.Kind != 0 && !p.pinned {
		a.holds[p.register.Kind][p.register.Number], p.register = nil, Operand{}
	}
}

// take returns a register that suits v and holds nothing. It evicts none of the current operation's arguments.
func (a *allocator) take(v *value) Operand {
	kind := Register
	if a.inMaskRegister(v) {
		kind = MaskRegister
	}
	if r := slices.Index(a.holds[kind], nil); r >= 0 {
		return Operand{Kind: kind, Number: r}
	}
	var victim *value
	farthest := -1
	for _, held := range a.holds[kind] {
		// A value that is in memory already goes first: it costs no store.
		p := a.places[held]
		next := p.uses[0]
		if p.memory.Kind != 0 {
			next += 1 << 30
		}
		if next > farthest && !slices.Contains(a.current.args, held) {
			victim, farthest = held, next
		}
	}
	p := a.places[victim]
	register := p.register
	if p.memory.Kind == 0 {
		if len(a.spare) == 0 {
			a.spare = append(a.spare, a.newSlot())
		}
		p.memory, a.spare = Operand{Kind: Memory, At: a.spare[len(a.spare)-1]}, a.spare[:len(a.spare)-1]
		a.code = append(a.code, move(register, p.memory))
		a.spills++
	}
	a.vacate(victim)
	return register
}

// operand returns v's register, or else its place in memory.
func (a *allocator) operand(v *value) Operand {
	p := a.places[v]
	if p.register.Kind != 0 {
		return p.register
	}
	return p.memory
}

// inRegister returns the register with v in it, loading v if need be.
func (a *allocator) inRegister(v *value) Operand {
	p := a.places[v]
	if p.register.Kind == 0 {
		a.hold(v, a.take(v))
		a.code = append(a.code, move(p.memory, p.register))
		if p.loaded {
			a.reloads++
		}
		p.loaded = true
	}
	return p.register
}

// release ends the current operation's uses of its arguments.
func (a *allocator) release() {
	for _, arg := range a.current.args {
		p := a.places[arg]
		if p.uses = p.uses[1:]; len(p.uses) > 0 {
			continue
		}
		if a.vacate(arg); p.temporary && p.memory.Kind != 0 {
			a.freed = append(a.freed, p.memory.At)
		}
	}
}

func (a *allocator) assign(variable, v *value) {
	if to := a.places[variable]; !to.pinned {
		a.code = append(a.code, move(a.inRegister(v), to.memory))
		a.vacate(variable)
	} else if from := a.operand(v); !from.Is(to.register) {
		a.code = append(a.code, move(from, to.register))
	}
	a.release()
}

// overwritten chooses the argument whose register gets the result, or returns -1 if the
// shape asks for none. inPlace says that nothing needs it afterwards; otherwise it must be copied.
func (a *allocator) overwritten(shape Shape, assigned *place) (index int, inPlace bool) {
	const copied, loaded, spent, updated = 1, 2, 3, 4
	index, best := -1, 0
	for i, arg := range a.current.args {
		p, merit := a.places[arg], copied
		switch {
		case p.pinned && p == assigned:
			merit = updated
		case p.register.Kind == 0:
			merit = loaded
		case !p.pinned && p.uses[0] == p.uses[len(p.uses)-1]:
			merit = spent
		}
		if shape.Overwrites.has(i) && merit >= best {
			index, best = i, merit
		}
	}
	return index, best >= spent
}

// operation allocates the current value. assigned is the place of the variable that it is then assigned to, if that is its only use.
func (a *allocator) operation(assigned *place) {
	v, shape := a.current, a.Target.Shape(a.current.op)
	over, inPlace := a.overwritten(shape, assigned)
	inMemory := -1
	for i, arg := range v.args {
		if shape.InMemory.has(i) && i != over && a.places[arg].register.Kind == 0 && !a.inMaskRegister(arg) {
			inMemory = i
		}
	}
	for i, arg := range v.args {
		if i != over && i != inMemory {
			a.inRegister(arg)
		}
	}
	in := Instruction{Op: v.op, At: v.at, N: v.n, Args: make([]Operand, len(v.args))}
	for i, arg := range v.args {
		in.Args[i] = a.operand(arg)
	}
	if over >= 0 && !inPlace {
		register := a.take(v)
		a.code, in.Args[over] = append(a.code, move(in.Args[over], register)), register
	}
	a.release()
	switch {
	case v.op.stores():
	case over >= 0:
		in.To = in.Args[over]
	case assigned.pinned:
		in.To = assigned.register
	default:
		in.To = a.take(v)
	}
	a.code = append(a.code, in)
	if p := a.placeOf(v); assigned.pinned && in.To.Is(assigned.register) {
		p.register, p.pinned = in.To, true
	} else if len(p.uses) > 0 {
		a.hold(v, in.To)
	}
}
