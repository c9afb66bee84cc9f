data: [t, y]
parameters: {a: 1, τ: {start: argmax(t, wrong1), min: 0}}
let:
  single: 'τ + wrong2'
  double: "\u03c4\t+ \
    wrong3"
  folded: >-  # a comment
    τ +

      wrong4
  literal: |
    τ
    - wrong5
  plain: τ
       - t
    + wrong6  # a comment
model: y ~ a*(τ +
