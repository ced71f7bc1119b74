notes: Williams's mode II field at the end of a frictionless patch, with a uniform pressure that keeps the faces closed.
model:
  size: [2]
  layers:
    - thickness: 1
      young: 1
      poisson: 0.3
      walls:
        sides:
          displacement: &upper
            - "((x - 1)^2 + (y - 1)^2)^0.25 * (3.8 + cos(atan2(y - 1, x - 1))) * sin(atan2(y - 1, x - 1)/2)"
            - "-((x - 1)^2 + (y - 1)^2)^0.25 * (cos(atan2(y - 1, x - 1)) - 0.2) * cos(atan2(y - 1, x - 1)/2) - 3*y"
        top: {displacement: *upper}
      exact: *upper
    - thickness: 1
      young: 1
      poisson: 0.3
      walls:
        sides:
          displacement: &lower
            - "((x - 1)^2 + (y - 1)^2)^0.25 * (3.8 + cos((-atan2(1 - y, x - 1)))) * sin((-atan2(1 - y, x - 1))/2)"
            - "-((x - 1)^2 + (y - 1)^2)^0.25 * (cos((-atan2(1 - y, x - 1))) - 0.2) * cos((-atan2(1 - y, x - 1))/2) - 3*y"
        floor: {displacement: *lower}
      exact: *lower
  interfaces: [{tresca: 1e6, patches: [{x: [0, 1], tresca: 0}]}]
