"""Calls pyStoNED, the established peer, on the data and direction that macq uses for free disposability."""

import contextlib
import importlib.util
import io
import shutil

import numpy as np


def is_installed():
    return bool(importlib.util.find_spec("pystoned") and shutil.which("ipopt"))


def expectile_residuals(result, tau):
    """In macq's sign: positive inside the frontier."""
    from pystoned.constant import FUN_PROD, OPT_LOCAL
    from pystoned.CQERDDF import CERDDF

    scaled, (gx, gb, gy) = result.parts[0].fitted.model.scaled, result.direction
    model = CERDDF(
        y=scaled.outputs.values,
        x=np.hstack([scaled.inputs.values, scaled.fuels.values]),
        b=scaled.emissions.values,
        gy=[gy],
        gx=[0.0] * scaled.inputs.width + [gx],
        gb=[gb],
        fun=FUN_PROD,
        tau=tau,
    )
    with contextlib.redirect_stdout(io.StringIO()):
        model.optimize(OPT_LOCAL, solver="ipopt")
    return np.asarray(model.get_negative_residual()) - np.asarray(model.get_positive_residual())
