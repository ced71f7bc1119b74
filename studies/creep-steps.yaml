format: 1
name: creep-steps
notes: |
  Convergence in time: the pulse of model-a-pulse on one mesh, with ever shorter steps. The exact exponential update is of order 2, once the steps are shorter than the relaxation times.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - thickness: 150 mm
      young: 200 MPa
      prony:
        - {young: 6000 MPa, time: 1 ms}
        - {young: 4000 MPa, time: 10 ms}
        - {young: 2000 MPa, time: 100 ms}
        - {young: 800 MPa, time: 1 s}
      poisson: 0.35
    - {thickness: 300 mm, young: 300 MPa, poisson: 0.35}
    - {thickness: infinite, young: 80 MPa, poisson: 0.4}
  interfaces: [bonded, bonded]
  loads:
    - {circle: {radius: 150 mm}, pressure: 0.7 MPa, amplitude: sin(pi * t / 0.03)^2 * step(0.03 - t)}
history: {end: 20 ms}
discretization: {element: q3}
sweep:
  h: [75 mm]
  steps: {from: 10, to: 320}
probes:
  - {name: asphalt-bottom, layer: 1, at: [0], face: bottom}
expect:
  settled_rate: {total: [1.9, 2.1]}
