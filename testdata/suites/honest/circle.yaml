description: The point of a circle that is nearest to (-2, 0). The angle 0 is the farthest.
parameters: {angle: 0}
residuals: [cos(angle) + 2, sin(angle)]
