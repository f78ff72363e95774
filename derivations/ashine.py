"""Ashine (2017): a diseased, harvested predator. The model is that of Wuhaib and Abu Hasan with no refuge."""
# The claims are laid out to be read beside the paper, so the formatter leaves them alone.
# fmt: off

from sympy import sqrt, symbols
from wuhaib import WHOLE_BASIN, constant_refuge, volterra

from symbolic import Claim, Figure, Paper, Section, Unchecked, ddt, divergence, hurwitz, prose

x, y, z = symbols("x y z")
a, b, c, alpha, h1, h2 = symbols("a b c alpha h1 h2")
x2, z2, x3, y3, xs, ys, zs = symbols("x2 z2 x3 y3 xs ys zs")
w, v, eta, lam, A, B, C, V = symbols("w v eta lambda A B C V")

XY, XZ = [x, y], [x, z]

model = constant_refuge.fix({"m": 0}).rename(
    {"r": a, "a": b, "b": c, "rho": alpha, "q1": h1, "q2": h2},
    title="System (1)",
    latex={xs: "x^*", ys: "y^*", zs: "z^*"},
    equilibria={"E1": (0, 0, 0), "E2": (1, 0, 0), "E3": (x2, 0, z2), "E4": (x3, y3, 0), "E5": (xs, ys, zs)},
    let={
        w: x + y + z,
        v: ((a + eta) / 2) ** 2 / a,
        A: a * xs,
        B: b * xs * c * (ys + zs) + alpha**2 * ys * zs,
        C: a * alpha**2 * xs * ys * zs,
        V: volterra(x, x2) + volterra(z, z2),
    },
)

BASIN_3 = (x > h2 / c) & (z > a / b * (1 - x2)) & (h2 / c * z < a / b * (1 - x2) * x)

