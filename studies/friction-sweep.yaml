format: 1
name: friction-sweep
notes: |
  How the rate and the slip depend on friction and on the stiffness of the support. The model is a two-layer version of 2d-four-layer.
model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
  interfaces:
    - {tresca: 20}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
sweep:
  h: {from: 1/8, to: 1/128}
probes:
  - {name: under-load, layer: 1, at: [1], face: bottom}
vary:
  model.interfaces.1.tresca: {from: 2.5, to: 40, count: 5, spacing: log}
  model.layers.2.young: [1e3, 1e4, 1e5]
