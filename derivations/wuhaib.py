"""Wuhaib and Abu Hasan (2013): a diseased, harvested predator, and a prey with a refuge of one of two kinds."""
# The claims are laid out to be read beside the paper, so the formatter leaves them alone.
# fmt: off

from sympy import log, sqrt, symbols

from symbolic import (
    Claim,
    Figure,
    Model,
    Paper,
    Section,
    Unchecked,
    coefficient,
    ddt,
    divergence,
    hurwitz,
    prose,
    r0,
    trace,
)

x, y, z = symbols("x y z")
r, a, b, m, rho, q1, q2 = symbols("r a b m rho q1 q2")
x2, z2, x3, y3, xs, ys, zs = symbols("x2 z2 x3 y3 xs ys zs")
w, v, mu, lam = symbols("w v mu lambda")
R0, R1, R, H, A, B, C, Bbar = symbols("R0 R1 R H A B C Bbar")
V1, V3, V3c, V4, C1, C2, C3 = symbols("V1 V3 V3c V4 C1 C2 C3")

XY, XZ = [x, y], [x, z]
POSITIVE = (x > 0) & (y > 0) & (z > 0)
START = ["0.5", "0.5", "0.5"]


def volterra(state, level):
    return state - level - level * log(state / level)


# What the two systems have in common.
EQUILIBRIA = {"P1": (1, 0, 0), "P2": (x2, 0, z2), "P3": (x3, y3, 0), "Pstar": (xs, ys, zs)}
LET = {w: x + y + z, v: ((r + mu) / 2) ** 2 / r, R0: b * (1 - m) / q2, R1: b * (1 - m) / q1}
VALUES = {"simulation": {r: "0.5", a: "0.4", b: "0.3", rho: "0.08", q1: "0.1", q2: "0.0125"}}
LATEX = {xs: "x^*", ys: "y^*", zs: "z^*"}

constant_refuge = Model(
    {
        x: r * x * (1 - x) - a * x * (1 - m) * (y + z),
        y: b * x * (1 - m) * y + rho * y * z - q1 * y,
        z: b * x * (1 - m) * z - rho * y * z - q2 * z,
    },
    title="System (1): constant refuge",
    assume=[a > b, q1 > q2, m < 1],
    nonnegative=[m],
    equilibria=EQUILIBRIA,
    values=VALUES,
    let=LET | {
        A: r * xs,
        B: a * xs * b * (1 - m) ** 2 * (ys + zs) + rho**2 * ys * zs,
        C: r * rho**2 * xs * ys * zs,
        V1: volterra(x, x2) + volterra(z, z2),
    },
    latex=LATEX | {"P1": "P_{c1}", "P2": "P_{c2}", "P3": "P_{c3}", "Pstar": "P_c^*"},
)

random_refuge = Model(
    {
        x: r * x * (1 - x) - a * (x - m) * (y + z),
        y: b * (x - m) * y + rho * y * z - q1 * y,
        z: b * (x - m) * z - rho * y * z - q2 * z,
    },
    title="System (2): random refuge",
    assume=[a > b, q1 > q2, m < 1],
    equilibria=EQUILIBRIA,
    values=VALUES,
    let=LET | {
        R: 1 - a * (q1 - q2) / (r * rho),
        H: a * m * (q1 - q2) / (r * rho),
        Bbar: r * (1 - 2 * x2 - (q2 + b * m) * (R0 - 1) / (b * q2)),
        A: -(r - 2 * r * xs - a * (q1 - q2) / rho),
        B: a * b * (xs - m) * (q1 - q2) / rho + rho**2 * ys * zs,
        C: -(rho**2) * ys * zs * (r - 2 * r * xs - a * (q1 - q2) / rho),
        V4: volterra(x, x2) + volterra(z, z2),
        V3: C1 * volterra(x, xs) + C2 * volterra(y, ys) + C3 * volterra(z, zs),
        V3c: C2 * b / a * volterra(x, xs) + C2 * volterra(y, ys) + C2 * volterra(z, zs),
    },
    latex=LATEX | {
        "P1": "P_{r1}", "P2": "P_{r2}", "P3": "P_{r3}", "Pstar": "P_r^*",
        R0: "R_0'", R1: "R_1'", Bbar: r"\bar B", V3c: r"\tilde V_3",
    },
)

