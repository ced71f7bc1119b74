format: 1
name: exact-tresca-p1
notes: |
  P1 elements against an exact solution that slips on a rigid plane under a varying Tresca bound. The Lamé constants are both 2.
  The solution is that of contact_test.cpp in wareHHOuse/diskpp. The rates should be 1 in H¹ and 2 in L².
model:
  size: [1]
  layers:
    - {thickness: 1, young: 5, poisson: 0.25}
  walls: {top: clamped, sides: clamped}
  foundation: {tresca: 4 * x^2 / 9}
  exact: [2 * x * exp(x*y) / 9, -y * exp(x*y) / 9]
  manufactured: true
discretization:
  element: p1
sweep:
  h: {from: 1/8, to: 1/128}
expect:
  rates:
    h1_error: {total: [1 - 0.05, 1 + 0.05]}
    l2_error: {total: [2 - 0.05, 2 + 0.05]}
