# methods: dogleg secant-lm secant-dogleg
parameters: {u: -1.2, v: 1}
residuals: [10*(v - u^2), 1 - u]
