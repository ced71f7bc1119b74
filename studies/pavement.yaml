format: 1
name: pavement
notes: |
  A pavement to start from: layers, wheels and an accuracy, with no mesh to choose.
model:
  size: [infinite, infinite]            # 3D, without end in plan; traffic runs along x
  layers:                               # top first
    - {thickness: 150 mm, young: 4000 MPa, poisson: 0.35}
    - {thickness: 300 mm, young: 250 MPa, poisson: 0.35}
    - {thickness: infinite, young: 80 MPa, poisson: 0.4}
  interfaces: [bonded, bonded]          # or sliding, {spring: 10 MPa/mm}, {coulomb: 0.5}
  # body_force: [0, 0, -24 kN/m3]       # the weight; under friction, layers lift off all around without it
  walls: {left: roller, front: roller}  # planes of symmetry at x = 0 and y = 0, so a quarter is solved
  loads:                                # `force` is that of each wheel; add `tandem: 1.3 m` for two axles
    - {circle: {radius: 105 mm}, force: 25 kN, dual: 340 mm}
sweep: {accuracy: 0.01}                 # each uncertainty is at most 1% of the largest reading of its kind
probes:                                 # `largest` and `smallest` find their own place
  - {name: fatigue, layer: 1, face: bottom, largest: strain_horizontal_max}
  - {name: rutting, layer: 3, face: top, smallest: strain_vertical}
  - {name: deflection, at: [0, 0], depth: 0}
profiles:
  - {name: across, layer: 1, from: {at: [0, 0], depth: 150 mm}, to: {at: [0, 800 mm], depth: 150 mm}}
