package spec

import (
	"bytes"
	"encoding/json"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/optgen/optgen/gen/internal/expr"
)

const (
	schemaPath = root + "/docs/spec.schema.json"
)

// schemaNode is the part of a JSON Schema that has to match the parser.
type schemaNode struct {
	Description             string
	Enum, Required          []string
	AnyOf, OneOf            []schemaNode
	Properties, Definitions map[string]schemaNode
}

func TestSchemaHasTheParsersWords(t *testing.T) {
	var schema schemaNode
	if err := json.Unmarshal(read(t, schemaPath), &schema); err != nil {
		t.Fatal(err)
	}
	same := func(got, want []string) {
		t.Helper()
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("the schema has %v where the parser has %v", got, want)
		}
	}
	keys := func(n schemaNode) []string {
		for key, p := range n.Properties {
			if p.Description == "" {
				t.Errorf("%s has no description", key)
			}
		}
		return slices.Collect(maps.Keys(n.Properties))
	}
	top, loss := schema.Properties, schema.Definitions["scaledLoss"]
	same(keys(schema), topKeys)
	same(keys(schema.Definitions["parameter"]), paramKeys)
	same(keys(schema.Definitions["input"]), inputKeys)
	same(keys(schema.Definitions["function"]), functionKeys)
	same(keys(loss), append([]string{"side"}, scaledLosses...))
	var alternatives []string
	for _, one := range loss.OneOf {
		alternatives = append(alternatives, one.Required...)
	}
	same(alternatives, scaledLosses)
	same(loss.Properties["side"].Enum, sides)
	same(top["loss"].AnyOf[0].Enum, plainLosses)
	same(top["linear"].AnyOf[0].Enum, linearWords)
	same(top["method"].Enum, MethodNames())
	var leastSquares []string
	for _, name := range top["method"].Enum {
		if slices.Contains(MethodNames(), name) && methodNamed(name).Family == LeastSquares {
			leastSquares = append(leastSquares, name)
		}
	}
	span := "from " + leastSquares[0] + " to " + leastSquares[len(leastSquares)-1] + " "
	if !strings.Contains(top["method"].Description, span) || !strings.Contains(strings.Join(top["method"].Enum, " "), strings.Join(leastSquares, " ")) {
		t.Errorf("the schema does not say that the least-squares methods are %v", leastSquares)
	}
	same(top["line_search"].Enum, lineSearches)
	same(top["search"].Enum, searches)
	same(top["missing"].Enum, missingWords)
	same(top["constraint_method"].Enum, constraintMethods)
}

// validate checks a spec against the schema as an editor would: read as standard YAML.
func validate(schema *jsonschema.Schema, src []byte) error {
	// JSON has no infinity.
	text, err := yaml.YAMLToJSON(bytes.ReplaceAll(src, []byte(".inf"), []byte("inf")))
	if err != nil {
		return err
	}
	instance, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		return err
	}
	return schema.Validate(instance)
}

// readReference returns the pages that describe what a spec can say.
func readReference(t *testing.T) (text []byte) {
	for _, page := range []string{"spec", "formulas", "geometry", "convolution", "differential-equations"} {
		text = append(text, read(t, root+"/docs/"+page+".md")...)
	}
	return text
}

func TestSchemaJudgesSpecs(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	valid := map[string][]byte{}
	for _, c := range validSpecs {
		if !c.lenient {
			valid[c.name] = []byte(c.text)
		}
	}
	for _, example := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(readReference(t), -1) {
		valid[string(example[1])] = example[1]
	}
	catalogue, err := filepath.Glob(root + "/specs/*.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range catalogue {
		valid[path] = read(t, path)
	}
	for name, src := range valid {
		if _, err := Parse("spec.yaml", src, ""); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if err := validate(schema, src); err != nil {
			t.Errorf("%s: %v\n(inside { } or [ ], editors need quotes round a formula with a comma or an index)", name, err)
		}
	}
	for _, name := range []string{"unknown-keys", "bad-shapes", "bad-words", "no-problem", "two-problems", "loss-mapping", "package-path"} {
		if validate(schema, read(t, root+"/testdata/errors/"+name+"/spec.yaml")) == nil {
			t.Errorf("the schema accepts %s", name)
		}
	}
}

func TestReferenceNamesEveryWord(t *testing.T) {
	reference := string(readReference(t))
	for _, word := range slices.Concat(topKeys, paramKeys, stateKeys, functionKeys, MethodNames(), lineSearches, searches, constraintMethods,
		linearWords, missingWords, plainLosses, scaledLosses, sides, expr.FunctionNames()) {
		if !strings.Contains(reference, "`"+word+"`") && !strings.Contains(reference, "`"+word+"(") {
			t.Errorf("the reference does not name %s", word)
		}
	}
}
