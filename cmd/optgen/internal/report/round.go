package report

import (
	"math"
	"strconv"
	"strings"
)

// mostDigits is how many significant digits of a float64 are always right.
const mostDigits = 15

// rounding prints numbers to the decimal place of the second digit of an error,
// all with the same power of ten.
type rounding struct {
	place int  // the last digit shown counts 10^place
	power int  // the exponent shown, or 0
	plain bool // the error is no guide
}

func roundingFor(value, stdErr float64) rounding {
	if !finite(value) || !finite(stdErr) || stdErr <= 0 {
		return rounding{plain: true}
	}
	place := exponent(stdErr, 2) - 1
	size := place + 1
	if value != 0 {
		size = max(size, exponent(value, max(1, exponent(value, -1)-place+1)))
	}
	switch {
	case size-place >= mostDigits:
		return rounding{plain: true}
	case size < -3 || size > 5 && place > 0:
		return rounding{place: place, power: size}
	}
	return rounding{place: place}
}

// exponent returns the power of ten of x's first digit, once x is rounded to so many digits (-1 for all).
func exponent(x float64, digits int) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', max(digits-1, -1), 64), "e")
	e, _ := strconv.Atoi(text)
	return e
}

// shift returns x times 10^by. It works on the digits, since 10^by itself may overflow.
func shift(x float64, by int) float64 {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	y, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent(x, -1)+by), 64)
	return y
}

func (r rounding) format(x float64) string {
	if r.plain || !finite(x) {
		return significant(x, mostDigits)
	}
	units := math.Round(shift(x, -r.place))
	if units == 0 {
		units = 0 // not -0
	}
	text := strconv.FormatFloat(shift(units, r.place-r.power), 'f', max(r.power-r.place, 0), 64)
	if r.power != 0 {
		text += "e" + strconv.Itoa(r.power)
	}
	return text
}

// Aligned returns a format for numbers up to size whose last digit counts 10^place, such as an axis's.
func Aligned(size float64, place int) func(float64) string {
	r := rounding{place: place}
	if power := exponent(size, -1); power < -3 || power > 5 && place > 2 {
		r.power = max(power, place)
	}
	return func(x float64) string {
		if x == 0 {
			return "0"
		}
		return r.format(x)
	}
}

// rounded returns the texts of an estimate. Those that do not exist are empty.
func (e Estimate) rounded() (value, stdErr, interval string) {
	if !finite(e.StdErr) {
		return significant(e.Value, 10), "", ""
	}
	r := roundingFor(e.Value, e.StdErr)
	if r.plain {
		return r.format(e.Value), significant(e.StdErr, 2), ""
	}
	if finite(e.Low) && finite(e.High) {
		interval = "[" + r.format(e.Low) + ", " + r.format(e.High) + "]"
	}
	return r.format(e.Value), r.format(e.StdErr), interval
}

// String returns an estimate as in "k = 0.512 ± 0.013".
func (e Estimate) String() string {
	value, stdErr, _ := e.rounded()
	if stdErr == "" {
		return e.Name + " = " + significant(e.Value, 6)
	}
	return e.Name + " = " + value + " ± " + stdErr
}

func significant(x float64, digits int) string {
	text := strconv.FormatFloat(x, 'g', digits, 64)
	if mantissa, power, ok := strings.Cut(text, "e"); ok {
		e, _ := strconv.Atoi(power)
		return mantissa + "e" + strconv.Itoa(e)
	}
	return text
}

// nearOne prints a number whose distance from ±1 matters, with two digits of that distance.
func nearOne(x float64, leastDecimals int) string {
	decimals := leastDecimals
	if gap := 1 - math.Abs(x); gap > 0 {
		decimals = min(max(decimals, 1-exponent(gap, 2)), 10)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func correlation(r float64) string { return nearOne(r, 3) }
