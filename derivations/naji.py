"""Naji, Abdullah and Jameel (2015): a prey with an SIS disease and a refuge, and its predator."""
# The claims are laid out to be read beside the paper, so the formatter leaves them alone.
# fmt: off

from sympy import Min, sqrt, symbols

from symbolic import Claim, Figure, Model, Paper, Section, Unchecked, ddt, jacobian, prose

S, Infected, Y = symbols("S I Y")
r1, K, beta, c, b1, b2, d1, d2, e1, e2, n, m = symbols("r1 K beta c b1 b2 d1 d2 e1 e2 n m")
X1, X2, X3 = symbols("X1 X2 X3")
alpha1, alpha2, alpha3, alpha4, alpha5, alpha6 = symbols("alpha1:7")
X1hat, X2hat, X1bar, X3bar, X1s, X2s, X3s = symbols("X1hat X2hat X1bar X3bar X1s X2s X3s")
W, delta, Khat, B1, B2, B3, gamma2, gamma3, lam = symbols("W delta Khat B1 B2 B3 gamma2 gamma3 lambda")

dimensional = Model(
    {
        S: r1 * S * (1 - (S + Infected) / K) - beta * S * Infected + c * Infected - b1 * (1 - n) * S * Y,
        Infected: beta * S * Infected - c * Infected - d1 * Infected - b2 * (1 - m) * Infected * Y,
        Y: -d2 * Y + e1 * b1 * (1 - n) * S * Y + e2 * b2 * (1 - m) * Infected * Y,
    },
    title="System (1.1)",
    assume=[e1 < 1, e2 < 1, n < 1, m < 1],
    nonnegative=[n, m],
)


def dimensionless(**declarations):
    eta = r1
    return dimensional.rescale(
        {X1: S / K, X2: Infected / K, X3: Y / K},
        time=eta,
        parameters={alpha1: K * beta / eta, alpha2: c / eta, alpha3: b1 * K / eta,
                    alpha4: d1 / eta, alpha5: b2 * K / eta, alpha6: d2 / eta},
        equilibria={"E0": (0, 0, 0), "E1": (1, 0, 0), "E2": (X1hat, X2hat, 0), "E3": (X1bar, 0, X3bar),
                    "Estar": (X1s, X2s, X3s)},
        latex={X1hat: r"\hat X_1", X2hat: r"\hat X_2", X1bar: r"\bar X_1", X3bar: r"\bar X_3",
               X1s: "X_1^*", X2s: "X_2^*", X3s: "X_3^*", "Estar": "E^*", Khat: r"\hat K"},
        **declarations,
    )


model = dimensionless(
    title="System (1.2)",
    let={
        W: X1 + X2 + X3,
        delta: Min(1, alpha4, alpha6),
        B1: e2 * (alpha5 * (1 - m) + alpha1 * alpha3 * (1 - n)) - e1 * alpha3 * (1 - n) * (1 + alpha1),
        B2: -e2 * (alpha5 * (1 - m) - alpha3 * (alpha2 + alpha4) * (1 - n)) + (1 + alpha1) * alpha6
            + e1 * alpha2 * alpha3 * (1 - n),
        B3: alpha2 * alpha6,
    },
)

simulated = dimensionless(
    title="System (1.2) at the values (6.1)",
    assume=[e1 < 1, e2 <= 1, n < 1, m < 1],
    values={
        "base": {alpha1: "0.5", alpha2: "0.05", alpha3: "0.3", alpha4: "0.05", alpha5: "0.4", alpha6: "0.1",
                 e1: "0.8", e2: "0.9", m: "0.5", n: "0.75"},
    },
)

J = jacobian
C25C = e2 * (alpha5 * (1 - m) + alpha1 * alpha3 * (1 - n)) < e1 * alpha3 * (1 - n) * (1 + alpha1)
C25D = ((alpha4 + alpha2) / alpha1 < X1s) & (X1s < alpha6 / (e1 * alpha3 * (1 - n)))
C310 = (
    (2 * X1s + X2s * (1 + alpha1) + alpha3 * (1 - n) * X3s > 1)
    & (X1s * (1 + alpha1) > alpha2)
    & (X2s < e1 * alpha3 * (1 - n) * (1 - 2 * X1s - alpha3 * (1 - n) * X3s)
             / (e2 * alpha1 * alpha5 * (1 - m) + e1 * alpha3 * (1 - n) * (1 + alpha1)))
)

