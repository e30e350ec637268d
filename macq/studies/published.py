"""Figures from Delnava & Dai (2025), arXiv 2508.11912, as printed."""

CITATION = (
    "Delnava & Dai (2025), Quantile estimation of CO2 marginal abatement cost across emission-generating "
    "technologies, arXiv:2508.11912."
)

# Table 3: the printed unit, how many of macq's units make one, and the mean, standard deviation, least and greatest.
TABLE_3 = {
    "Electricity": ("100 MWh", 100, (43202.95, 35398.83, 1080.90, 157010.82)),
    "CO2": ("1000 short tons", 1000, (4473.20, 3354.28, 169.76, 12337.61)),
    "Fuel": ("1000 MMBtu", 1000, (44701.17, 34007.28, 1664.67, 127240.77)),
    "Operating hours": ("hours", 1, (14253.16, 12548.21, 937.12, 75645.01)),
    "Capacity": ("MW", 1, (1345.84, 838.1, 229, 3498.60)),
    "Electricity price": ("$/100 MWh", 1 / 100, (1.08, 0.32, 0.51, 2.13)),
    "Fuel price": ("$/1000 MMBtu", 1 / 1000, (46677, 2451.79, 1798.00, 14237.50)),
}
# About 108 $ a MWh is printed as 1.08 $ per 100 MWh.
PRINTED_PRICE_SCALE = 1e-4

DIRECTION = (0.71, 0.31, 0.78)

# Table 4, in dollars per 1000 tons: the mean and median of the MAC, of the output cost and of the fuel cost.
TABLE_4 = {
    ("bp", "full"): (37.66, 15.16, 37.66, 15.16, 384475.75, 43989.34),
    ("bp", "expectile"): (574876.01, 48076.39, 9053462.39, 4535892.31, 1575827.93, 56992.23),
    ("jd", "full"): (16359.70, 982.40, 18559.81, 982.40, 184227.59, 48711.68),
    ("jd", "expectile"): (5820.69, 24.02, 7006.28, 24.02, 90924.64, 57092.26),
    ("wgd", "full"): (8875.65, 9622.23, 9005.15, 9622.23, 78146.20, 43951.58),
    ("wgd", "expectile"): (9193.66, 9259.73, 9193.66, 9259.73, 83766.95, 37416.33),
}
# From the text: the share of plants for which fuel is the cheaper lever ("nearly none" under wgd).
FUEL_SHARE = {("bp", "expectile"): 0.40, ("jd", "expectile"): 0.03, ("wgd", "expectile"): 0.0}

# Figure 1, as the text describes it: a plant's fuel as a multiple of the mean.
FIGURE_1 = {
    ("bp", "lowest"): "about 3",
    ("bp", "highest"): "below 1",
    ("jd", "lowest"): "about 1/9",
    ("jd", "highest"): "about 1/2",
    ("wgd", "lowest"): "about 1/9",
    ("wgd", "highest"): "about 1/4",
}

# Tables 5 and 6, by scenario and technology: the full frontier, then τ = 0.65, 0.80 and 0.95, each at three σ.
_LEVELS, _SIGMAS = (None, 0.65, 0.80, 0.95), (0.3, 0.8, 1.3)
_TABLES_5_AND_6 = {
    (
        1,
        "bp",
    ): "40994.67 3823.63 33061.09 3111.59 2866.05 2326.92 2962.75 2832.57 2456.74 1981.85 1650.24 1101.77",
    (
        1,
        "jd",
    ): "14118.14 7931.92 5807.10 8787.65 8688.77 8214.33 6202.42 7589.42 7745.26 6146.84 6077.13 5943.63",
    (
        1,
        "wgd",
    ): "5569.97 4426.02 3438.16 2404.15 2026.69 1472.51 2408.96 1968.00 1624.06 2350.08 2009.73 1712.23",
    (
        2,
        "bp",
    ): "66091.46 38475.30 34134.44 24321.42 15082.81 3709.99 17723.70 9476.69 5022.94 6407.21 5688.78 2201.61",
    (
        2,
        "jd",
    ): "7201.13 3461.68 2339.78 6421.69 5445.72 4720.64 6090.81 4378.22 4143.79 4174.69 3379.542 2991.18",
    (2, "wgd"): "3418.50 313.14 22.75 44.48 21.45 15.22 44.31 17.73 14.51 36.54 15.63 14.11",
}
RMSE = {
    (scenario, technology, _LEVELS[at // 3], _SIGMAS[at % 3]): float(value)
    for (scenario, technology), values in _TABLES_5_AND_6.items()
    for at, value in enumerate(values.split())
}
