package runner

import (
	"testing"

	"github.com/optgen/optgen/gen"
)

func TestARecipeFindsItsProgramWithoutGenerating(t *testing.T) {
	m, recipe := slope(t), Recipe([]byte("the text"), "")
	built, err := Build(t.Context(), m, Config{Recipe: recipe})
	if err != nil {
		t.Fatal(err)
	}
	// This model has no plan, so nothing could be generated from it.
	if found, err := Build(t.Context(), &gen.Model{Name: m.Name}, Config{Recipe: recipe}); err != nil || *found != *built {
		t.Errorf("found %v, want %v (%v)", found, built, err)
	}
	if recipe == "" || recipe == Recipe([]byte("other text"), "") || recipe == Recipe([]byte("the text"), "lm") {
		t.Errorf("the recipe %q does not depend on the text and the method", recipe)
	}
}
