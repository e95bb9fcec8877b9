"""Warn of numbers that may be codes for a missing value, and that were read as values.

A column's two extremes and a sample of its cells name the suspects. Only those are then counted.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from chardemand.guard.issues import Issue
from chardemand.guard.profile import Profile
from chardemand.inputs.rules import as_stored, split_codes
from chardemand.plurals import counted
from chardemand.study import Study

# Gives the value of each SQL aggregate over the rows of stg_rows.
Aggregate = Callable[[list[str]], list[float | None]]

_NINES = [float("9" * whole + "." + "9" * part) for whole in range(2, 10) for part in (0, 1, 2, 3)]
_REPEATS = [float(digit * count) for digit in "45678" for count in (2, 3, 4)]
USUAL_CODES = np.array(as_stored([*_NINES, *(-one for one in [9, 9.99, *_NINES, *_REPEATS])]))
# A code stands out: it is commoner than all the values within this share of it, and by this factor.
_NEARBY, _SPIKE = 0.15, 3
_MIN_CELLS, _ALONE_FROM = 3, 999


@dataclass(frozen=True)
class _Suspect:
    cell: str
    code: float
    is_listed: bool

    @property
    def aggregates(self) -> list[str]:
        """Its cells, the first row with it, and the other cells near it."""
        # Another code, such as -888 beside -999, is no sign that the column reaches so far.
        codes = USUAL_CODES[np.abs(USUAL_CODES - self.code) <= _NEARBY * abs(self.code)]
        literals = ", ".join(f"{code:.17e}" for code in (self.code, *codes))
        is_code, reach = f"{self.cell} = {self.code:.17e}", abs(self.code) * _NEARBY
        is_near = f"abs({self.cell} - ({self.code:.17e})) <= {reach:.17e}"
        return [
            f"count(case when {is_code} then 1 end)",
            f"min(case when {is_code} then source_row end)",
            f"count(case when {is_near} and {self.cell} not in ({literals}) then 1 end)",
        ]


def missing_code_issues(
    profile: Profile, sample: pa.Table, aggregate: Aggregate
) -> Iterator[Issue]:
    """`sample` holds some rows of each raw_k."""
    suspects = list(_suspects(profile.study, sample, aggregate))
    counts = iter(aggregate([one for suspect in suspects for one in suspect.aggregates]))
    found = defaultdict(list)
    for suspect in suspects:
        n_cells, first_row, n_nearby = (int(next(counts) or 0) for _ in range(3))
        is_enough = n_cells >= _MIN_CELLS or abs(suspect.code) >= _ALONE_FROM
        if n_cells and (suspect.is_listed or (is_enough and n_cells > _SPIKE * n_nearby)):
            code = np.float32(suspect.code) if suspect.code % 1 else int(suspect.code)
            place = f" (row {first_row} is the first)" if first_row else ""
            case = f"{code!s} in {counted(n_cells, 'cell')}{place}"
            found[suspect.cell, suspect.is_listed].append((n_cells, case))

    for (cell, is_listed), cases in found.items():
        issue = "code_in_other_column" if is_listed else "undeclared_code"
        n_cells, example = sum(count for count, _ in cases), "; ".join(case for _, case in cases)
        owner = "study" if cell == "return_value" else "characteristic"
        action = f"kept as a value; if it means missing, add it to the {owner}'s `missing_codes`"
        yield Issue(issue, profile.column_name(cell), "warning", n_cells, example, action)


def _suspects(study: Study, sample: pa.Table, aggregate: Aggregate) -> Iterator[_Suspect]:
    definitions = study.characteristics
    declared = [study.settings.missing_codes, *(one.missing_codes for one in definitions.values())]
    listed = as_stored(split_codes([code for codes in declared for code in codes])[0])
    sampled = {
        one.column: sample[f"raw_{study.characteristic_keys[name]}"].to_numpy()
        for name, one in definitions.items()
        if one.derive is None
    }
    cells = {f"value_{at}": name for at, name in enumerate(study.value_columns, start=1)}
    cells["return_value"] = ""
    extremes = iter(aggregate([f"{end}({cell})" for cell in cells for end in ("min", "max")]))
    for cell, name in cells.items():
        low, high = next(extremes), next(extremes)
        if low is None or high is None:
            continue
        in_range = {code for code in listed if low <= code <= high and cell != "return_value"}
        seen = np.sort(np.append(sampled.get(name, []), [low, high] * _MIN_CELLS))
        counts = np.searchsorted(seen, USUAL_CODES, "right") - np.searchsorted(seen, USUAL_CODES)
        for code in sorted({*in_range, *USUAL_CODES[counts >= _MIN_CELLS].tolist()}):
            yield _Suspect(cell, code, code in in_range)
