data: [x, y]
parameters: {a: 1}
let:
  f0(u): sin(u) + a
  f1(u): f0(f0(f0(f0(f0(f0(f0(f0(u))))))))
  f2(u): f1(f1(f1(f1(f1(f1(f1(f1(u))))))))
  f3(u): f2(f2(f2(f2(f2(f2(f2(f2(u))))))))
  f4(u): f3(f3(f3(f3(f3(f3(f3(f3(u))))))))
  f5(u): f4(f4(f4(f4(f4(f4(f4(f4(u))))))))
  f6(u): f5(f5(f5(f5(f5(f5(f5(f5(u))))))))
model: y ~ 1 + f6(x)
