"""The solver: arrays in, arrays out, everything in scaled units.

The symbols, as in docs/method.md:

    xN, xP, y, b    other inputs, fuels, outputs, emissions
    β, η, γ, ω      a plane's slopes on those four; η̄ is fuel's slope in by-production's emissions plane
    ε               a plant's residual: positive inside the frontier, negative beyond it
    τ               a frontier's level, between 0 and 1
    g               the direction (gx, gb, gy) along which ε is measured
    λ               the weight of smoothing
"""
