description: The model would hide a NaN or an infinity in x or w.
data: [x, w, y]
parameters: {a: 1, b: 1}
model: log(y) ~ if(x > 0, a, 0) + b*atan(w)
