"""In a module of its own, so that a worker can import it by name."""

from symbolic.audit.judge import judge


def first_verdict(model, statement):
    return next(judge(model, statement))
