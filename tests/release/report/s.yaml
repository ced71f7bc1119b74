name: coulomb
model:
  size: [2 m]
  layers:
    - {thickness: 500 mm, young: 5000 MPa, poisson: 0.3}
    - {thickness: 500 mm, young: 200 MPa, poisson: 0.35}
  interfaces: [{coulomb: 0.5}]
  walls: roller
  loads: [{x: [0.75 m, 1.25 m], pressure: 700 kPa}]
sweep:
  h: {from: 0.5 m, to: 0.125 m}
probes: [{name: base, layer: 1, at: [1 m], face: bottom}]
vary:
  model.interfaces.1.coulomb: [0.2, 0.6]
