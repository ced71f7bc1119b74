notes: Williams's field of exponent 3/2, which leaves a frictionless foundation at x = 0.9. No mesh has a node there.
model:
  size: [2]
  layers: [{thickness: 1, young: 1, poisson: 0.3}]
  foundation: {tresca: 0}
  walls:
    sides:
      displacement: &u
        - "-((x - 0.9)^2 + (y)^2)^0.75 * (2.3*cos(1.5*atan2(y, x - 0.9)) - 1.5*cos(0.5*atan2(y, x - 0.9)))"
        - "-((x - 0.9)^2 + (y)^2)^0.75 * (1.3*sin(1.5*atan2(y, x - 0.9)) - 1.5*sin(0.5*atan2(y, x - 0.9)))"
    top: {displacement: *u}
  exact: *u