claims = [
    # The model
    Claim("1.2-susceptible", where="(1.2)", quantity=ddt(X1),
          equals=X1 * (1 - X1 - X2) - alpha1 * X1 * X2 + alpha2 * X2 - alpha3 * (1 - n) * X1 * X3),
    Claim("1.2-infected", where="(1.2)", quantity=ddt(X2),
          equals=alpha1 * X1 * X2 - alpha4 * X2 - alpha2 * X2 - alpha5 * (1 - m) * X2 * X3),
    Claim("1.2-predator", where="(1.2)", quantity=ddt(X3),
          equals=-alpha6 * X3 + e1 * alpha3 * (1 - n) * X1 * X3 + e2 * alpha5 * (1 - m) * X2 * X3),
    Claim("invariant", where="After (1.2)", says="invariant"),
    Claim("thm-1.1", where="Theorem 1.1", says="bounded"),
    Claim("thm-1.1-derivative", where="Theorem 1.1, proof", quantity=ddt(W),
          equals=X1 * (1 - X1 - X2) - alpha3 * (1 - n) * X1 * X3 * (1 - e1) - alpha4 * X2 - alpha6 * X3
                 - alpha5 * (1 - m) * X2 * X3 * (1 - e2)),
    Claim("thm-1.1-linear", where="Theorem 1.1, proof", says=ddt(W) <= X1 - alpha4 * X2 - alpha6 * X3),
    Claim("thm-1.1-rate", where="Theorem 1.1, proof", says=ddt(W) <= 2 * X1 - delta * W),
    Claim("thm-1.1-logistic", where="Theorem 1.1, proof", says=ddt(X1) <= X1 * (1 - X1)),
    Claim("thm-1.1-supremum", where="Theorem 1.1, proof", says=ddt(X1) <= 0, when=X1 >= 1,
          note=prose("The paper says that {X1} never exceeds the larger of 1 and its initial value. For all solutions "
                     "together, that needs this inequality.", X1=X1)),
    Claim("thm-1.1-bound", where="Theorem 1.1, proof", says=ddt(W) <= 2 * Khat - delta * W, when=Khat >= 1),

    # Existence of equilibria
    Claim("E0", where="Existence, item 1", at="E0", says="exists"),
    Claim("E1", where="Existence, item 2", at="E1", says="exists"),
    Claim("2.1-X1", where="(2.1)", at="E2", quantity=X1hat, equals=(alpha4 + alpha2) / alpha1),
    Claim("2.1-X2", where="(2.1)", at="E2", quantity=X2hat,
          equals=(alpha4 + alpha2) / (alpha2 * alpha4 + alpha2 + alpha4) * (1 - (alpha4 + alpha2) / alpha1)),
    Claim("2.2", where="(2.2)", at="E2", says="unique", iff=alpha1 > alpha4 + alpha2),
    Claim("2.3", where="(2.3)", at="E3", quantity="point",
          equals=[alpha6 / (e1 * alpha3 * (1 - n)), 0,
                  (e1 * alpha3 * (1 - n) - alpha6) / (e1 * alpha3**2 * (1 - n) ** 2)]),
    Claim("2.4", where="(2.4)", at="E3", says="unique", iff=alpha6 < e1 * alpha3 * (1 - n)),
    Claim("2.5a", where="(2.5a)", at="Estar", quantity=X2s,
          equals=(alpha6 - e1 * alpha3 * (1 - n) * X1s) / (e2 * alpha5 * (1 - m))),
    Claim("2.5b", where="(2.5b)", at="Estar", quantity=X3s,
          equals=(alpha1 * X1s - alpha4 - alpha2) / (alpha5 * (1 - m))),
    Claim("2.5-quadratic", where="After (2.5b)", at="Estar", quantity=B1 * X1s**2 + B2 * X1s + B3, equals=0),
    Claim("2.5c", where="(2.5c)", says=B1 * B3 < 0, when=C25C,
          note="The printed quadratic is said to have a positive root; this is the sign change that gives it one."),
    Claim("2.5d-exists", where="(2.5c), (2.5d)", at="Estar", says="exists", when=C25C & C25D),
    Claim("2.5d-unique", where="(2.5c), (2.5d)", at="Estar", says="unique", when=C25C & C25D,
          note=prose("{X1s} is a root of the true quadratic, not of the printed one.", X1s=X1s)),

    # Local stability
    Claim("3.1", where="(3.1)", at="E0", quantity="jacobian",
          equals=[[1, alpha2, 0], [0, -(alpha2 + alpha4), 0], [0, 0, -alpha6]]),
    Claim("3.1-eigenvalues", where="After (3.1)", at="E0", quantity="eigenvalues",
          equals=[1, -(alpha2 + alpha4), -alpha6]),
    Claim("3.1-saddle", where="After (3.1)", at="E0", says="saddle"),

    Claim("3.2a", where="(3.2a)", at="E1", quantity="jacobian",
          equals=[[-1, -1 + alpha2 - alpha1, -alpha3 * (1 - n)],
                  [0, -alpha1 - alpha4 - alpha2, 0],
                  [0, 0, -alpha6 + e1 * alpha3 * (1 - n)]]),
    Claim("3.2a-eigenvalues", where="After (3.2a)", at="E1", quantity="eigenvalues",
          equals=[-1, -(alpha1 + alpha2 + alpha4), -alpha6 + e1 * alpha3 * (1 - n)]),
    Claim("3.2b", where="(3.2b)", at="E1", says="stable", when=alpha6 > e1 * alpha3 * (1 - n)),
    Claim("3.2b-otherwise", where="After (3.2b)", at="E1", says="saddle", when=alpha6 <= e1 * alpha3 * (1 - n)),

    Claim("3.3", where="(3.3)", at="E2", quantity="jacobian",
          equals=[[1 - 2 * X1hat - X2hat * (1 + alpha1), -X1hat * (1 + alpha1) + alpha2, -alpha3 * (1 - n) * X1hat],
                  [alpha1 * X2hat, 0, -alpha5 * (1 - m) * X2hat],
                  [0, 0, -alpha6 + e1 * alpha3 * (1 - n) * X1hat + e2 * alpha5 * (1 - m) * X2hat]]),
    Claim("3.4", where="(3.4)", at="E2", quantity="charpoly",
          equals=(lam**2 - J(1, 1) * lam - J(1, 2) * J(2, 1)) * (J(3, 3) - lam)),
    Claim("3.4-eigenvalues", where="After (3.4)", at="E2", quantity="eigenvalues",
          equals=[J(1, 1) / 2 + sqrt(J(1, 1) ** 2 + 4 * J(1, 2) * J(2, 1)) / 2,
                  J(1, 1) / 2 - sqrt(J(1, 1) ** 2 + 4 * J(1, 2) * J(2, 1)) / 2,
                  J(3, 3)]),
    Claim("3.5", where="(3.5a) to (3.5c)", at="E2", says="stable",
          when=(2 * X1hat - X2hat * (1 + alpha1) > 1)
               & (X1hat * (1 + alpha1) > alpha2)
               & (e1 * alpha3 * (1 - n) * X1hat + e2 * alpha5 * (1 - m) * X2hat < alpha6)),

    Claim("3.6", where="(3.6)", at="E3", quantity="jacobian",
          equals=[[1 - 2 * X1bar - alpha3 * (1 - n) * X3bar, -X1bar * (1 + alpha1) + alpha2, -alpha3 * (1 - n) * X1bar],
                  [0, alpha1 * X1bar - alpha4 - alpha2 - alpha5 * (1 - m) * X3bar, 0],
                  [e1 * alpha3 * (1 - n) * X3bar, e2 * alpha5 * (1 - m) * X3bar, 0]]),
    Claim("3.7", where="(3.7)", at="E3", quantity="charpoly",
          equals=(J(2, 2) - lam) * (lam**2 - J(1, 1) * lam - J(1, 3) * J(3, 1))),
    Claim("3.7-eigenvalues", where="After (3.7)", at="E3", quantity="eigenvalues",
          equals=[J(1, 1) / 2 + sqrt(J(1, 1) ** 2 + 4 * J(1, 3) * J(3, 1)) / 2,
                  J(2, 2),
                  J(1, 1) / 2 - sqrt(J(1, 1) ** 2 + 4 * J(1, 3) * J(3, 1)) / 2]),
    Claim("3.8", where="(3.8a), (3.8b)", at="E3", says="stable",
          when=(2 * X1bar + alpha3 * (1 - n) * X3bar > 1)
               & (alpha1 * X1bar < alpha4 + alpha2 + alpha5 * (1 - m) * X3bar)),

    Claim("3.9", where="(3.9)", at="Estar", quantity="jacobian",
          equals=[[1 - 2 * X1s - X2s - alpha1 * X2s - alpha3 * (1 - n) * X3s,
                   -X1s * (1 + alpha1) + alpha2,
                   -alpha3 * (1 - n) * X1s],
                  [alpha1 * X2s, 0, -alpha5 * (1 - m) * X2s],
                  [e1 * alpha3 * (1 - n) * X3s, e2 * alpha5 * (1 - m) * X3s, 0]]),
    Claim("thm-1.2-if", where="Theorem 1.2, (3.10a) to (3.10c)", at="Estar", says="stable", when=C310,
          note="No proof is printed."),
    Claim("thm-1.2-only-if", where="Theorem 1.2, (3.10a) to (3.10c)", at="Estar", says="stable", only_when=C310),

    # Persistence and global stability
    Claim("thm-4.1", where="Theorem 4.1, (4.1a) to (4.1c)", says="persistent",
          when=(gamma2 * (alpha1 - alpha4 - alpha2) > gamma3 * (alpha6 - e1 * alpha3 * (1 - n)))
               & (X1hat + X2hat * (1 + alpha1) < 1 + alpha2 * X2hat / X1hat)
               & (X1bar + alpha3 * (1 - n) * X3bar < 1),
          note=prose("{gamma2} and {gamma3} are not defined, and are taken as any positive numbers. The further "
                     "hypothesis of no cycles in the boundary planes is left out.", gamma2=gamma2, gamma3=gamma3)),
    Claim("thm-5.1", where="Theorem 5.1, (5.1)", at="E1", says="globally_stable",
          when="stable and 1 < min(alpha4/(1 + alpha1), alpha6/(alpha3*(1 - n)))",
          note="The left side of (5.1) is not defined. It is read as the first coordinate of the equilibrium, 1."),
    Claim("thm-5.3", where="Theorem 5.3, (5.3a), (5.3b)", at="E3", says="attracts", when="stable",
          region=(alpha2 / (1 + alpha1) < X1)
                 & (e2 / e1 * (alpha5 * (1 - m) * X3bar + alpha2 + alpha4)
                    > e2 / e1 * alpha1 * X1 + (1 + alpha1 - alpha2 / X1) * X1bar),
          note="Global stability in the sub-region is read as attraction of every solution that starts in it. "
               "The weaker statement, on solutions that stay in it, is not checked."),

    # Not in the paper
    Claim("Estar-twice", added=True, at="Estar", says="exists and not unique",
          values={alpha1: 2, alpha2: "1/5", alpha3: "1/4", alpha4: "1/10", alpha5: 2, alpha6: "1/20",
                  e1: "1/2", e2: "1/10", m: "1/2", n: "1/2"},
          note="There can be two positive equilibria at once."),
    Claim("Estar-hopf", added=True, at="Estar", says="exists and hopf",
          values={alpha1: 5, alpha2: "1/4", alpha3: 5, alpha4: "1/10", alpha5: 9, alpha6: "1/5",
                  e1: "1/20", e2: "3/4", m: "1/2", n: "1/2"},
          note="The positive equilibrium can lose its stability at a Hopf point."),
]

