format: 1
name: pagano
notes: |
  Pagano's simply supported 0/90/0 strip in cylindrical bending, with a span of L = 4 t under a load q sin(πx/L).
  At the centre, 100 E_T t³ w / (q L⁴) = 2.8872 (Pagano 1969, recomputed). Here t, q and E_T are 1, so w = 2.8872 × 2.56.
model:
  size: [4]
  layers:
    - &along
      thickness: 1/3
      orthotropic: {young: [25, 1, 1], poisson: [0.25, 0.25, 0.25], shear: [0.5, 0.2, 0.5]}
    - thickness: 1/3
      orthotropic: {young: [1, 1, 25], poisson: [0.25, 0.01, 0.01], shear: [0.2, 0.5, 0.5]}
    - *along
  interfaces: [bonded, bonded]
  walls:
    sides: {displacement: [free, 0]}
    floor: free
  loads:
    - {pressure: sin(pi * x / 4)}
discretization:
  element: p2
sweep:
  h: {from: 1/3, to: 1/48}
probes:
  - {name: centre, layer: 2, at: [2, 0.5]}
expect:
  probes:
    centre: {displacement_vertical: [-2.8872 * 2.56 * 1.001, -2.8872 * 2.56 * 0.999]}
