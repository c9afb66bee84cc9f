name: hidden
description: A saddle whose way down is lost in the rounding of the value.
parameters: {x: 0, y: 0}
objective: (2e14 + x^2 + cos(y))^2