# Figures 6.2 to 6.10: the panel, the value that differs from (6.1), and the point approached.
PANELS = [
    ("6.2a", alpha1, "0.05", "E1", None),
    ("6.2b", alpha1, "0.15", "E2", ["0.66", "0.30", 0]),
    ("6.2c", alpha1, "0.9", "Estar", ["0.17", "0.49", "0.29"]),
    ("6.3a", alpha2, "0.01", "Estar", ["0.29", "0.45", "0.44"]),
    ("6.3b", alpha2, "0.35", "E2", ["0.8", "0.188", 0]),
    ("6.3c", alpha2, "0.5", "E1", None),
    ("6.4a", alpha3, "0.1", "Estar", ["0.29", "0.52", "0.24"]),
    ("6.4b", alpha3, "0.8", "E3", ["0.62", 0, "1.87"]),
    ("6.5a", alpha4, "0.02", "Estar", ["0.36", "0.43", "0.56"]),
    ("6.5b", alpha4, "0.3", "E2", ["0.7", "0.21", 0]),
    ("6.5c", alpha4, "0.45", "E1", None),
    ("6.6a", alpha5, "0.1", "E2", ["0.2", "0.64", 0]),
    ("6.6b", alpha5, "0.9", "Estar", ["0.76", "0.13", "0.62"]),
    ("6.7a", alpha6, "0.05", "E3", ["0.83", 0, "2.21"]),
    ("6.7b", alpha6, "0.07", "Estar", ["0.67", "0.16", "1.19"]),
    ("6.7c", alpha6, "0.9", "E2", ["0.2", "0.64", 0]),
    ("6.8a", e2, "0.5", "E2", ["0.2", "0.64", 0]),
    ("6.8b", e2, "1", "Estar", ["0.44", "0.36", "0.61"]),
    ("6.9a", n, "0.1", "E3", ["0.46", 0, "1.98"]),
    ("6.9b", n, "0.9", "Estar", ["0.3", "0.51", "0.26"]),
    ("6.10a", m, "0.1", "Estar", ["0.69", "0.18", "0.68"]),
    ("6.10b", m, "0.7", "E2", ["0.2", "0.64", 0]),
]

