"""Draw latency against offered rate."""

from matplotlib.figure import Figure

_PANELS = {"p50_us": "Median", "p99_us": "99th percentile"}


def draw(curve, path):
    """`curve` is the result of that name."""
    lines = {}
    for name, (figures,) in curve.runs.items():
        lines.setdefault(name.rpartition(" at ")[0], []).append(figures)
    figure = Figure(figsize=(10, 4), layout="constrained")
    panels = figure.subplots(1, len(_PANELS), sharey=True)
    for axes, (key, title) in zip(panels, _PANELS.items(), strict=True):
        for name, points in lines.items():
            axes.plot([each["offered"] for each in points], [each[key] for each in points], "o-", label=name)
        axes.set(title=title, xlabel="Offered orders a second", yscale="log", xlim=0)
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("Microseconds from the intended send time")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(lines))
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
