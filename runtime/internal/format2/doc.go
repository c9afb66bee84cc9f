// Package format2 holds, in its folders, what only packages in the second generated format need. Package solve
// is their face. Nothing that the generator writes today imports any of it, and it changes only to mend a fault.
package format2