# The text after each figure: for one parameter, the ranges in which each equilibrium is approached.
RANGES = {
    alpha1: ("6.2", {"E1": "alpha1 <= 0.1", "E2": "0.1 < alpha1 <= 0.16", "Estar": "alpha1 >= 0.17"}),
    alpha2: ("6.3", {"Estar": "alpha2 <= 0.19", "E2": "0.19 < alpha2 <= 0.44", "E1": "alpha2 >= 0.45"}),
    alpha3: ("6.4", {"Estar": "alpha3 <= 0.64", "E3": "alpha3 >= 0.65"}),
    alpha4: ("6.5", {"Estar": "alpha4 <= 0.16", "E2": "0.17 <= alpha4 <= 0.44", "E1": "alpha4 >= 0.45"}),
    alpha5: ("6.6", {"E2": "alpha5 <= 0.27", "Estar": "alpha5 >= 0.28"}),
    alpha6: ("6.7", {"E3": "alpha6 < 0.05", "Estar": "0.05 <= alpha6 <= 0.12", "E2": "alpha6 >= 0.13"}),
    e2: ("6.8", {"E2": "e2 <= 0.66", "Estar": "e2 >= 0.67"}),
    n: ("6.9", {"E3": "n <= 0.46", "Estar": "n >= 0.47"}),
    m: ("6.10", {"Estar": "m <= 0.63", "E2": "m >= 0.64"}),
}

