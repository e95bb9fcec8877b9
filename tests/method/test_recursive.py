"""The recursive estimator, against linearmodels, a loop, and reference figures."""

import numpy as np
import pandas as pd
import pytest
from linearmodels import IV2SLS
from numpy.testing import assert_allclose

import brute_force
from messy_panels import month_end

CLOSE = {"rtol": 1e-9, "atol": 1e-12}
each_window = pytest.mark.parametrize(("months", "end"), [(5, 9), (5, 29), (12, 13), (12, 20)])
each_specification = pytest.mark.parametrize("specification", ["first", "weighted"])


def recursive_rows(case, table, specification, months, end, **more):
    where = {"specification": specification, "window_months": months, "end": end}
    return case.rows(table, estimator="recursive", **where, **more)


@each_specification
@each_window
def test_slopes_equal_instrumental_variables_on_forward_deviations(
    weighted, specification, months, end
):
    rows, terms = weighted.observations(specification)
    rows = brute_force.window(rows, months, end).sort_values("t")
    orthogonal, instruments = {}, {}
    z = brute_force.month_instruments(rows, terms)
    for _, firm in rows.groupby("firm")[["r", *terms]]:
        for position, row in enumerate(firm.index[:-1]):
            later = firm.iloc[position + 1 :]
            scale = np.sqrt(len(later) / (len(later) + 1))
            orthogonal[row], instruments[row] = (
                scale * (firm.loc[row] - later.mean()),
                scale * z.loc[row],
            )
    orthogonal, instruments = pd.DataFrame(orthogonal).T, pd.DataFrame(instruments).T
    peer = IV2SLS(orthogonal.r, None, orthogonal[terms], instruments.add_prefix("z_")).fit()
    ours = recursive_rows(weighted, "coefficients", specification, months, end)
    assert_allclose(ours.estimate[terms], peer.params[terms], **CLOSE)


@each_specification
@each_window
def test_errors_and_fixed_effects_equal_a_loop(weighted, specification, months, end):
    rows, terms = weighted.observations(specification)
    rows = brute_force.window(rows, months, end)
    w = brute_force.recursive_instruments(rows, terms)
    bread = np.linalg.inv(w.T @ rows[terms])
    rows = rows.assign(unexplained=rows.r - rows[terms] @ (bread @ (w.T @ rows.r)))
    residual = brute_force.demeaned(rows, ["unexplained"]).unexplained

    def ours(table, **more):
        return recursive_rows(weighted, table, specification, months, end, **more)

    df = len(rows) - rows.firm.nunique() - len(terms)
    variance = residual**2 @ rows.weight / rows.weight.mean() / df
    classical = variance * np.diag(bread @ (w.T @ w).to_numpy() @ bread.T)
    assert_allclose(ours("coefficients").std_error[terms] ** 2, classical, **CLOSE)
    assert ours("window_fits").df_resid.item() == df

    influence = (w.mul(residual, axis=0) @ bread.T).set_axis(terms, axis=1)
    for kind, variances in brute_force.robust_variances(rows, influence).items():
        errors = ours("standard_errors", kind=kind).std_error[terms]
        assert_allclose(errors**2, variances, **CLOSE)

    effects = (rows.unexplained - residual).groupby(rows.firm).first()
    assert_allclose(ours("fixed_effects").sort_values("firm_id").alpha, effects, **CLOSE)
    assert_allclose(ours("fixed_effect_quantiles").p50, effects.median(), **CLOSE)


def test_forecasts_use_its_own_slopes_and_effects(weighted):
    rows, terms = weighted.observations("first")
    slopes = recursive_rows(weighted, "coefficients", "first", 12, 20).estimate[terms]
    effects = recursive_rows(weighted, "fixed_effects", "first", 12, 20).set_index("firm_id").alpha
    expected = (effects + rows[rows.t == 21].set_index("firm")[terms] @ slopes).dropna()
    where = {"specification": "first", "window_months": 12, "month": month_end(21)}
    ours = weighted.rows("forecasts", estimator="recursive", **where).set_index("firm_id")
    assert_allclose(ours.expected_return[expected.index], expected, **CLOSE)


def test_it_is_skipped_below_four_months_with_a_note(weighted):
    assert set(weighted.rows("window_fits", estimator="recursive").window_months) == {5, 12}
    assert len(weighted.rows("input_issues", issue="recursive_skipped")) == 1


def test_the_reference_figures_of_the_real_panel(real):
    ours = real.query(
        "select estimate, errors.std_error from coefficients inner join standard_errors as errors "
        "using (specification, window_months, window_end, estimator, term, characteristic) "
        "where (specification, window_months, window_end, estimator) "
        "= ('baseline', 60, date '2018-05-31', 'recursive') order by term, characteristic desc"
    )
    expected = [
        (-0.01824922, 0.04539393), (0.01673968, 0.01834613), (0.00149144, 0.00341299),
        (-0.01075066, 0.01770754), (-0.00127402, 0.00981656), (-0.00200275, 0.00368303),
    ]  # fmt: skip
    assert_allclose(ours, expected, rtol=0, atol=5e-9)
