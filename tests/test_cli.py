import json
import subprocess
import sys

import pytest
from cases import GAPS, MINUTES, PLAN

import censorfit as cf
from censorfit._cli import main


@pytest.fixture
def fluid(tmp_path):
    path = tmp_path / "fluid.csv"
    path.write_text(
        "value,removed\n"
        + "".join(f"{x},{r}\n" for x, r in zip(MINUTES, PLAN.removed, strict=True))
    )
    return str(path)


def test_fit_prints_json_and_saves_a_plot(fluid, tmp_path, capsys):
    assert (
        main(["fit", fluid, "--family", "Weibull", "--json", "--plot", str(tmp_path / "fit.png")])
        == 0
    )
    record, fit = json.loads(capsys.readouterr().out), cf.fit(MINUTES, cf.Weibull(), PLAN)
    assert [record[name] for name in ("shape", "loc", "scale")] == [fit.shape, 0, fit.scale]
    assert record["intervals"]["shape"] == dict(
        zip(("low", "high"), fit.interval("shape"), strict=True), level=0.95, method="exact"
    )
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_module_runs_and_reads_standard_input():
    command = [sys.executable, "-m", "censorfit", "fit", "-", "--family", "normal"]
    done = subprocess.run(command, input="1\n2\n6\n", capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[2].split()[:2] == ["loc", "3"]
    assert "95% exact interval" in done.stdout


def test_simulate_matches_the_library(capsys):
    flags = (
        "--family gev --xi 0.1 --n 20 --methods amle,blue --replications 1e3 --seed 1 --format csv"
    )
    assert main(["simulate", *flags.split(), "--ranks", str(GAPS)]) == 0
    assert (
        capsys.readouterr().out
        == cf.simulate(cf.GEV(xi=0.1), GAPS, ["amle", "blue"], 1000, rng=1).to_csv()
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("fit FILE", 2, "--family"),
        ("fit absent.csv --family weibull", 2, "absent.csv"),
        ("fit FILE --family gev --shape 0.1", 2, "--c or --xi"),
        ("fit FILE --family weibull --n 20", 2, "add up to 19"),
        ("fit FILE --family exponentiated-exponential --shape 0.5", 1, "no finite maximum"),
        ("simulate --family normal", 2, "--n"),
    ],
)
def test_an_error_is_one_line(arguments, status, message, fluid, capsys):
    assert main([fluid if word == "FILE" else word for word in arguments.split()]) == status
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("demo", f"on {cf.instruction_set()}"),
        ("reproduce tables", "MSE of the reliability"),
        ("reproduce progressive", "0, 4, 3, 5, 4, 78"),
        ("reproduce unknown-shape", "no maximum"),
    ],
)
def test_the_papers_commands_run(arguments, expected, capsys):
    status = main([*arguments.split(), "--replications", "200"])
    # So few replications cannot match the published tables, and that command says so.
    assert status == (arguments == "reproduce tables")
    assert expected in capsys.readouterr().out