APPROACHED = "exists and not unstable"
START = ["0.5", "0.5", "0.5"]


def panel_claims(panel, parameter, value, at, point):
    common = {"where": f"Figure {panel}", "at": at, "values": "base", "set": {parameter: value}}
    yield Claim(f"fig-{panel}", says=APPROACHED, **common)
    if point:
        yield Claim(f"fig-{panel}-point", quantity="point", equals=point, **common)


def range_claims(parameter, figure, ranges):
    for at, condition in ranges.items():
        yield Claim(f"range-{parameter}-{at}", where=f"After Figure {figure}; conclusion", at=at, says=APPROACHED,
                    when=condition, values="base", set={parameter: "free"})


def diagram(parameter, high, *marks):
    return Figure("bifurcation", where=f"After Figure {RANGES[parameter][0]}", values="base",
                  vary={parameter: (0, high)}, marks=marks)


simulation_claims = [
    Claim("fig-6.1-point", where="Figure 6.1", at="Estar", values="base", quantity="point",
          equals=["0.38", "0.42", "0.45"]),
    Claim("fig-6.1-stable", where="Figure 6.1", at="Estar", values="base", says="unique and stable"),
    Claim("fig-6.1-global", where="Figure 6.1", at="Estar", values="base", says="globally_stable"),
    *(claim for panel in PANELS for claim in panel_claims(*panel)),
    *(claim for parameter, (figure, ranges) in RANGES.items() for claim in range_claims(parameter, figure, ranges)),
    Claim("range-e1-Estar", where="After Figure 6.7; conclusion", at="Estar", says=APPROACHED,
          values="base", set={e1: "free"}),
]

