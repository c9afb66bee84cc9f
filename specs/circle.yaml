name: circle
description: Circle through points, by their distances from it. An arc is enough.
data: [x, y]
parameters:
  # Kåsa's algebraic fit: the regression of the squared distance from the centroid on x and y.
  x0:
    start: mean(x) +
      (mean((x - mean(x))*((x - mean(x))^2 + (y - mean(y))^2)) -
       mean((y - mean(y))*((x - mean(x))^2 + (y - mean(y))^2))*(mean((x - mean(x))*(y - mean(y)))/std(y)^2)) /
      (2*(std(x)^2 - (mean((x - mean(x))*(y - mean(y)))/std(y))^2))
  y0:
    start: mean(y) +
      (mean((y - mean(y))*((x - mean(x))^2 + (y - mean(y))^2))/2 -
       mean((x - mean(x))*(y - mean(y)))*(x0 - mean(x)))/std(y)^2
  radius: {}
residual: hypot(x - x0, y - y0) - radius
derived:
  diameter: 2*radius
  area: pi*radius^2
