format: 1
name: 3d-notation
notes: Five layers in place of the paper's n, sketched in its symbols. The numbers are our choice.
model:
  size: [8, 4]
  layers:
    - &layer {thickness: 1, young: 1e3, poisson: 0.3}
    - *layer
    - *layer
    - *layer
    - *layer
  interfaces: [{tresca: 1}, {tresca: 1}, {tresca: 1}, {tresca: 1}]
  loads:
    - {x: [3.5, 4.5], y: [1.5, 2.5], traction: [3, 0, -10]}
sweep:
  h: {from: 1, to: 1/8}
report:
  sketch: notation
