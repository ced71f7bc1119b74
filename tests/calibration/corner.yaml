notes: The symmetric field at a free re-entrant corner of 270°, with the constants of Szabó and Babuška, Finite Element Analysis (1991).
model:
  mesh: corner.msh
  layers: [{region: plate, young: 1, poisson: 0.3}]
  supports:
    - surface: outside
      displacement: &u
        - "(x^2 + y^2)^(0.544483737/2) * ((1.8 - 0.543075579*1.544483737) * cos(0.544483737*atan2(y, x)) - 0.544483737 * cos(1.455516263*atan2(y, x)))"
        - "(x^2 + y^2)^(0.544483737/2) * ((1.8 + 0.543075579*1.544483737) * sin(0.544483737*atan2(y, x)) - 0.544483737 * sin(1.455516263*atan2(y, x)))"
  exact: *u
