"""The reader of tables, and lab logs. Expected values: the numbers that each table is written from, and NIST's factors."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabfe as sf
from slabfe.inputs.tables.forces import read_forces
from slabfe.inputs.tables.lab_log import Log, cleaned
from slabfe.inputs.tables.units import conversion

MOMENTS = {
    "kNm/m": 1,
    "KN-m/m": 1,
    "kN*m/m": 1,
    "MNm/m": 1000,
    "N·mm/mm": 1e-3,
    "kip-ft/ft": 4.448222,
    "kip-in/ft": 0.3706852,
    "Tonf-m/m": 9.80665,
}


def forces(tmp_path, text, encoding="utf-8"):
    (tmp_path / "f.csv").write_bytes(text.encode(encoding))
    return read_forces(tmp_path / "f.csv", 250)


@pytest.mark.parametrize(("given", "wanted", "factor"), [("kip/ft", "kN/m", 14.5939), ("N/mm²", "MPa", 1), ("ksi", "GPa", 0.006894757), ("cm^2", "mm2", 100), ("-", "%", 100), ("kNm", "kNm/m", None)])  # fmt: skip
def test_units(given, wanted, factor):
    assert conversion(given, wanted) == (factor and approx(factor, rel=1e-5))


@given(
    st.sampled_from(list(MOMENTS)), st.sampled_from(["in", "bare", "below", "above", "title"]), st.sampled_from(",;\t")
)
def test_a_unit_wherever_it_stands(tmp_path_factory, unit, where, delimiter):
    names = ["mx", "my", "mxy"]
    header = {
        "in": [["id", *(f"{name} [{unit}]" for name in names)]],
        "bare": [["id", *(f"{name} {unit}" for name in names)]],
        "below": [["id", *names], ["-", *[f"({unit})"] * 3]],
        "above": [["Point", f"Moments [{unit}]", "", ""], ["id", *names]],
        "title": [[f"All moments in {unit}"], [], ["id", *names]],
    }[where]
    text = "\n".join(map(delimiter.join, [*header, ["a", "2", "-3", "0.5"]]))
    assert forces(tmp_path_factory.mktemp("units"), text).forces["my"] == approx([-3 * MOMENTS[unit]], rel=1e-5)


def test_a_system_of_units_in_the_title(tmp_path):
    found = forces(tmp_path, "Units: kip, ft\nElem,Load,Node,Fxx,Mxx,Myy,Mxy,Mmax,Angle\n1,DL,Cent,1,1,0,0,1,0\n")
    assert (found.signs, found.cases, found.forces["nx"][0], found.forces["mx"][0]) == (
        "midas",
        ["DL"],
        approx(14.5939),
        approx(4.448222),
    )


def test_totals_captions_and_a_second_table_below(tmp_path):
    found = forces(
        tmp_path,
        "id,mx,my,mxy,nx\nCO1: ULS\na,1,2,3,-\nTotal,1,2,3,0\n\nCO2: fire\nid,my [MNm/m],mx [MNm/m],mxy [MNm/m]\nb,1,2,3\n",
    )
    assert (found.ids, found.cases, list(found.forces["mx"]), list(found.forces["nx"])) == (
        ["a", "b"],
        ["CO1: ULS", "CO2: fire"],
        [1, 2000],
        [0, 0],
    )
    assert "line 4 ('Total')" in found.warnings[0]


@pytest.mark.parametrize(
    "text", ["mx (kip-ft/ft),my,mxy\n1,2,3", "mx,my,mxy,Unit\n1,2,3,kip-ft/ft", "mx,my,mxy\n1,2,3\nUnits: kip, ft"]
)
def test_a_unit_that_stands_elsewhere_is_not_passed_over(tmp_path, text):
    with pytest.raises(sf.InputError, match="has no unit, but the file speaks of kip"):
        forces(tmp_path, text)


@pytest.mark.parametrize(
    ("change", "said"),
    [("tare", "tare"), ("slip", "slipped"), ("overload", "5 readings left out"), ("last", "1 reading left out")],
)
def test_faults_of_a_dense_log_are_told(change, said):
    w, p = curve(2000)
    p -= 10 * (change == "tare")
    w[900:] += 4 * (change == "slip")
    p[700:705] = 99_999 if change == "overload" else p[700:705]
    p[-1] += 40 * (change == "last")
    assert [said in note for note in cleaned(Log(w, p, [])).notes] == [True]


def test_a_load_case_may_be_called_total(tmp_path):
    assert forces(tmp_path, "case,mx,my,mxy\nTotal,1,2,3\n,4,5,6\n").cases == ["Total", "Total"]


@pytest.mark.parametrize("column", ["Fz", "P [kN/m]", "Shear X", "M11", "Vx_Ed", "nx (kN)"])
def test_a_column_like_a_force_is_never_ignored(tmp_path, column):
    with pytest.raises(sf.InputError, match=r"looks like a force|cannot be turned"):
        forces(tmp_path, f"id,mx,my,mxy,{column}\n1,1,2,3,4\n")


@pytest.mark.parametrize(("label", "page"), [("přízemí", "cp1250"), ("façade à l'est", "cp1252")])
def test_a_code_page_that_touches_only_labels_is_a_warning(tmp_path, label, page):
    found = forces(tmp_path, f"id;mx;my;mxy\n{label};1,5;2;3\n", page)
    assert (found.ids, list(found.forces["mx"]), "ambiguous" in found.warnings[0]) == ([label], [1.5], True)


def test_a_sheet_that_is_not_read_is_named(tmp_path):
    book = openpyxl.Workbook()
    for sheet, names in ((book.active, ["mx", "my", "mxy"]), (book.create_sheet("Wind"), ["mx", "my"])):
        sheet.append(names)
        sheet.append([1, 2, 3])
    book.save(tmp_path / "f.xlsx")
    assert read_forces(tmp_path / "f.xlsx", 250).warnings == ["sheet Wind was not read: it has no column mxy"]


def curve(count):
    w = np.linspace(0, 40, count)
    return w, 100 * np.tanh(w / 12)


@given(
    st.integers(30, 3000),
    st.floats(0.1, 0.9),
    st.sampled_from([99.99, -60.0]),
    st.floats(-30, 30),
    st.sampled_from([1, -1]),
)
def test_a_spike_and_an_offset_are_cleaned_off(count, where, spike, offset, sign):
    (w, p), at = curve(count), int(where * count)
    read = sign * w + offset
    read[at] = spike + offset
    found = cleaned(Log(read, p, []))
    assert found.curve[0] == approx(sign * np.delete(w, at), abs=0.21)


@given(st.integers(5, 2000), st.floats(0.2, 0.8))
def test_unloading_loops_and_a_brittle_end_are_not_faults(count, where):
    (w, p), at = curve(count), int(where * count)
    back = np.array([0.5, 0.02, 0.5])
    w = np.concatenate([w[: at + 1], w[at] * (0.4 + 0.6 * back), w[at + 1 :], [46, 47]])
    p = np.concatenate([p[: at + 1], p[at] * back, p[at + 1 :], [30, 28]])
    assert cleaned(Log(w, p, [])).notes == []


@pytest.mark.parametrize(("last", "kept"), [((45, 60), True), ((100, 30), True), ((20.2, 60), False)])
def test_a_thinned_curve_may_end_in_one_long_line(last, kept):
    """As an FRP strip does, or one that yields. Only a load that leaps with no deflection is a spike."""
    w, p = (np.append(np.arange(21.0), end) for end in last)
    log = cleaned(Log(w, p, []))
    assert (log.curve[1][-1], bool(log.notes)) == ((last[1], False) if kept else (20, True))
