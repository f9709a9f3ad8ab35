"""Inverse kinematics and planning."""

from measure import ROBOTS, bench, row, show

TIMES = {
    "IK, µs": "ik_mean_us",
    "IK out of reach, µs": "ik_out_of_reach_us",
    "Replan: median, ms": "replan_median_ms",
    "99th percentile, ms": "replan_p99_ms",
}
SHARES = {
    "IK solved, %": "ik_solved_percent",
    "Paths found, %": "replan_found_percent",
    "Of those a longer search finds, %": "replan_found_of_existing_percent",
}


def main() -> None:
    figures = [bench("ik", urdf) | bench("replans", urdf) for urdf in ROBOTS.values()]
    times = [row(name, (robot[key] for robot in figures)) for name, key in TIMES.items()]
    shares = [[name, *(f"{robot[key]:.4g}" for robot in figures)] for name, key in SHARES.items()]
    show(["Robot", *ROBOTS], times + shares)


if __name__ == "__main__":
    main()
