package minimise

// methodID is an index into methods. A descent keeps this and not the name, because
// Go would take a name that goes to the trace for a leak of all that lies beside it.
type methodID uint8

const (
	newton methodID = iota
	trustRegion
	bfgs
	dfp
	sr1
	fletcherReeves
	polakRibiere
	hestenesStiefel
	steepest
	nelderMead
	hookeJeeves
	golden
)

// family is a group of methods that share their iteration.
type family uint8

const (
	secondOrder family = iota
	quasiNewton
	conjugateGradients
	simplexSearch
	patternSearch
	sectionSearch
)

func (f family) usesGradient() bool {
	return f == secondOrder || f == quasiNewton || f == conjugateGradients
}

// The customary constants of Wolfe's curvature condition: a loose search for the methods
// that correct their own errors, and a close one for those that assume a minimum on each line.
const looseSearch, closeSearch = 0.9, 0.1

var methods = [...]struct {
	name    string
	family  family
	flatten float64 // the share of the slope that a soft line search may leave
}{
	newton:          {name: "newton", family: secondOrder},
	trustRegion:     {name: "trust-region", family: secondOrder},
	bfgs:            {name: "bfgs", family: quasiNewton, flatten: looseSearch},
	dfp:             {name: "dfp", family: quasiNewton, flatten: closeSearch},
	sr1:             {name: "sr1", family: quasiNewton, flatten: looseSearch},
	fletcherReeves:  {name: "cg-fr", family: conjugateGradients, flatten: closeSearch},
	polakRibiere:    {name: "cg-pr", family: conjugateGradients, flatten: closeSearch},
	hestenesStiefel: {name: "cg-hs", family: conjugateGradients, flatten: closeSearch},
	steepest:        {name: "steepest", family: conjugateGradients, flatten: closeSearch},
	nelderMead:      {name: "nelder-mead", family: simplexSearch},
	hookeJeeves:     {name: "hooke-jeeves", family: patternSearch},
	golden:          {name: "golden", family: sectionSearch},
}

// Knows reports whether the method is one of this package's.
func Knows(method string) bool { return methods[lookUp(method)].name == method }

// lookUp returns the method of that name, or Newton's if there is none.
func lookUp(name string) methodID {
	for id := range methods {
		if methods[id].name == name {
			return methodID(id)
		}
	}
	return newton
}