claims = [
    # Section II: the model. These three claims check that it is the renamed system of Wuhaib and Abu Hasan.
    Claim("1-prey", where="(1)", quantity=ddt(x), equals=a * (1 - x) * x - b * (y + z) * x),
    Claim("1-infected", where="(1)", quantity=ddt(y), equals=c * x * y + alpha * y * z - h1 * y),
    Claim("1-susceptible", where="(1)", quantity=ddt(z), equals=c * x * z - alpha * y * z - h2 * z),

    Claim("thm-1", where="Theorem 1", says="bounded"),
    Claim("thm-1-derivative", where="Theorem 1, proof", quantity=ddt(w) + eta * w,
          equals=a * x * (1 - x) + eta * x - (b - c) * (y + z) * x - (h1 - eta) * y - (h2 - eta) * z),
    Claim("thm-1-square", where="Theorem 1, proof", when=(eta < h2) & (x > 0) & (y > 0) & (z > 0),
          says=ddt(w) + eta * w
               < -a * (x**2 - (a + eta) / a * x + ((a + eta) / (2 * a)) ** 2) + ((a + eta) / 2) ** 2 / a),
    Claim("thm-1-bound", where="Theorem 1, proof", says=ddt(w) + eta * w <= v, when=eta < h2),
    Claim("thm-2", where="Theorem 2", says="no_cycles", argument="coordinate_planes"),
    Claim("thm-2-dulac-xy", where="Theorem 2, proof", on=XY, quantity=divergence(1 / (x * y)), equals=-a / y,
          note=prose("The one multiplier printed is {printed}; in this plane it is read as {read}.",
                     printed=1 / (x * z), read=1 / (x * y))),
    Claim("thm-2-xy", where="Theorem 2, proof", on=XY, says="no_cycles"),
    Claim("thm-2-dulac-xz", where="Theorem 2, proof", on=XZ, quantity=divergence(1 / (x * z)), equals=-a / z),
    Claim("thm-2-xz", where="Theorem 2, proof", on=XZ, says="no_cycles"),

    Claim("E1", where="Section II (b)", at="E1", says="exists"),
    Claim("E2", where="Section II (b)", at="E2", says="exists"),
    Claim("E3", where="Section II (b)", at="E3", quantity="point", equals=[h2 / c, 0, a * (1 - x2) / b],
          note=prose("The printed {x} is read as {x2}, as the paper has it after (1a).", x=x, x2=x2)),
    Claim("E4", where="Section II (b)", at="E4", quantity="point", equals=[h1 / c, a * (1 - x3) / b, 0],
          note=prose("The printed {x} is read as {x3}, as the paper has it after (1b).", x=x, x3=x3)),
    Claim("E5-x", where="Section II (b)", at="E5", quantity=xs, equals=1 - b * (h1 - h2) / (a * alpha)),
    Claim("E5-y", where="Section II (b)", at="E5", quantity=ys, equals=(c * xs - h2) / alpha),
    Claim("E5-z", where="Section II (b)", at="E5", quantity=zs, equals=(h1 - b * xs) / alpha),

    # Section III: stability
    Claim("jacobian", where="Section III", quantity="jacobian",
          equals=[[a - 2 * a * x - b * (y + z), -b * x, -b * x],
                  [c * y, c * x + alpha * z - h1, alpha * y],
                  [c * z, -alpha * z, c * x - alpha * y - h2]]),

    Claim("1a-prey", where="(1a); Theorem 2, proof", on=XZ, quantity=ddt(x), equals=a * (1 - x) * x - b * x * z),
    Claim("1a-predator", where="(1a); Theorem 2, proof", on=XZ, quantity=ddt(z), equals=c * x * z - h2 * z),
    Claim("1a-point", where="After (1a)", on=XZ, at="E3", quantity="point", equals=[h2 / c, a / b * (1 - x2)]),
    Claim("prop-1", where="Proposition 1", on=XZ, at="E2", says="stable", when=h2 > c),
    Claim("prop-1-otherwise", where="Proposition 1", on=XZ, at="E2", says="unstable", when=h2 <= c),
    Claim("prop-1-eigenvalues", where="Proposition 1, proof", on=XZ, at="E2", quantity="eigenvalues",
          equals=[-a, c - h2]),
    Claim("thm-3", where="Theorem 3", on=XZ, at="E3", says="attracts", when="stable", region=BASIN_3,
          note=prose("The set is garbled. Its colon is read as a product and {printed} as {read}, which gives the set "
                     "of Theorem 3 of Wuhaib and Abu Hasan.", printed=1 - x, read=1 - x2)),
    Claim("thm-3-basin", where="Theorem 3", on=XZ, at="E3", says="not globally_stable", note=WHOLE_BASIN),
    Claim("thm-3-derivative", where="Theorem 3, proof", on=XZ, at="E3", quantity=ddt(V),
          equals=-a * (x - x2) ** 2 - (b - c) * (x - x2) * (z - z2)),
    Claim("thm-3-sign", where="Theorem 3, proof", on=XZ, at="E3", says=ddt(V) < 0, when=BASIN_3),
    Claim("remark-eigenvalues", where="Remark after Theorem 3", at="E3", quantity="eigenvalues",
          equals=[-a * x2 / 2 + sqrt(a**2 * x2**2 - 4 * a * h2 * (1 - x2)) / 2,
                  -a * x2 / 2 - sqrt(a**2 * x2**2 - 4 * a * h2 * (1 - x2)) / 2,
                  h2 + alpha * z2 - h1],
          note="The remark names the planar equilibrium but lists three eigenvalues, so it is read in system (1)."),
    Claim("remark-stable", where="Remark after Theorem 3", at="E3", says="stable",
          when=1 - a * alpha * (1 - x2) / (b * (h1 - h2)) > 0),

    Claim("1b-prey", where="(1b); Theorem 2, proof", on=XY, quantity=ddt(x), equals=a * (1 - x) * x - b * x * y),
    Claim("1b-predator", where="(1b); Theorem 2, proof", on=XY, quantity=ddt(y), equals=c * x * y - h1 * y),
    Claim("1b-point", where="After (1b)", on=XY, at="E4", quantity="point", equals=[h1 / c, a / b * (1 - x3)]),
    Claim("prop-2", where="Proposition 2", on=XY, at="E2", says="stable", when=h1 > c),
    Claim("prop-2-otherwise", where="Proposition 2", on=XY, at="E2", says="unstable", when=h1 <= c),
    Claim("prop-2-eigenvalues", where="Proposition 2, proof", on=XY, at="E2", quantity="eigenvalues",
          equals=[-a, c - h1]),
    Claim("thm-4", where="Theorem 4", on=XY, at="E4", says="attracts", when="stable", region=(x > x3) & (y > y3),
          note=prose("The set is printed as one of pairs {printed}, read as {read}.", printed=(x, z), read=(x, y))),
    Claim("thm-4-basin", where="Theorem 4", on=XY, at="E4", says="not globally_stable", note=WHOLE_BASIN),
    Claim("prop-3", where="Proposition 3", at="E4", says="stable", when=1 - a * alpha * (1 - x3) / (b * (h1 - h2)) < 0),

    Claim("prop-4-cubic", where="Proposition 4", at="E5", quantity="charpoly",
          equals=lam**3 + A * lam**2 + B * lam + C),
    Claim("prop-4-hurwitz", where="Proposition 4", at="E5", quantity=hurwitz(2),
          equals=a * xs * (b * xs * c * (ys + zs))),
    Claim("prop-4-signs", where="Proposition 4", at="E5", says=(A > 0) & (C > 0) & (A * B - C > 0)),
    Claim("prop-4", where="Proposition 4", at="E5", says="stable"),
    Claim("abstract", where="Abstract", at="E5", says="not globally_stable",
          note='"The equilibrium was stable locally, but not globally" is read of the interior equilibrium.'),

    # Not in the paper
    Claim("E5-global", added=True, at="E5", says="globally_stable",
          note="The interior equilibrium is globally stable whenever it exists."),
]

