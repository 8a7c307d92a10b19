"""Runs seeded, plausible slabs to failure with random laws, methods and steppings, and counts how they end.

python benchmarks/random_slabs.py [COUNT [FIRST_SEED]]
"""

import sys
from collections import Counter

import numpy as np

import slabfe as sf
from slabfe.parallel import Failure, run_all

SUPPORTS = ("edges", "one-way", "cantilever", "points", "pads", "columns", "walls", "bed")


def rectangle(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def random_supports(rng, kind, a, b, h):
    held = {"in_plane": bool(rng.random() < 0.2)}
    corners, inset = rectangle(0, 0, a, b), rectangle(0.1 * a, 0.1 * b, 0.9 * a, 0.9 * b)
    if kind in ("edges", "one-way"):
        paths = [[*corners, corners[0]]] if kind == "edges" else [[[x, 0], [x, b]] for x in (0, a)]
        extras = [{"restraint": "simple"}, {"restraint": "clamped"}, {"lift_off": True}, {"stiffness": 200 * h}, {}]
        extra = extras[rng.integers(len(extras))]
        return [sf.LineSupport(path=path, **extra, **held) for path in paths]
    if kind == "cantilever":
        return [sf.LineSupport(path=[[0, 0], [0, b]], restraint="clamped")]
    if kind == "points":
        return [sf.PointSupport(at=corners if rng.random() < 0.5 else inset, lift_off=bool(rng.random() < 0.3), **held)]
    if kind == "pads":
        return [sf.PadSupport(at=inset, size=h, hinged=bool(rng.random() < 0.5), stiffness=2000 * h)]
    if kind == "columns":
        shape = {"size": 1.5 * h} if rng.random() < 0.6 else {"diameter": 1.5 * h}
        return [sf.ColumnSupport(at=inset, height_below=3000 if rng.random() < 0.5 else None, **shape, **held)]
    if kind == "walls":
        return [sf.WallSupport(path=[[x, 0], [x, b]], thickness=h, height_below=3000, **held) for x in (0.1 * a, a)]
    return [sf.BedSupport(stiffness=rng.uniform(2e4, 2e5), lift_off=bool(rng.random() < 0.5))]


def random_load(rng, kind, a, b, h):
    at = [a * rng.uniform(0.4, 0.6), b * rng.uniform(0.4, 0.6)]
    loads = [
        sf.PatchLoad(at=at, size=1.5 * h, value=100),
        sf.PlateLoad(at=at, diameter=1.5 * h, value=100),
        sf.PointLoad(at=at, value=100),
        sf.LineLoad(path=[[at[0], 0], [at[0], b]], value=10),
    ]
    return sf.AreaLoad(value=10) if kind != "bed" and rng.random() < 0.5 else loads[rng.integers(len(loads))]


def random_options(seed):
    """The keys of the concrete and of the test. The defaults come up as often as all the others together."""
    rng = np.random.default_rng([seed, 1])

    def draw(default, *others):
        return default if rng.random() < 0.5 else others[rng.integers(len(others))]

    laws = {
        "tension": draw("hordijk+quast", "hordijk", "quast", "none"),
        "compression": draw("thorenfeldt", "parabola", "parabola-rectangle"),
        "cracks": draw("rotating", "fixed"),
    }
    return laws, {"method": draw("newton", "picard"), "stepping": draw("displacement", "load", "arc_length")}


def random_slab(seed):
    rng = np.random.default_rng(seed)
    h, kind = float(np.exp(rng.uniform(np.log(80), np.log(600)))), SUPPORTS[rng.integers(len(SUPPORTS))]
    a = min(h * rng.uniform(12, 32), 10_000) * (0.45 if kind == "cantilever" else 1)
    b = a * rng.uniform(0.6, 1.2)
    rho, diameter = np.exp(rng.uniform(np.log(0.0008), np.log(0.03))), min(6 + h / 20, 25)
    material = rng.choice(["B500A", "B500B", "B500C", "plastic", "frp"], p=[0.1, 0.3, 0.1, 0.2, 0.3])
    first = rng.choice([0, rng.uniform(0, 90)], p=[0.7, 0.3])
    angles = (first, first + rng.choice([90, rng.uniform(50, 90)], p=[0.8, 0.2]))
    shares = {"bottom": 1.0, "top": rng.choice([0.0, 0.5, 1.0]) if kind in ("edges", "one-way", "bed") else 1.0}
    bars = [
        sf.Bars(
            face=face,
            angle=angle,
            diameter=min(diameter, np.sqrt(area / 3)),
            area=area,
            cover=12 + h / 20 + i * diameter,
            material=str(material),
        )
        for face, share in shares.items()
        for i, angle in enumerate(angles)
        if (area := share * rho * 850 * h * (rng.uniform(0.3, 1) if i else 1)) > 15
    ]
    supports = random_supports(rng, kind, a, b, h)
    openings = [rectangle(0.2 * a, 0.62 * b, 0.3 * a, 0.78 * b)] if rng.random() < 0.3 else []
    laws, solution = random_options(seed)
    shrinkage = {"shrinkage": rng.uniform(1e-4, 5e-4)} if rng.random() < 0.3 else {}
    return sf.Model(
        title=f"{kind}, h {h:.0f}, {100 * rho:.2f} % {material}, {', '.join((laws | solution).values())}",
        concrete=sf.Concrete(fc=rng.uniform(15, 100), **laws),
        rebar={"plastic": sf.Steel(fy=500), "frp": sf.FRP(E=rng.uniform(40_000, 140_000), fu=rng.uniform(700, 1800))},
        slab=sf.Slab(outline=rectangle(0, 0, a, b), thickness=h, openings=openings),
        bars=bars,
        supports=supports,
        loads=[random_load(rng, kind, a, b, h)],
        analysis=[sf.LoadTest(**solution, **shrinkage)],
    )


def outcome(seed):
    model = random_slab(seed)
    results = sf.run(model)
    result = results[0]
    finite = all(np.isfinite(values).all() for step in result.steps for values in step.values())
    imbalance = max((abs(s["reaction_kN"] - s["load_kN"]) for s in result.steps), default=0.0)
    return {
        "seed": seed,
        "title": f"{model.title}, {model.loads[0].type} load",
        "status": result.status if finite else "not finite",
        "mode": result.capacity.mode,
        "reason": result.capacity.reason,
        "imbalance": imbalance / max((abs(s["load_kN"]) for s in result.steps), default=1.0),
        "seconds": result.seconds,
        "elements": len(results.mesh.elements),
        "counts": result.counts,
    }


def main(count=500, first=0):
    outcomes = run_all(outcome, range(first, first + count))
    for seed, found in enumerate(outcomes, first):
        if isinstance(found, Failure) or found["status"] != "converged" or found["mode"] == "none":
            print(seed, found)
    ran = [found for found in outcomes if not isinstance(found, Failure)]
    named = [found for found in ran if found["status"] == "converged" and found["mode"] != "none"]
    seconds = [found["seconds"] for found in ran]
    print(f"{len(named)} of {count} reach a named failure: {dict(Counter(found['mode'] for found in named))}")
    print(f"status: {dict(Counter(found['status'] for found in ran))}")
    print(f"largest imbalance of reactions: {max(found['imbalance'] for found in ran):.1e}")
    print(f"seconds a slab: median {np.median(seconds):.1f}, largest {max(seconds):.0f}")
    return outcomes


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
