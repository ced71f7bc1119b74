notes: The gradient of a harmonic function, in two bonded layers.
model:
  size: [1, 1]
  layers: [{thickness: 0.5, young: 1, poisson: 0.3}, {thickness: 0.5, young: 1, poisson: 0.3}]
  interfaces: [bonded]
  walls:
    sides:
      displacement: &u
        - "cos(2*x) * sin(2*y) * exp(sqrt(8)*z)"
        - "sin(2*x) * cos(2*y) * exp(sqrt(8)*z)"
        - "sqrt(2) * sin(2*x) * sin(2*y) * exp(sqrt(8)*z)"
    top: {displacement: *u}
    floor: {displacement: *u}
  exact: *u
