"""How results show themselves. These methods are the only place where a lower layer reaches up to `render`."""


class Displayable:
    """A table in a terminal, and typeset mathematics in a notebook."""

    def __str__(self) -> str:
        from symbolic.render.terminal import as_text

        return as_text(self)

    def _repr_latex_(self) -> str:
        from symbolic.render.notebook import latex_of

        return latex_of(self)

    def _repr_html_(self) -> str:
        from symbolic.render.notebook import html_of

        return html_of(self)