WHOLE_BASIN = "The printed set is said to be the basin itself, so some positive solutions would not be attracted."
SPIRAL = coefficient(2) ** 2 < 3 * coefficient(1) * coefficient(3)
NEWTON = "By Newton's inequalities this condition on the characteristic polynomial forces a complex pair of roots."
SQUARE = -r * (x**2 - (r + mu) / r * x + ((r + mu) / (2 * r)) ** 2) + ((r + mu) / 2) ** 2 / r

constant_claims = [
    # Section 2.1: nature of solutions
    Claim("thm-1", where="Theorem 1", says="bounded"),
    Claim("thm-1-derivative", where="Theorem 1, proof", quantity=ddt(w) + mu * w,
          equals=r * x * (1 - x) + mu * x - (a - b) * x * (1 - m) * (y + z) - (q1 - mu) * y - (q2 - mu) * z),
    Claim("thm-1-square", where="Theorem 1, proof", says=ddt(w) + mu * w < SQUARE, when=(mu < q2) & POSITIVE),
    Claim("thm-1-bound", where="Theorem 1, proof", says=ddt(w) + mu * w <= v, when=mu < q2),
    Claim("thm-2", where="Theorem 2", says="no_cycles", argument="coordinate_planes"),
    Claim("thm-2-dulac-xy", where="Theorem 2, proof", on=XY, quantity=divergence(1 / (x * y)), equals=-r / y,
          note="The multiplier is not printed here; it is taken from the proof of Theorem 7."),
    Claim("thm-2-xy", where="Theorem 2, proof", on=XY, says="no_cycles"),
    Claim("thm-2-dulac-xz", where="Theorem 2, proof", on=XZ, quantity=divergence(1 / (x * z)), equals=-r / z),
    Claim("thm-2-xz", where="Theorem 2, proof", on=XZ, says="no_cycles"),

    # Section 2.2: equilibria
    Claim("Pc1", where="Section 2.2 (i)", at="P1", says="exists"),
    Claim("Pc2", where="Section 2.2 (ii)", at="P2", quantity="point",
          equals=[q2 / (b * (1 - m)), 0, r * (1 - x2) / (a * (1 - m))]),
    Claim("Pc3", where="Section 2.2 (iii)", at="P3", quantity="point",
          equals=[q1 / (b * (1 - m)), r * (1 - x3) / (a * (1 - m)), 0]),
    Claim("Pc-infected", where="Section 2.2 (iv)", at="Pstar", quantity=b * xs * (1 - m), equals=-rho * zs + q1),
    Claim("Pc-susceptible", where="Section 2.2 (iv)", at="Pstar", quantity=b * xs * (1 - m), equals=rho * ys + q2),
    Claim("Pc-predators", where="Section 2.2 (iv)", at="Pstar", quantity=ys + zs, equals=(q1 - q2) / rho),
    Claim("Pc-point", where="Section 2.2 (iv)", at="Pstar", quantity="point",
          equals=[1 - a * (1 - m) * (q1 - q2) / (r * rho),
                  (b * xs * (1 - m) - q2) / rho,
                  (q1 - b * xs * (1 - m)) / rho]),
    Claim("Pc-exists", where="Section 2.2 (iv)", at="Pstar", says="exists",
          when=(1 - r * rho / (a * (q1 - q2)) < m) & (1 - q1 / (b * xs) < m) & (m < 1 - q2 / (b * xs))),

    # Section 2.3: stability
    Claim("Jc", where="Section 2.3", quantity="jacobian",
          equals=[[r - 2 * r * x - a * (1 - m) * (y + z), -a * x * (1 - m), -a * x * (1 - m)],
                  [b * (1 - m) * y, b * x * (1 - m) + rho * z - q1, rho * y],
                  [b * (1 - m) * z, -rho * z, b * x * (1 - m) - rho * y - q2]]),

    Claim("1a-prey", where="(1-a); Theorem 2, proof", on=XZ, quantity=ddt(x),
          equals=r * x * (1 - x) - a * x * (1 - m) * z),
    Claim("1a-predator", where="(1-a); Theorem 2, proof", on=XZ, quantity=ddt(z), equals=b * x * (1 - m) * z - q2 * z),
    Claim("1a-point", where="After (1-a)", on=XZ, at="P2", quantity="point",
          equals=[q2 / (b * (1 - m)), r / a * (1 - x2) / (1 - m)]),
    Claim("1a-eigenvalues", where="After (1-a)", on=XZ, at="P1", quantity="eigenvalues", equals=[-r, b * (1 - m) - q2]),
    Claim("1a-stable", where="After (1-a)", on=XZ, at="P1", says="stable", when=m > 1 - q2 / b),
    Claim("1a-unstable", where="After (1-a)", on=XZ, at="P1", says="unstable", when=m <= 1 - q2 / b),
    Claim("1a-R0", where="After (1-a)", on=XZ, at="P1", quantity=r0(z), equals=b * (1 - m) / q2),
    Claim("1a-survives", where="After (1-a)", on=XZ, says="persistent", when=R0 > 1),
    Claim("1a-R0-stable", where="After (1-a)", on=XZ, at="P1", says="stable", when=R0 < 1),
    Claim("1a-trace", where="Before Theorem 3", on=XZ, at="P2", quantity=trace(), equals=-r * x2),
    Claim("1a-interior-stable", where="Before Theorem 3", on=XZ, at="P2", says="stable"),
    Claim("thm-3", where="Theorem 3", on=XZ, at="P2", says="attracts", when="stable",
          region=(x > x2) & (z > z2) & (x2 * z < z2 * x)),
    Claim("thm-3-basin", where="Theorem 3", on=XZ, at="P2", says="not globally_stable", note=WHOLE_BASIN),
    Claim("thm-3-derivative", where="Theorem 3, proof", on=XZ, at="P2", quantity=ddt(V1),
          equals=-r * (x - x2) ** 2 - (a - b) * (1 - m) * (x - x2) * (z - z2)),
    Claim("thm-3-sign", where="Theorem 3, proof", on=XZ, at="P2", says=ddt(V1) < 0,
          when=(x > x2) & (z > z2) & (x2 * z < z2 * x)),
    Claim("Pc2-eigenvalues", where="After Theorem 3", at="P2", quantity="eigenvalues",
          equals=[-r * x2 / 2 + sqrt(r**2 * x2**2 - 4 * q2 * r * (1 - x2)) / 2,
                  -r * x2 / 2 - sqrt(r**2 * x2**2 - 4 * q2 * r * (1 - x2)) / 2,
                  q2 + rho * z2 - q1]),
    Claim("Pc2-stable", where="After Theorem 3", at="P2", says="stable",
          when=1 - r * rho * (1 - x2) / (a * (q1 - q2)) > m),

    Claim("1b-prey", where="(1-b); Theorem 2, proof", on=XY, quantity=ddt(x),
          equals=r * x * (1 - x) - a * x * (1 - m) * y),
    Claim("1b-predator", where="(1-b); Theorem 2, proof", on=XY, quantity=ddt(y), equals=b * x * (1 - m) * y - q1 * y),
    Claim("1b-point", where="After (1-b)", on=XY, at="P3", quantity="point",
          equals=[q1 / (b * (1 - m)), r * (1 - x3) / (a * (1 - m))]),
    Claim("1b-eigenvalues", where="After (1-b)", on=XY, at="P1", quantity="eigenvalues", equals=[-r, b * (1 - m) - q1]),
    Claim("1b-stable", where="After (1-b)", on=XY, at="P1", says="stable", when=m > 1 - q1 / b),
    Claim("1b-unstable", where="After (1-b)", on=XY, at="P1", says="unstable", when=m <= 1 - q1 / b),
    Claim("1b-R1", where="After (1-b)", on=XY, at="P1", quantity=r0(y), equals=b * (1 - m) / q1),
    Claim("1b-survives", where="After (1-b)", on=XY, says="persistent", when=R1 > 1),
    Claim("1b-R1-stable", where="After (1-b)", on=XY, at="P1", says="stable", when=R1 < 1),
    Claim("1b-trace", where="Before Theorem 4", on=XY, at="P3", quantity=trace(), equals=-r * x3),
    Claim("1b-interior-stable", where="Before Theorem 4", on=XY, at="P3", says="stable"),
    Claim("thm-4", where="Theorem 4", on=XY, at="P3", says="attracts", when="stable", region=(x > x3) & (y > y3),
          note=prose("The set is printed as one of pairs {printed}, read as {read}.", printed=(x, z), read=(x, y))),
    Claim("thm-4-basin", where="Theorem 4", on=XY, at="P3", says="not globally_stable", note=WHOLE_BASIN),
    Claim("Pc3-stable", where="After Theorem 4", at="P3", says="stable",
          when=m > 1 - r * rho * (1 - x3) / (a * (q1 - q2))),

    Claim("Pc-cubic", where="Before Theorem 5", at="Pstar", quantity="charpoly",
          equals=lam**3 + A * lam**2 + B * lam + C),
    Claim("Pc-hurwitz", where="Before Theorem 5", at="Pstar", quantity=hurwitz(2),
          equals=r * xs * (a * xs * b * (1 - m) ** 2 * (ys + zs))),
    Claim("Pc-signs", where="Before Theorem 5", at="Pstar", says=(A > 0) & (C > 0) & (A * B - C > 0)),
    Claim("Pc-stable", where="Before Theorem 5", at="Pstar", says="stable"),
    Claim("thm-5", where="Theorem 5", at="Pstar", says="attracts", when="stable",
          region=(x > xs) & (y > ys) & (z > zs)),
    Claim("thm-5-basin", where="Abstract; Theorem 5", at="Pstar", says="not globally_stable",
          note="The abstract calls the equilibrium stable locally but not globally, and the theorem gives its basin."),

    # Section 4: simulations
    Claim("fig-1", where="Section 4, Figure 1", at="Pstar", says="attracts",
          values="simulation", set={m: "0.108"}, start=START),
    Claim("fig-2", where="Section 4, Figure 2", at="Pstar", says="attracts",
          values="simulation", set={m: "0.5"}, start=START),
    Claim("fig-3", where="Section 4, Figure 3", at="Pstar", says="attracts",
          values="simulation", set={m: "0.85"}, start=START,
          note="The text says both that these oscillations go to the equilibrium and that they become a limit cycle."),
    Claim("fig-3-cycle", where="Section 4, Figure 3; abstract", says="oscillates",
          values="simulation", set={m: "0.85"}, start=START),

    # Not in the paper
    Claim("Pc-global", added=True, at="Pstar", says="globally_stable",
          note="The interior equilibrium of system (1) is globally stable whenever it exists."),
    Claim("fig-3-spiral", added=True, at="Pstar", says=SPIRAL, values="simulation", set={m: "0.85"},
          note="The oscillation of Figure 3 is a damped spiral. " + NEWTON),
]

