"""The command, plain dbt, an installed package and an old DuckDB client."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from chardemand.errors import InputError
from chardemand.runner.draws.bands import add_bands
from chardemand.runner.process import in_this_process
from chardemand.settings.paths import PROJECT
from chardemand.warehouse.tables import result_keys
from messy_panels import COLUMNS, messy_panel
from warehouses import Warehouse, assert_same_results, build, dbt_test, missing, run_command

ODD_NAMES = ["Mkt Cap", 'a"b', "x'); drop", "{{ y }}", "[red]市值"]
STUDY = {
    **COLUMNS,
    "id_column": "{{ firm }}",
    "characteristics": ODD_NAMES,
    "specifications": {"{% it's %}": {}},
    "windows": [12],
    "extras": ["forecasts"],
}


def run_dbt(folder, *command, settings=None):
    """Plain dbt, with everything that it writes sent to `folder`."""
    arguments = [Path(sys.executable).with_name("dbt"), *command]
    arguments += ["--target-path", folder / "target", "--log-path", folder / "logs"]
    arguments += ["--vars", yaml.safe_dump(settings)] if settings else []
    environment = os.environ | {"CHARDEMAND_DB": str(folder / "plain.duckdb")}
    return subprocess.run(arguments, cwd=PROJECT, env=environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def odd_study(tmp_path_factory):
    """A folder with panel.csv and study.yml, and what the command printed as it built there."""
    folder = tmp_path_factory.mktemp("odd")
    panel = messy_panel().rename(columns={"firm": "{{ firm }}"})
    for position, name in enumerate(ODD_NAMES):
        panel[name] = (panel.value * (position + 1)) % 1
    panel.to_csv(folder / "panel.csv", index=False)
    (folder / "study.yml").write_text(yaml.safe_dump(STUDY))
    done = run_command("run", "panel.csv", "--config", "study.yml", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


def test_the_command_sums_up_and_leaves_only_the_database(odd_study):
    folder, printed = odd_study
    assert sorted(os.listdir(folder)) == ["chardemand.duckdb", "panel.csv", "study.yml"]
    expected = [*ODD_NAMES, f"{len(messy_panel()):,} rows read", "left out of {% it's %}"]
    assert [
        text for text in [*expected, str(folder / "chardemand.duckdb")] if text not in printed
    ] == []


def test_a_name_that_the_terminal_cannot_show_is_escaped(odd_study, tmp_path):
    folder, _ = odd_study
    arguments = ["report", "--db", folder / "chardemand.duckdb", "--out", tmp_path / "市值.html"]
    done = run_command(*arguments, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, "\\u5e02" in done.stdout) == (0, True)


def test_plain_dbt_gives_the_commands_tables_and_keeps_them_on_bad_input(odd_study, tmp_path):
    folder, _ = odd_study
    done = run_dbt(tmp_path, "run", settings=STUDY | {"panel": str(folder / "panel.csv")})
    assert done.returncode == 0, done.stdout

    panel = pd.read_csv(folder / "panel.csv")
    pd.concat([panel, panel.tail(1).assign(ret=0.123)]).to_csv(tmp_path / "bad.csv", index=False)
    other = {"panel": str(tmp_path / "bad.csv"), "characteristics": ODD_NAMES[:2]}
    rejected = run_dbt(tmp_path, "run", settings=STUDY | other)
    assert rejected.returncode != 0
    assert "0.123" in rejected.stdout
    demo = run_dbt(tmp_path, "run")
    assert demo.returncode != 0 and "would run the demo" in demo.stdout

    plain, command = Warehouse(tmp_path / "plain.duckdb"), Warehouse(folder / "chardemand.duckdb")
    assert set(plain.table("scores").characteristic) == set(ODD_NAMES)
    assert_same_results(plain, command, atol=1e-12)

    # The working tables now hold the rejected panel, and no placebo may be drawn from it.
    with pytest.raises(InputError, match="its input was rejected"):
        add_bands(plain.path, 1, launch=in_this_process)
    assert plain.table("placebo_bands").empty


def test_bare_dbt_build_reads_the_demo(tmp_path, demo):
    done = run_dbt(tmp_path, "build", "--select", "+sample_coverage")
    assert done.returncode == 0, done.stdout
    coverage = Warehouse(tmp_path / "plain.duckdb").table("sample_coverage")
    pd.testing.assert_frame_equal(coverage, demo.table("sample_coverage"))


def write_bad_study(folder, rows, settings):
    (folder / "panel.csv").write_text(f"firm,date,ret,size\n{rows}" if rows else "")
    return {"panel": str(folder / "panel.csv"), **COLUMNS, "characteristics": ["size"], **settings}


@pytest.mark.parametrize(
    ("settings", "cause"), [({}, "2020-01"), ({"windws": [12]}, "Did you mean `windows`?")]
)
def test_bad_input_exits_2_with_its_cause(tmp_path, settings, cause):
    study = write_bad_study(tmp_path, "A,2020-01-31,0.1,1\nA,2020-01-31,0.2,1\n", settings)
    (tmp_path / "study.yml").write_text(yaml.safe_dump(study | {"panel": "panel.csv"}))
    done = run_command("run", "--config", "study.yml", cwd=tmp_path)
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert sorted(os.listdir(tmp_path)) == ["panel.csv", "study.yml"]


@pytest.mark.parametrize(
    ("rows", "settings", "cause"),
    [
        ("A,2020-01-31,0.1,1\n", {"characteristics": ["sise"]}, "sise"),
        ("A,2020-01-31,0.1,1\nA,2020-02-29,0.1,abc\n", {}, "abc"),
        (None, {}, "empty"),
    ],
    ids=["column", "text", "empty"],
)
def test_a_fault_that_a_model_finds_is_an_input_error_too(tmp_path, rows, settings, cause):
    with pytest.raises(InputError, match=cause) as caught:
        build(tmp_path, **write_bad_study(tmp_path, rows, settings))
    assert "Traceback" not in str(caught.value)
    assert os.listdir(tmp_path) == ["panel.csv"]


def test_duckdb_1_1_reads_every_result_of_a_renamed_file_without_its_input(odd_study, tmp_path):
    old_duckdb = PROJECT / ".venv" / "duckdb-1.1"
    if not old_duckdb.is_dir():
        missing("DuckDB 1.1 in .venv/duckdb-1.1, which `make test` installs")
    folder, _ = odd_study
    copy = shutil.copy(folder / "chardemand.duckdb", tmp_path / "renamed.duckdb")
    script = (
        "import duckdb, json, sys; c = duckdb.connect(sys.argv[1], read_only=True); "
        "c.execute('set enable_external_access = false'); "
        "print(json.dumps([duckdb.__version__, "
        "*(len(c.execute('from ' + name).fetchall()) for name in sys.argv[2:])]))"
    )
    command = [sys.executable, "-c", script, copy, *result_keys()]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(old_duckdb)})
    counts = [
        Warehouse(copy).query(f"select count(*) from {name}").iat[0, 0] for name in result_keys()
    ]
    assert json.loads(printed) == ["1.1.3", *counts]


def install(package, site):
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "install", *offline, "--target", site, package], check=True)
    return os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(site.with_name("cache"))}


def test_an_installed_wheel_builds_the_demo_from_any_folder_and_dbt_test_passes(tmp_path):
    site, folder = tmp_path / "site", tmp_path / "work"
    environment = install(PROJECT, site)  # pip builds the wheel, and installs that.
    # Jupyter leaves such copies beside any file that it has opened.
    marts = site / "chardemand" / "project" / "models" / "marts"
    shutil.copytree(marts / "inputs", marts / ".ipynb_checkpoints")
    shutil.copytree(marts / "inputs", marts.parent / ".ipynb_checkpoints")
    folder.mkdir()
    done = run_command("run", cwd=folder, env=environment)
    assert done.returncode == 0, done.stderr
    assert os.listdir(folder) == ["chardemand.duckdb"]
    study = Warehouse(folder / "chardemand.duckdb").table("study").set_index("setting").value
    assert study["panel"].startswith(str(site))

    done = dbt_test(folder)
    assert done.returncode == 0, done.stdout
    results = json.loads((folder / "target" / "run_results.json").read_text())["results"]
    tested = " ".join(one["unique_id"] for one in results if one["status"] == "pass")
    assert [name for name in result_keys() if f"unique_grain_{name}_" not in tested] == []
    # Read whole, this view has a billion rows at the paper's size.
    of_view = [one for one in results if '."demeaned_observations"' in (one["compiled_code"] or "")]
    assert len(of_view) >= 3
    assert all("window_end = date '" in one["compiled_code"] for one in of_view)


def test_an_install_from_git_holds_the_whole_project(tmp_path):
    if not (PROJECT / ".git").exists():
        missing("a git clone")
    environment = install(f"git+{PROJECT.as_uri()}", tmp_path / "site")
    parts = ["dbt_project.yml", "profiles.yml", "expectations", "macros", "models", "seeds"]
    committed = ["git", "ls-tree", "-r", "--name-only", "HEAD", *parts]
    names = subprocess.check_output(committed, cwd=PROJECT, text=True).splitlines()
    project = tmp_path / "site" / "chardemand" / "project"
    assert names and [name for name in names if not (project / name).is_file()] == []
    assert run_command("--version", cwd=tmp_path, env=environment).returncode == 0
