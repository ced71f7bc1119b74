"""Burmister's solution for circular loads on elastic layers over a half-space, and seeded pavements to hold against it.

Love's stress function of each layer is (A e^(mz) − B e^(−mz) + C m z e^(mz) − D m z e^(−mz)) J₀(m r) for each wave
number m (Burmister, J. Appl. Phys. 16, 1945). Lengths are in mm and stresses in MPa. Here z is the depth; `state`
turns it up.

    python tests/burmister.py SEED    prints that seed's study file
"""

import json
import random
import sys

import numpy as np
from scipy.special import j0, j1, jv


def waves(m, poisson, top, bottom, z):
    """For A, B, C and D: σ_z, τ_rz, and u_z and u_r times 2 G m, each over its Bessel function."""
    rising = np.exp(-m * (bottom - z)) if np.isfinite(bottom) else 0 * m
    falling, s, one, nu = np.exp(-m * (z - top)), m * (z - top), np.ones_like(m), poisson
    rows = [
        [-one, -one, 1 - 2 * nu - s, -(1 - 2 * nu + s)],
        [one, -one, 2 * nu + s, 2 * nu - s],
        [-one, one, 2 - 4 * nu - s, 2 - 4 * nu + s],
        [one, one, 1 + s, -(1 - s)],
    ]
    return np.moveaxis(np.array(rows) * np.array([rising, falling, rising, falling]), -1, 0)


def amplitudes(m, layers, laws):
    """A, B, C and D of each layer under the pressure J₀(m r)."""
    count, depths = len(layers), np.r_[0, np.cumsum([layer[0] for layer in layers])]
    matrix, load = np.zeros((len(m), 4 * count, 4 * count)), np.zeros((len(m), 4 * count, 1))

    def at(i, z):
        _, young, poisson = layers[i]
        scales = np.array([1, 1, *[(1 + poisson) * layers[-1][1] / young] * 2])
        return waves(m, poisson, depths[i], depths[i + 1], z) * scales[:, None]

    matrix[:, :2, :4], load[:, 0] = at(0, 0)[:, :2], -1
    for i, law in enumerate(laws):
        above, below = at(i, depths[i + 1]), -at(i + 1, depths[i + 1])
        if law == "sliding":
            above[:, 3], below[:, 3], below[:, 1] = 0, below[:, 1], 0
        matrix[:, 4 * i + 2 : 4 * i + 6, 4 * i : 4 * i + 8] = np.concatenate([above, below], 2)
    matrix[:, -2, -4] = matrix[:, -1, -2] = 1
    return np.linalg.solve(matrix, load).reshape(len(m), count, 4), depths


def wheel(layers, laws, radius, layer, depth, r):
    """u_r, u_z, ε_r, ε_θ, σ_z and τ_rz at a distance r from a circle under a unit pressure."""
    # At the surface the integrands decay slowly, so a Gaussian ends them. It blurs the load by 0.2% of its radius.
    blur = 0.002 * radius
    end = min(40 / max(depth, 1e-9), 8 / blur)
    step = min(np.pi / (radius + r), end / 50)
    edges = np.r_[0, step * 1.5 ** np.arange(-45, 0), np.arange(step, end + step, step)]
    t, w = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    m, weight = (edges[:-1, None] + half * (1 + t)).ravel(), (half * w).ravel()
    weight = weight * radius * j1(m * radius) * (np.exp(-((m * blur) ** 2) / 2) if depth == 0 else 1)
    solved, depths = amplitudes(m, layers, laws)
    _, young, poisson = layers[layer]
    own = waves(m, poisson, depths[layer], depths[layer + 1], depth)
    normal, shear, down, outward = np.einsum("mrk,mk->rm", own, solved[:, layer]) * weight
    down, outward, x = down * (1 + poisson) / young, outward * (1 + poisson) / young, m * r
    radial, hoop = (j0(x) - jv(2, x)) / 2, (j0(x) + jv(2, x)) / 2
    return outward / m @ j1(x), down / m @ j0(x), outward @ radial, outward @ hoop, normal @ j0(x), shear @ j1(x)


