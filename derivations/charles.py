"""Charles, Sagamiko and Nyarusanda: a harvested prey and predator, with a Holling II response and a prey refuge."""
# The claims are laid out to be read beside the paper, so the formatter leaves them alone.
# fmt: off

from sympy import Eq, Rational, symbols

from symbolic import Claim, Figure, Model, Paper, Section, Unchecked, ddt, det, jacobian, prose, trace

x, y, x1, y2, xs, ys = symbols("x y x1 y2 xs ys")
r, K, alpha, a, p, b, mu, q1, h1, q2, h2 = symbols("r K alpha a p b mu q1 h1 q2 h2")
W, Omega, m1, H1, H2, X, Y, lam = symbols("W Omega m1 H1 H2 X Y lambda")
G1, G2, G3, G4, G5, Q, D, M, M2 = symbols("G1 G2 G3 G4 G5 Q D M M2")

saturation = 1 + a * (1 - p) * x
predation = alpha * (1 - p) * x * y / saturation
# Two expressions that the paper repeats without naming them.
short = ((mu + H2) * a - alpha * b) * (p - 1)
long = (H2 * (-1 + p) + mu * (-1 + p)) * a * (-1 + p) - alpha * (-1 + p) * b * (-1 + p)

model = Model(
    {
        x: r * (1 - x / K) * x - predation - q1 * h1 * x,
        y: -mu * y + b * predation - q2 * h2 * y,
    },
    title="System (1)",
    assume=[p <= 1],
    nonnegative=[p],
    equilibria={"E0": (0, 0), "E1": (x1, 0), "E2": (0, y2), "E3": (xs, ys)},
    let={
        H1: q1 * h1,
        H2: q2 * h2,
        W: x + y / b,
        m1: K / (4 * r) * (r - H1 + Omega) ** 2,
        G1: a * (H2 + mu) - alpha * b,
        G2: (1 - p) * (a * (H2 + mu) - alpha * b),
        G3: b * H1 / long,
        G4: b * r * (long * K - H2 - mu) / (long**2 * K),
        G5: (mu + H2) / (a * (mu + H2) - alpha * b),
        Q: (G4 - G3) * alpha * (1 - p),
        D: b * H1 / (mu + H2 - alpha * b),
        M: G2**2 * alpha * (1 - p) * (H2 + mu) * (G4 - G3) * a / (G1 * (G2 + a * (1 - p) * (H2 + mu))) ** 2,
        M2: b * r * (long * K - H2 - mu) / (long**2 * K) - D,
    },
    values={
        "table1": {K: 600, r: 1, alpha: "0.00000674", mu: "0.01", p: "0.6", a: "0.02",
                   q1: "0.06", q2: "0.0375", h1: 2, h2: 4},
    },
    latex={xs: "x^*", ys: "y^*", x1: "x_1^*", y2: "y_2^*", M2: "M'", X: "X", Y: "Y"},
)

E11 = r * (1 - r / K) - r * (H2 + mu) / (G2 * K) - G1 * alpha * (1 - p) * (G4 - G3) / (G1 + a * (H2 + mu)) + M
GROWTH_AT_E1 = alpha * b * (r - q1 * h1) * (1 - p) / (r + alpha * K * (r - q1 * h1) * (1 - p))
SQUARE = r / K * (x**2 - (r - H2 + Omega) * K / r) ** 2
# The derivative of (24) along the linearised system.
LINEARISED = X * (jacobian(1, 1) * X + jacobian(1, 2) * Y) + Y * (jacobian(2, 1) * X + jacobian(2, 2) * Y)
AS_PRINTED = prose("Table 1 gives no {b}; 1 is system (1) as printed. The statement holds for large {b}.", b=b)
COEXISTENCE, HOPF = Rational(6530000, 11121), Rational(104480000, 135811)

