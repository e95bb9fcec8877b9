"""Where the dbt project is: inside an installed wheel, or at the top of a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

PROJECT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]
DEMO_STUDY = PROJECT / "seeds" / "demo_study.yml"
EXPECTATIONS = PROJECT / "expectations"
