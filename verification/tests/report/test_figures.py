import pytest
from harness import HOSTILE, case, figure_texts, figures, page_text, report, solve

FIRST = "script-alert-1-script-x-1-50"

# Each kind of figure, and texts that it must show.
KINDS = {
    f"{FIRST}-isotherms": ["temperature θ", "Ra = 0", "Ra = 20", "x", "z"],
    f"{FIRST}-velocity": ["|u| / max |u|"],
    f"{FIRST}-streamlines": ["ψ / max |ψ|"],
    f"{FIRST}-local-nusselt": ["local Nu", "left wall", "Ra = 0", "Ra = 20"],
    f"{FIRST}-midlines": ["horizontal midline", "vertical midline", "u", "w", "θ"],
    f"{FIRST}-line-a-b": [f"{HOSTILE}, line $a$ <b>"],
    f"{FIRST}-nusselt-rayleigh": ["Ra", "expected ($s$ <i>)", "printed (a known discrepancy)", "_theirs $c$"],
    f"{FIRST}-eigenmodes": ["Ra = 0, σ = −9.875"],
    f"{FIRST}-spectrum": ["growth rate Re σ"],
    "comparison-nusselt-rayleigh": [HOSTILE, "_layered"],
    "comparison-local-nusselt-ra-20": [HOSTILE, "_layered"],
    "comparison-midlines-ra-20": [HOSTILE],
    "exact-exact-low": ["exact", "computed"],
    "exact-convergence-errors": ["L² error of the pressure", "cell size h", "slope 2.02"],
    "refined-convergence": ["extrapolated", "distance from extrapolated"],
    "accurate-accuracy": ["stated uncertainty"],
    "branch-bifurcation": ["stable", "unstable", "pitchfork point"],
    "solid-time-series": ["time t", "θ at $p$"],
    "solid-isotherms": ["Ra = 20, x = 0.5", "Ra = 20, y = 0.5", "Ra = 20, z = 0.5"],
    "solid-local-nusselt": ["Ra = 20, left wall", "y", "z"],
    "benchmarks-time": ["DarcySolve", "tensor, degree 2", "eigen, degree 2"],
    "benchmarks-throughput": ["unknowns a second"],
}


@pytest.mark.parametrize("name", KINDS)
def test_figure_is_written_with_its_labels(gallery, name):
    assert (gallery / "figures" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert set(KINDS[name]) <= set(figure_texts(gallery, name))


def test_every_figure_has_both_formats(gallery):
    assert figures(gallery, "png") == figures(gallery, "pdf")


def test_a_hostile_name_titles_its_figures_as_text(gallery):
    for name in KINDS:
        if name.startswith(FIRST):
            assert HOSTILE in " ".join(figure_texts(gallery, name))


def test_a_fluid_at_rest_has_no_streamlines(gallery):
    titles = [text for text in figure_texts(gallery, f"{FIRST}-streamlines") if text.startswith("Ra = ")]
    assert [title.split(",")[0] for title in titles] == ["Ra = 20"]
    assert "at rest, and not drawn, for Ra = 0" in page_text(gallery, f"figure-{FIRST}-streamlines")


def test_cases_on_another_box_are_not_compared(gallery):
    assert not {"refined", "accurate", "solid"} & set(figure_texts(gallery, "comparison-local-nusselt-ra-20"))


def test_a_long_sweep_is_capped_and_says_so(tmp_path):
    sweep = case(mesh={"cells": 2}, study={"sweep": {"model.rayleigh": list(range(1, 13))}})
    output = solve(tmp_path, {"long": sweep}, "--report")
    labels = [text for text in figure_texts(output, "local-nusselt") if text.startswith("Ra = ")]
    assert (len(labels), labels[0], labels[-1]) == (8, "Ra = 1", "Ra = 12")
    assert "8 of 12 runs" in page_text(output, "figure-local-nusselt")


def test_benchmarks_alone_make_a_report(tmp_path, benchmarks):
    (tmp_path / "benchmarks.json").write_text(benchmarks)
    report(tmp_path)
    assert figures(tmp_path) == {"benchmarks-time", "benchmarks-throughput"}
    assert "tensor, degree 2 32 1024 0.096" in page_text(tmp_path, "benchmarks")
    assert "O(NlgN)" in page_text(tmp_path, "benchmarks")