figures = [
    Figure("phase_portrait", where="Figure 6.1", values="base", until=600,
           starts=[START, ["0.9", "0.1", "0.1"], ["0.2", "0.8", "0.9"], ["0.1", "0.1", "0.2"]]),
    *(Figure("time_series", where=f"Figure {panel}", values="base", set={parameter: value}, starts=[START], until=600)
      for panel, parameter, value, _, _ in PANELS),
    diagram(alpha1, 2, "0.1", "0.16", "0.17"),
    diagram(alpha2, "0.6", "0.19", "0.44", "0.45"),
    diagram(alpha3, 1, "0.64", "0.65"),
    diagram(alpha4, "0.6", "0.16", "0.17", "0.44", "0.45"),
    diagram(alpha5, 1, "0.27", "0.28"),
    diagram(alpha6, "0.2", "0.05", "0.12", "0.13"),
    diagram(e2, 1, "0.66", "0.67"),
    diagram(n, 1, "0.46", "0.47"),
    diagram(m, 1, "0.63", "0.64"),
]

NOT_PRINTED = "The quantities {quantities} are said to be given in the proof, which is not in the paper."

paper = Paper(
    "The stability analysis of eco-epidemiological system involving a prey refuge",
    source="R. K. Naji, A. Y. Abdullah and H. R. Jameel, 2015, doi:10.30684/etj.33.2B.8",
    sections=[
        Section(dimensional, derive=False, notes=["It has twelve parameters and (1.2) has ten, as the paper says."]),
        Section(
            model, claims,
            notes=[
                prose("This system is derived from (1.1) by the paper's change of variables. The paper never defines "
                      "its unit of time {eta}; only {r1} gives (1.2), as the first three claims check.",
                      eta=symbols("eta"), r1=r1),
                "In (3.4), (3.7) and their roots, the entries are those of the true Jacobian.",
            ],
        ),
        Section(
            simulated, simulation_claims, title="Numerical analysis", derive=False, figures=figures,
            notes=[
                "The paper prints no initial states; those in the figures are ours. That a solution approaches an "
                "equilibrium is therefore checked by what it needs from almost any start: the equilibrium exists, "
                "and has no eigenvalue with positive real part.",
                'An equilibrium that is said to "become unstable" may also cease to exist; only the equilibrium that '
                "takes its place is checked.",
                "Each range is taken as printed, although it will have been found by sampling in steps of 0.01, "
                "and no value above 1 is drawn.",
                prose("Figure 6.8b has {e2} at 1, just outside the range that the paper assumes. That value is "
                      "admitted in this section.", e2=e2),
            ],
        ),
    ],
    notes=[
        "The transcription is model-labelled, and was made from a text conversion of the paper without its figures. "
        "A misprint may be the conversion's.",
        'A condition introduced by "if" or "provided that" is read as sufficient, and "otherwise" as its negation, '
        "equality included.",
    ],
    unchecked=[
        Unchecked("Theorem 1.1, end of the proof", prose("In the limit, {bound}.", bound=2 * Khat / delta >= W),
                  "It involves time explicitly. It follows from the line before it by Gronwall's inequality."),
        Unchecked("Existence", 'The system "has at five" equilibrium points.',
                  'A word is missing. The five are checked one by one; "at most" would need the positive one to be '
                  "unique."),
        Unchecked("Theorem 5.2, (5.2a) to (5.2d)", "The predator-free equilibrium is globally stable in a sub-region.",
                  prose(NOT_PRINTED, quantities=symbols("M1:4"))),
        Unchecked("Theorem 5.4, (5.4a), (5.4b)", "The positive equilibrium is globally stable in a sub-region.",
                  prose(NOT_PRINTED, quantities=symbols("N1:3"))),
    ],
)
