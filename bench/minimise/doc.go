// Package minimise times generated minimisers against gonum/optimize, with the
// same method, the same start, and hand-written derivatives for gonum.
package minimise

//go:generate go run ../../cmd/optgen generate rosenbrock.yaml wood.yaml beale.yaml weibull.yaml logistic.yaml
