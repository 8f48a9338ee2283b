"""Run in each page's kernel. It makes a figure's text form a description, for use as alt text."""

from matplotlib.figure import Figure


def describe(figure: Figure) -> str:
    """The titles, axis labels and legends of a matplotlib figure."""
    panels = []
    for ax in figure.axes:
        titles = [ax.get_title(place) for place in ("left", "center", "right")]
        axes = " against ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
        legend = ", ".join(ax.get_legend_handles_labels()[1])
        panels.append("; ".join(filter(None, [*titles, axes, legend])))
    words = ". ".join(filter(None, [figure.get_suptitle(), *panels]))
    return "Figure labelled: " + words.replace("$", "").replace("\\", "").replace("\n", " ")


Figure.__repr__ = describe
