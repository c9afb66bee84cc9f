parameters: {a: 1}
objective: a^2
where: 1 < 2
missing: skip
