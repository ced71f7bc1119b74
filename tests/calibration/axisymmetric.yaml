notes: The field of a centre of dilatation above the top.
model:
  plane: axisymmetric
  size: [1]
  layers: [{thickness: 1, young: 1, poisson: 0.3}]
  walls:
    right:
      displacement: &u ["x / (x^2 + (y - 1.6)^2)^1.5", "(y - 1.6) / (x^2 + (y - 1.6)^2)^1.5"]
    top: {displacement: *u}
    floor: {displacement: *u}
  exact: *u
