format: 1
name: 2d-four-layer
notes: |
  The 2D convergence study of Zhang et al., arXiv 2406.04504, Section 5.4. The materials, the friction bounds, the load and the mesh sizes are the paper's.
  Inferred, because the paper does not state them: the width of 2, which centres the load; four layers 0.5 thick, so that H = 1/2 can mesh them; and plane strain.
model:
  size: [2]
  plane: strain
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 1.5e4, poisson: 0.3}
    - {thickness: 0.5, young: 8e3, poisson: 0.3}
    - {thickness: 0.5, young: 6.5e3, poisson: 0.35}
  interfaces:
    - {tresca: 20}
    - {tresca: 15}
    - {tresca: 5}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
sweep:
  h: {from: 1/2, to: 1/1024}
probes:
  - {name: under-load, layer: 1, at: [1], face: top}
  - {name: bottom-of-layer-1, layer: 1, at: [1], face: bottom}
expect:
  rate: {total: [0.70, 0.80]}
