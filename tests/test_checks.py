"""Each kind of check passes a true claim, and fails a false or an empty one."""

import numpy as np
import pytest
import sympy as sp

from gtcompanion import checks

x = sp.Symbol("x", positive=True)


@pytest.mark.parametrize(
    ("check", "true", "false"),
    [
        (checks.identity, (sp.log(x**2), 2 * sp.log(x)), (sp.log(x**2), sp.log(x) ** 2)),
        (checks.identity, (sp.eye(2) * x, x * sp.eye(2)), (sp.diag(x, 1), x * sp.eye(2))),
        (checks.close, (1 + 1e-10, 1), (1 + 1e-8, 1)),
        (checks.close, (0, 0), (np.nan, np.nan)),
        (checks.close, (1e300, 1e300), (np.inf, np.inf)),
        (checks.close, ([1], [1]), ([], [])),
        (checks.printed, (0.21186, "0.212"), (0.2114, "0.212")),
        (checks.holds, ([True, True],), ([True, False],)),
        (checks.holds, (True,), (np.array([], bool),)),
        (checks.frequency, (560, 1000, 0.5), (600, 1000, 0.5)),
        (checks.frequency, (440, 1000, 0.5), (400, 1000, 0.5)),
        (checks.frequency, (0, 1000, 0), (1, 1000, 0)),
    ],
)
def test_a_check_can_pass_and_can_fail(check, true, false, capsys):
    check("Lemma 0", "A claim", *true)
    assert capsys.readouterr().out.startswith("✓ Lemma 0: A claim")
    with pytest.raises(AssertionError, match=r"Lemma 0: A claim\. This check failed"):
        check("Lemma 0", "A claim", *false)
    assert not capsys.readouterr().out


def test_a_number_is_not_a_condition():
    with pytest.raises(ValueError, match="Boolean"):
        checks.holds("Lemma 0", "A claim", 0.5)
