parameters:
  c: {size: 1, start: - 1}
residual: c[0]