paper = Paper(
    "Study on prey-predator model with predator in disease and harvesting",
    source="A. B. Ashine, Global Journal of Science Frontier Research F 17 (2), 2017",
    sections=[
        Section(
            model, claims,
            notes=[
                prose("The model here is derived from system (1) of Wuhaib and Abu Hasan (2013), by setting their "
                      "refuge {m} to 0 and writing {new} for their {old}. The first three claims check that this gives "
                      "the printed system.",
                      m=symbols("m"), new=(a, b, c, alpha, h1, h2), old=symbols("r a b rho q1 q2")),
            ],
            figures=[
                Figure("time_series", values="simulation", starts=[["0.5", "0.5", "0.5"]], until=1000,
                       caption="The paper has no simulation. This one uses the values of Wuhaib and Abu Hasan."),
            ],
        ),
    ],
    notes=[
        "The transcription is model-labelled, and was made from a text conversion of the paper. "
        "A misprint may be the conversion's.",
        'A condition introduced by "when" or "with condition" is read as sufficient, and "otherwise" as its '
        "negation, equality included.",
        "The five fixed points are listed with no conditions. The list is read as giving their coordinates where they "
        "exist. An equilibrium of a subsystem goes by the name of the fixed point that it is part of.",
        "Each theorem on a basin of attraction is split in two: that the printed set is attracted, and that the "
        "basin is no more than that set. The sign of a Lyapunov derivative is checked on the printed set.",
        prose("In the proof of Theorem 1 the letters {u} and {mu} are read as {eta}, and the strict inequality is read "
              "for positive populations.", u=symbols("u"), mu=symbols("mu"), eta=eta),
    ],
    unchecked=[
        Unchecked("Theorem 1, last line of the proof", prose("The bound on {w} as a function of time.", w=w),
                  "It involves time explicitly. It follows from the line before it by Gronwall's inequality."),
        Unchecked("Conclusion", "The infected predator increases while the susceptible predator decreases.",
                  "No parameters, initial state or span of time are given for it."),
    ],
)
