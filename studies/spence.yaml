format: 1
name: spence
notes: |
  Spence's problem: an elastic body with ν = 0 is pressed on a rigid flat, with Coulomb friction of μ = 0.2986 and a load that rises as t³. The radius that sticks is then half of the contact's radius (Spence, J. Elasticity 5, 1975).
  The data are those of the example spence35 of Kalker's CONTACT, which has a contact area of 36.8 and a peak pressure of 0.0239. The same load in one increment gives a ratio of 0.22.
model:
  size: [200]
  plane: axisymmetric
  layers:
    - {thickness: 200, young: 1, poisson: 0}
  walls: {right: free}
  foundation: {coulomb: 0.2986, gap: 0.004116 * r^2}
  loads:
    - {pressure: 0.470508 / (pi * 200^2), amplitude: t^3}
history: {end: 1, steps: 70}
discretization: {element: p2, grading: 4}
sweep:
  h: {from: 1/2, to: 1/8}
expect:
  quantities:
    stick_ratio: {foundation: [0.5 * 0.97, 0.5 * 1.03]}
    contact_area: {foundation: [36.8 * 0.97, 36.8 * 1.03]}
    peak_pressure: {foundation: [0.0239 * 0.97, 0.0239 * 1.03]}
report:
  window: {x: [0, 6], y: [0, 4]}
