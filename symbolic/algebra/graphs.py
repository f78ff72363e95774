"""The block structure of sparse matrices."""

from collections.abc import Collection, Sequence


def components(successors: Sequence[Collection[int]]) -> list[tuple[int, ...]]:
    """The strongly connected components of a directed graph, in the order of their first vertices."""
    reach = [{vertex, *following} for vertex, following in enumerate(successors)]
    for middle, onward in enumerate(reach):
        for reached in reach:
            if middle in reached:
                reached |= onward
    return sorted({tuple(j for j in sorted(reached) if i in reach[j]) for i, reached in enumerate(reach)})
