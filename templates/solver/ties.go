package solver

import "math"

// ties are the directions, in an error model's variables, in which the
// constraints that hold with equality allow no error. They are orthonormal.
type ties struct {
	directions [min(numConstraints, NumParams)]vector
	count      int
}

func (t *ties) find(d *Data, x *vector, model *errorModel) {
	e, sizes := constraintsAt(d, x)
	for i := range e {
		var v vector
		for k := range v {
			if model.free[k] {
				v[k] = e[i][k] / model.norms[k]
			}
		}
		whole := length(&v)
		// An inequality holds with equality if it is within rounding of that, or within a millionth of a standard error.
		if !isEquality[i] && math.Abs(e[i][NumParams]) > 1e-7*sizes[i]+1e-6*whole*model.scatter {
			continue
		}
		t.release(&v)
		if left := length(&v); left > 1e-8*whole && t.count < len(t.directions) {
			addMultiple(&t.directions[t.count], 1/left, &v)
			t.count++
		}
	}
}

// release takes the tied directions out of v.
func (t *ties) release(v *vector) {
	whole := length(v)
	for range 2 {
		for i := range t.count {
			addMultiple(v, -dot(v, &t.directions[i]), &t.directions[i])
		}
	}
	if t.count > 0 && length(v) < 1e-12*whole {
		*v = vector{}
	}
}

// impose changes the problem so that it is the same along the constraints, and has unit stiffness across them.
func (t *ties) impose(problem *triangle) {
	rows := *problem
	for i := range rows {
		t.release((*vector)(rows[i][:NumParams]))
	}
	*problem = triangle{}
	problem.fold(rows[:])
	for i := range t.count {
		var across [1]equation
		copy(across[0][:], t.directions[i][:])
		problem.fold(across[:])
	}
}