claims = [
    # Section 2: the model
    Claim("1-predator", where="(1); Section 3.2 (iii)", quantity=ddt(y), equals=-mu * y + predation - q2 * h2 * y,
          note=prose("This compares the printed equation with the one that the analysis uses from (5) on, which has "
                     "the conversion factor {b}.", b=b)),

    # Section 3.1: boundedness
    Claim("lemma", where="Section 3.1, Lemma", says="bounded"),
    Claim("4", where="(2) to (4)", quantity=ddt(W), equals=ddt(x) + ddt(y) / b),
    Claim("5", where="(5)", quantity=ddt(W),
          equals=r * (1 - x / K) * x - predation - q1 * h1 * x + (-mu * y + predation - q2 * h2 * y) / b),
    Claim("5-cancelled", where="After (5)", quantity=ddt(W),
          equals=r * (1 - x / K) * x - q1 * h1 * x + (-mu - q2 * h2) * y / b),
    Claim("5-simplified", where="Before (6)", quantity=ddt(W), equals=(r - H1) * x - r * x**2 / K - (mu + H2) * y / b),
    Claim("6", where="(6)",
          says=ddt(W) + Omega * W <= (r - H1) * x - r * x**2 / K - (mu + H2) * y / b + Omega * (x + y / b)),
    Claim("6-collected", where="After (6)",
          says=ddt(W) + Omega * W <= (r - H1 + Omega) * x - r * x**2 / K - (mu + H2 - Omega) * y / b),
    Claim("6-square", where="After (6)", says=ddt(W) + Omega * W <= m1 - SQUARE - (mu + H2 + Omega) * y / b),
    Claim("6-maximum", where="Before (7)", says=m1 >= SQUARE,
          note=prose("{m1} is said to be the maximum of the left side.", m1=m1)),
    Claim("7", where="(7)", says=ddt(W) + Omega * W <= m1,
          note=prose("The paper calls {Omega} arbitrary. The lemma needs the bound for one value only.", Omega=Omega)),

    # Section 3.2: equilibria
    Claim("E0", where="Section 3.2", at="E0", says="exists"),
    Claim("E1-equation", where="Section 3.2 (i)", on=[x], quantity=ddt(x), equals=x * (r - r * x / K - q1 * h1)),
    Claim("E1-x", where="Section 3.2 (i); Section 4 (i)", at="E1", quantity=x1, equals=K * (r - q1 * h1) / r),
    Claim("E1-exists", where="Section 3.2 (i)", at="E1", says="exists", only_when=r > q1 * h1),
    Claim("E2-equation", where="Section 3.2 (ii)", on=[y], quantity=ddt(y), equals=y * (-mu - q1 * h1)),
    Claim("10", where="(10)", at="E2", says="not exists",
          note="The paper finds that the only equilibrium without prey is the origin."),
    Claim("11-x", where="(11)", at="E3", quantity=xs, equals=(mu + H2) / short),
    Claim("11-y", where="(11)", at="E3", quantity=ys,
          equals=-b / short * (-r * (short * K - mu - H2) / (short * K) + H2)),
    Claim("E3-exists", where="After (11)", at="E3", says="exists", when=(mu + H2) * a - alpha * b > 0,
          note="It is reversed: the opposite inequality is necessary, as the paper's next sentence says in words."),
    Claim("E3-exists-in-words", where="After (11)", at="E3", says="exists", only_when=alpha * b / a > mu + H2,
          note="The sentence asks in words that the predator's birth rate exceed its death and harvesting rates."),

    # Section 3.3: local stability
    Claim("12", where="(12)", quantity="jacobian",
          equals=[[r * (1 - x / K) - r * x / K - alpha * (1 - p) ** 2 * x * y * a / saturation**2,
                   -alpha * (1 - p) * x / saturation],
                  [b * alpha * (1 - p) * y / saturation - alpha * (1 - p) ** 2 * x * y * a / saturation**2,
                   -mu + b * alpha * (1 - p) * x / saturation]],
          note="No entry holds the harvesting rates."),
    Claim("E0-jacobian", where="Section 3.3 (i); (15)", at="E0", quantity="jacobian", equals=[[r, 0], [0, -mu]]),
    Claim("E0-eigenvalues", where="Section 3.3 (i), (iii)", at="E0", quantity="eigenvalues", equals=[r, -mu]),
    Claim("E0-saddle", where="Section 3.3 (i), (iii)", at="E0", says="saddle", when=r > 0),
    Claim("E1-x-restated", where="Section 3.3 (ii)", at="E1", quantity=x1, equals=K * (1 - q1 * h1) / r),
    Claim("13", where="(13)", at="E1", quantity="jacobian",
          equals=[[2 * q1 * h1, -alpha * K * (1 - q1 * K) * (1 - p) / (r + alpha * K * (1 - q1 * K) * (1 - p))],
                  [0, -mu + GROWTH_AT_E1]]),
    Claim("13-eigenvalues", where="After (13)", at="E1", quantity="eigenvalues",
          equals=[2 * q1 * h1, -mu + GROWTH_AT_E1],
          note=prose("The printed {printed} is read as {read}, as in (13) and (14).", printed=a * b, read=alpha * b)),
    Claim("14", where="(14)", at="E1", says="stable", when=mu > GROWTH_AT_E1),
    Claim("17", where="(16), (17)", at="E3", quantity=jacobian(1, 1), equals=E11),
    Claim("17-simplified", where="After (17)", at="E3", quantity=E11,
          equals=r * (1 - r / K) - r * (H2 + mu) / (G2 * K) - G1 * Q / (G1 + a * (H2 + mu))
                 + G2**2 * (H2 + mu) * Q * a / (G1 * (G2 + a * (1 - p) * (H2 + mu))) ** 2,
          note="Only the rewriting of (17) is checked here."),
    Claim("18", where="(18)", at="E3", quantity=jacobian(1, 2),
          equals=-alpha * (H2 + mu) / (a * mu + a * H2 + (a * (H2 + mu) - alpha * b))),
    Claim("19", where="(19)", at="E3", quantity=jacobian(2, 1),
          equals=b * alpha * (1 - p) * M2 / (1 + G5)
                 - b * (alpha * (1 - p)) ** 2 * (mu + H2) * M2 * a
                 / ((1 - p) * (a * (mu + H2) - alpha * b) * (a * G5 + 1) ** 2)),
    Claim("20", where="(20)", at="E3", quantity=jacobian(2, 2),
          equals=-mu + b * alpha * (H2 + mu) / (2 * a * (H2 + mu) - alpha * b)),
    Claim("21", where="Proposition 3.1, (21)", at="E3", quantity="charpoly", equals=lam**2 - trace() * lam + det()),
    Claim("prop-3.1", where="Proposition 3.1", at="E3", says="stable", when=(trace() < 0) & (det() > 0)),
    Claim("prop-3.1-centre", where="Proposition 3.1", at="E3", says="hopf", when=Eq(trace(), 0) & (det() > 0),
          note='"Centre" is read of the linearisation: a pair of imaginary eigenvalues.'),

    # Section 4: global stability
    Claim("23", where="(22), (23), (26)", quantity="jacobian",
          equals=[[r * (1 - x / K) - r * x / K - alpha * (1 - p) * y / saturation**2,
                   -alpha * (1 - p) * x / saturation],
                  [b * alpha * (1 - p) * y / saturation - alpha * b * (1 - p) ** 2 * y * x * a / saturation**2,
                   -mu + alpha * (1 - p) * x / saturation]],
          note="These are the coefficients of the linearised system, which (26) repeats."),
    Claim("27", where="(24), (25), (27)", at="E1", quantity=LINEARISED,
          equals=X**2 * (q1 * h1 - r)
                 - alpha * (1 - p) * (r - q1 * h1) / (1 + alpha * K * (1 - p) * (1 - q1 * h1)) * Y),
    Claim("28", where="(28)", at="E1", says="stable", when=q1 * h1 - r < 0),
    Claim("28-global", where="After (28)", at="E1", says="globally_stable", when=r > q1 * h1),
    Claim("29", where="(29)", at="E3", quantity=LINEARISED,
          equals=jacobian(1, 1) * X**2 + (jacobian(1, 2) + jacobian(2, 1)) * X * Y),
    Claim("30", where="(30)", at="E3", says="globally_stable",
          when=(jacobian(1, 1) < 0) & Eq(jacobian(1, 2) + jacobian(2, 1), 0),
          note=prose("The form (29) vanishes where {X} does. Condition (30) is read as asking it to be negative "
                     "everywhere else, which is the condition given here.", X=X)),

    # Section 5: simulations
    Claim("fig-1", where="Table 1, Figure 1", at="E1", says="unstable", values="table1", set={b: 1}, note=AS_PRINTED),
    Claim("fig-2", where="Table 1, Figure 2", at="E3", says="exists and unstable", values="table1", set={b: 1},
          note=AS_PRINTED),

    # Not in the paper
    Claim("7-restricted", added=True, says=ddt(W) + Omega * W <= m1, when=Omega <= mu + H2,
          note="The bound (7) holds for small enough rates, which is all that the lemma needs."),
    Claim("E3-hopf", added=True, at="E3", says="hopf", iff=Eq(a * (1 - p) * (K * (1 - H1 / r) - 2 * xs), 1),
          note="The coexistence equilibrium has a Hopf point exactly where it lies at the top of the prey nullcline."),
    Claim("table-1-coexistence", added=True, at="E3", says="exists", iff=b > COEXISTENCE, values="table1",
          note=prose("With Table 1 the two species coexist only if {b} exceeds about 587.", b=b)),
    Claim("table-1-hopf", added=True, at="E3", says="unstable", iff=b > HOPF, values="table1",
          note=prose("With Table 1 the coexistence equilibrium is unstable, as in Figure 2, only if {b} exceeds about "
                     "769.", b=b)),
    Claim("table-1-cycles", added=True, says="not no_cycles", when=b > HOPF, values="table1",
          note=prose("With Table 1 there is a periodic orbit for every {b} beyond the Hopf point.", b=b)),
]

