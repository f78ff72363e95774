"""From SymPy to typeset mathematics: names, layout, line breaks, LaTeX and MathML."""
