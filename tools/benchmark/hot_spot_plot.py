#!/usr/bin/env python3
"""Prints an SVG of the search size on New York while a hot spot moves."""

import statistics

from programs import cairn, data_folder, rows, scratch_folder

QUERIES, MOVE_EVERY, WINDOW = 10_000, 2000, 100
LEFT, RIGHT, TOP, BOTTOM = 56, 744, 44, 260


def settled(stream: str, policy: str) -> list[float]:
    answers = rows(
        cairn(
            "query",
            "--db=ny.db",
            "--engine=alt",
            "--landmarks=16",
            "--stats",
            "--deterministic",
            "--state=none",
            f"--policy={policy}",
            text=stream,
        )
    )
    return [
        statistics.mean(a["settled"] for a in answers[i : i + WINDOW])
        for i in range(0, QUERIES, WINDOW)
    ]


def plot(curves: dict[str, tuple[str, list[float]]]) -> str:
    step = 100 * (1 + int(max(max(values) for _, values in curves.values()) / 500))

    def x(query: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * query / QUERIES, 1)

    def y(count: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * count / (5 * step), 1)

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 780 304" font-size="12" '
        'font-family="sans-serif"><rect width="780" height="304" fill="#fff"/>',
        f'<text x="{LEFT}" y="24" font-weight="bold">Vertices settled per query</text>',
        '<text x="400" y="296" text-anchor="middle">queries; the hot spot moves at each '
        "dashed line</text>",
    ]
    for count in range(0, 5 * step + 1, step):
        parts.append(
            f'<path d="M{LEFT} {y(count)}H{RIGHT}" stroke="#e4e4e4"/>'
            f'<text x="{LEFT - 8}" y="{y(count) + 4}" text-anchor="end">{count}</text>'
        )
    for query in range(0, QUERIES + 1, MOVE_EVERY):
        parts.append(
            f'<path d="M{x(query)} {TOP}V{BOTTOM}" stroke="#aaa" stroke-dasharray="3 4"/>'
            f'<text x="{x(query)}" y="277" text-anchor="middle">{query:,}</text>'
        )
    for i, (name, (colour, values)) in enumerate(curves.items()):
        points = " ".join(f"{x((j + 0.5) * WINDOW)},{y(value)}" for j, value in enumerate(values))
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
            f'<text x="{560 + 120 * i}" y="24" fill="{colour}">{name}</text>'
        )
    return "\n".join(parts) + "</svg>"


if __name__ == "__main__":
    graph = data_folder() / "roads/USA-road-t.NY.gr.gz"
    with scratch_folder():
        cairn("import", "--db=ny.db", graph)
        trips = cairn(
            "generate",
            "stream",
            "--db=ny.db",
            "--kind=moving",
            f"--queries={QUERIES}",
            f"--move_every={MOVE_EVERY}",
        )
        print(
            plot(
                {
                    "fixed farthest": ("#777", settled(trips, "static")),
                    "guarded": ("#d6336c", settled(trips, "guarded")),
                }
            )
        )