OUR_START = "The initial states are not printed in the text, and are ours."


def figure_3(refuge, catchability):
    return Figure("time_series", where="Figure 3", values="table1", set={b: 1, p: refuge, q1: catchability},
                  starts=[[100, 20]], until=30, caption=OUR_START)


paper = Paper(
    "Modelling and numerical simulation of harvested prey-predator system incorporating a prey refuge",
    source="M. Charles, T. D. Sagamiko and L. K. Nyarusanda",
    sections=[
        Section(
            model, claims,
            notes=[
                prose("The predator equation is printed without the conversion factor {b}, which the text defines and "
                      "the analysis uses throughout. The factor is restored here; the printed system is the case "
                      "{one}.", b=b, one=Eq(b, 1)),
                prose("The harvesting rates {H1} and {H2} go by other letters in Section 3.1. The second of the two "
                      "quantities called {M} is written {M2}. In {G4} a bracket is placed as it is in {M2}.",
                      H1=H1, H2=H2, M=M, M2=M2, G4=G4),
                "In (12) and (23) the point of evaluation is left general. In (21), (29) and (30) the entries of the "
                "Jacobian are the true ones, so that (17) to (20) do not decide them.",
            ],
            figures=[
                Figure("phase_portrait", where="Figure 1", values="table1", set={b: 1},
                       starts=[[50, 40], [300, 60], [700, 50]], until=100,
                       caption="System (1) as printed. " + OUR_START),
                Figure("phase_portrait", where="Figure 2", values="table1", set={b: 900},
                       starts=[[150, 500000], [500, 100000]], until=1000,
                       caption=prose("An unstable spiral as in the paper, for our choice {ours}. ", ours=Eq(b, 900))
                               + prose(OUR_START)),
                figure_3("0.3", "0.185"),
                figure_3("0.4", "0.175"),
                figure_3("0.5", "0.095"),
                figure_3("0.6", "0.06"),
                Figure("bifurcation", values="table1", vary={b: (1, 1200)},
                       caption="The equilibria for Table 1, against the factor that the table leaves out."),
                Figure("stability_map", values="table1", vary={b: (400, 1200), p: (0, 1)},
                       caption="The stable equilibrium for the other values of Table 1."),
            ],
        ),
    ],
    notes=[
        "The transcription is model-labelled, and was made from a text conversion of the paper without its figures. "
        "A misprint may be the conversion's.",
        'A condition introduced by "if" is read as sufficient, and one that "should" hold as necessary.',
        prose("In Table 1, R is read as {r}. The three cost weights occur in no equation.", r=r),
    ],
    unchecked=[
        Unchecked("(8), (9) and the bounds after them",
                  prose("The bound on {W} as a function of time, and its limit.", W=W),
                  prose("They involve time explicitly. Wherever (7) holds, Gronwall's inequality bounds {W} in the "
                        "limit by {bound}, and so {y} by {b} times that.", W=W, bound=m1 / Omega, y=y, b=b)),
        Unchecked("Section 3.2", "The system has at least four equilibrium points.",
                  "The paper goes on to identify two of the four, in (10), and to give conditions for the other two."),
        Unchecked("Section 3.2 (i), (iii); Section 6", "The effects of harvesting on the two populations.",
                  "They are described in words only."),
        Unchecked("Figure 3", "The prey reaches about 320, 350, 450 and 500 for four pairs of refuge and catchability.",
                  "The numbers are read off curves at a time, and from a start, that the text does not give. The "
                  "redrawn curves show their limits."),
        Unchecked("Figure 4", "The predator decreases as its catchability grows.",
                  prose("The text gives neither the values of {q2} nor {b}, so the figure cannot be redrawn.",
                        q2=q2, b=b)),
    ],
)
