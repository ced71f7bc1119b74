format: 1
name: 2d-nonmatching
notes: |
  Layers whose meshes do not match, over the size of the contact mesh. The finer layer has the size h, and the contact mesh has contact_scale times h. The inf-sup constant shows where the multiplier turns unstable.
model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 1.5e4, poisson: 0.3}
  interfaces:
    - {tresca: 20}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
discretization:
  layer_scales: [1, 1.5]
sweep:
  h: {from: 1/8, to: 1/64}
analysis:
  inf_sup: true
vary:
  discretization.contact_scale: [0.5, 0.7, 0.85, 1, 1.5, 2, 4]
