format: 1
name: 2d-notation
notes: Three layers, sketched in the paper's symbols. The numbers are our choice.
model:
  size: [3]
  layers:
    - &layer {thickness: 0.6, young: 1e3, poisson: 0.3}
    - *layer
    - *layer
  interfaces: [{tresca: 1}, {tresca: 1}]
  loads:
    - {x: [1.2, 1.8], traction: [0, -10]}
sweep:
  h: {from: 0.6, to: 0.6/64}
report:
  sketch: notation
