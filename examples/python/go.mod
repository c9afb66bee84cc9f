module example.com/python

go 1.26.0

replace github.com/optgen/optgen => ../..

require github.com/optgen/optgen v0.0.0
