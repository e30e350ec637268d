"""Calls the established peers, pyStoNED and DEAPack, on the data and the direction of a result."""

import contextlib
import importlib.util
import io
import shutil

import numpy as np
import pandas as pd


def is_installed():
    return bool(importlib.util.find_spec("pystoned") and shutil.which("ipopt"))


def expectile_residuals(result, tau):
    """Under free disposability, and in macq's sign: positive inside the frontier."""
    from pystoned.CQERDDF import CERDDF

    model = _solved(CERDDF, result, tau=tau)
    return np.asarray(model.get_negative_residual()) - np.asarray(model.get_positive_residual())


def least_squares_fit(result):
    """pyStoNED's own, whose `get_residual()` has macq's sign."""
    from pystoned.CNLSDDF import CNLSDDF

    return _solved(CNLSDDF, result)


def stoned_split(fit, residuals):
    """σ of inefficiency and of noise, and each plant's distance, by pyStoNED's split of these residuals."""
    from pystoned.StoNED import StoNED

    fit.get_residual = lambda: -residuals  # the split expects them negative inside, though this fit's are not
    split = StoNED(fit)
    split.y = np.ones(len(residuals))  # it reports (y − distance) / y, and a scaled y can be 0
    distances = 1 - split.get_technical_inefficiency()
    return split.sigma_u, split.sigma_v, distances


def dea_distances(result):
    """For `fd` or `wd`. DEAPack gets the physical data, each column over its range, so that zero stays zero."""
    import deapack

    model = result.parts[0].model
    scaled, g = model.scaled, model.direction
    x, b, y = (
        np.hstack([block.values + block.low / block.span for block in blocks])
        for blocks in ((scaled.inputs, scaled.fuels), (scaled.emissions,), (scaled.outputs,))
    )
    inputs = [f"x{at}" for at in range(x.shape[1])]
    table = pd.DataFrame(np.hstack([x, b, y]), columns=[*inputs, "b", "y"])
    gx, is_constant = np.append(np.zeros(scaled.inputs.width), g.fuels), result.settings.returns == "constant"
    shared = {"output_direction": g.outputs, "compute_slacks": False}
    if result.settings.technology == "fd":
        data = deapack.DEAData.from_frame(table, inputs=[*inputs, "b"], outputs="y")
        returns = "crs" if is_constant else "vrs"
        dea = deapack.DDF(input_direction=np.append(gx, g.emissions), returns_to_scale=returns, **shared)
    else:
        data = deapack.DEAData.from_frame(table, inputs=inputs, outputs="y", bad_outputs="b")
        kind = deapack.CommonFactorWeakDisposalDDF if is_constant else deapack.ActivitySpecificWeakDisposalDDF
        dea = kind(input_direction=gx, bad_output_direction=g.emissions, **shared)
    return dea.fit(data).summary()["distance"].to_numpy()


def _solved(kind, result, **more):
    from pystoned.constant import FUN_PROD, OPT_LOCAL

    scaled, g = result.parts[0].model.scaled, result.parts[0].model.direction
    model = kind(
        y=scaled.outputs.values,
        x=np.hstack([scaled.inputs.values, scaled.fuels.values]),
        b=scaled.emissions.values,
        gy=g.outputs.tolist(),
        gx=[0.0] * scaled.inputs.width + g.fuels.tolist(),
        gb=g.emissions.tolist(),
        fun=FUN_PROD,
        **more,
    )
    with contextlib.redirect_stdout(io.StringIO()):
        model.optimize(OPT_LOCAL, solver="ipopt")
    return model
