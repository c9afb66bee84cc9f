name: homography
description: |
  The projective map between two views of a plane, from matched points.
  h has the first eight elements of its matrix, row by row, and the ninth is 1.
data: [x, y, u, v]
parameters:
  h: {size: 8, start: 0}
let:
  H: "[[h[0], h[1], h[2]], [h[3], h[4], h[5]], [h[6], h[7], 1]]"
  image: H @ [x, y, 1]
  match: [u, v]
model: match ~ [image[0], image[1]]/image[2]
method: varpro
