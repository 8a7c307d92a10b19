"""Models of published beams, strips and GFRP sections, for the validation page.

Their data files are not part of slabfe. They are transcribed from the bmcs-group repositories bmcs_beam and
bmcs_cross_section (RWTH Aachen).
"""

import csv
import tomllib

import numpy as np

import slabfe as sf

DIAMETER = 10  # assumed; the bars' axis is put at the given depth
BELOW_BARS = 40  # mm from the bars' axis to the face, assumed where the depth h is not given


def layer(face, area, width, axis_distance, material, diameter=DIAMETER):
    cover = axis_distance - diameter / 2
    return sf.Bars(face=face, diameter=diameter, area=1000 * area / width, cover=cover, material=material)


def four_point_bending(s):
    """Self-weight acts, and the gauges are zeroed under it."""
    span, width, depth, a = s["span_mm"], s["b_mm"], s["h_mm"], s["shear_span_mm"]
    steel = "fy_MPa" in s
    bar = sf.Steel(fy=s["fy_MPa"]) if steel else sf.FRP(E=s["E_bar_MPa"], fu=s["fu_MPa"])
    bars = [layer("bottom", s["A_mm2"], width, depth - s["d_mm"], "main")]
    if "A_top_steel_mm2" in s:
        bars.append(layer("top", s["A_top_steel_mm2"], width, s["d_top_mm"], "B500B"))
    return simple_beam(
        span,
        width,
        depth,
        concrete=sf.Concrete(fc=s["fc_MPa"], E=s.get("Ec_MPa"), ft=s.get("fct_MPa")),
        rebar={"main": bar},
        bars=bars,
        loads=[sf.LineLoad(path=[[x, 0], [x, width]], value=10) for x in (a, span - a)],
        analysis=[sf.LoadTest(shear_failure=False)],
    )


def specimens(folder):
    files = ("almusallam-beams.toml", "el-ghadioui-strips.toml")
    return [s for name in files for s in tomllib.loads((folder / name).read_text("utf-8"))["specimen"]]


def beam(specimen):
    """The errors of the deflection at three levels, test over prediction of the peak, and the mode."""
    return against(four_point_bending(specimen), specimen["w_mm"], specimen["P_kN"])


def against(model, deflections, loads):
    result = sf.run(model)[0]
    errors = sf.compare(result, (deflections, loads)).deflection_errors
    return list(errors.values()), max(loads) / result.capacity.load_kN, result.capacity.mode


def curves(path):
    """By specimen, the other two columns."""
    with path.open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    return {name: np.array([row[1:] for row in rows if row[0] == name], float).T for name, *_ in rows}


LINKED = {"B1": (3660, 229, 22.6, 32.2, 190), "C3": (6400, 152, 43.5, 25.7, 168)}


def simple_beam(span, width, depth, **keys):
    return sf.Model(
        slab=sf.Slab(outline=[[0, 0], [span, 0], [span, width], [0, width]], thickness=depth),
        supports=[sf.LineSupport(path=[[x, 0], [x, width]]) for x in (0, span)],
        monitors=[sf.Monitor(name="midspan", at=[span / 2, width / 2])],
        **keys,
    )


def linked_beam(span, width, fc, leg, spacing):
    """Of Vecchio and Shim (2004)."""
    layers = [("bottom", 1400, 64, 30, 440), ("bottom", 1000, 128, 25, 440), ("top", 300, 50, 11, 315)]
    legs = sf.LinkGrid(type="links", diameter=(4 * leg / np.pi) ** 0.5, spacing=[spacing, width / 2], material="600")
    return simple_beam(
        span,
        width,
        552,
        concrete=sf.Concrete(fc=fc, aggregate=20),
        rebar={str(fy): sf.Steel(fy=fy) for fy in (440, 315, 600)},
        bars=[layer(face, area, width, at, str(fy), size) for face, area, at, size, fy in layers],
        shear_reinforcement=[legs],
        loads=[sf.LineLoad(path=[[span / 2, 0], [span / 2, width]], value=100)],
        analysis=[sf.LoadTest()],
    )


def b1_b(ages):
    """The deflections of Gilbert and Nejadi's (2004) beam. Assumed: a humidity of 50 %."""
    model = simple_beam(
        3500,
        250,
        348,
        concrete=sf.Concrete(fc=24.8),
        bars=[layer("bottom", 402, 250, 48, "B500B", 16)],
        loads=[sf.LineLoad(path=[[x, 0], [x, 250]], value=11.8 / 0.25, case="G") for x in (3500 / 3, 7000 / 3)],
        analysis=[sf.Service(loading_age=14, drying_age=14, age=393, notional_size=145, steps_per_decade=4)],
    )
    found = sf.run(model)[0].service.curves
    return np.interp(np.log(ages), np.log(found.age_days), found.monitors_mm["midspan"])


def gfrp_rows(folder):
    with (folder / "gfrp-moment-capacity.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def gfrp_section(row):
    """Test over prediction of the moment, and the mode."""
    width, d = float(row["b_mm"]), float(row["d_mm"])
    section = sf.Section(
        concrete=sf.Concrete(fc=float(row["fc_MPa"])),
        thickness=d + BELOW_BARS,
        bars=[layer("bottom", float(row["Af_mm2"]), width, BELOW_BARS, "gfrp")],
        rebar={"gfrp": sf.FRP(E=float(row["Ef_MPa"]), fu=float(row["ffu_MPa"]))},
    )
    curve = section.moment_curvature()
    return float(row["Mu_kNm"]) / (curve.moment_kNm_per_m.max() * width / 1000), curve.mode
