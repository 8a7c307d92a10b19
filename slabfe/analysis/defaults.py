"""Every value taken for a key that the user left out, with where it comes from."""

from slabfe.analysis.nonlinear.load_test import storage
from slabfe.fem.rig import stands_alone
from slabfe.materials.properties import ConcreteProperties
from slabfe.mesh.mesh import Mesh
from slabfe.mesh.sizing import sizing
from slabfe.model.analyses import LoadTest, Service
from slabfe.model.materials import Steel
from slabfe.model.model import Model
from slabfe.section.layup import Layup
from slabfe.standards import clause_of, design_code, with_code_materials


def _concrete(model: Model) -> dict[str, str]:
    concrete = model.concrete
    p = ConcreteProperties.of(with_code_materials(model).concrete)
    layup = Layup.of(concrete, model.slab.thickness, model.bars, model.all_rebar)
    bands = ", ".join(f"{band:.3g} mm at the {face}" for face in ("bottom", "top") if (band := layup.crack_band(face)))
    taken = {
        "fc": f"{p.fc:.4g} MPa ({'fck' if concrete.fck else 'the class'} + 8 MPa)",
        "ft": f"{p.ft:.3g} MPa ({clause_of(model.code, 'tensile strength')})",
        "E": f"{p.E:.0f} MPa ({clause_of(model.code, 'modulus')})",
        "nu": f"{p.nu:g}",
        "Gf": f"{p.Gf:.0f} N/m (Model Code 2010)",
        "Gc": f"{p.Gc:.0f} N/m",
        "aggregate": f"{concrete.aggregate:g} mm",
        "unit_weight": f"{concrete.unit_weight:g} kN/m³",
        "tension": concrete.tension,
        "compression": concrete.compression,
        "crack_band": f"{bands} (the bars' transfer length)" if bands else "the element size",
        "layers": f"{concrete.layers}",
    }
    given = {key for key in concrete.model_fields_set if getattr(concrete, key) is not None}
    return {f"concrete.{key}": text for key, text in taken.items() if key not in given}


def _rebar(model: Model) -> dict[str, str]:
    taken = {}
    for name in dict.fromkeys(bars.material for bars in model.bars):
        steel = model.all_rebar[name]
        if not isinstance(steel, Steel):
            continue
        if name not in model.rebar:
            taken[f"rebar.{name}"] = (
                f"fy {steel.fy:g} MPa, fu {steel.fu:g} MPa at {steel.ultimate_strain:.1%} (characteristic values)"
            )
            continue
        if "E" not in steel.model_fields_set:
            taken[f"rebar.{name}.E"] = f"{steel.E:.0f} MPa"
        if steel.fu is None:
            taken[f"rebar.{name}.fu"] = "fy (no hardening)"
        if steel.rupture_strain is None:
            taken[f"rebar.{name}.rupture_strain"] = "5 %" if steel.ultimate_strain < 1 else "none"
    return taken


def _analyses(model: Model) -> dict[str, str]:
    taken = {}
    for number, s in enumerate(model.analysis, 1):
        if isinstance(s, Service):
            ageing = design_code(model.code).ageing(ConcreteProperties.of(model.concrete), model.slab.thickness, s)
            creep, shrinkage = ageing.creep(s.last_age, s.first_age), ageing.shrinkage(s.last_age)
            climate = f"{ageing.source}, humidity {s.humidity:g} %, cement {s.cement}, at {s.last_age:.0f} days"
            if s.creep is None:
                taken[f"analysis[{number}].creep"] = f"{creep:.2f} ({climate}, loaded at {s.first_age:g})"
            if s.shrinkage is None:
                taken[f"analysis[{number}].shrinkage"] = f"{shrinkage:.6f} ({climate}, drying from {s.drying_age:g})"
            if s.notional_size is None:
                taken[f"analysis[{number}].notional_size"] = "the local thickness (both faces dry)"
            if not s.stages:
                taken[f"analysis[{number}].stages"] = f"all loads and the partitions come at {s.first_age:g} days"
        elif isinstance(s, LoadTest) and s.is_stored:
            shrinkage = storage(Layup(model.concrete, model.slab.thickness, ()), s).shrinkage(s.age)
            stored = f"at {s.age:g} days, stored at humidity {s.humidity:g} % from day {s.drying_age:g}"
            taken[f"analysis[{number}].shrinkage"] = f"{shrinkage:.6f} (Annex B, {stored})"
    if (
        any(analysis.type in ("design", "service") for analysis in model.analysis)
        and "code" not in model.model_fields_set
    ):
        taken["code"] = f"the recommended values of {design_code(model.code).name}"
    return taken


def defaults_taken(model: Model, mesh: Mesh) -> dict[str, str]:
    taken = model.imported.notes | _concrete(model) | _rebar(model) | _analyses(model)
    if "self_weight" not in model.slab.model_fields_set:
        taken["slab.self_weight"] = "true, in case G"
    if stands_alone(model):
        taken["supports.restraint"] = "clamped (the column stands alone)"
    completed = with_code_materials(model).code
    taken |= {
        f"code.{key}": str(getattr(completed, key)).lower()
        for key in completed.model_fields_set - model.code.model_fields_set
    }
    if model.mesh.file:
        taken["mesh.file"] = "; ".join(mesh.notes)
    elif model.mesh.size is None:
        taken["mesh.size"] = f"{sizing(model).size:g} mm, finer at concentrated loads and supports"
    return taken