def state(pavement, layer, point):
    """The readings at (x, y, depth) in SI, by their names in probes.csv."""
    layers, laws, radius, pressure, centres = (
        pavement[key] for key in ("layers", "laws", "radius", "pressure", "centres")
    )
    _, young, poisson = layers[layer]
    mu, lame = young / 2 / (1 + poisson), young * poisson / (1 + poisson) / (1 - 2 * poisson)
    u, strain = np.zeros(3), np.zeros((3, 3))
    for centre in centres:
        x, y = np.subtract(point[:2], centre)
        outward, down, radial, hoop, normal, shear = wheel(layers, laws, radius, layer, point[2], np.hypot(x, y))
        vertical, tilt = (normal - lame * (radial + hoop)) / (lame + 2 * mu), -shear / (2 * mu)
        cos, sin = np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))
        turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        u += pressure * turn @ [outward, 0, -down]
        strain += pressure * turn @ np.array([[radial, 0, tilt], [0, hoop, 0], [tilt, 0, vertical]]) @ turn.T
    tensors = {"strain": strain, "stress": 1e6 * (lame * np.trace(strain) * np.eye(3) + 2 * mu * strain)}
    readings = {f"displacement_{axis}": u[n] / 1e3 for n, axis in enumerate("xyz")}
    for name, tensor in tensors.items():
        pairs = ["xx", "yy", "zz", "xy", "yz", "xz"]
        readings |= {f"{name}_{pair}": tensor["xyz".index(pair[0]), "xyz".index(pair[1])] for pair in pairs}
        readings |= {f"{name}_horizontal": tensor[0, 0], f"{name}_vertical": tensor[2, 2]}
    readings |= {"displacement_horizontal": u[0] / 1e3, "displacement_vertical": u[2] / 1e3}
    return readings | {"strain_horizontal_max": np.linalg.eigvalsh(strain[:2, :2])[1]}


def pavement(seed):
    """Two to five layers, bonded or sliding, under a single, a dual or a tandem of dual wheels."""
    draw = random.Random(seed)

    def between(low, high):
        return float(f"{low * (high / low) ** draw.random():.3g}")

    count, axle = 2 + seed % 4, seed % 3
    bound = [(between(40, 300), between(1500, 30000), round(draw.uniform(0.15, 0.4), 2))]
    bound += [(between(60, 200), between(2000, 10000), 0.35) for _ in range(count // 4)]
    loose = [(between(150, 500), between(100, 1000), 0.35) for _ in range(count - 1 - len(bound))]
    layers = [*bound, *loose, (np.inf, between(30, 200), round(draw.uniform(0.3, 0.45), 2))]
    radius = between(90, 160)
    dual, tandem = round(radius * draw.uniform(2.6, 3.6)) * (axle > 0), between(1000, 1500) * (axle > 1)
    x, y, depths = tandem / 2, dual / 2, np.cumsum([layer[0] for layer in layers[:-1]]).tolist()
    probes = {
        "bound": (len(bound) - 1, (x, y, depths[len(bound) - 1])),
        "beside": (len(bound) - 1, (x, y - dual / 2 if axle else radius, depths[len(bound) - 1])),
        "subgrade": (count - 1, (x, 0, depths[-1])),
        "surface": (0, (x, draw.choice([0, y, y + 2 * radius]), 0)),
        "anywhere": (
            0,
            (round(draw.uniform(0, 900)), round(draw.uniform(0, 500)), round(depths[0] * draw.uniform(0.3, 0.9))),
        ),
    }
    return {
        "layers": layers,
        "laws": [draw.choice(["bonded", "bonded", "sliding"]) for _ in range(count - 1)],
        "radius": radius,
        "pressure": between(0.5, 1),
        "spacings": {key: length for key, length in {"dual": dual, "tandem": tandem}.items() if length},
        "centres": sorted({(a * x, b * y) for a in (-1, 1) for b in (-1, 1)}),
        "probes": probes,
    }


def study(pavement, accuracy):
    """Its study file, as keys."""
    layers = [
        {
            "thickness": f"{thickness} mm" if np.isfinite(thickness) else "infinite",
            "young": f"{young} MPa",
            "poisson": poisson,
        }
        for thickness, young, poisson in pavement["layers"]
    ]
    load = {"circle": {"radius": f"{pavement['radius']} mm"}, "pressure": f"{pavement['pressure']} MPa"}
    model = {
        "size": ["infinite", "infinite"],
        "layers": layers,
        "interfaces": pavement["laws"],
        "walls": {"left": "roller", "front": "roller"},
        "loads": [load | {key: f"{length} mm" for key, length in pavement["spacings"].items()}],
    }
    probes = [
        {"name": name, "layer": layer + 1, "at": [f"{x} mm", f"{y} mm"], "depth": f"{depth} mm"}
        for name, (layer, (x, y, depth)) in pavement["probes"].items()
    ]
    return {"model": model, "sweep": {"accuracy": accuracy}, "probes": probes}


if __name__ == "__main__":
    print(json.dumps(study(pavement(int(sys.argv[1])), 0.01), indent=1))