TRACE_CONDITION = q2 * ((1 - 2 * x2) / (R0 - 1) - 1 / b) < m
PLANAR_CONDITION = (q1 - (1 - 2 * x3) / (R0 - 1)) / b > m
BASIN_10 = (x > xs) & (xs * y < ys * x) & (xs * z < zs * x)

random_claims = [
    # Section 3.1: nature of solutions
    Claim("thm-6", where="Theorem 6", says="bounded"),
    Claim("thm-6-derivative", where="Theorem 6, proof", quantity=ddt(w) + mu * w,
          equals=r * x * (1 - x) + mu * x - (a - b) * (x - m) * (y + z) - (q1 - mu) * y - (q2 - mu) * z),
    Claim("thm-6-square", where="Theorem 6, proof", says=ddt(w) + mu * w < SQUARE, when=(mu < q2) & POSITIVE,
          note=prose("The paper does not restrict the solutions to {outside}.", outside=x >= m)),
    Claim("thm-6-bound", where="Theorem 6, proof", says=ddt(w) + mu * w <= v, when=mu < q2),
    Claim("thm-7", where="Theorem 7", says="no_cycles", argument="coordinate_planes"),
    Claim("thm-7-dulac-xy", where="Theorem 7, proof", on=XY, quantity=divergence(1 / (x * y)),
          equals=-r / y - a * m / x**2),
    Claim("thm-7-xy", where="Theorem 7, proof", on=XY, says="no_cycles"),
    Claim("thm-7-dulac-xz", where="Theorem 7, proof", on=XZ, quantity=divergence(1 / (x * z)),
          equals=-r / z - a * m / x**2),
    Claim("thm-7-xz", where="Theorem 7, proof", on=XZ, says="no_cycles"),

    # Section 3.2: equilibria
    Claim("Pr1", where="Section 3.2 (i)", at="P1", says="exists"),
    Claim("Pr2", where="Section 3.2 (ii)", at="P2", quantity="point",
          equals=[q2 / b + m, 0, r * x2 * (1 - x2) / (a * (x2 - m))]),
    Claim("Pr3", where="Section 3.2 (iii)", at="P3", quantity="point",
          equals=[q1 / b + m, r * x3 * (1 - x3) / (a * (x3 - m)), 0]),
    Claim("Pr-predators", where="Section 3.2 (iv)", at="Pstar", quantity=ys + zs, equals=(q1 - q2) / rho),
    Claim("Pr-point", where="Section 3.2 (iv)", at="Pstar", quantity="point",
          equals=[(R + sqrt(R**2 + 4 * H)) / 2, (b * (xs - m) - q2) / rho, (q1 - b * (xs - m)) / rho]),
    Claim("Pr-exists", where="Section 3.2 (iv)", at="Pstar", says="exists",
          when=(r * rho / a > q1 - q2) & (xs - q1 / b < m) & (m < xs - q2 / b)),

    # Section 3.3: stability
    Claim("Jr", where="Section 3.3", quantity="jacobian",
          equals=[[r - 2 * r * x - a * (y + z), -a * (x - m), -a * (x - m)],
                  [b * y, b * (x - m) + rho * z - q1, rho * y],
                  [b * z, -rho * z, b * (x - m) - rho * y - q2]]),

    Claim("2a-prey", where="(2-a); Theorem 7, proof", on=XZ, quantity=ddt(x), equals=r * x * (1 - x) - a * (x - m) * z),
    Claim("2a-predator", where="(2-a); Theorem 7, proof", on=XZ, quantity=ddt(z), equals=b * (x - m) * z - q2 * z),
    Claim("2a-eigenvalues", where="After (2-a)", on=XZ, at="P1", quantity="eigenvalues", equals=[-r, b * (1 - m) - q2]),
    Claim("2a-stable", where="After (2-a)", on=XZ, at="P1", says="stable", when=m > 1 - q2 / b),
    Claim("2a-unstable", where="After (2-a)", on=XZ, at="P1", says="unstable", when=m <= 1 - q2 / b),
    Claim("2a-R0", where="After (2-a)", on=XZ, at="P1", quantity=r0(z), equals=b * (1 - m) / q2,
          new_infections={z: b * (x - m) * z},
          note=prose("Printed as {printed}, and read at the equilibrium in question, where the prey is 1.",
                     printed=b * (x - m) / q2)),
    Claim("2a-survives", where="After (2-a)", on=XZ, says="persistent", when=R0 > 1),
    Claim("2a-R0-threshold", where="After (2-a)", on=XZ, says=m > 1 - q2 / b, when=R0 < 1),
    Claim("2a-jacobian", where="Before Theorem 8", on=XZ, at="P2", quantity="jacobian",
          equals=[[Bbar, -a * q2 / b], [b * z2, 0]],
          note=prose("{R0} is taken with the prey at 1. With the prey at {x2}, its term would vanish.",
                     R0=R0, x2=x2)),
    Claim("2a-quadratic", where="Before Theorem 8", on=XZ, at="P2", quantity="charpoly",
          equals=lam**2 - Bbar * lam + a * q2 * z2),
    Claim("2a-roots", where="Before Theorem 8", on=XZ, at="P2", quantity="eigenvalues",
          equals=[(Bbar + sqrt(Bbar**2 - 4 * a * q2 * z2)) / 2, (Bbar - sqrt(Bbar**2 - 4 * a * q2 * z2)) / 2]),
    Claim("2a-trace-stable", where="Before Theorem 8", on=XZ, at="P2", says="stable", when=trace() < 0),
    Claim("2a-interior-stable", where="Before Theorem 8", on=XZ, at="P2", says="stable", when=TRACE_CONDITION),
    Claim("2a-interior-unstable", where="Before Theorem 8", on=XZ, at="P2", says="unstable", when=~TRACE_CONDITION),
    Claim("thm-8", where="Theorem 8", on=XZ, at="P2", says="attracts", when="stable",
          region=(x > x2) & (z > z2) & (x2 * z < z2 * x)),
    Claim("thm-8-basin", where="Theorem 8", on=XZ, at="P2", says="not globally_stable", note=WHOLE_BASIN),
    Claim("thm-8-derivative", where="Theorem 8, proof", on=XZ, at="P2", quantity=ddt(V4),
          equals=-r * (x - x2) ** 2 - (a - b) * (z - z2) * (x - x2) + a * m * (x2 * z - z2 * x) / (x * x2) * (x - x2)),
    Claim("Pr2-stable", where="After Theorem 8", at="P2", says="stable",
          when=m < x2 - r * rho * x2 * (1 - x2) / (a * (q1 - q2)),
          note="The sentence seems to have lost a first condition; the one that remains is checked alone."),

    Claim("2b-prey", where="(2-b); Theorem 7, proof", on=XY, quantity=ddt(x), equals=r * x * (1 - x) - a * (x - m) * y),
    Claim("2b-predator", where="(2-b); Theorem 7, proof", on=XY, quantity=ddt(y), equals=b * (x - m) * y - q1 * y),
    Claim("2b-stable", where="After (2-b)", on=XY, at="P1", says="stable", when=m > 1 - q1 / b),
    Claim("2b-unstable", where="After (2-b)", on=XY, at="P1", says="unstable", when=m <= 1 - q1 / b),
    Claim("2b-R1", where="After (2-b)", on=XY, at="P1", quantity=r0(y), equals=b * (1 - m) / q1,
          new_infections={y: b * (x - m) * y}),
    Claim("2b-survives", where="After (2-b)", on=XY, says="persistent", when=R1 > 1),
    Claim("2b-R1-threshold", where="After (2-b)", on=XY, says=m > 1 - q1 / b, when=R1 < 1),
    Claim("2b-interior-stable", where="Before Theorem 9", on=XY, at="P3", says="stable", when=PLANAR_CONDITION,
          note=prose("The condition has {R0}, as printed, where {R1} may be meant.", R0=R0, R1=R1)),
    Claim("thm-9", where="Theorem 9", on=XY, at="P3", says="attracts", when="stable",
          region=(x > x3) & (y > y3) & (x * y3 > x3 * y)),
    Claim("thm-9-basin", where="Theorem 9", on=XY, at="P3", says="not globally_stable", note=WHOLE_BASIN),
    Claim("Pr3-stable", where="After Theorem 9", at="P3", says="stable",
          when=PLANAR_CONDITION & (m > x3 - r * rho * x3 * (1 - x3) / (a * (q1 - q2)))),

    Claim("Pr-cubic", where="Before Theorem 10", at="Pstar", quantity="charpoly",
          equals=lam**3 - A * lam**2 + B * lam - C),
    Claim("Pr-stable", where="Before Theorem 10", at="Pstar", says="stable", when=(A > 0) & (C > 0) & (A * B - C > 0)),
    Claim("thm-10", where="Theorem 10", at="Pstar", says="attracts", when="stable", region=BASIN_10),
    Claim("thm-10-basin", where="Abstract; Theorem 10", at="Pstar", says="not globally_stable",
          note="The abstract calls the equilibrium stable locally but not globally, and the theorem gives its basin."),
    Claim("thm-10-first-line", where="Theorem 10, proof", at="Pstar", quantity=ddt(V3),
          equals=C1 * (x - xs) * (r * (1 - x) - a * (x - m) / x * (y + z))
                 + C2 * (y - ys) * (b * (x - m) + rho * z)
                 + C3 * (z - zs) * (b * (x - m) - rho * y),
          note=prose("{V3} is printed without the weights that its derivative has; they are restored.", V3=V3)),
    Claim("thm-10-derivative", where="Theorem 10, proof", at="Pstar", quantity=ddt(V3c),
          equals=-r * C2 * b / a * (x - xs) ** 2 + C2 * b * m * (x - xs) * (y / x - ys / xs + z / x - zs / xs),
          note=prose("{chosen} is {V3} with the weights that the paper chooses.", chosen=V3c, V3=V3)),
    Claim("thm-10-sign", where="Theorem 10, proof", at="Pstar", says=ddt(V3c) < 0, when=BASIN_10),

    # Section 4: simulations
    Claim("fig-4", where="Section 4, Figure 4", at="Pstar", says="attracts",
          values="simulation", set={m: "0.02"}, start=START),
    Claim("fig-5-cycle", where="Section 4, Figure 5; abstract", says="oscillates",
          values="simulation", set={m: "0.8"}, start=START),

    # Not in the paper
    Claim("Pr-global", added=True, at="Pstar", says="globally_stable",
          note="The interior equilibrium of system (2) is globally stable whenever it exists."),
    Claim("fig-5-spiral", added=True, at="Pstar", says=SPIRAL, values="simulation", set={m: "0.8"},
          note="The oscillation of Figure 5 is a damped spiral. " + NEWTON),
]


