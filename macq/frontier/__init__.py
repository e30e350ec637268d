"""Scaled arrays in, frontiers out. docs/method.md has the mathematics.

    form.py          what any kind of frontier offers the rest of macq
    afriat.py        the kind with a plane for each plant: its fit, and steps 1 to 3
    quadratic.py     the kind with one smooth function for all plants
    stoned.py        residuals as inefficiency and noise
    peers.py         the plants that a full frontier measures each plant against
    problem/         what is solved: rules, losses and planes, all frozen
    search/          how it is found: constraint generation over the Afriat pairs, or in a small fleet over cuts
    solving/         who solves it: the solvers, their fallbacks and a record of each try
    by_production/   what two planes add: the split of residuals, and its short cuts
    tolerances.py    every threshold, with its reason

The symbols:

    xN, xP, y, b    other inputs, fuels, outputs, emissions
    β, η, γ, ω      a plane's slopes on those four; η̄ is fuel's slope in by-production's emissions plane
    D_h(i)          the value of plant h's plane at plant i
    ε               a plant's residual, D_i(i): positive inside the frontier, negative beyond it
    τ               a frontier's level, between 0 and 1
    g               the direction (gx, gb, gy) along which ε is measured
    λ               the weight of smoothing

Modules here write `scipy.sparse` in full, which scipy loads on first use. That keeps `macq --help` quick.
"""