def simulation(number, refuge, until):
    return Figure("time_series", where=f"Figure {number}", values="simulation", set={m: refuge}, starts=[START],
                  until=until)


paper = Paper(
    "Predator-prey interactions with harvesting of predator with prey in refuge",
    source="S. A. Wuhaib and Y. Abu Hasan, Commun. Math. Biol. Neurosci. 2013, 2013:1",
    sections=[
        Section(
            constant_refuge, constant_claims,
            notes=[prose("The paper gives no range for {m}. It is a share of the prey, so {low} and {high} are "
                         "assumed.", m=m, low=m >= 0, high=m < 1)],
            figures=[
                simulation(1, "0.108", 1000),
                simulation(2, "0.5", 1000),
                simulation(3, "0.85", 3000),
                Figure("bifurcation", values="simulation", vary={m: (0, 1)},
                       caption="The equilibria of system (1) as the refuge grows."),
            ],
        ),
        Section(
            random_refuge, random_claims,
            notes=[
                prose("The refuge is taken to be positive and smaller than the carrying capacity: {high}.", high=m < 1),
                prose("The paper uses the letter {B} twice. The first, a trace, is written {Bbar} here.",
                      B=B, Bbar=Bbar),
                "No initial state is printed for Figures 4 and 5; that of Figures 1 to 3 is used.",
            ],
            figures=[
                simulation(4, "0.02", 1000),
                simulation(5, "0.8", 3000),
                Figure("bifurcation", values="simulation", vary={m: (0, 1)},
                       caption="The equilibria of system (2) as the refuge grows."),
            ],
        ),
    ],
    notes=[
        "The transcription is model-labelled, and was made from a text conversion of the paper without its figures. "
        "A misprint may be the conversion's.",
        'A condition introduced by "when", "if" or "with condition" is read as sufficient, and "otherwise" as its '
        "negation, equality included.",
        "Each theorem on a basin of attraction is split in two: that the printed set is attracted, and that the "
        "basin is no more than that set. The sign of a Lyapunov derivative is checked on the printed set.",
        prose("In the proofs of Theorems 1 and 6 the letter {u} is read as {mu}, and the strict inequality is read "
              "for positive populations.", u=symbols("u"), mu=mu),
        'That a predator "survives" is read as uniform persistence of its subsystem. That all populations survive in '
        "the simulations follows where the interior equilibrium attracts them.",
        "An equilibrium of a subsystem goes by the name of the equilibrium of the full system that it is part of.",
    ],
    unchecked=[
        Unchecked("Theorems 1 and 6, last line of the proofs", prose("The bound on {w} as a function of time.", w=w),
                  "It involves time explicitly. It follows from the line before it by Gronwall's inequality, "
                  "wherever that line holds."),
        Unchecked("After (1-a), (1-b), (2-a) and (2-b)",
                  "Stability can be lost by changing, or after (1-b) by decreasing, one or all of three parameters.",
                  prose("It is qualitative. Note that {R1} grows as {q1} or {m} decreases, but falls with {b}.",
                        R1=R1, q1=q1, m=m, b=b)),
        Unchecked("Section 4, last paragraph; abstract; conclusion",
                  "A small constant refuge controls the disease, and a small random refuge does not.",
                  "It describes parts of Figures 1 and 4, and the text does not say which."),
        Unchecked("Section 4", "The size and the speed of the transient oscillations.",
                  "They are described in words only; the redrawn figures show them."),
    ],
)
